"""Saves each finished trial at once, so that a study that was killed can go on."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wcplace.model.errors import InputError
from wcplace.study.trial import Outcome, Trial

_HEADER = b'{"format": "wcplace-trials", "version": 1}'


def default_path(trials: Sequence[Trial]) -> Path:
    """A file in the user's cache folder, named for exactly these trials."""
    digest = hashlib.sha256("".join(trial.key for trial in trials).encode()).hexdigest()[:16]
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(cache, "wcplace", f"study-{digest}.jsonl")


class Checkpoint:
    """A header line, then a line of JSON for each trial. Lines are only ever added."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[str, Outcome] = {}
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            saved = path.read_bytes() if path.exists() else b""
            if saved and not saved.startswith(_HEADER):
                raise InputError("not a checkpoint of a study. Name a new file.", file=str(path))
            self._append(b"" if saved else _HEADER)
        except OSError as error:
            problem = f"trials cannot be saved here ({error.strerror})"
            raise InputError(f"{problem}. Give --checkpoint FILE.", file=str(path)) from None
        for line in saved.splitlines()[1:]:
            with suppress(ValueError, KeyError, TypeError):  # A line that a kill cut short.
                record = json.loads(line)
                self.outcomes[record["key"]] = record["outcome"]

    def add(self, trial: Trial, outcome: Outcome) -> None:
        self.outcomes[trial.key] = outcome
        self._append(b"\n" + json.dumps({"key": trial.key, "outcome": outcome}).encode())

    def _append(self, data: bytes) -> None:
        with self.path.open("ab") as file:
            file.write(data)
