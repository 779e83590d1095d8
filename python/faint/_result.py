"""What a filter returns."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class _ImageAndReport(NamedTuple):
    image: NDArray[np.float32]
    report: dict[str, Any]


class Result(_ImageAndReport):
    """It unpacks as the image and the report: sharp, report = faint.deblur(...).

    Attributes
    ----------
    image : numpy.ndarray
        The result, as float32 in the input's units.
    report : dict
        The program's report: the parameters as they were resolved, the verdict, the objective and the warnings.
    axes : str
        The axes of the image. They are the input's, unless the filter removed or added one.
    outputs : dict
        Each further output that was asked for with True: an array for an image, a dict of columns for a table, and else text.
    """

    axes: str
    outputs: dict[str, Any]
