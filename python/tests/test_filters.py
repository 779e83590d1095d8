"""Every filter is a function that follows its schema. Those of the test plugin stand for a stranger's."""

import inspect
import pickle
import pydoc
import shutil
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pytest
from support import PLUGIN

import faint

FRAME = np.ones((4, 5))


def test_every_filter_has_a_signature_and_a_docstring() -> None:
    listed = faint.filters()
    assert {"deblur", "richardson_lucy", "everything"} <= set(listed) <= set(dir(faint))
    assert "train" not in listed

    for name, description in listed.items():
        function = getattr(faint, name)
        assert " ".join(function.__doc__.split()).startswith(description)
        assert all(f"\n{parameter} : " in function.__doc__ for parameter in inspect.signature(function).parameters)


def test_the_signature_has_the_types_and_defaults() -> None:
    own = inspect.signature(faint.everything).parameters
    deblur = inspect.signature(faint.deblur).parameters

    assert (own["whole"].annotation, own["whole"].default) == (int, 1)
    assert (own["number"].annotation, own["number"].default) == (float | str | None, None)
    assert own["choice"].annotation == Literal["plain", "extra-sweet"]
    assert deblur["psf"].default is inspect.Parameter.empty
    assert {"read_noise", "lambda_", "threads"} <= set(deblur)


def test_help_gives_the_range_the_unit_and_the_forms() -> None:
    page = pydoc.plain(pydoc.render_doc(faint.everything))

    assert "A whole number. At least 0. At most 9. In things." in page
    assert "'disc:RADIUS'" in page


def test_every_type_of_parameter_arrives() -> None:
    given, report = faint.everything(
        FRAME,
        switch=True,
        whole=np.int64(7),
        number=-1.5e-7,
        text="--plugins=a é",
        choice="extra-sweet",
        wholes=np.array([2, 3]),
        texts=["a,b", "-c", "d"],
        frame=[[1, 2, 3]],
        level=np.array(2.5),
        shape="disc:3",
    )

    np.testing.assert_allclose(given, [[1, 7, -1.5e-7, 13, 1, 5, 3, 3, 2.5, 6]])
    assert report["parameters"]["texts"] == ["a,b", "-c", "d"]


def test_the_defaults_of_the_signature_can_be_passed_back() -> None:
    call = inspect.signature(faint.everything).bind(FRAME)
    call.apply_defaults()

    np.testing.assert_array_equal(faint.everything(*call.args, **call.kwargs).image, faint.everything(FRAME).image)


def test_a_path_is_a_file_even_with_the_name_of_a_form() -> None:
    with open("disc", "wb") as file:
        np.save(file, FRAME)

    assert faint.everything(FRAME, shape=Path("disc")).report["parameters"]["shape"] == str(Path.cwd() / "disc")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"whole": 10}, "^whole cannot be '10'; give a whole number from 0 to 9"),
        ({"whole": [1, 2]}, "give one value"),
        ({"number": float("nan")}, "^number cannot be 'nan'"),
        ({"choice": ""}, "^choice cannot be ''"),
        ({"wholes": []}, "cannot be empty"),
        ({"wholes": FRAME}, "a flat list"),
        ({"text": {"a": 1}}, "^text cannot be"),
        ({"frame": [1, 2]}, "no image"),
        ({"frame": np.ones((2, 2, 2, 2))}, "faint.WithAxes"),
        ({"frame": "absent.fits"}, "there is no file absent.fits"),
        ({"memory": 5}, "^memory cannot be '5'"),
    ],
)
def test_a_bad_value_is_refused_by_name(values: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        faint.everything(FRAME, **values)


def test_a_wrong_or_missing_name_is_a_type_error() -> None:
    with pytest.raises(TypeError, match="did you mean 'read_noise'"):
        faint.denoise(FRAME, readnoise=2)
    with pytest.raises(TypeError, match="needs the parameter 'psf'"):
        faint.deblur(FRAME, psf=None)


def test_an_unknown_filter_is_no_attribute() -> None:
    with pytest.raises(AttributeError, match="did you mean 'deblur'"):
        _ = faint.debur
    assert faint.get_filter("richardson-lucy") is faint.richardson_lucy


def test_a_plugin_appears_once_it_is_installed(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("FAINT_PLUGINS")
    faint.refresh()
    assert not hasattr(faint, "scale")

    shutil.copytree(PLUGIN, "home/plugins/Fixture")

    np.testing.assert_array_equal(faint.scale(FRAME).image, 2 * FRAME)


def test_a_broken_plugin_is_named_where_a_filter_is_missing() -> None:
    Path("home/plugins/Broken").mkdir(parents=True)
    Path("home/plugins/Broken/Broken.dll").write_text("no assembly")

    with pytest.raises(AttributeError, match="the plugin Broken did not load"):
        _ = faint.mend


def test_filters_and_results_can_go_to_other_processes() -> None:
    result = pickle.loads(pickle.dumps(faint.everything(FRAME, copy=True)))

    assert pickle.loads(pickle.dumps(faint.deblur)) is faint.deblur
    assert (result.axes, result.report["filter"]) == ("YX", "everything")
    np.testing.assert_array_equal(result.outputs["copy"], FRAME)
