"""Denoises and deblurs photon-limited NumPy arrays with the faint program.

Every filter of the program is a function here, with underscores for its hyphens:

    sharp, report = faint.deblur(stack, psf=beads, axes="ZYX")

filters() lists them, and help(faint.deblur) gives one's parameters.
"""

import contextlib

from . import _catalogue
from ._arrays import WithAxes
from ._catalogue import filters, get_filter, refresh
from ._errors import BadInputError, FaintError, FaintWarning, ProgramNotFoundError, RunError
from ._filter import Filter
from ._program import find_program
from ._result import Result

__version__ = "0.2.0"
__all__ = [
    "BadInputError",
    "FaintError",
    "FaintWarning",
    "Filter",
    "ProgramNotFoundError",
    "Result",
    "RunError",
    "WithAxes",
    "filters",
    "find_program",
    "get_filter",
    "refresh",
]


def __getattr__(name: str) -> Filter:
    # Python's own tools probe modules for such names, which should not start the program.
    if name.startswith("_"):
        raise AttributeError(f"module 'faint' has no attribute {name!r}")
    try:
        return get_filter(name)
    except _catalogue.UnknownFilterError as fault:
        raise AttributeError(str(fault)) from None


def __dir__() -> list[str]:
    with contextlib.suppress(FaintError):
        return [*__all__, *filters()]
    return __all__
