"""What earlier releases promised: their programs run, and their files open.

Everything in ``stored/v1`` was written by 0.1.0, or runs on it with the output shown.
"""

import runpy
import shutil
from pathlib import Path

import wcplace

V1 = Path(__file__).parent / "stored" / "v1"


def test_a_program_written_against_the_first_release_prints_the_same(capsys):
    runpy.run_path(str(V1 / "program.py"))
    assert capsys.readouterr().out == (V1 / "program.txt").read_text(encoding="utf-8")


def test_a_stored_topology_demands_and_plan_open_whole():
    network = wcplace.read_topology(V1 / "topology.yaml")
    demands = wcplace.read_demands(V1 / "demands.yaml", network)
    plan = wcplace.read_plan(V1 / "plan.json", network)
    assert wcplace.verify(network, plan, demands) == []
    assert (plan.converters, plan.lower_bound, len(plan.reasons)) == (("Köln",), 1, 1)
    assert (network.lengths[0], network.positions[0]) == (410.5, (6.96, 50.94))


def test_a_stored_checkpoint_is_resumed_with_every_trial(cli):
    shutil.copy(V1 / "checkpoint.jsonl", "checkpoint.jsonl")
    options = "-p 0.5 --trials 2 --method two-step --method minimal --routing balanced --format csv"
    result = cli(
        "study", V1 / "topology.yaml", "nsfnet", *options.split(), "--checkpoint=checkpoint.jsonl"
    )
    assert "4 of 4 trials are done already" in result.stderr
    assert result.stdout == (V1 / "study.csv").read_text(encoding="utf-8")
