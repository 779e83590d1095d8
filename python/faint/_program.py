"""Finds the faint program, and runs it."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit

from ._errors import BadInputError, ProgramNotFoundError, RunError

EXECUTABLE = "faint.exe" if os.name == "nt" else "faint"
WARNING, ERROR = "warning: ", "faint: "
BAD_INPUT, INTERRUPTED = 2, 130

# The program ends within half a second of a signal.
SECONDS_TO_END, SECONDS_BEFORE_KILL = 0.75, 5


def find_program() -> Path:
    """The program that runs the filters.

    It is the one that FAINT_PROGRAM names, or else the first of these: faint on the PATH, .NET's global tool, and the newest build in
    the checkout that this package was installed from.
    """
    if named := os.environ.get("FAINT_PROGRAM"):
        path = Path(named).expanduser()
        if found := shutil.which(os.path.abspath(path / EXECUTABLE if path.is_dir() else path)):
            return Path(found)
        raise ProgramNotFoundError(f"FAINT_PROGRAM is {named}, which is no program; set it to the path of {EXECUTABLE}")
    if found := shutil.which(EXECUTABLE) or shutil.which(EXECUTABLE, path=os.path.expanduser("~/.dotnet/tools")):
        return Path(os.path.abspath(found))
    if builds := [build for checkout in _checkouts() for build in checkout.glob(f"src/Host/bin/*/net*/{EXECUTABLE}")]:
        return max(builds, key=os.path.getmtime)
    raise ProgramNotFoundError(
        "the faint program was not found; put it on the PATH, set FAINT_PROGRAM to its path, or run dotnet build src/Host in the checkout"
    )


def _checkouts() -> Iterator[Path]:
    # This import takes as long as all the others together, and few runs need it.
    from urllib.request import url2pathname

    yield Path(__file__).resolve().parent.parent.parent

    # pip records the folder that it installed from (PEP 610).
    for installed in metadata.distributions(name="faint"):
        origin = urlsplit(json.loads(installed.read_text("direct_url.json") or "{}").get("url", ""))
        if origin.scheme == "file":
            yield Path(url2pathname(origin.path)).parent


def run(arguments: Sequence[str], *, inform: Callable[[str], object], warn: Callable[[str], object], reword: Callable[[str], str] = str) -> str:
    """Returns what the program printed as its results. Its notes and warnings are passed on as they come, and a fault is raised."""
    program = find_program()
    errors: list[str] = []
    notes: list[str] = []
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as results:
        try:
            process = subprocess.Popen(
                [program, *arguments], stdin=subprocess.DEVNULL, stdout=results, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
            )
        except OSError as fault:
            raise RunError(f"cannot start {program} ({fault.strerror}); set FAINT_PROGRAM to a build for this platform") from fault
        with process:
            try:
                for line in process.stderr or ():
                    message = reword(line.rstrip())
                    if message.startswith(WARNING):
                        warn(message.removeprefix(WARNING))
                    elif message.startswith(ERROR):
                        errors.append(message.removeprefix(ERROR))
                    elif message:
                        notes.append(message)
                        inform(message)
                process.wait()
            except BaseException:
                _stop(process)
                raise
        _raise_for(process.returncode, errors, notes)
        results.seek(0)
        return results.read()


def _stop(process: subprocess.Popen[str]) -> None:
    """A terminal's Ctrl-C has reached the program too, and a second signal would end it before it has removed its unfinished files."""
    try:
        process.wait(SECONDS_TO_END)
    except subprocess.TimeoutExpired:
        process.terminate()
        try:
            process.wait(SECONDS_BEFORE_KILL)
        except subprocess.TimeoutExpired:
            pass
    finally:
        process.kill()
        process.wait()


def _raise_for(code: int, errors: list[str], notes: list[str]) -> None:
    if code == 0:
        return
    if code in (INTERRUPTED, -signal.SIGINT):
        raise KeyboardInterrupt
    if errors:
        raise (BadInputError if code == BAD_INPUT else RunError)("\n".join(errors))
    if code < 0:
        raise RunError(f"faint was ended by signal {-code}; if memory ran out, give a smaller value for memory")

    # The program had no word in it, as when .NET itself is missing.
    raise RunError("\n".join([f"faint ended with exit code {code}", *notes]))
