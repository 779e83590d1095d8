"""The package installs with pip, and finds the program."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT

import faint

PROGRAM = Path(shutil.which("faint", path=BUILD) or "the program is not built")


def test_the_variable_comes_before_the_path(monkeypatch: pytest.MonkeyPatch) -> None:
    Path("bin").mkdir()
    on_path = Path(shutil.copy(PROGRAM, "bin")).absolute()
    monkeypatch.setenv("PATH", str(on_path.parent))
    assert faint.find_program() == PROGRAM

    monkeypatch.delenv("FAINT_PROGRAM")
    assert faint.find_program() == on_path


def test_a_wrong_variable_is_not_passed_over(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("FAINT_PROGRAM", "absent")

    with pytest.raises(faint.ProgramNotFoundError, match="FAINT_PROGRAM is absent"):
        faint.find_program()
    assert "find_program" in dir(faint)


@pytest.mark.skipif(os.name != "posix", reason="It makes a symbolic link.")
def test_an_installed_copy_is_typed_and_finds_the_build_of_its_checkout() -> None:
    checkout = Path("the checkout").absolute()
    shutil.copytree(ROOT / "python", checkout / "python", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "install", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", "lib/site", checkout / "python"], check=True)
    variables = {name: value for name, value in os.environ.items() if name != "FAINT_PROGRAM"}
    variables |= {"PYTHONPATH": "lib/site", "PATH": os.defpath, "HOME": os.getcwd()}

    def use() -> subprocess.CompletedProcess[str]:
        script = "import faint; print(faint.bin([[1, 2], [3, 4]]).image.item())"
        return subprocess.run([sys.executable, "-c", script], env=variables, capture_output=True, text=True)

    assert "ProgramNotFoundError: the faint program was not found" in use().stderr

    (checkout / "src").symlink_to(ROOT / "src")

    assert use().stdout == "10.0\n"
    assert Path("lib/site/faint/py.typed").exists()
