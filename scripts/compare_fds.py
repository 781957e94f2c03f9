"""Compares throng's ASET of each square of an FDS case with one worked out from fdsreader's values, or with a given map.

pip install fdsreader numpy
python scripts/compare_fds.py target/release/throng CASE.smv --rect 0 0 20 10 --height 2 --extinction 0.23
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import fdsreader.slcf
import numpy

SQUARE = 0.6
# The seconds between two looks at fdsreader's values.
LOOK = 0.01


def squares(given: argparse.Namespace) -> list[tuple[float, float, float]]:
    """The middle of each, and its ASET by throng."""
    x, y = given.rect[:2]
    level = f"""
        floor = [{{ walkable = {{ rect = {given.rect} }} }}]
        exit = [{{ edge = [[{x}, {y + 0.1}], [{x}, {y + 0.9}]] }}]
        crowd = [{{ positions = [[{x + 0.5}, {y + 0.5}]] }}]
        [[fire]]
        fds = {json.dumps(str(given.case.resolve()))}
        offset = [{-given.shift}, {-given.shift}]
        elevation = {2 - given.height}
        [hazards]
        extinction_limit = {given.extinction or 30}
        temperature_limit = {given.temperature or 500}
        dose_limit = 1
    """
    with tempfile.TemporaryDirectory() as folder:
        file, margins = Path(folder, "level.toml"), Path(folder, "margins.csv")
        file.write_text(level)
        command = [given.program, "run", file, "--margins", margins]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if not margins.exists():
            sys.exit(run.stderr)
        rows = csv.DictReader(margins.read_text().splitlines())
        return [(float(row["x"]), float(row["y"]), float(row["aset"] or "inf")) for row in rows]


def history(slices: fdsreader.slcf.Slice, place: tuple[float, float, float]) -> numpy.ndarray:
    """The values nearest to a place, from the first mesh that has it."""
    for part in slices.subslices:
        axes = [part.mesh.coordinates[name] for name in "xyz"]
        if all(axis[0] <= at <= axis[-1] for axis, at in zip(axes, place, strict=True)):
            if slices.cell_centered:
                axes = [(axis[1:] + axis[:-1]) / 2 for axis in axes]
            nearest = [int(numpy.abs(axis - at).argmin()) for axis, at in zip(axes, place, strict=True)]
            return part.data[(slice(None), *nearest[: part.data.ndim - 1])]
    return numpy.zeros(len(slices.times))


def by_fdsreader(given: argparse.Namespace, middles: list[tuple[float, float]]) -> list[float]:
    fdsreader.settings.ENABLE_CACHING = False
    quantity = "EXTINCTION" if given.extinction else "TEMPERATURE"
    found = fdsreader.Simulation(str(given.case)).slices
    slices = next(one for one in found if quantity in one.quantity.name and one.orientation in (0, 3))
    looks = numpy.arange(0, slices.times[-1] + 1e-6, LOOK)
    limit = given.extinction or given.temperature
    places = ((x + given.shift, y + given.shift, given.height) for x, y in middles)
    values = (numpy.interp(looks, slices.times, history(slices, place)) for place in places)
    return [float(looks[over].min(initial=math.inf)) for over in (value >= limit for value in values)]


def by_map(given: argparse.Namespace, middles: list[tuple[float, float]]) -> list[float]:
    rows = numpy.loadtxt(given.map)
    return [rows[int((y - given.rect[1]) / SQUARE), int((x - given.rect[0]) / SQUARE)] for x, y in middles]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("case", type=Path)
    parser.add_argument("--rect", type=float, nargs=4, required=True, help="the floor, in the case's coordinates")
    parser.add_argument("--height", type=float, default=2, help="the case's z at which a square is judged")
    limits = parser.add_mutually_exclusive_group(required=True)
    limits.add_argument("--extinction", type=float)
    limits.add_argument("--temperature", type=float)
    parser.add_argument("--map", type=Path, help="in place of fdsreader: rows of seconds, from the south")
    parser.add_argument("--within", type=float, default=0.1, help="the seconds by which two may differ")
    parser.add_argument("--shift", type=float, default=0.02, help="metres east and north, off the ties between cells")
    given = parser.parse_args()

    found = squares(given)
    middles, ours = [(x, y) for x, y, _ in found], [aset for *_, aset in found]
    theirs = (by_map if given.map else by_fdsreader)(given, middles)
    if given.map:
        # It knows only the times of frames, and has the last where the limit is never met.
        frames = sorted(set(theirs))
        ours = [next((frame for frame in frames if aset <= frame + 0.1), frames[-1]) for aset in ours]
    apart = [0 if own == other else own - other for own, other in zip(ours, theirs, strict=True)]
    print(f"{len(ours)} squares, of which {sum(math.isfinite(aset) for aset in theirs)} meet the limit.")
    print(f"{sum(abs(seconds) <= given.within for seconds in apart)} agree within {given.within} s.")
    print(f"throng's ASET is from {min(apart):+.1f} to {max(apart):+.1f} s off.")


if __name__ == "__main__":
    main()
