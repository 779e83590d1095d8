"""Arrays with named axes, on their way to and from the program's .npy files."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadInputError

# The program's order of axes. It knows the colours of a picture by their being stored last.
STACK_ORDER, PICTURE_ORDER = "TZCYX", "TZYXC"
LETTERS = "T (time), Z, C (channels) or S (the colours of an RGB picture)"


@dataclass(frozen=True)
class WithAxes:
    """An array for a parameter, with axes other than those that it would take from the input: WithAxes(masks, "CYX")."""

    array: ArrayLike
    axes: str


@dataclass(frozen=True)
class Stack:
    """An array of real numbers, with a letter for each of its axes."""

    values: NDArray[Any]
    axes: str

    @staticmethod
    def of(array: ArrayLike, axes: str | None, name: str) -> "Stack":
        values = real_array(array, name)
        if axes is None and values.ndim > 2:
            example = {3: "ZYX", 4: "CZYX"}.get(values.ndim, STACK_ORDER)
            raise BadInputError(f"{name} has the shape {values.shape}; name its axes, as in axes={example!r}")
        letters = "YX" if axes is None else str(axes).upper()
        stored = letters.replace("S", "C")
        if len(set(stored)) != len(stored) or not set("YX") <= set(stored) <= set(STACK_ORDER):
            raise BadInputError(f"the axes of {name} cannot be {axes!r}; give Y, X and for each other axis {LETTERS}, each letter once")
        if len(letters) != values.ndim:
            raise BadInputError(f"the axes {axes!r} do not fit {name}, which has the shape {values.shape}; give one letter for each axis")
        if "S" in letters and values.shape[letters.index("S")] != 3:
            raise BadInputError(f"the axis S of {name} is not red, green and blue; leave out an alpha channel, or call the axis C")
        return Stack(values, letters)

    def length(self, letter: str) -> int:
        """1 for an axis that it does not have."""
        place = self._stored_axes.find(letter)
        return self.values.shape[place] if place >= 0 else 1

    def companion(self, given: ArrayLike | WithAxes, name: str, *, is_series: bool) -> "Stack":
        """A parameter's array, such as a PSF or a mask, which goes with this one."""
        if isinstance(given, WithAxes):
            other = Stack.of(given.array, given.axes, name)
        else:
            values = real_array(given, name)
            other = Stack.of(values, self._axes_for(values.shape, name, is_series), name)
        return other if is_series else other._repeated_for(self)

    def save(self, path: Path) -> str:
        """Writes it a plane at a time, so that no array is copied whole. Returns the name that tells the program its axes."""
        order = PICTURE_ORDER if "S" in self.axes else STACK_ORDER
        values = self._arranged(order)

        # NumPy's long double differs from one platform to another.
        dtype = np.dtype(np.float64) if values.dtype.itemsize > 8 else values.dtype
        with path.open("wb") as file:
            np.lib.format.write_array_header_1_0(file, {"descr": dtype.str, "fortran_order": False, "shape": values.shape})
            for index in np.ndindex(*values.shape[: order.index("Y")]):
                file.write(np.ascontiguousarray(values[index], dtype).data)
        return f"{path}[{order}]"

    def load_result(self, path: Path) -> "Stack":
        """Reads a frame that a filter made from this one. It keeps these axes, without any that the filter reduced to one plane."""
        with path.open("rb") as file:
            values = np.load(file)

            # The program's metadata follow as a second array.
            notes = json.loads(np.load(file).item().removeprefix(b"faint "))
        result = Stack(values, notes["axes"])
        kept = [letter for letter in self._stored_axes if letter in "YX" or result.length(letter) > 1 or self.length(letter) == 1]
        added = [letter for letter in STACK_ORDER if letter not in kept and result.length(letter) > 1]
        order = "".join(added + kept)
        is_picture = "S" in self.axes and result.length("C") == 3
        return Stack(np.ascontiguousarray(result._arranged(order)), order.replace("C", "S") if is_picture else order)

    @property
    def _stored_axes(self) -> str:
        return self.axes.replace("S", "C")

    def _arranged(self, order: str) -> NDArray[Any]:
        """A view with these axes, which may add or leave out some of length 1."""
        own = self._stored_axes
        places = sorted(range(len(own)), key=lambda place: order.find(own[place]))
        return self.values.transpose(places).reshape([self.length(letter) for letter in order])

    def _axes_for(self, shape: tuple[int, ...], name: str, is_series: bool) -> str:
        """This array's axes, less T, C and Z in turn for a smaller array. A larger one starts with T for a series, and else with Z."""
        axes = self._stored_axes
        for letter in "TCZ":
            if len(axes) > len(shape):
                axes = axes.replace(letter, "")
        first = "T" if is_series else "Z"
        if len(axes) < len(shape) and first not in axes:
            axes = first + axes
        if len(axes) != len(shape):
            raise BadInputError(f"{name} has the shape {shape}, for an input with the axes {self.axes}; name its own with faint.WithAxes")
        return axes

    def _repeated_for(self, frame: "Stack") -> "Stack":
        """The program repeats a map's planes in turn, so one for each slice must first be repeated for each channel."""
        if any(self.length(letter) != frame.length(letter) for letter in self._stored_axes if letter in "YX" or self.length(letter) > 1):
            return self
        values = self._arranged(STACK_ORDER)
        shape = list(values.shape)
        for place, letter in enumerate(STACK_ORDER):
            if shape[place] == 1 and any(length > 1 for length in values.shape[:place]):
                shape[place] = frame.length(letter)
        return Stack(np.broadcast_to(values, shape), STACK_ORDER)


def real_array(array: ArrayLike, name: str) -> NDArray[Any]:
    """The masked pixels of a masked array become NaN, which marks a pixel as missing."""
    if isinstance(array, str | os.PathLike):
        raise BadInputError(f"{name} is a path, and must be an array; read a file first, or give it to the faint program itself")
    try:
        values = np.ma.asanyarray(array) if isinstance(array, list | tuple | np.ma.MaskedArray) else np.asarray(array)
    except ValueError as fault:
        raise BadInputError(f"{name} is no array ({fault}); give frames of one shape") from fault
    if values.dtype.kind not in "biuf":
        raise BadInputError(f"{name} is of the type {values.dtype}; give an array of real numbers")
    if values.ndim < 2 or values.size == 0:
        raise BadInputError(f"{name} has the shape {values.shape}, which is no image; give an array with rows and columns")
    if np.ma.is_masked(values):
        return np.where(np.ma.getmaskarray(values), np.nan, np.asarray(values, np.result_type(values.dtype, np.float32)))
    return np.asarray(values)
