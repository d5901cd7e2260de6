"""--routing balanced, given only the ends of the reference suite's balanced routes."""

import json
import tempfile
from pathlib import Path

import yaml
from common import header, line, suite, wcplace

if __name__ == "__main__":
    header("case", "L by hops", "reference L", "balanced L", "bound", "mean hops", "s")
    for row, topology, demands in suite():
        if row["case"].endswith("balanced"):
            routes = yaml.load(demands.read_text(), yaml.BaseLoader)["lightpaths"]
            with tempfile.TemporaryDirectory() as folder:
                ends = Path(folder, "ends.json")
                ends.write_text(json.dumps([[r["path"][0], r["path"][-1]] for r in routes]))
                hops = wcplace("info", topology, ends, "--json").json
                result = wcplace("info", topology, ends, "--json", "--routing=balanced")
            facts = (result.json[key] for key in ("max_load", "max_load_lower_bound", "mean_hops"))
            line(row["case"], hops["max_load"], row["max_load"], *facts, result.seconds)
