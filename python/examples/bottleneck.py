"""A crowd passes a bottleneck, and PedPy measures its flow and the density in front."""

import pedpy
import throng
from shapely import LineString, box

WIDTH = 1.2

level = (
    throng.Level("bottleneck")
    .add_floor(walkable=box(-6, -3, 0, 3) | box(0, -WIDTH / 2, 2, WIDTH / 2) | box(2, -3, 6, 3))
    .add_exit(edge=LineString([(6, -3), (6, 3)]))
    .add_crowd(shape=box(-6, -3, -1, 3), count=50, urgency="brisk")
)
simulation = throng.Simulation(level, seed=1)
simulation.run()

trajectories, area = simulation.to_pedpy()
assert pedpy.is_trajectory_valid(traj_data=trajectories, walkable_area=area)

line = pedpy.MeasurementLine([(1, -WIDTH / 2), (1, WIDTH / 2)])
_, crossings = pedpy.compute_n_t(traj_data=trajectories, measurement_line=line)
seconds = (crossings["frame"].max() - crossings["frame"].min()) / trajectories.frame_rate
in_front = pedpy.MeasurementArea(box(-2, -1, 0, 1))
density = pedpy.compute_classic_density(traj_data=trajectories, measurement_area=in_front)

print(f"{(len(crossings) - 1) / seconds:.2f} people a second, and up to {density['density'].max():.1f} a square metre")
