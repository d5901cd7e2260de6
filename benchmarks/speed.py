"""Start-up, scaling and extreme shapes, as ratios of whole processes measured in one run."""

import csv
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

import topohub
from common import WCPLACE, header, line, peer, run, wcplace

from wcplace import read_topology

MESH = 22
TIME_LIMIT = 5


def write_csv(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("source", "target"), *rows])
    return path


def random_pairs(path, nodes, count):
    rng = random.Random(count)
    return write_csv(path, (rng.sample(nodes, 2) for _ in range(count)))


def start_up():
    commands = {
        "the imports": (
            sys.executable,
            "-c",
            "import click, networkx, yaml, rich.console, rich.table",
        ),
        "`place --alpha 1.2` on NSFNET": (
            WCPLACE,
            "place",
            "--alpha=1.2",
            "nsfnet",
            "nsfnet-demands",
        ),
        "`--help`": (WCPLACE, "--help"),
    }
    rounds = [[run(*command).seconds for command in commands.values()] for _ in range(21)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    header("start-up", "s", "÷ the imports")
    for name, seconds in zip(commands, medians, strict=True):
        line(name, seconds, seconds / medians[0])


def scaling(folder):
    mesh = f"mesh:{MESH}x{MESH}"
    nodes = read_topology(mesh).nodes
    wcplace("place", mesh, "--method=any-traffic", "--alpha=1.5")  # Fills Numba's cache.

    def place(demands, plan, *more):
        return wcplace("place", "--alpha=1.2", "--json", "-o", folder / plan, mesh, demands, *more)

    sizes = (10_000, 100_000, 1_000_000)
    pairs = {size: random_pairs(folder / f"{size}.csv", nodes, size) for size in sizes}
    results = {f"{size:,} pairs": place(pairs[size], f"{size}.json") for size in sizes}
    for size in sizes[:2]:
        quick = place(pairs[size], "plan.json", "--feedback-set=approx")
        results[f"{size:,} pairs, `--feedback-set approx`"] = quick
    lightpaths = json.loads((folder / "100000.json").read_text())["lightpaths"]
    routes = (f"  - path: [{', '.join(lightpath['path'])}]\n" for lightpath in lightpaths)
    (folder / "routes.yaml").write_text("lightpaths:\n" + "".join(routes))
    del lightpaths
    results["100,000 fixed routes in YAML"] = place(folder / "routes.yaml", "plan.json")
    loop = peer("route_loop", MESH, pairs[100_000]).json
    header(f"`{mesh}`", "s", "MiB", "÷ 10,000 pairs", "÷ the loop")
    line("`networkx.shortest_path` loop, 100,000 pairs", loop, "", "", 1.0)
    for name, result in results.items():
        base = results["10,000 pairs" + "".join(name.partition(", `")[1:])].seconds
        line(
            name,
            result.seconds,
            round(result.megabytes),
            result.seconds / base,
            result.seconds / loop,
        )


def shapes(folder):
    rng = random.Random(0)
    world = Path(topohub.__file__).parent / "data" / "backbone" / "world.json"
    cases = {
        "world, 20,000 pairs": (
            world,
            random_pairs(folder / "w.csv", read_topology(world).nodes, 20_000),
        )
    }
    for size in (50_000, 200_000):
        near = [
            (a := rng.randrange(size - 100), a + rng.randint(1, 99)) for _ in range(size * 2 // 5)
        ]
        cases[f"path of {size:,}, {len(near):,} pairs under 100 hops apart"] = (
            write_csv(folder / f"path{size}.csv", ((n, n + 1) for n in range(size - 1))),
            write_csv(folder / f"near{size}.csv", [(0, size - 1), *near]),
        )
    for legs in (2000, 8000):
        cases[f"star of {legs:,} legs, {10 * legs:,} pairs"] = (
            write_csv(folder / f"star{legs}.csv", (("hub", n) for n in range(legs))),
            random_pairs(folder / f"legs{legs}.csv", range(legs), 10 * legs),
        )
    header("network", "two-step", "s", f"minimal in {TIME_LIMIT} s", "bound", "s")
    for name, files in cases.items():
        paper = wcplace("place", *files, "--json")
        fewest = wcplace("place", *files, "--json", "--method=minimal", "--time-limit", TIME_LIMIT)
        plan = fewest.json
        line(
            name,
            len(paper.json["converters"]),
            paper.seconds,
            len(plan["converters"]),
            plan["lower_bound"],
            fewest.seconds,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        start_up()
        scaling(Path(scratch))
        shapes(Path(scratch))
