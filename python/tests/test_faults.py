"""Warnings, failures and Ctrl-C."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from support import CAMERA, ROOT, cells, observed

import faint

posix_only = pytest.mark.skipif(os.name != "posix", reason="It sends signals.")


def test_a_warning_is_a_python_warning_at_the_callers_line() -> None:
    with pytest.warns(faint.FaintWarning, match="^lambda_ has no effect") as caught:
        _, report = faint.deblur(observed(np.full((32, 32), 100)), psf="gaussian:2", lambda_=3, **CAMERA)

    assert [warning.filename for warning in caught] == [__file__]
    assert report["warnings"] == [str(caught[0].message)]


def test_a_refused_array_is_named_as_its_parameter() -> None:
    with pytest.raises(faint.BadInputError, match="^the PSF <psf> has missing"):
        faint.deblur(cells(16, 16), psf=np.full((3, 3), np.nan))


def test_a_plugin_that_throws_is_a_run_error() -> None:
    with pytest.raises(faint.RunError, match="the plugin Fixture failed with InvalidOperationException"):
        faint.throw(np.ones((4, 5)))


@posix_only
@pytest.mark.parametrize("reaches_the_program", [True, False], ids=["terminal", "python-alone"])
def test_ctrl_c_stops_the_run_and_leaves_nothing(reaches_the_program: bool) -> None:
    script = "\n".join(
        [
            "import faint, signal",
            "signal.signal(signal.SIGINT, signal.default_int_handler)",
            "try: faint.gate([[1]], file='gate')",
            "except KeyboardInterrupt: print('stopped, and goes on to', faint.scale([[2]]).image.item())",
        ]
    )
    Path("gate").touch()
    Path("scratch").mkdir()
    variables = os.environ | {"PYTHONPATH": str(ROOT / "python"), "TMPDIR": os.path.abspath("scratch")}
    with subprocess.Popen([sys.executable, "-c", script], env=variables, stdout=subprocess.PIPE, text=True, start_new_session=True) as python:
        try:
            while python.poll() is None and not Path("gate.reached").exists():
                time.sleep(0.05)
            (os.killpg if reaches_the_program else os.kill)(python.pid, signal.SIGINT)
            printed, _ = python.communicate(timeout=120)
        finally:
            Path("gate").unlink()

    assert printed == "stopped, and goes on to 4.0\n"
    assert os.listdir("scratch") == []
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)


@posix_only
@pytest.mark.parametrize(
    ("script", "fault", "cause"),
    [
        ("echo 'You must install .NET' >&2; exit 150", faint.RunError, "exit code 150\nYou must install .NET"),
        ("kill -9 $$", faint.RunError, "signal 9"),
        ("echo hello", faint.ProgramNotFoundError, "does not answer as faint does"),
        ("""echo '{"plugins": []}'""", faint.ProgramNotFoundError, "does not read .npy"),
    ],
)
def test_a_program_that_is_unfit_is_explained(script: str, fault: type[Exception], cause: str, monkeypatch: pytest.MonkeyPatch) -> None:
    Path("unfit").write_text(f"#!/bin/sh\n{script}\n")
    Path("unfit").chmod(0o755)
    monkeypatch.setenv("FAINT_PROGRAM", "unfit")
    faint.refresh()

    with pytest.raises(fault, match=cause):
        faint.filters()
