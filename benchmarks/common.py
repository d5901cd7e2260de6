"""Timing of whole processes, the reference data, and Markdown output."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

WCPLACE = str(Path(sys.executable).with_name("wcplace"))


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool

    @property
    def json(self):
        return json.loads(self.output)


def run(*command, cap=None):
    """Run a command to its end, or kill it after ``cap`` seconds."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=out, stderr=err)
        killer = threading.Timer(cap or 3600, process.kill)
        killer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        killer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode and not (cap and seconds >= cap):
            sys.exit(f"{command} failed:\n{err.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, out.read(), process.returncode == 0)


def wcplace(*arguments):
    return run(WCPLACE, *arguments)


def peer(name, *arguments, cap=None):
    return run(sys.executable, Path(__file__).with_name("peers.py"), name, *arguments, cap=cap)


def shared():
    if "WCPLACE_SHARED" not in os.environ:
        sys.exit("Set WCPLACE_SHARED to the folder that holds suite/ and corpus/.")
    return Path(os.environ["WCPLACE_SHARED"])


def read_rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def suite():
    """Each reference row, with its topology and demands files."""
    folder = shared() / "suite"
    rows = read_rows(folder / "reference.csv")
    return [(row, folder / row["topology"], folder / f"{row['case']}.yaml") for row in rows]


def only_ends(demands, folder):
    """A copy of a file of fixed routes that keeps only the ends of each."""
    import yaml

    routes = yaml.load(demands.read_text(), yaml.CBaseLoader)["lightpaths"]
    ends = Path(folder, f"{demands.stem}-ends.json")
    ends.write_text(json.dumps([[route["path"][0], route["path"][-1]] for route in routes]))
    return ends


def warm_up():
    """Fill Numba's cache, so that no timed run compiles."""
    wcplace("place", "--method=minimal", "--routing=balanced", "germany50")
    wcplace("place", "--routing=joint", "germany50")
    wcplace("place", "--routing=joint", "--reach=3000", "--alpha=3", "nsfnet")


def line(*cells):
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def header(*names):
    print()
    line(*names)
    line(*["---"] * len(names))
