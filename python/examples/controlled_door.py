"""A steward shuts a door whenever the lobby behind it is full, and opens it again when there is room."""

import numpy as np
import throng
from shapely import LineString, box, contains_xy

FULL, ROOM_AGAIN = 12, 6
lobby = box(10, 0, 14, 6)

level = (
    throng.Level("lobby")
    .add_floor(walkable=box(0, 0, 14, 6), walls=LineString([(10, 0), (10, 6)]))
    .add_door("inner", edge=[(10, 2), (10, 4)])
    .add_exit("street", edge=[(14, 2.6), (14, 3.4)])
    .add_crowd(shape=box(1, 1, 9, 5), count=50)
)


def fullest(has_steward: bool) -> int:
    simulation, is_shut, most = throng.Simulation(level), False, 0
    while not simulation.is_over:
        simulation.step(5)
        inside = int(np.sum(contains_xy(lobby, simulation.positions[:, :2])))
        most = max(most, inside)
        if has_steward and not is_shut and inside >= FULL:
            simulation.shut("inner")
            is_shut = True
        elif is_shut and inside <= ROOM_AGAIN:
            simulation.open("inner")
            is_shut = False
    assert simulation.evacuated == 50
    return most


print(f"The lobby holds up to {fullest(False)} people, and with a steward {fullest(True)}")
