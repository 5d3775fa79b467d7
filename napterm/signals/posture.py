"""Posture from the direction of gravity, after Xie Zuoru and Jin Zida."""

import math
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from napterm.errors import NaptermError
from napterm.model.devices import Axes, Vector
from napterm.model.samples import Floats

# A board that lies face up on the abdomen, with its y axis towards the head.
DEFAULT_AXES = Axes(back_g=(0.0, 0.0, 1.0), upright_g=(0.0, 1.0, 0.0))
_AGREEING_SAMPLES = 3
_LEAST_ANGLE_DEG = 45


class Posture(StrEnum):
    """Left and right name the side that is lain on."""

    BACK = "back"
    FRONT = "front"
    LEFT = "left"
    RIGHT = "right"
    UPRIGHT = "upright"
    INVERTED = "inverted"


_POSTURES = tuple(Posture)


class Hold(NamedTuple):
    """Samples `first` up to `stop`, which all show one posture."""

    first: int
    stop: int
    posture: Posture


def make_axes(back_g: Iterable[float], upright_g: Iterable[float]) -> Axes:
    """A device's axes, from what it read with its wearer on the back and sitting up."""
    back, upright = _vector(back_g), _vector(upright_g)
    back_size, upright_size = math.hypot(*back), math.hypot(*upright)
    if not (0.5 < back_size < 1.5 and 0.5 < upright_size < 1.5):
        raise NaptermError(
            "The accelerometer did not read steady gravity. Check that it is connected, "
            "hold each pose still, and calibrate again."
        )
    cosine = np.dot(back, upright) / (back_size * upright_size)
    if abs(cosine) > math.cos(math.radians(_LEAST_ANGLE_DEG)):
        raise NaptermError(
            "The sensor cannot tell those two poses apart. Wear it on your chest or abdomen, "
            "and calibrate again: first flat on your back, then sitting straight up."
        )
    return Axes(back, upright)


def posture_of(gravity_g: ArrayLike, axes: Axes | None) -> Posture:
    """The signed axis of the body that carries most of gravity."""
    return _POSTURES[int(_codes(np.asarray(gravity_g, dtype=np.float64)[None], axes)[0])]


def holds(xyz_g: Floats, axes: Axes | None) -> list[Hold]:
    """The runs, at one sample a second, in which a sample and both its neighbours agree.

    What lies between them is a turn or a spike, and no posture.
    """
    codes = _codes(xyz_g, axes)
    edges = np.flatnonzero(np.diff(codes, prepend=-1, append=-1))
    long = np.diff(edges) >= _AGREEING_SAMPLES
    return [
        Hold(first, stop, _POSTURES[codes[first]])
        for first, stop in zip(edges[:-1][long].tolist(), edges[1:][long].tolist(), strict=True)
    ]


def _codes(xyz_g: Floats, axes: Axes | None) -> NDArray[np.intp]:
    codes: NDArray[np.intp] = (xyz_g @ _directions(axes or DEFAULT_AXES)).argmax(axis=1)
    return codes


@lru_cache(maxsize=16)
def _directions(axes: Axes) -> Floats:
    """One column for each posture: where the reading points, which is away from the ground."""
    chest = np.array(axes.back_g) / np.linalg.norm(axes.back_g)
    head = np.array(axes.upright_g) - np.dot(axes.upright_g, chest) * chest
    head /= np.linalg.norm(head)
    right_arm = np.cross(chest, head)
    return np.column_stack((chest, -chest, right_arm, -right_arm, head, -head))


def _vector(values: Iterable[float]) -> Vector:
    x, y, z = map(float, values)
    return x, y, z
