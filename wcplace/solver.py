"""From a problem to a verified plan. The command line, the Python API and studies all come here."""

from collections.abc import Sequence
from dataclasses import replace

from wcplace.model.budget import alpha_for
from wcplace.model.choices import Method
from wcplace.model.clock import Clock, Progress, no_progress
from wcplace.model.errors import InputError
from wcplace.model.options import option
from wcplace.model.plan import Plan
from wcplace.model.problem import Problem, Settings
from wcplace.model.sweep_point import SweepPoint
from wcplace.placement.methods import METHODS
from wcplace.placement.task import Task
from wcplace.plan_builder import verified_plan
from wcplace.routing.demands import route_demands

_SECONDS_A_HOP = 2e-6
"""Kept back from a time limit for building, verifying and writing the plan; measured on meshes."""


def solve(
    problem: Problem, settings: Settings, clock: Clock, progress: Progress = no_progress
) -> Plan:
    """Route the demands, run the method that the settings name, and verify its answer."""
    task = prepare(problem, settings, clock, progress)
    task = replace(task, clock=clock.share(less=_SECONDS_A_HOP * task.traffic.hops))
    return verified_plan(task, METHODS[settings.method].solve(task))


def prepare(
    problem: Problem, settings: Settings, clock: Clock, progress: Progress = no_progress
) -> Task:
    """The first half of ``solve``: check that the method suits the problem, and route it."""
    if not METHODS[settings.method].options and (problem.existing or problem.forbidden):
        raise InputError(
            f"{option('existing')} and {option('forbid')} work only with "
            f"{option('method', 'minimal')}. Add that."
        )
    traffic = route_demands(problem, settings.routing, clock)
    return Task(problem=problem, settings=settings, traffic=traffic, clock=clock, progress=progress)


def sweep(task: Task, method: Method, budgets: Sequence[int] | None = None) -> list[SweepPoint]:
    """The second half for many budgets: a point at L, then one wherever converters become fewer.

    If ``budgets`` are given, a method that searches tries only those.
    """
    task = replace(task, settings=replace(task.settings, method=method))
    curve = METHODS[method].curve
    assert curve, f"{method} keeps its sites, so it has no curve"
    points = []
    for step in curve(task, budgets):
        if step.solution:
            verified_plan(task, step.solution)
        points.append(
            SweepPoint(
                alpha=step.alpha or alpha_for(step.budget, task.traffic.max_load),
                budget=step.budget,
                method=method,
                converters=task.problem.network.names(step.sites),
                lower_bound=step.lower_bound,
                optimal=None if step.lower_bound is None else step.lower_bound == len(step.sites),
            )
        )
    return points
