"""Saves each finished trial at once, so that a study that was killed can go on."""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from wcplace.model.errors import InputError, counted, warn
from wcplace.model.write_errors import cannot_write
from wcplace.study.trial import Outcome, Trial

_HEADER = b'{"format": "wcplace-trials", "version": 1}'
_UNSAVED = "The study goes on, but trials from now on are not saved."


class Checkpoint:
    """The outcomes of a study's trials, in memory and in a file.

    The file has a header line, then a line of JSON for each trial. Lines are only ever added. It
    only saves time, so a file that is damaged or cannot be used gives a warning, and no error.
    """

    def __init__(self, trials: Sequence[Trial], path: str | None = None) -> None:
        """Without a path, the file is in the user's cache folder. Another's file is refused."""
        self._path = Path(path) if path else _default_path(trials)
        self._temporary = not path
        self.outcomes: dict[str, Outcome] = {}
        self.saving = True
        """Whether every outcome so far is in the file."""
        try:
            self._open({trial.key: trial for trial in trials})
        except OSError as error:
            self._stop_saving(f"{self._path}: cannot be a checkpoint ({error.strerror}).")

    def add(self, trial: Trial, outcome: Outcome) -> None:
        self._append(b"\n" + json.dumps({"key": trial.key, "outcome": outcome}).encode())
        self.outcomes[trial.key] = outcome

    def finish(self) -> None:
        """Remove the file, unless the user named it."""
        with suppress(OSError):
            if self._temporary and self._path.is_file():
                self._path.unlink()

    def _open(self, trials: dict[str, Trial]) -> None:
        path = self._path
        if path.exists() and not path.is_file():  # A device or a pipe may never end.
            self._stop_saving(f"{path}: cannot be a checkpoint, as it is not a regular file.")
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        start = b""
        with suppress(FileNotFoundError), path.open("rb") as file:
            start = file.read(len(_HEADER))
            if start == _HEADER:
                self._load(file, trials)
        if not _HEADER.startswith(start):
            if not self._temporary:
                raise InputError("not a checkpoint of a study. Name a new file.", file=str(path))
            warn(f"{path}: the checkpoint is damaged, so the study starts again.")
            path.unlink()
            start = b""
        self._append(_HEADER[len(start) :])  # A full disk may have cut even the header short.

    def _load(self, lines: Iterable[bytes], trials: dict[str, Trial]) -> None:
        damaged = 0
        for line in filter(bytes.strip, lines):
            try:
                record = json.loads(line)
                if trial := trials.get(record["key"]):
                    self.outcomes[trial.key] = _checked(record["outcome"], trial)
            except (ValueError, KeyError, TypeError, RecursionError):
                damaged += 1
        if damaged and len(self.outcomes) < len(trials):
            skipped = counted(damaged, "damaged line")
            warn(f"{self._path}: skipped {skipped}. Trials that are missing are run again.")

    def _append(self, data: bytes) -> None:
        if self.saving:
            try:
                with self._path.open("ab") as file:
                    file.write(data)
            except OSError as error:
                self._stop_saving(str(cannot_write(error, str(self._path))))

    def _stop_saving(self, reason: str) -> None:
        self.saving = False
        advice = " --checkpoint FILE saves them elsewhere." if self._temporary else ""
        warn(f"{reason} {_UNSAVED}{advice}")


def _default_path(trials: Sequence[Trial]) -> Path:
    """A file in the user's cache folder, named for exactly these trials."""
    digest = hashlib.sha256("".join(trial.key for trial in trials).encode()).hexdigest()[:16]
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(cache, "wcplace", f"study-{digest}.jsonl")


def _checked(saved: Any, trial: Trial) -> Outcome:
    """A saved outcome. Raises ValueError, KeyError or TypeError unless it could be this trial's."""
    design, nodes = trial.design, len(trial.network.nodes)
    outcome = Outcome(
        feedback_set=saved["feedback_set"],
        feedback_set_optimal=saved["feedback_set_optimal"],
        converters={method: list(saved["converters"][method]) for method in design.methods},
    )
    curves = outcome["converters"].values()
    counts = [outcome["feedback_set"], *(count for curve in curves for count in curve)]
    if not (
        isinstance(outcome["feedback_set_optimal"], bool)
        and all(len(curve) == len(design.alphas) for curve in curves)
        and all(type(count) is int and 0 <= count <= nodes for count in counts)
    ):
        raise ValueError("not an outcome of this trial")
    return outcome
