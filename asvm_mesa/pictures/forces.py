"""A force-directed layout that can move on from the last one. Points are complex numbers."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asvm_mesa.topology.arrays import ComplexArrays
from asvm_mesa.topology.complex import SimplicialComplex, arrays_of

Points = NDArray[np.complex128]
Positions = Mapping[Any, Sequence[float]]

_SPRING = 7.0  # the pull of a typical voter's edges, against a pull of 1 towards the centre
_SPREAD = 0.64  # the root-mean-square radius of a finished layout
_PAIRS = 2**18  # beyond this many pairs, only a sample of the voters repels in each round


def layout(
    snapshot: SimplicialComplex, previous: Positions | None = None
) -> dict[Hashable, tuple[float, float]]:
    """A place in the unit disc for each voter. It follows from the edges, not from the opinions.

    Parameters
    ----------
    snapshot
        A complex, such as ``model.snapshot()``.
    previous
        An earlier layout. The voters move a short way on from it, as suits the next frame of a
        film.

    Examples
    --------
    >>> trio = SimplicialComplex(simplices=[("ann", "bob", "cy")])
    >>> list(layout(trio, previous=layout(trio)))
    ['ann', 'bob', 'cy']
    """
    arrays = checked_arrays(snapshot)
    start = None
    if previous:
        spots = zip(arrays.labels, _spiral(len(arrays.labels)).tolist(), strict=True)
        start = points_of(arrays.labels, {k: (z.real, z.imag) for k, z in spots} | dict(previous))
    spots = zip(arrays.labels, arrange(arrays, start).tolist(), strict=True)
    return {label: (z.real, z.imag) for label, z in spots}


def arrange(arrays: ComplexArrays, start: Points | None = None) -> Points:
    """The work of ``layout``, on voter numbers."""
    n = len(arrays.labels)
    if n < 2:
        return np.zeros(n, complex)
    if start is None:
        points, strides = _spiral(n), np.geomspace(0.3, 0.005, 150)
    else:  # the nudge parts voters that are on one spot
        points, strides = start + 1e-5 * _spiral(n), np.geomspace(0.03, 0.008, 15)
    ends = np.concatenate([arrays.edges, arrays.edges[:, ::-1]]).T
    degrees = np.bincount(ends[0], minlength=n)
    springs = _SPRING / np.sqrt(degrees[ends[0]] * degrees[ends[1]])
    stiffness = 2 + 1.5 * np.bincount(ends[0], springs, n)
    points = _at_rest_size(points, ends, springs)
    for turn, stride in enumerate(strides):
        move = (_repulsion(points, turn) + _attraction(points, ends, springs) - points) / stiffness
        points = points + _no_longer_than(move, stride)
    points -= points.mean()
    return _no_longer_than(points * _SPREAD / np.std(points), 1)


def checked_arrays(snapshot: Any) -> ComplexArrays:
    if not isinstance(snapshot, SimplicialComplex):
        raise ValueError(
            "snapshot must be a SimplicialComplex, such as model.snapshot(), "
            f"not a {type(snapshot).__name__}"
        )
    return arrays_of(snapshot)


def points_of(labels: Sequence[Hashable], positions: Positions) -> Points:
    try:
        points = np.array([complex(x, y) for x, y in map(positions.__getitem__, labels)], complex)
    except KeyError as error:
        raise ValueError(f"there is no position for the voter {error}") from None
    except (TypeError, ValueError):
        raise ValueError("positions must map each voter to two numbers, (x, y)") from None
    if not np.isfinite(points).all():
        raise ValueError("positions must be finite")
    return points


def _spiral(n: int) -> Points:
    """Points spread evenly over the unit disc, as a sunflower's seeds are."""
    turns = np.arange(n)
    return np.sqrt((turns + 0.5) / max(n, 1)) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * turns)


def _at_rest_size(points: Points, ends: NDArray[Any], springs: NDArray[Any]) -> Points:
    """Centred, and scaled so that the forces neither swell nor shrink the whole."""
    points = points - points.mean()
    inward = np.vdot(points, points - _attraction(points, ends, springs)).real
    return points * np.sqrt((len(points) - 1) / 2 / inward)


def _attraction(points: Points, ends: NDArray[Any], springs: NDArray[Any]) -> Points:
    pull, n = springs * (points[ends[1]] - points[ends[0]]), len(points)
    return np.bincount(ends[0], pull.real, n) + 1j * np.bincount(ends[0], pull.imag, n)


def _repulsion(points: Points, turn: int) -> Points:
    """The mean push of the others, which falls off as 1 / distance."""
    n = len(points)
    x, y = points.real.astype(np.float32), points.imag.astype(np.float32)
    skip = -(-n // max(_PAIRS // n, 16))
    others = slice(turn % skip, None, skip)
    dx, dy = x - x[others, None], y - y[others, None]
    squares = dx * dx + dy * dy + np.float32(0.01 / len(dx))
    return ((dx / squares).mean(axis=0) + 1j * (dy / squares).mean(axis=0)).astype(complex)


def _no_longer_than(vectors: Points, length: float) -> Points:
    return vectors * (length / np.maximum(np.abs(vectors), length))
