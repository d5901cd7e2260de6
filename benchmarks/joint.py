"""--routing joint beside balanced, given only the ends of the reference suite's routes."""

import os
import statistics
import tempfile
from collections import Counter

from common import header, line, only_ends, read_rows, shared, suite, warm_up, wcplace

TIME_LIMIT = 28
"""The same for every case. With start-up, a run then ends within 30 seconds."""


def converters(folder):
    budgets = {row["case"]: row["wavelengths"] for row in read_rows(shared() / "suite/joint.csv")}
    header("case", "budget", "balanced", "s", "joint", "bound", "s", "mean hops", "shortest")
    totals = Counter()
    for row, topology, demands in suite():
        budget = budgets[row["case"]]
        files = topology, only_ends(demands, folder)
        command = "place", *files, "--method=minimal", "--json", "--wavelengths", budget
        balanced = wcplace(*command, "--routing=balanced")
        joint = wcplace(*command, "--routing=joint", "--time-limit", TIME_LIMIT)
        plan, before = joint.json, len(balanced.json["converters"])
        line(
            *(row["case"], budget, before, balanced.seconds),
            *(len(plan["converters"]), plan["lower_bound"], joint.seconds),
            *(plan["routing"]["mean_hops"], plan["routing"]["shortest_mean_hops"]),
        )
        totals[row["tier"], "balanced"] += before
        totals[row["tier"], "joint"] += len(plan["converters"])
    print("\nIn all:", ", ".join(f"{n} on {tier} with {how}" for (tier, how), n in totals.items()))


def first_run():
    """Pairs of runs, the first of each with an empty cache."""
    pairs = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as cache:
            os.environ["NUMBA_CACHE_DIR"] = cache
            pairs.append([wcplace("place", "--routing=joint", "germany50").seconds for _ in "12"])
    del os.environ["NUMBA_CACHE_DIR"]
    header("`place --routing joint germany50`", "first run, s", "second run, s", "difference")
    differences = (first - second for first, second in pairs)
    line("median of 5", *map(statistics.median, (*zip(*pairs, strict=True), differences)))


if __name__ == "__main__":
    warm_up()
    with tempfile.TemporaryDirectory() as scratch:
        converters(scratch)
    first_run()
