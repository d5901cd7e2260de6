"""Minimum feedback sets on the corpus beside python-igraph, and on graphs too hard to prove."""

import json
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import topohub
from common import header, line, peer, read_rows, shared, wcplace

from wcplace import read_topology

CAP = 30


def solve(topology, *more):
    return wcplace("place", topology, "--method=any-traffic", "--alpha=1.5", "--json", *more)


def corpus(scratch):
    totals = defaultdict(lambda: [0, 0, 0, 0.0, 0.0, 0, 0.0, 0.0])
    nothing = scratch / "none.json"
    nothing.write_text("[]")
    for row in read_rows(shared() / "corpus" / "expected.csv"):
        topology, minimum = shared() / "corpus" / row["file"], int(row["min_feedback_set"])
        own = solve(topology, nothing)
        (scratch / "links.json").write_text(json.dumps(read_topology(topology).links))
        other = peer("igraph_feedback_set", scratch / "links.json", cap=CAP)
        assert not other.finished or other.json[0] == minimum
        figures = (
            *(1, len(own.json["converters"]) == minimum, own.json["feedback_set_optimal"]),
            *(own.seconds, peer("own_feedback_set", topology).json),
            *(other.finished, other.seconds, other.json[1] if other.finished else CAP),
        )
        for group in (row["file"].split("/")[0], "all"):
            totals[group] = [a + b for a, b in zip(totals[group], figures, strict=True)]
    header(
        *("files", "count", "minimum found", "proved", "process s", "solving s"),
        *("igraph finished", "process s", "solving s"),
    )
    for group in sorted(totals, key=lambda group: group == "all"):
        line(group, *totals[group])


def hard():
    header("network", "2-approximation", "best", "lower bound", "s")
    data = Path(topohub.__file__).parent / "data"
    networks = {f"mesh:{n}x{n}": f"mesh:{n}x{n}" for n in (15, 22, 30, 50, 100)}
    networks |= {name: data / f"{name}.json" for name in ("gabriel/500/0", "backbone/world")}
    for name, topology in networks.items():
        approximate, best = solve(topology, "--feedback-set=approx"), solve(topology)
        sizes = len(approximate.json["converters"]), len(best.json["converters"])
        line(name, *sizes, best.json["feedback_set_lower_bound"], best.seconds)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    solve("mesh:15x15")  # Fills Numba's cache.
    hard()
    with tempfile.TemporaryDirectory() as folder:
        corpus(Path(folder))
