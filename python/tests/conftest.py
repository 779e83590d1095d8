"""The tests run the checkout's Debug build, with the test plugin as a stranger's: dotnet build src/Host and tests/Plugins/Fixture first."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest
from support import BUILD, PLUGIN


@pytest.fixture(autouse=True)
def workplace(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[None]:
    """Each test has folders of its own, and must leave no temporary file."""
    temporary = tmp_path / "temporary [é]"
    temporary.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.setenv("FAINT_PROGRAM", str(BUILD))
    monkeypatch.setenv("FAINT_PLUGINS", str(PLUGIN))
    monkeypatch.setenv("FAINT_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    yield
    assert os.listdir(temporary) == []
