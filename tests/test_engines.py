"""The compiler's cache and the solvers: results do not depend on the state of the machine."""

import os
import subprocess
import sys
from functools import partial
from itertools import product
from pathlib import Path

import networkx as nx
import pytest
from helpers import WCPLACE
from hypothesis import given
from hypothesis import strategies as st
from test_reference_data import SHARED

from wcplace.engines.clasp import Clauses
from wcplace.engines.highs import Program
from wcplace.model.clock import Clock

KERNEL = """
import numpy as np
from wcplace.engines.jit import announcing_compilation, compiled

def total(numbers):
    return numbers[0] + numbers[1]

with announcing_compilation(lambda: print("compiled")):
    print(compiled(total)(np.array([40, 2])))
"""


def run_kernel(**options):
    """What a program with one small kernel prints. Its cache is in the test's folder."""
    environment = os.environ | {"NUMBA_CACHE_DIR": "kernels", "PYTHONDONTWRITEBYTECODE": "1"}
    result = subprocess.run(
        [sys.executable, "kernel.py"], capture_output=True, text=True, env=environment, **options
    )
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


def zeroed(data):
    """As after a crash of the machine: the right length, but one block was never written."""
    return data[:300] + bytes(len(data[300:1300])) + data[1300:]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_once(write, ending):
    write("kernel.py", KERNEL)
    assert run_kernel() == ["compiled", "42"]
    for damage in (lambda _: b"", lambda data: data[: len(data) // 2], zeroed):
        [file] = Path("kernels").rglob(f"*.{ending}")
        file.write_bytes(damage(file.read_bytes()))
        assert run_kernel() == ["compiled", "42"]
    assert run_kernel() == ["42"]


@pytest.mark.parametrize("room", [0, 2048])
def test_a_cache_on_a_full_disk_is_done_without(write, room):
    resource = pytest.importorskip("resource")
    write("kernel.py", KERNEL)
    printed = run_kernel(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert printed == run_kernel() == ["compiled", "42"]
    assert {file.suffix for file in Path("kernels").rglob("*.nb*")} == {".nbi", ".nbc"}


def test_a_failed_write_does_not_bring_back_an_earlier_kernel(write):
    write("kernel.py", KERNEL)
    run_kernel()
    [code] = Path("kernels").rglob("*.nbc")
    earlier = code.read_bytes()
    write("kernel.py", KERNEL.replace("+ numbers[1]", "+ numbers[0]"))
    run_kernel()
    code.write_bytes(earlier)  # As if only the index had been replaced.
    assert run_kernel() == ["compiled", "80"]


several_cores = pytest.mark.skipif(
    not hasattr(os, "sched_getaffinity") or len(os.sched_getaffinity(0)) < 2,
    reason="needs a choice of cores",
)


def on_one_core_and_on_all(*arguments):
    """Runs a command in both ways, and yields its output after each."""
    environment = {name: text for name, text in os.environ.items() if "_THREADS" not in name}
    for cores in ({min(os.sched_getaffinity(0))}, os.sched_getaffinity(0)):
        confine = partial(os.sched_setaffinity, 0, cores)
        yield subprocess.check_output([*WCPLACE, *arguments], env=environment, preexec_fn=confine)


@several_cores
@pytest.mark.skipif(SHARED is None, reason="needs the reference data")
def test_a_plan_does_not_depend_on_the_number_of_cores():
    topology = SHARED / "misread" / "regular-32.txt"
    options = "--method=any-traffic", "--alpha=1.5", "--json"
    alone, together = on_one_core_and_on_all("place", topology, *options)
    assert alone == together


@several_cores
def test_a_map_does_not_depend_on_the_number_of_cores(cli, write):
    pytest.importorskip("matplotlib")
    topology = write("n.json", {"links": list(nx.random_regular_graph(3, 300, seed=1).edges)})
    cli("place", topology, "--method=any-traffic", "-o", "plan.json")
    runs = on_one_core_and_on_all("report", topology, "plan.json", "-o", "map.svg")
    assert len({Path("map.svg").read_bytes() for _ in runs}) == 1


def test_highs_shares_a_process_with_a_caller_that_uses_more_threads():
    import highspy

    for _ in range(2):
        theirs = highspy.Highs()
        theirs.setOptionValue("output_flag", False)
        theirs.setOptionValue("threads", 3)
        theirs.addVar(0, 1)
        assert theirs.run() == highspy.HighsStatus.kOk
        triangle = Program(3)
        for pair in ((0, 1), (1, 2), (0, 2)):
            triangle.require(dict.fromkeys(pair, 1.0), 1)
        triangle.make_integral()
        assert triangle.solve(Clock()).bound == 2


VARIABLES = 5
literals = st.sampled_from([sign * n for n in range(1, VARIABLES + 1) for sign in (1, -1)])
clauses = st.lists(st.lists(literals, max_size=4), max_size=6)


def holds(formula, values):
    return all(any(values[abs(n)] == (n > 0) for n in clause) for clause in formula)


def satisfiable(formula):
    return any(holds(formula, values) for values in product([False, True], repeat=VARIABLES + 1))


@given(st.lists(st.tuples(clauses, st.lists(literals, max_size=4, unique_by=abs)), max_size=4))
def test_answers_values_and_cores_agree_with_brute_force(calls):
    solver, formula = Clauses(), []
    for added, assumptions in calls:
        formula += added
        for clause in added:
            solver.add(clause)
        answer = solver.solve(VARIABLES, assumptions, 1000, with_values=True)
        if answer.satisfiable:
            assert holds(formula + [[n] for n in assumptions], answer.values)
        else:
            assert answer.satisfiable is False and set(answer.core) <= set(assumptions)
            assert not satisfiable(formula + [[n] for n in answer.core])


def test_the_solver_stops_at_its_budget_and_goes_on_from_there():
    """Seven pigeons do not fit into six holes, which takes many conflicts to see."""

    def conflicts_of_each_call():
        solver = Clauses()
        pigeons = [range(1 + 6 * n, 7 + 6 * n) for n in range(7)]
        for number, holes in enumerate(pigeons):
            solver.add(holes)
            for others in pigeons[:number]:
                for a, b in zip(holes, others, strict=True):
                    solver.add([-a, -b])
        for _ in range(1000):
            answer = solver.solve(42, [], 50, with_values=False)
            yield answer.satisfiable, answer.conflicts
            if answer.satisfiable is not None:
                break

    *undecided, last = calls = list(conflicts_of_each_call())
    assert undecided and last[0] is False and all(50 <= count < 100 for _, count in undecided)
    assert calls == list(conflicts_of_each_call())
