"""--method minimal on the reference suite; on its core tier beside two-step, DSATUR and CP-SAT."""

from common import header, line, peer, suite, warm_up, wcplace

LIMITS = {"core": 10, "hard": 20}


def solve(row, *files):
    result = wcplace(
        "place", *files, "--method=minimal", "--json", "--time-limit", LIMITS[row["tier"]]
    )
    plan = result.json
    assert plan["lower_bound"] <= int(row["best_known"]), "a bound is above a known plan"
    return len(plan["converters"]), plan["lower_bound"], result.seconds


def core(cases):
    header(
        *("case", "lightpaths", "L", "two-step", "s", "minimal", "bound", "s"),
        *("DSATUR wavelengths", "s", "CP-SAT", "s", "DSATUR ÷ minimal"),
    )
    totals = [0, 0, 0]
    for row, topology, demands in cases:
        paper = wcplace("place", topology, demands, "--json")
        count, bound, seconds = solve(row, topology, demands)
        dsatur, cpsat = peer("dsatur", demands), peer("cpsat", demands, LIMITS["core"])
        two_step = len(paper.json["converters"])
        line(
            *(row["case"], row["lightpaths"], row["max_load"], two_step, paper.seconds),
            *(count, bound, seconds, dsatur.json, dsatur.seconds),
            *("no plan" if cpsat.json is None else cpsat.json, cpsat.seconds),
            f"{dsatur.seconds / seconds:.1f}" if int(row["lightpaths"]) > 900 else "",
        )
        totals = [a + b for a, b in zip(totals, (two_step, count, count == bound), strict=True)]
    print("\nIn all: two-step {}, minimal {}, of which {} cases are proved.".format(*totals))


def hard(cases):
    header("case", "reference plan", "reference bound", "minimal", "bound", "s")
    for row, *files in cases:
        line(row["case"], row["best_known"], row["lower_bound"], *solve(row, *files))


if __name__ == "__main__":
    warm_up()
    core([case for case in suite() if case[0]["tier"] == "core"])
    hard([case for case in suite() if case[0]["tier"] == "hard"])
