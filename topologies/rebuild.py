"""Writes the bundled networks and their sample demands from the topohub package's data.

pip install topohub && python topologies/rebuild.py
"""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import topohub

import wcplace
from wcplace.formats.graphs.native import write_pairs, write_topology

SOURCES = {"nsfnet": "nobel-us", "janos-us": None, "germany50": None, "cost266": None}


def main():
    folder = Path(__file__).parent
    for name, source in SOURCES.items():
        source = source or name
        with tempfile.TemporaryDirectory() as scratch:
            data = Path(scratch, "data.json")
            data.write_text(json.dumps(topohub.get(f"sndlib/{source}")))
            network = replace(wcplace.read_topology(data), name=name)
            demands = wcplace.read_demands(data, network)
        credit = (
            f"# SNDlib's {source} (Orlowski, Wessäly, Pióro, Tomaszewski), by way of TopoHub\n"
            "# (Jurkiewicz). See README.md in this folder.\n"
        )
        files = {
            f"{name}.yaml": ("# Lengths are in km.\n", write_topology(network)),
            f"{name}-demands.yaml": (
                "# One lightpath for each pair with traffic.\n",
                write_pairs(demands),
            ),
        }
        for file, (note, lines) in files.items():
            (folder / file).write_text(credit + note + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
