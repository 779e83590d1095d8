"""The filters that the program has. It is asked for their names and for each one's schema only once."""

import functools
import json
from typing import Any

from . import _program
from ._errors import BadInputError, ProgramNotFoundError
from ._filter import Filter, make_filter, suggestion
from ._schema import python_name


class UnknownFilterError(BadInputError):
    """The program has no filter of that name."""


def filters() -> dict[str, str]:
    """Each filter's name in Python, with its description."""
    return {name: listed["description"] for name, listed in _listed().items()}


def get_filter(name: str) -> Filter:
    """The function for a filter, by its name in Python or on the command line."""
    name = python_name(name)
    if name not in _listed():
        # Its plugin may have been installed since.
        _plugins.cache_clear()
    if name in _listed():
        return _function(_listed()[name]["name"])
    broken = "".join(f" (the plugin {plugin['name']} did not load: {plugin['error']})" for plugin in _plugins() if plugin["error"])
    raise UnknownFilterError(f"faint has no filter {name!r}{broken}; {suggestion(name, list(_listed()), 'faint.filters() lists them')}")


def refresh() -> None:
    """Forgets the filters and their parameters. Call it after the program or a plugin has changed."""
    _plugins.cache_clear()
    _function.cache_clear()


def _listed() -> dict[str, dict[str, str]]:
    return {python_name(listed["name"]): listed for plugin in _plugins() for listed in plugin["filters"]}


@functools.cache
def _plugins() -> list[dict[str, Any]]:
    plugins: list[dict[str, Any]] = _ask("list")["plugins"]
    if not any(listed["name"] == "npy" for plugin in plugins for listed in plugin["formats"]):
        raise ProgramNotFoundError(f"{_program.find_program()} does not read .npy files; update it, or set FAINT_PROGRAM to a newer build")
    return plugins


@functools.cache
def _function(name: str) -> Filter:
    return make_filter(_ask("describe", name))


def _ask(*arguments: str) -> dict[str, Any]:
    """Its warnings are about plugins, and every run of a filter repeats them."""
    printed = _program.run([*arguments, "--json"], inform=lambda _: None, warn=lambda _: None)
    try:
        answer: dict[str, Any] = json.loads(printed)
    except json.JSONDecodeError:
        raise ProgramNotFoundError(f"{_program.find_program()} does not answer as faint does; set FAINT_PROGRAM to the path of faint") from None
    return answer
