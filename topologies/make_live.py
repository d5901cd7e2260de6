"""Writes germany50-live.json and germany50-growth.csv: a network in service, and demands to add.

Lightpaths come and go at random. Each takes its shortest route and the first wavelength that is
free on all of it, as operators do, which leaves the free wavelengths scattered.
"""

import csv
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path
from random import Random

import networkx as nx

import wcplace

SEED = 1
CHANNELS = 48
"""Those of the grid c100."""
ARRIVALS, IN_SERVICE = 20_000, 600
"""Once this many lightpaths are in service, one leaves for each that arrives."""
NEW_DEMANDS = 80


def main(folder):
    network, rng = wcplace.read_topology("germany50"), Random(SEED)
    graph = nx.Graph(network.ends(link) for link in range(len(network.links)))
    pairs = [(d.source, d.target) for d in wcplace.read_demands("germany50-demands", network)]
    shortest = wcplace.place(network, pairs, feedback_set="approx").lightpaths
    routes = [(each.path, [frozenset(ends) for ends in pairwise(each.path)]) for each in shortest]

    live, lit = [], {frozenset(ends): set() for ends in graph.edges}
    for _ in range(ARRIVALS):
        if len(live) == IN_SERVICE:
            _, links, wavelength = live.pop(rng.randrange(len(live)))
            for link in links:
                lit[link].remove(wavelength)
        path, links = rng.choice(routes)
        if free := set(range(1, CHANNELS + 1)).difference(*(lit[link] for link in links)):
            live.append((path, links, min(free)))
            for link in links:
                lit[link].add(min(free))
    lightpaths = tuple(
        wcplace.Lightpath(f"live{number}", path, (wavelength,) * len(links))
        for number, (path, links, wavelength) in enumerate(live, 1)
    )
    wcplace.write_plan(wcplace.Plan(CHANNELS, (), lightpaths), folder / "germany50-live.json")

    # The new demands have room on their shortest routes, though not always one free wavelength.
    load, growth = Counter({link: len(taken) for link, taken in lit.items()}), []
    while len(growth) < NEW_DEMANDS:
        path, links = rng.choice(routes)
        if len(links) > 2 and all(load[link] < CHANNELS for link in links):
            load.update(links)
            growth.append((f"new{len(growth) + 1}", path[0], path[-1]))
    with (folder / "germany50-growth.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("id", "source", "target"), *growth])


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
