"""The package restores arrays, and gives what the command line gives."""

import json
import logging
from pathlib import Path

import numpy as np
import pytest
from support import CAMERA, ROOT, cells, command, gaussian, observed, rms

import faint


def test_a_volume_is_deblurred_with_an_array_as_its_psf() -> None:
    truth, psf = cells(12, 40, 48), gaussian(1.2, 1.5, 1.5, radius=4)
    stack = observed(truth, psf)

    sharp, report = faint.deblur(stack, psf=psf, axes="ZYX", **CAMERA)

    assert (sharp.shape, sharp.dtype) == (stack.shape, np.dtype(np.float32))
    assert rms(sharp, truth) < 0.8 * rms(stack, truth)
    assert report["verdict"]["flux-ratio"] == pytest.approx(1, abs=0.03)
    assert (report["input"], report["parameters"]["psf"]) == ("<input>", "<psf>")
    assert "temporary" not in json.dumps(report)


def test_the_sample_gives_the_pixels_of_the_command_line() -> None:
    sample = str(ROOT / "samples/galaxy.fits")
    command("convert", sample, "-o", "galaxy.npy")
    command("denoise", sample, "-o", "clean.npy")

    clean, _ = faint.denoise(np.load("galaxy.npy"), gain=0.5, offset=200, read_noise=2)

    np.testing.assert_array_equal(clean, np.load("clean.npy"))


def test_a_psf_takes_the_order_of_the_inputs_axes() -> None:
    psf = gaussian(1, 2.5, radius=8)
    frame = observed(cells(40, 56) / 10, psf)

    upright, _ = faint.richardson_lucy(frame, psf=psf, iterations=5, **CAMERA)
    turned, _ = faint.richardson_lucy(frame.T, psf=psf.T, axes="XY", iterations=5, **CAMERA)

    np.testing.assert_array_equal(turned.T, upright)


def test_a_lopsided_psf_is_not_mirrored() -> None:
    psf = np.zeros((5, 5))
    psf[2, 2], psf[3, 4] = 0.75, 0.25
    point = np.zeros((15, 15))
    point[7, 7] = 100

    blurred, _ = faint.simulate(point, psf=psf, psf_centre="middle", keep_psf=True, noise="none")

    np.testing.assert_allclose(blurred[5:10, 5:10], 100 * psf, atol=1e-3)


def test_masks_fill_in_and_missing_pixels_stay_missing() -> None:
    frame = observed(np.full((32, 40), 100))
    frame[5, 30] = 60_000
    bad = frame > 1000

    filled, report = faint.denoise(frame, mask=bad, keep_outliers=True, **CAMERA)
    holed, _ = faint.denoise(np.ma.masked_array(frame, bad), keep_outliers=True, **CAMERA)

    assert report["masked-pixels"] == 1
    assert filled[5, 30] == pytest.approx(100, abs=15)
    np.testing.assert_array_equal(np.isnan(holed), bad)


def test_the_bits_of_a_mask_are_exact() -> None:
    flags = np.zeros((32, 40), np.uint32)
    flags[3, 4], flags[9, 20] = 2**31 + 1, 2**31

    _, report = faint.denoise(observed(np.full((32, 40), 100)), mask=flags, mask_bits=1, **CAMERA)

    assert report["masked-pixels"] == 1


@pytest.mark.parametrize("axes", ["ZYX", "CYX"])
def test_a_mask_goes_with_its_own_axis_where_two_have_one_length(axes: str) -> None:
    stack = observed(np.full((2, 2, 32, 40), 100))
    mask = np.zeros((2, 32, 40), bool)
    mask[1, 5, 30] = True

    given = mask if axes == "ZYX" else faint.WithAxes(mask, axes)
    residual = faint.denoise(stack, axes="CZYX", mask=given, residual=True, neighbours=0, **CAMERA).outputs["residual"]

    np.testing.assert_array_equal(np.isnan(residual), np.broadcast_to(mask if axes == "ZYX" else mask[:, None], stack.shape))


def test_a_fits_file_is_not_flipped_against_an_array() -> None:
    sample = ROOT / "samples/galaxy.fits"
    command("convert", str(sample), "-o", "galaxy.npy")

    difference, _ = faint.calibrate(np.load("galaxy.npy"), dark=sample)

    assert not difference.any()


def test_further_outputs_are_returned() -> None:
    sky = np.full((64, 72), 100.0)
    places = [(16, 20), (40, 60), (50, 15)]
    for y, x in places:
        sky[y - 6 : y + 7, x - 6 : x + 7] += 20_000 * gaussian(1.5, 1.5)

    result = faint.deblur(observed(sky), psf=gaussian(1.5, 1.5), catalogue=True, starless=True, residual=False, **CAMERA)

    table = result.outputs["catalogue"]
    np.testing.assert_allclose(sorted(zip(table["y"], table["x"], strict=True)), places, atol=0.1)
    np.testing.assert_allclose(table["flux"], 20_000, rtol=0.05)
    assert list(table["flags"]) == ["ok"] * 3
    assert result.outputs["starless"].max() < 150 < result.image.max()
    assert set(result.outputs) == {"catalogue", "starless"}


def test_a_named_output_is_written_and_replaced_only_when_asked() -> None:
    frame = np.ones((4, 5))
    faint.everything(frame, copy=Path("copy.npy"))

    with pytest.raises(faint.BadInputError, match="overwrite"):
        faint.everything(2 * frame, copy="copy.npy")
    assert np.load("copy.npy").max() == 1

    faint.everything(2 * frame, copy="copy.npy", overwrite=True)
    assert np.load("copy.npy").max() == 2


def test_notes_and_printed_results_go_to_the_log(caplog: pytest.LogCaptureFixture, capfd: pytest.CaptureFixture[str]) -> None:
    with caplog.at_level(logging.INFO, "faint"):
        faint.psf(np.ones((8, 8)), psf="gaussian:3")

    assert "FWHM 3" in caplog.text
    assert "wrote <output>" in caplog.text
    assert capfd.readouterr() == ("", "")
