"""Networks in service and with several fibres: live.py [fixed] [joint]."""

import sys
import tempfile

from common import header, line, only_ends, peer, read_rows, shared, warm_up, wcplace

TIME_LIMIT = 20


def cases(with_reach):
    """Each reference row with its files, and the arguments of ``place`` besides the demands."""
    folder = shared() / "live"
    for row in read_rows(folder / "reference.csv"):
        if bool(row["reach"]) == with_reach:
            topology, keep = folder / row["topology"], row["keep"] and folder / row["keep"]
            options = ["--json", "--time-limit", TIME_LIMIT, "--wavelengths", row["wavelengths"]]
            options += ["--keep", keep] if keep else []
            options += ["--fibres"] if row["fibres"] else []
            options += ["--reach", row["reach"]] if with_reach else []
            yield row, topology, folder / f"{row['case']}.yaml", keep, options


def sites(result):
    return len(result.json["converters"])


def devices(result):
    return sum(
        result.json.get("bill_of_materials", {}).get("devices", result.json["conversions"]).values()
    )


def fixed_routes():
    header(
        *("case", "best known", "sites", "bound", "devices", "s"),
        *("CP-SAT", "bound", "s", "first-fit sites", "devices"),
    )
    ours = theirs = 0
    for row, topology, demands, keep, options in cases(with_reach=False):
        result = wcplace("place", topology, demands, *options)
        assert result.json["lower_bound"] <= int(row["best_known"]), "a bound is above a known plan"
        problem = topology, demands, keep, row["wavelengths"]
        cpsat = peer("cpsat_in_service", *problem, TIME_LIMIT)
        line(
            *(row["case"], row["best_known"], sites(result), result.json["lower_bound"]),
            *(devices(result), result.seconds, *cpsat.json, cpsat.seconds),
            *peer("first_fit_converting", *problem).json,
        )
        ours, theirs = ours + result.seconds, theirs + cpsat.seconds
    print(
        f"\nIn all {ours:.1f} s against CP-SAT's {theirs:.1f} s: {theirs / ours:.1f} times sooner."
    )


def free_routes():
    header("case", "fixed routes", "joint", "bound", "s", "detours of 2", "bound", "s")
    totals = [0, 0, 0]
    with tempfile.TemporaryDirectory() as folder:
        for row, topology, demands, _, options in cases(with_reach=False):
            joint = "place", topology, only_ends(demands, folder), *options, "--routing=joint"
            runs = wcplace(*joint), wcplace(*joint, "--max-detour=2")
            fixed = sites(wcplace("place", topology, demands, *options))
            cells = (x for run in runs for x in (sites(run), run.json["lower_bound"], run.seconds))
            line(row["case"], fixed, *cells)
            totals = [a + b for a, b in zip(totals, (fixed, *map(sites, runs)), strict=True)]
    print("\nIn all: {} on the fixed routes, {} joint, {} with detours of 2.".format(*totals))


if __name__ == "__main__":
    warm_up()
    for part in sys.argv[1:] or ("fixed", "joint"):
        {"fixed": fixed_routes, "joint": free_routes}[part]()
