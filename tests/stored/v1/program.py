"""A program written against the public API of 0.1.0. Every later release must run it unchanged."""

import dataclasses
import warnings
from fractions import Fraction
from pathlib import Path

import networkx as nx

import wcplace

HERE = Path(__file__).parent

network = wcplace.read_topology(HERE / "topology.yaml", format="yaml", encoding=None)
demands = wcplace.read_demands(HERE / "demands.yaml", network, line_rate=None, format="yaml")
print(network.name, network.nodes, network.links, network.lengths, network.positions)
print([(d.source, d.target, d.count, d.path, d.id, d.via, d.loose) for d in demands])

stored = wcplace.read_plan(HERE / "plan.json", network)
print(wcplace.verify(network, stored, demands), stored.budget, stored.converters, stored.method)
for id_, path, wavelengths in stored.lightpaths:
    print(id_, path, wavelengths)
first = stored.lightpaths[0]
print(len(first), first[1] == first.path, first == (first.id, first.path, first.wavelengths))
print(first._fields, list(first._asdict()), first._replace(id="x")[0], first in {tuple(first)})

for method in ("two-step", "any-traffic", "minimal"):
    plan = wcplace.place(
        network,
        demands,
        alpha=Fraction(6, 5),
        wavelengths=None,
        method=method,
        feedback_set="approx",
        existing=(),
        forbid=(),
        routing="hops",
        time_limit=None,
        seed=3,
    )
    print(plan.method, plan.alpha, plan.max_load, plan.budget, plan.wavelengths_used)
    print(plan.converters, plan.new_converters, dict(plan.conversions), plan.interrupted)
    print(plan.feedback_set, plan.feedback_set_optimal, plan.star_centers, plan.fewer_suffice)
    print(plan.lower_bound, plan.optimal, [(r.nodes, r.links) for r in plan.reasons])
    print([(s.center, s.bound) for s in plan.stars], [piece.kind for piece in plan.split])
    print(plan.routing.method, plan.routing.mean_hops, plan.routing.lower_bound)
    wcplace.write_plan(plan, "written.json")
    print(wcplace.read_plan("written.json", network) == plan)

ring = nx.cycle_graph(5)
pairs = [(n, (n + 2) % 5) for n in ring]
print(wcplace.assign(ring, pairs).budget, wcplace.assign(ring, pairs, at=[0], seed=1).budget)
for point in wcplace.sweep(ring, pairs, method="minimal", feedback_set="best", routing="hops"):
    print(point.alpha, point.budget, point.method, len(point.converters), point.optimal)
print(wcplace.SweepPoint(1.0, 2, "two-step", ("0",)).lower_bound)

by_hand = wcplace.Plan(1, (), (wcplace.Lightpath("a", ("0", "1"), (1,)),))
print(wcplace.verify(ring, by_hand, [wcplace.Demand("1", "0", 1, None, "a", (), False)]))
print(len(wcplace.verify(ring, dataclasses.replace(by_hand, budget=0))))
line = wcplace.Network("line", ("A", "B"), ((0, 1),), (None,), (None, None), False)
print(wcplace.place(line, [{"source": "A", "target": "B", "count": 2}]).budget)

try:
    wcplace.place(ring, pairs, wavelengths=1)
except wcplace.NoPlanError as error:
    print(isinstance(error, wcplace.WcplaceError), error.proved)
try:
    wcplace.place(ring, [(0, 9)])
except ValueError as error:
    print(type(error) is wcplace.InputError)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    wcplace.place(nx.MultiGraph([(0, 1), (0, 1)]))
print([warning.category is wcplace.InputWarning for warning in caught])
