"""A filter's parameters as its JSON Schema gives them, with their names, types and descriptions in Python."""

import functools
import inspect
import keyword
import operator
import os
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._arrays import WithAxes

SIMPLE_TYPES = {"boolean": bool, "integer": int, "number": float, "string": str}


def python_name(name: str) -> str:
    """read-noise becomes read_noise, and lambda becomes lambda_."""
    name = name.replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


@dataclass(frozen=True)
class Parameter:
    flag: str
    schema: Mapping[str, Any]
    required: bool = False

    @property
    def name(self) -> str:
        return python_name(self.flag)

    @property
    def types(self) -> list[str]:
        declared = self.schema["type"]
        return [declared] if isinstance(declared, str) else list(declared)

    @property
    def takes_frame(self) -> bool:
        return self.schema.get("x-file") == "frame"

    @property
    def takes_series(self) -> bool:
        return bool(self.schema.get("x-series"))

    @property
    def is_output(self) -> bool:
        return self.schema.get("x-file") == "output"

    @property
    def extension(self) -> str:
        """That of the file for an output."""
        return str(self.schema.get("x-extension", ".npy"))

    @property
    def item_type(self) -> str | None:
        """What a list of values holds, if it takes one."""
        return self.schema.get("items", {}).get("type")  # type: ignore[no-any-return]

    def declaration(self) -> inspect.Parameter:
        """Its entry in the function's signature."""
        default = inspect.Parameter.empty if self.required else self.schema.get("default")
        annotation = functools.reduce(operator.or_, self._alternatives() + ([None] if default is None else []))
        return inspect.Parameter(self.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)

    def documentation(self) -> str:
        """Its entry in the function's docstring, in the style of numpydoc."""
        kinds = " or ".join(_spelt(alternative) for alternative in self._alternatives())
        default = "" if self.required else f", default {self.schema['default']!r}" if "default" in self.schema else ", optional"
        description = textwrap.fill(" ".join([self.schema["description"], *self._remarks()]), 100, initial_indent="    ", subsequent_indent="    ")
        return f"{self.name} : {kinds}{default}\n{description}"

    def _alternatives(self) -> list[Any]:
        if "enum" in self.schema:
            return [Literal[tuple(self.schema["enum"])]]
        kinds: list[Any] = [np.ndarray, WithAxes] if self.takes_frame else [bool] if self.is_output else []
        kinds += [SIMPLE_TYPES[name] for name in self.types if name != "array"]
        if self.item_type is not None:
            item = SIMPLE_TYPES[self.item_type]
            kinds += [item, Sequence[item]]  # type: ignore[valid-type]
        if "x-file" in self.schema:
            kinds.append(os.PathLike)
        return list(dict.fromkeys(kinds))

    def _remarks(self) -> list[str]:
        limits = self.schema.get("items", self.schema)
        remarks = [f"{words} {limits[key]:.10g}." for key, words in [("minimum", "At least"), ("maximum", "At most")] if key in limits]
        if "x-unit" in self.schema:
            remarks.append(f"In {self.schema['x-unit']}.")
        if "x-forms" in self.schema:
            remarks.append(f"As text: {', '.join(map(repr, self.schema['x-forms']))}.")
        for condition in self.schema.get("x-applies-when", []):
            values = " or ".join("a file" if value == "FILE" else repr(value) for value in condition["values"])
            remarks.append(f"Applies when {python_name(condition['parameter'])} is {values or 'given'}.")
        if self.is_output:
            remarks.append("True returns it in the result's outputs, and a path writes it there.")
        return remarks


def _spelt(annotation: object) -> str:
    return inspect.formatannotation(annotation).replace("collections.abc.", "").replace("faint._arrays.", "")


def parameters_of(schema: Mapping[str, Any]) -> list[Parameter]:
    return [Parameter(flag, own, flag in schema["required"]) for flag, own in schema["properties"].items()]


# The options that the program has for every filter. No plugin may take their names.
HOST_OPTIONS = [
    Parameter("threads", {"type": "integer", "description": "The most threads to use. One for each core when absent."}),
    Parameter("memory", {"type": "string", "description": "The memory that the program stays within, by working in tiles.", "default": "2GB"}),
    Parameter("preview", {"type": "string", "description": "A PNG file for a picture of before and after.", "x-file": "path"}),
    Parameter("overwrite", {"type": "boolean", "description": "Replace the files that are named as outputs, if they exist.", "default": False}),
]
