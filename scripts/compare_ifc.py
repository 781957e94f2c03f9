"""Imports IFC models with no flag, runs them, and compares their rooms' areas with ifcopenshell's of the spaces.

pip install ifcopenshell numpy shapely
python scripts/compare_ifc.py target/release/throng MODEL.ifc ...
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import numpy
import shapely


def spaces(model: str) -> Iterator[tuple[str, shapely.Geometry, float]]:
    """The name, the plan and the lowest height of each."""
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    file = ifcopenshell.open(model)
    for space in file.by_type("IfcSpace"):
        shape: Any = ifcopenshell.geom.create_shape(settings, space)
        corners = numpy.reshape(shape.geometry.verts, (-1, 3))
        triangles = shapely.polygons(corners[numpy.reshape(shape.geometry.faces, (-1, 3)), :2])
        plan = shapely.union_all(triangles[shapely.area(triangles) > 1e-9])
        yield f"{space.Name} {space.LongName}", plan, corners[:, 2].min()


def differences(model: str, checked: dict[str, Any]) -> Iterator[tuple[str, float]]:
    """For each space, by what share the largest room whose point lies in it is larger."""
    for name, plan, bottom in spaces(model):
        areas = [
            room["area"]
            for room in checked["rooms"].values()
            if plan.contains(shapely.Point(room["point"]))
            and abs(checked["floors"][room["floor"]]["elevation"] - bottom) < 1
        ]
        yield name, max(areas, default=0) / plan.area - 1


def answer(*command: str) -> dict[str, Any]:
    return json.loads(subprocess.run([*command, "--json"], capture_output=True, check=False).stdout)


def main() -> None:
    program, *models = sys.argv[1:]
    print("| Model | Import, s | Exits | Spaces within 5% | People | All out, s |")
    for model in models:
        with tempfile.TemporaryDirectory() as folder:
            level, began = str(Path(folder, "level.toml")), time.perf_counter()
            subprocess.run([program, "import", model, "-o", level], capture_output=True, check=True)
            seconds = time.perf_counter() - began
            checked, run = answer(program, "check", level), answer(program, "run", level)
        shares = list(differences(model, checked))
        others = [f"{name} {share:+.0%}" for name, share in shares if abs(share) > 0.05]
        within = f"{len(shares) - len(others)} of {len(shares)}"
        figures = [f"{seconds:.1f}", len(run["exits"]), within, run["people"], run["evacuation_time"]]
        print(f"| {Path(model).stem} | {' | '.join(map(str, figures))} | {', '.join(others)}")


if __name__ == "__main__":
    main()
