"""Sees a study's trials through: resuming, saving and showing progress."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from wcplace.cli.inputs import Inputs
from wcplace.cli.options import Reading
from wcplace.cli.process import say
from wcplace.model.errors import InputError, warn
from wcplace.model.network import Network
from wcplace.routing.demands import routing_lengths
from wcplace.study.checkpoint import Checkpoint, default_path
from wcplace.study.runners import run_trials
from wcplace.study.trial import Outcome, Trial


def open_networks(how: Reading, specs: Sequence[str], routing: str) -> list[Network]:
    """Networks that share a name go by their paths."""
    networks = {spec: Inputs(how, spec).network for spec in dict.fromkeys(specs)}
    for spec, network in networks.items() if routing == "length" else ():
        try:
            routing_lengths(network)
        except InputError as error:
            raise error.at(file=spec) from None
    uses = Counter(network.name for network in networks.values())
    return [n if uses[n.name] == 1 else replace(n, name=spec) for spec, n in networks.items()]


@contextmanager
def complete(
    trials: Sequence[Trial], jobs: int, scheduler: str | None, path: str | None
) -> Iterator[tuple[dict[str, Outcome], list[str]]]:
    """Gives the outcomes and the failures. A default checkpoint goes once they are all written."""
    if scheduler and jobs > 1:
        raise InputError("--jobs and --scheduler both say where to run. Give only one.")
    checkpoint = _open_checkpoint(trials, path)
    outcomes = checkpoint.outcomes if checkpoint else {}
    waiting = [trial for trial in trials if trial.key not in outcomes]
    if saved := len(trials) - len(waiting):
        say("Note", f"resuming: {saved} of {len(trials)} trials are done already.")
    failures = {}
    bar = Progress(
        "Trials",
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    )
    with bar, closing(run_trials(waiting, jobs, scheduler)) as results:
        task = bar.add_task("", total=len(trials), completed=saved)
        for trial, result in results:
            if isinstance(result, str):
                failures[trial.key] = f"{trial}: {result}"
            else:
                outcomes[trial.key] = result
                if checkpoint:
                    checkpoint.add(trial, result)
            bar.advance(task)
    yield outcomes, [failures[trial.key] for trial in trials if trial.key in failures]
    if checkpoint and not path and not failures:
        checkpoint.path.unlink(missing_ok=True)


def _open_checkpoint(trials: Sequence[Trial], path: str | None) -> Checkpoint | None:
    if path:
        return Checkpoint(Path(path))
    try:
        return Checkpoint(default_path(trials))
    except InputError as error:
        warn(str(error))
        return None
