"""Regenerator sites on CORONET CONUS, and the live cases with a reach: reach.py [fixed] [joint]."""

import json
import statistics
import sys
import tempfile
from itertools import combinations, pairwise
from pathlib import Path

import live
from common import header, line, shared, warm_up, wcplace

from wcplace import read_topology

REACHES = (1500, 1800, 2000, 2200, 2400, 2500, 2800)


class Coronet:
    """All pairs of its nodes, with a wavelength for each, so that only distance calls for sites."""

    def __init__(self, folder):
        topology = shared() / "corpus/gnpy/CORONET_CONUS_Topology.json"
        network = read_topology(topology)
        self.lengths = {frozenset(network.ends(n)): km for n, km in enumerate(network.lengths)}
        pairs, demands = list(combinations(network.nodes, 2)), Path(folder, "pairs.json")
        demands.write_text(json.dumps(pairs))
        self.command = "place", topology, demands, "--json", "--wavelengths", len(pairs)

    def place(self, reach, *options):
        return wcplace(*self.command, "--reach", reach, *options)

    def links(self, plan):
        """For each lightpath, each link's first node and length."""
        paths = (lightpath["path"] for lightpath in plan["lightpaths"])
        return [[(ends[0], self.lengths[frozenset(ends)]) for ends in pairwise(p)] for p in paths]

    def mean_km(self, plan):
        return round(statistics.fmean(sum(km for _, km in own) for own in self.links(plan)))

    def greedy(self, plan, reach):
        """Sites and devices when each lightpath is regenerated as late as it can be."""
        devices = []
        for links in self.links(plan):
            run = 0
            for node, km in links:
                run += km
                if run > reach:
                    devices.append(node)
                    run = km
        return len(set(devices)), len(devices)


def figures(result):
    return live.sites(result), result.json["lower_bound"], live.devices(result)


def fixed_routes(coronet):
    header("reach, km", "sites", "bound", "devices", "mean km", "s", "greedy sites", "devices")
    for reach in REACHES:
        result = coronet.place(reach, "--routing=length")
        plan = result.json
        line(
            reach,
            *figures(result),
            coronet.mean_km(plan),
            result.seconds,
            *coronet.greedy(plan, reach),
        )
    header("case", "best known", "sites", "bound", "devices", "s")
    for row, topology, demands, _, options in live.cases(with_reach=True):
        result = wcplace("place", topology, demands, *options)
        line(row["case"], row["best_known"], *figures(result), result.seconds)


def free_routes(coronet):
    columns = "sites", "bound", "devices", "mean km", "s"
    header("reach, km", *columns, "with detours of 2: sites", *columns[1:])
    totals = [0, 0]
    for reach in REACHES:
        runs = [coronet.place(reach, "--routing=joint", *more) for more in ([], ["--max-detour=2"])]
        line(reach, *(x for r in runs for x in (*figures(r), coronet.mean_km(r.json), r.seconds)))
        totals = [total + live.sites(run) for total, run in zip(totals, runs, strict=True)]
    print("\nIn all: {} sites, and {} with detours of 2.".format(*totals))


if __name__ == "__main__":
    warm_up()
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or ("fixed", "joint"):
            {"fixed": fixed_routes, "joint": free_routes}[part](Coronet(scratch))
