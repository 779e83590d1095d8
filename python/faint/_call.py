"""One call of a filter: from Python's values to flags and files, and from the files that the program writes to a result."""

import csv
import json
import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _program
from ._arrays import Stack, WithAxes
from ._errors import BadInputError
from ._result import Result
from ._schema import Parameter

log = logging.getLogger("faint")


class Call:
    """Its files are in a folder that the caller makes and removes."""

    def __init__(self, name: str, parameters: Sequence[Parameter], stack: Stack, folder: Path) -> None:
        self.warnings: list[str] = []
        self._name = name
        self._parameters = parameters
        self._stack = stack
        self._folder = folder
        self._returned: dict[str, Path] = {}

        # What messages and the report say in place of each temporary file.
        self._labels: dict[str, str] = {}

    def run(self, values: Mapping[str, object]) -> Result:
        flags = [word for parameter in self._parameters for word in self._flags(parameter, values.get(parameter.name))]
        source = self._save(self._stack, "input")
        output = self._file("output", ".npy")
        report = self._file("report", ".json")
        arguments = [self._name, source, f"--output={output}", f"--report={report}", *flags]
        printed = _program.run(arguments, inform=log.info, warn=self.warnings.append, reword=self._reword)
        for line in printed.splitlines():
            log.info(line)

        image = self._stack.load_result(output)
        result = Result(image.values, self._read_report(report))
        result.axes = image.axes
        result.outputs = {name: self._read_output(path) for name, path in self._returned.items() if path.exists()}
        return result

    def _flags(self, parameter: Parameter, value: Any) -> list[str]:  # noqa: ANN401
        # The program takes no empty text, so a default that is empty is left to it.
        if value is None or (isinstance(value, str) and not value and parameter.schema.get("default") == ""):
            return []
        if parameter.is_output and isinstance(value, bool | np.bool_):
            texts = [self._return(parameter)] if value else []
        elif (dimensions := _dimensions(value)) == 0:
            texts = [_text(parameter, value)]
        elif dimensions == 1 and parameter.item_type is not None:
            texts = _list_texts(parameter, value)
        elif parameter.takes_frame:
            texts = [self._save(self._stack.companion(value, parameter.name, is_series=parameter.takes_series), parameter.name)]
        else:
            raise BadInputError(f"{parameter.name} takes no array of that shape; give {'a flat list' if parameter.item_type else 'one value'}")

        # Joined to its flag, a value cannot be taken for another flag. But an empty one would be taken for none.
        return [word for text in texts for word in ([f"--{parameter.flag}={text}"] if text else [f"--{parameter.flag}", ""])]

    def _file(self, name: str, extension: str) -> Path:
        path = self._folder / (name + extension)
        self._labels[str(path)] = f"<{name}>"
        return path

    def _save(self, stack: Stack, name: str) -> str:
        spelt = stack.save(self._file(name, ".npy"))
        self._labels[spelt] = f"<{name}>"
        return spelt

    def _return(self, parameter: Parameter) -> str:
        self._returned[parameter.name] = self._file(parameter.name, parameter.extension)
        return str(self._returned[parameter.name])

    def _unname(self, text: str) -> str:
        for path in sorted(self._labels, key=len, reverse=True):
            text = text.replace(path, self._labels[path])
        return text

    def _reword(self, message: str) -> str:
        """Puts a message in the caller's terms, so that --read-noise becomes read_noise."""
        names = {parameter.flag: parameter.name for parameter in self._parameters} | {"axes": "axes"}
        return re.sub(r"(?<![\w'/-])--([a-z][a-z0-9-]*)", lambda flag: names.get(flag[1], flag[0]), self._unname(message))

    def _read_report(self, path: Path) -> dict[str, Any]:
        def unnamed(fields: dict[str, Any]) -> dict[str, Any]:
            return {key: self._unname(value) if isinstance(value, str) else value for key, value in fields.items()}

        report: dict[str, Any] = json.loads(path.read_bytes(), object_hook=unnamed)
        report["warnings"] = self.warnings

        # It is for resuming a batch, and depends on the temporary files.
        del report["stamp"]
        return report

    def _read_output(self, path: Path) -> NDArray[Any] | dict[str, NDArray[Any]] | str:
        if path.suffix == ".npy":
            return self._stack.load_result(path).values
        if path.suffix != ".csv":
            return path.read_text(encoding="utf-8")
        with path.open(encoding="utf-8", newline="") as file:
            table = csv.DictReader(file, restval="")
            rows = list(table)
            return {heading: _column([row[heading] for row in rows]) for heading in table.fieldnames or []}


def _dimensions(value: Any) -> int:  # noqa: ANN401
    """0 for a single value, 1 for a list, and more for an image."""
    if isinstance(value, WithAxes):
        return 2
    if isinstance(value, list | tuple):
        return 1 + (_dimensions(value[0]) if value else 0)
    return int(np.ndim(value))


def _text(parameter: Parameter, value: object) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if isinstance(value, os.PathLike):
        # A file may have the name of a form, such as "stars", or of a number.
        value = os.path.abspath(value) if "x-file" in parameter.schema else os.fspath(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float) or (isinstance(value, str) and "\0" not in value):
        return str(value)
    raise BadInputError(f"{parameter.name} cannot be {value!r}; give a number, text, a path or an array, as its docstring says")


def _list_texts(parameter: Parameter, values: Sequence[object]) -> list[str]:
    """The flag is repeated for texts, which may hold commas themselves."""
    texts = [_text(parameter, value) for value in values]
    if not texts and parameter.schema.get("default") != []:
        raise BadInputError(f"{parameter.name} cannot be empty; give at least one value, or None")
    return texts if parameter.item_type == "string" or not texts else [",".join(texts)]


def _column(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)
