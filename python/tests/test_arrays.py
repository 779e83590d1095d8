"""Arrays of every layout and type come back as they went."""

import numpy as np
import pytest
from numpy.typing import ArrayLike
from support import CAMERA, cells, numbered, observed

import faint


@pytest.mark.parametrize(
    ("axes", "shape"),
    [("YX", (4, 5)), ("xy", (4, 5)), ("ZYX", (1, 4, 5)), ("YXC", (4, 5, 3)), ("YXS", (4, 5, 3)), ("SYX", (3, 4, 5)), ("XTCYZ", (5, 2, 3, 4, 6))],
)
def test_any_order_of_axes_comes_back(axes: str, shape: tuple[int, ...]) -> None:
    array = numbered(*shape)

    result = faint.scale(array, axes=axes, by_factor=3)

    np.testing.assert_array_equal(result.image, 3 * array, strict=True)
    assert result.axes == axes.upper()
    assert result.image.flags.c_contiguous
    assert result.image.flags.writeable


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", ">u2", "i4", "u8", "i8", "f2", ">f4", "f8", "g"])
def test_every_real_type_is_taken(dtype: str) -> None:
    array = numbered(6, 8).astype(dtype)[::-1, ::2]

    np.testing.assert_array_equal(faint.convert(array).image, array)


def test_the_program_is_told_which_axis_is_which() -> None:
    array = np.ones((2, 4, 3, 5))

    electrons, _ = faint.electrons(array, axes="ZYCX", gain=[1, 10, 100])

    np.testing.assert_array_equal(electrons, array * np.array([1, 10, 100])[:, None])


@pytest.mark.filterwarnings("ignore::faint.FaintWarning")
@pytest.mark.parametrize(("axes", "model"), [("YXS", "photo"), ("YXC", "science")])
def test_only_the_axis_s_makes_a_picture(axes: str, model: str) -> None:
    picture = observed(cells(24, 24, 3) / 2).astype(np.uint8)

    assert faint.deblur(picture, axes=axes, psf="gaussian:2", iterations=1, **CAMERA).report["parameters"]["model"] == model


def test_a_filter_may_change_the_size_and_the_axes() -> None:
    array = numbered(3, 2, 4, 6)

    mean = faint.combine(list(array), axes="TCYX", method="mean")
    binned = faint.bin(array, axes="TCYX")
    volume = faint.psf(array[:, 0], psf="gaussian:2,3", axes="ZYX")

    np.testing.assert_allclose(mean.image, array.mean(axis=0), rtol=1e-6)
    np.testing.assert_array_equal(binned.image, array.reshape(3, 2, 2, 2, 3, 2).sum(axis=(3, 5)))
    assert (mean.axes, binned.axes, volume.axes, volume.image.ndim) == ("CYX", "TCYX", "ZYX", 3)


def test_a_stack_of_darks_is_a_series() -> None:
    frame, darks = numbered(2, 4, 5), np.stack([numbered(2, 4, 5) / 2] * 3)

    np.testing.assert_allclose(faint.calibrate(frame, axes="CYX", dark=darks).image, frame / 2, atol=1e-4)


@pytest.mark.parametrize(
    ("array", "axes", "cause"),
    [
        (np.ones((3, 4, 5)), None, "name its axes, as in axes='ZYX'"),
        (np.ones((3, 4, 5)), "YX", "one letter for each axis"),
        (np.ones((3, 4, 5)), "QYX", "cannot be 'QYX'"),
        (np.ones((3, 4, 5)), "YYX", "each letter once"),
        (np.ones((3, 4, 5)), "TZX", "give Y, X"),
        (np.ones((5, 5, 4)), "YXS", "alpha"),
        (np.ones(5), None, "no image"),
        (np.ones((0, 5)), None, "no image"),
        (np.ones((4, 5), complex), None, "real numbers"),
        (np.ones((4, 5), object), None, "real numbers"),
        ("frame.fits", None, "read a file first"),
        ([[1, 2], [3]], None, "one shape"),
    ],
)
def test_what_is_no_image_is_refused(array: ArrayLike, axes: str | None, cause: str) -> None:
    with pytest.raises(faint.BadInputError, match=cause):
        faint.convert(array, axes=axes)
