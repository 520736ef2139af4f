"""Solve points on a Dask cluster whose workers share the result folder's file system."""

import contextlib
import re
import secrets
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from foamcases.inputs.errors import InputError
from foamtools.programs.discovery import MEMORY, Installation, SetupError, find_openfoam
from foamtools.programs.processes import Cancelled, Launcher
from foamtools.solving.solver import Problem
from foamtools.solving.workers import LocalWorkers
from postproc.solution.convergence import Solution

_MOST_IN_FLIGHT = 256
_FIRST_WORKER = 3600  # seconds: a batch queue may be slow
_NANNYS_TRIM = "65536"
_launchers: dict[str, Launcher] = {}
"""On a worker: each run's launcher, through which that run can be stopped."""
_lock = threading.Lock()


@dataclass(frozen=True)
class _Ticket:
    """What a worker must have in common with the run that it serves."""

    token: Path
    espfoam: str
    openfoam: str


@dataclass(frozen=True)
class ClusterWorkers:
    """A scheduler's workers. It gives the points of a lost one to another."""

    client: Any
    ticket: _Ticket
    jobs: int
    _stopped: threading.Event = field(default_factory=threading.Event)

    def solve(self, problem: Problem, stem: Path) -> tuple[Path, Solution]:
        """Send one problem, and wait for it."""
        from distributed import KilledWorker

        future = self.client.submit(_Task(self.ticket, problem, stem), key=secrets.token_hex(8))
        while not self._stopped.is_set():
            try:
                with contextlib.suppress(TimeoutError):
                    return future.result(timeout=0.5)  # type: ignore[no-any-return]
            except (KilledWorker, CancelledError):
                raise SetupError(
                    f"the cluster lost {stem.name}: its scheduler is gone, or the point's workers "
                    "keep dying; mend it and repeat the command, which reuses the solved points"
                ) from None
        raise Cancelled

    def cancel(self) -> None:
        """End this run's solvers on every worker."""
        self._stopped.set()
        if self.client.status == "running":
            with contextlib.suppress(Exception):  # a cluster that is gone has none to end
                self.client.run(_stop, self.ticket, on_error="ignore", callback_timeout=10)


@contextlib.contextmanager
def cluster_workers(
    address: str, shared: Path, openfoam: str, jobs: int | None
) -> Iterator[ClusterWorkers]:
    """Connect, wait for a first worker, and check that each can see the shared folder."""
    try:
        from distributed import Client
    except ImportError:
        raise SetupError(
            '--scheduler needs Dask; in espfoam\'s folder run: pip install ".[cluster]"'
        ) from None
    try:
        if not re.fullmatch(r"((tcp|tls)://)?[^/\s]+:\d{1,5}", address):
            raise ValueError("it is not like tcp://host:8786")
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'--scheduler "{address}" cannot be reached ({error}); give the address that '
            "`dask scheduler` printed"
        ) from None
    with client:
        ticket = _Ticket(shared.absolute() / secrets.token_hex(8), version("espfoam"), openfoam)
        ticket.token.touch()
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER)
        except TimeoutError:
            raise SetupError(f"{address} had no worker for an hour; start one") from None
        for worker, answer in client.run(_admit, ticket, on_error="return").items():
            if answer is not None:
                cure = "" if isinstance(answer, SetupError) else "; install espfoam there"
                raise SetupError(f"worker {worker}: {answer}{cure}")
        yield ClusterWorkers(client, ticket, jobs or _MOST_IN_FLIGHT)


@dataclass(frozen=True)
class _Task:
    """One callable, so that Dask does not look for tasks inside its arguments."""

    ticket: _Ticket
    problem: Problem
    stem: Path

    def __call__(self) -> tuple[Path, Solution]:
        _admit(self.ticket)  # a worker may have joined since the start
        return LocalWorkers(_launchers[self.ticket.token.name], 1).solve(self.problem, self.stem)


def _admit(ticket: _Ticket) -> None:
    with _lock:
        if ticket.token.name in _launchers:
            return
        if not ticket.token.exists():
            raise SetupError(
                f"it cannot see {ticket.token.parent}; put the result folder on a file system "
                "that every worker has at the same path"
            )
        openfoam = find_openfoam()
        if (version("espfoam"), openfoam.version) != (ticket.espfoam, ticket.openfoam):
            raise SetupError(
                f"it has espfoam {version('espfoam')} and OpenFOAM {openfoam.version}; install "
                f"{ticket.espfoam} and {ticket.openfoam} there, as here"
            )
        _launchers[ticket.token.name] = Launcher(_without_dasks_trimming(openfoam))


def _without_dasks_trimming(openfoam: Installation) -> Installation:
    """Dask's nanny makes malloc hand memory back at once. That suits Python, but slows a solver."""
    name = "MALLOC_TRIM_THRESHOLD_"
    if openfoam.environment[name] != _NANNYS_TRIM:  # the user's own choice
        return openfoam
    return replace(openfoam, environment={**openfoam.environment, name: MEMORY[name]})


def _stop(ticket: _Ticket) -> None:
    if launcher := _launchers.get(ticket.token.name):
        launcher.cancel()
