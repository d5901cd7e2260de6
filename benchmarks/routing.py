"""--routing balanced, given only the ends of the reference suite's routes, and on a large mesh."""

import json
import random
import tempfile
from pathlib import Path

from common import header, line, only_ends, suite, warm_up, wcplace

MESH, PAIRS = 15, 20_000


def compare(name, reference, *files):
    hops = wcplace("info", *files, "--json").json
    result = wcplace("info", *files, "--json", "--routing=balanced")
    facts = (result.json[key] for key in ("max_load", "max_load_lower_bound", "mean_hops"))
    line(name, hops["max_load"], reference, *facts, result.seconds)


if __name__ == "__main__":
    warm_up()
    header("case", "L by hops", "reference L", "balanced L", "bound", "mean hops", "s")
    with tempfile.TemporaryDirectory() as folder:
        for row, topology, demands in suite():
            if row["case"].endswith("balanced"):
                compare(row["case"], row["max_load"], topology, only_ends(demands, folder))
        rng, nodes = random.Random(0), [f"n{n}" for n in range(MESH * MESH)]
        pairs = Path(folder, "pairs.json")
        pairs.write_text(json.dumps([rng.sample(nodes, 2) for _ in range(PAIRS)]))
        compare(f"mesh:{MESH}x{MESH}, {PAIRS:,} pairs", "", f"mesh:{MESH}x{MESH}", pairs)
