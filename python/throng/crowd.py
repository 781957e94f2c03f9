"""A model of one's own, over arrays."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Floats = NDArray[np.float64]
Wholes = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Crowd:
    """Everybody who walks, in the middle of a step: a row each, by id. Vectors are in plan."""

    time: float
    time_step: float
    ids: Wholes
    positions: Floats
    """x, y and z."""
    velocities: Floats
    """Those of the last step."""
    desired_velocities: Floats
    """Along each one's route, at their free speed there. Zero for those who wait."""
    suggested_velocities: Floats
    """What the level's own model would have them do."""
    nearest_walls: Floats
    """The offset to the nearest wall or shut door. NaN if there is none within a metre."""
    radii: Floats
    densities: Floats
    """People a square metre, counted in each one's cone."""
    distances_ahead: Floats
    """To the nearest person in each one's lane, from centre to centre. Infinite for nobody."""

    def __len__(self) -> int:
        return len(self.ids)

    def pairs(self, distance: float) -> tuple[Wholes, Wholes]:
        """The two rows of every pair who are nearer than `distance`, both ways round. Walls do not part them."""
        if not 0 < distance <= 10:
            raise ValueError(f"a distance of {distance} m is out of range: use one above 0, and at most 10")
        own, others = _native.pairs_within(np.asarray(self.positions, dtype=float), distance)
        return own.astype(np.int64), others.astype(np.int64)


Model = Callable[[Crowd], ArrayLike]
"""Gives the velocity that each wants, as x and y in m/s. Walls, other bodies and each one's top speed still hold."""


def _for_engine(model: Model, time_step: float) -> Callable[[Floats, float], NDArray[np.float32]]:
    def steer(flat: Floats, time: float) -> NDArray[np.float32]:
        rows = flat.reshape(-1, 15)
        vectors = np.split(rows[:, 1:12], [3, 5, 7, 9], axis=1)
        if not len(rows):
            return np.empty((0, 2), np.float32)
        wanted = np.asarray(model(Crowd(time, time_step, rows[:, 0].astype(np.int64), *vectors, *rows[:, 12:].T)))
        if wanted.shape != (len(rows), 2):
            raise ValueError(f"the model gave an array of shape {wanted.shape}: give {(len(rows), 2)}, a row a person")
        if not (is_finite := np.isfinite(wanted).all(axis=1)).all():
            person = int(rows[is_finite.argmin(), 0])
            raise ValueError(f"the model gave person {person} the velocity {wanted[is_finite.argmin()]} at {time} s")
        return np.ascontiguousarray(wanted.clip(-1e3, 1e3), dtype=np.float32)

    return steer
