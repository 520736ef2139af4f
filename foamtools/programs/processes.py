"""Start OpenFOAM's programs, and make sure that none outlives its time limit or its run."""

import contextlib
import os
import re
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from foamtools.programs.discovery import Installation, SetupError
from postproc.solution.solverlog import failure_cause

_PLAIN = re.compile(r"[A-Za-z0-9_./+-]+")


class Cancelled(Exception):
    """The run was stopped while this work was under way."""


class ProgramError(SetupError):
    """A program failed. The message gives its cause and names its log."""


@dataclass
class Child:
    """A running program, whose output and errors arrive on one pipe."""

    process: subprocess.Popen[bytes]
    timed_out: bool = False

    def lines(self) -> Iterator[bytes]:
        """Yield the output as it comes."""
        yield from self.process.stdout or ()

    def kill(self) -> None:
        """End the program, and whatever a wrapper script started."""
        if self.process.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            # mpirun gives each rank a group of its own, in which it would write on for a while.
            for entry in Path("/proc").glob("[0-9]*"):
                with contextlib.suppress(OSError):
                    if os.getsid(int(entry.name)) == self.process.pid:
                        os.kill(int(entry.name), signal.SIGKILL)

    def expire(self) -> None:
        """End the program because its time is up."""
        self.timed_out = True
        self.kill()


class Launcher:
    """Starts programs from any thread, and can end them all.

    Output goes through a pipe, so even if espfoam is killed a solver dies at its next line.
    """

    def __init__(self, openfoam: Installation) -> None:
        self.openfoam = openfoam
        self._children: dict[int, Child] = {}
        self._lock = threading.Lock()
        self._cancelled = False

    def cancel(self) -> None:
        """End every program, and refuse to start more."""
        with self._lock:
            self._cancelled = True
            for child in self._children.values():
                child.kill()

    @contextlib.contextmanager
    def start(
        self, command: Sequence[str], folder: Path, seconds: float, tool: Installation | None = None
    ) -> Iterator[Child]:
        """Run a program in a folder while the block lasts: OpenFOAM's, unless a tool is given."""
        with _plain_path(folder) as place:
            environment = {**(tool or self.openfoam).environment, "PWD": str(place)}
            if not _PLAIN.fullmatch(environment.get("HOME", "/")) and not tool:
                environment["HOME"] = str(place)
            with self._lock:
                if self._cancelled:
                    raise Cancelled
                child = Child(_spawn(command, place, environment))
                self._children[child.process.pid] = child
            timer = threading.Timer(seconds, child.expire)
            try:
                timer.start()
                yield child
            finally:
                timer.cancel()
                with self._lock:
                    del self._children[child.process.pid]
                with child.process:
                    child.kill()
        if self._cancelled:
            raise Cancelled

    def run(
        self, command: Sequence[str], folder: Path, seconds: float, tool: Installation | None = None
    ) -> str:
        """Run a program to its end, add its output to log.<program>, and return that output."""
        name = Path(command[0]).name
        with self.start(command, folder, seconds, tool) as child:
            output = b"".join(child.lines()).decode(errors="replace")
            status = child.process.wait()
        log = folder / f"log.{name}"
        with log.open("a", encoding="utf-8") as stream:
            stream.write(output)
        if status:
            cause = f"ran over {seconds:g} s" if child.timed_out else failure_cause(output, status)
            raise ProgramError(f"{name}: {cause}; see {log}")
        return output


def _spawn(
    command: Sequence[str], place: Path, environment: dict[str, str]
) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            command,
            cwd=place,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    except OSError as error:
        raise SetupError(
            f"{command[0]} cannot be started ({error.strerror}); run `espfoam doctor`"
        ) from None


@contextlib.contextmanager
def _plain_path(folder: Path) -> Iterator[Path]:
    """Reach a folder by a path that OpenFOAM accepts: a space or a quote in one is fatal."""
    folder = folder.resolve()
    if _PLAIN.fullmatch(str(folder)):
        yield folder
        return
    root = tempfile.gettempdir() if _PLAIN.fullmatch(tempfile.gettempdir()) else "/tmp"
    with tempfile.TemporaryDirectory(prefix="espfoam-", dir=root) as scratch:
        link = Path(scratch) / "case"
        link.symlink_to(folder)
        yield link
