"""The public min-RWA instances: rwa.py [all | peers] [SECONDS]."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import header, line, peer, read_rows, shared, warm_up, wcplace

SAMPLE = ("Y.3.20_seed=1", "Y.4.40_seed=1", "Y.5.60_seed=1", "Z.5x20.20", "Z.10x10.40")
"""Beside set W in the comparison with other methods."""


def instances():
    folder = shared() / "rwa"
    for row in read_rows(folder / "best.csv"):
        name = row["demands"].removesuffix(".trf")
        group = name[0] if name[:2] in ("Y.", "Z.") else "W"
        yield name, group, row, (folder / row["topology"], folder / row["demands"])


def assign(files, routing, *more):
    """The run, after the command line's own verifier has accepted its plan."""
    result = wcplace("assign", "--one-way", "--routing", routing, *files, "--json", *more)
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.json")
        plan.write_text(result.output)
        wcplace("verify", files[0], plan, "--demands", files[1], "--one-way")
    assert not result.json["converters"]
    return result


def everything(seconds):
    header("instance", "published bound", "2020 paper", "best public", "wcplace", "bound", "s")
    sets = {group: Counter() for group in "WYZ"}
    for name, group, row, files in instances():
        result = assign(files, "joint", "--time-limit", seconds)
        known = [int(row[key]) for key in ("lower_bound", "paper_2020", "best_public")]
        used, bound = result.json["budget"], result.json["lower_bound"]
        line(name, *known, used, bound, result.seconds)
        sets[group].update(
            {
                "instances": 1,
                **dict(zip(("published bounds", "2020 paper", "best public"), known, strict=True)),
                "wcplace": used,
                "proved": int(used == bound),
                "below best public": int(used < known[2]),
                "above best public": int(used > known[2]),
                "s": result.seconds,
            }
        )
    header("set", *sets["W"])
    for group, sums in sets.items():
        line(group, *sums.values())
    line("all", *(sum(sums[key] for sums in sets.values()) for key in sets["W"]))


def peers(seconds):
    header("instance", "best-fit decreasing", "s", "balanced", "s", "joint", "s")
    for name, group, _, files in instances():
        if group == "W" or name in SAMPLE:
            fit = peer("best_fit_decreasing", *files)
            ours = (assign(files, how, "--time-limit", seconds) for how in ("balanced", "joint"))
            cells = (cell for run in ours for cell in (run.json["budget"], run.seconds))
            line(name, fit.json, fit.seconds, *cells)


if __name__ == "__main__":
    warm_up()
    part, limit = (*sys.argv[1:], *("all", 60)[len(sys.argv) - 1 :])
    {"all": everything, "peers": peers}[part](limit)
