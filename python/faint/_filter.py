"""Makes a filter's function, with its signature and docstring, from its schema."""

import difflib
import inspect
import tempfile
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from numpy.typing import ArrayLike

from ._arrays import LETTERS, Stack, WithAxes
from ._call import Call
from ._errors import FaintWarning
from ._result import Result
from ._schema import HOST_OPTIONS, Parameter, parameters_of, python_name

Value = ArrayLike | WithAxes | PathLike[str] | Sequence[str | PathLike[str]] | None

DOCSTRING = """{summary}

Parameters
----------
input : array_like
    The image or stack. NaN and the masked pixels of a masked array are missing.
{parameters}

Returns
-------
Result
    It unpacks as the image, in float32, and the report.

Raises
------
BadInputError
    If an array or a value is refused.
RunError
    If the run fails.
"""
AXES = Parameter("axes", {"type": "string", "description": f"A letter for each axis, in any order: Y, X, {LETTERS}. A single plane needs none."})


class Filter(Protocol):
    """A filter as a function. Its own signature and docstring give its parameters."""

    def __call__(self, input: ArrayLike, /, *, axes: str | None = None, **parameters: Value) -> Result: ...


def make_filter(schema: Mapping[str, Any]) -> Filter:
    name = python_name(schema["title"])
    parameters = parameters_of(schema) + HOST_OPTIONS
    image = inspect.Parameter("input", inspect.Parameter.POSITIONAL_ONLY, annotation="ArrayLike")
    signature = inspect.Signature([image, *(parameter.declaration() for parameter in [AXES, *parameters])], return_annotation=Result)

    def apply(input: ArrayLike, /, *, axes: str | None = None, **values: Value) -> Result:
        _check_names(name, parameters, values)
        stack = Stack.of(input, axes, "input")
        with tempfile.TemporaryDirectory(prefix="faint-") as folder:
            call = Call(schema["title"], parameters, stack, Path(folder))
            try:
                return call.run(values)
            finally:
                # A warning may explain the fault that follows it.
                for message in call.warnings:
                    warnings.warn(message, FaintWarning, stacklevel=2)

    # Under this name pickle finds it again, so it can be sent to other processes.
    apply.__module__ = "faint"
    apply.__name__ = apply.__qualname__ = name
    apply.__signature__ = signature  # type: ignore[attr-defined]
    apply.__doc__ = DOCSTRING.format(
        summary=textwrap.fill(schema["description"], 100), parameters="\n".join(parameter.documentation() for parameter in [AXES, *parameters])
    )
    return apply


def _check_names(function: str, parameters: Sequence[Parameter], values: Mapping[str, object]) -> None:
    names = [parameter.name for parameter in parameters]
    for name in values:
        if name not in names:
            raise TypeError(f"{function}() has no parameter {name!r}; {suggestion(name, [*names, 'axes'], f'see help(faint.{function})')}")
    for parameter in parameters:
        if parameter.required and values.get(parameter.name) is None:
            raise TypeError(f"{function}() needs the parameter {parameter.name!r}; see help(faint.{function})")


def suggestion(typed: str, names: Sequence[str], otherwise: str) -> str:
    close = difflib.get_close_matches(typed, names, n=1)
    return f"did you mean {close[0]!r}?" if close else otherwise
