"""Runs trials here, on local processes or on a Dask cluster, and yields each as it ends."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing import active_children, get_context, parent_process
from typing import Any

from wcplace.model.errors import InputError, quote
from wcplace.model.options import named_as_flags
from wcplace.study.trial import Outcome, Trial, run_trial

Work = Callable[[Trial], Outcome]
Results = Generator[tuple[Trial, Outcome | str], None, None]
"""Each trial with its outcome, or with why it failed."""


def run_trials(
    trials: Sequence[Trial], jobs: int = 1, scheduler: str | None = None, work: Work = run_trial
) -> Results:
    if scheduler:
        return _on_cluster(trials, scheduler, work)
    if jobs > 1:
        return _on_processes(trials, min(jobs, len(trials)), work)
    return ((trial, _attempt(work, trial)) for trial in trials)


def _attempt(work: Work, trial: Trial) -> Outcome | str:
    try:
        with named_as_flags():  # A worker does not inherit this from the command.
            return work(trial)
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def _follow_parent() -> None:
    """Leave Ctrl-C to the main process, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_processes(trials: Sequence[Trial], jobs: int, work: Work) -> Results:
    """Each process is a pool of its own, so that one that dies takes only its trial with it."""
    waiting = deque(trials)
    running: dict[Future[Outcome | str], tuple[Trial, ProcessPoolExecutor]] = {}
    idle: list[ProcessPoolExecutor] = []
    others = set(active_children())
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                pool = (
                    idle.pop()
                    if idle
                    else ProcessPoolExecutor(1, get_context("spawn"), _follow_parent)
                )
                try:
                    running[pool.submit(_attempt, work, waiting[0])] = waiting[0], pool
                except BrokenProcessPool:
                    continue
                waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                trial, pool = running.pop(future)
                idle.append(pool)
                yield trial, "its process died" if future.exception() else future.result()
    finally:
        for process in set(active_children()) - others if running else ():
            process.terminate()
        for pool in (*idle, *(pool for _, pool in running.values())):
            pool.shutdown()


def _on_cluster(trials: Sequence[Trial], address: str, work: Work) -> Results:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install wcplace with its extra: pip install ".[cluster]"'
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {quote(address)} ({error}). "
            "Start one, and give its address like tcp://host:8786."
        ) from None
    with client:
        futures = {client.submit(partial(_attempt, work, t), pure=False): t for t in trials}
        for future in dask.as_completed(futures):
            try:
                result = future.result()
            except Exception as error:
                result = f"{type(error).__name__}: {error}"
            yield futures[future], result
