"""Loads a trajectory file with PedPy, with no help, and prints what PedPy finds in it as JSON."""

import argparse
import json
from pathlib import Path
from typing import Any

import pedpy
import shapely


def numbers(text: str) -> list[float]:
    return [float(number) for number in text.split(",")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--line", type=numbers, help="x0,y0,x1,y1")
    parser.add_argument("--area", type=numbers, help="x0,y0,x1,y1")
    given = parser.parse_args()

    found: dict[str, Any] = {}
    if given.file.suffix == ".sqlite":
        data = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=given.file)
        floor = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=given.file)
        found["walkable_area"] = floor.area
        found["outside"] = len(pedpy.get_invalid_trajectory(traj_data=data, walkable_area=floor))
    else:
        data = pedpy.load_trajectory(trajectory_file=given.file)
    found["people"] = int(data.data["id"].nunique())
    found["fps"] = float(data.frame_rate)

    if given.line:
        line = pedpy.MeasurementLine([given.line[:2], given.line[2:]])
        _, crossings = pedpy.compute_n_t(traj_data=data, measurement_line=line)
        found["crossing_times"] = sorted(crossings["frame"] / data.frame_rate)
    if given.area:
        box = shapely.box(*given.area)
        density = pedpy.compute_classic_density(traj_data=data, measurement_area=pedpy.MeasurementArea(box))
        found["densities"] = density["density"].tolist()
        speeds = pedpy.compute_individual_speed(traj_data=data, frame_step=1)
        inside = data.data[shapely.within(data.data["point"], box)]
        found["mean_speed"] = float(inside.merge(speeds, on=["id", "frame"])["speed"].mean())
    print(json.dumps(found))


if __name__ == "__main__":
    main()
