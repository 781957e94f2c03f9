"""A model in a few lines: people turn away from their neighbours, and keep a time gap to whoever is ahead."""

import numpy as np
import throng
from numpy.typing import NDArray

TIME_GAP = 0.8
REACH = 1.0


def keep_a_time_gap(crowd: throng.Crowd) -> NDArray[np.float64]:
    free_speeds = np.linalg.norm(crowd.desired_velocities, axis=1)
    directions = crowd.desired_velocities / np.maximum(free_speeds, 1e-9)[:, None]

    own, other = crowd.pairs(REACH)
    away = crowd.positions[own, :2] - crowd.positions[other, :2]
    np.add.at(directions, own, 0.6 * away * (REACH - np.linalg.norm(away, axis=1))[:, None])
    directions /= np.maximum(np.linalg.norm(directions, axis=1), 1e-9)[:, None]

    speeds = np.clip((crowd.distances_ahead - 2 * crowd.radii) / TIME_GAP, 0.1, None)
    return directions * np.minimum(speeds, free_speeds)[:, None]


summary = throng.Simulation("two-crowds", model=keep_a_time_gap).run()
print(f"{summary['evacuated']} people are out after {summary['evacuation_time']} s")
