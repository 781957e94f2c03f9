"""Measures a minute of one hall with the usual number of each element, and with ten times as many.

python scripts/scale.py target/release/throng [ELEMENT ...]

It runs on one thread, loading included, and needs Linux for the peak of memory.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SIDE = 240
PEOPLE = 2000


def place(index: int, count: int) -> tuple[float, float]:
    """A corner of one cell of a grid over the hall, north of where the crowd starts."""
    across = math.ceil(math.sqrt(count))
    pitch = (SIDE - 40) / across
    return round(20 + index % across * pitch, 1), round(30 + index // across * pitch, 1)


def on_outline(index: int, count: int, width: float) -> str:
    x = 5 + (SIDE - 10) * index / count
    return f"[[{x:.2f}, {SIDE}], [{x + width:.2f}, {SIDE}]]"


def rect(x: float, y: float, side: float) -> str:
    return f"{{ rect = [{x}, {y}, {x + side}, {y + side}] }}"


def table(kind: str, /, **keys: object) -> str:
    return f"[[{kind}]]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def on_ground(kind: str, **keys: object) -> str:
    return table(kind, floor="'ground'", **keys)


def booth(x: float, y: float) -> str:
    return f"{{ points = [[{x}, {y}], [{x + 3}, {y}], [{x + 3}, {y + 3}], [{x}, {y + 3}], [{x}, {y}]] }}"


def door(x: float, y: float) -> str:
    return on_ground("door", edge=[[x + 1, y], [x + 2, y]])


def escalator(x: float, y: float) -> str:
    lower, upper = ([[x, at], [x + 1, at]] for at in (y, y + 7))
    ends = {"lower": f"{{ floor = 'ground', edge = {lower} }}", "upper": f"{{ floor = 'up', edge = {upper} }}"}
    return table("stair", kind="'escalator'", one_way="'down'", **ends)


def waypoint(index: int, x: float, y: float) -> str:
    visitors = on_ground("crowd", shape=rect(x + 2, y + 2, 2), count=1, via=f"['w{index}']")
    return on_ground("waypoint", id=f"'w{index}'", shape=rect(x, y, 2), wait=10) + visitors


def stand(index: int, x: float, y: float) -> str:
    seats = table("stand", id=f"'s{index}'", front=[[x, y], [x + 10, y]], rows=5, front_floor="'ground'")
    return seats + table("crowd", stand=f"'s{index}'", count=10)


def train(index: int, count: int) -> str:
    calls = on_ground("train", id=f"'t{index}'", edge=on_outline(index, count, 10))
    return calls + table("crowd", alights_from=f"'t{index}'", count=20)


# The usual number, and the tables of one: from its index, how many there are, and its place.
ELEMENTS: dict[str, tuple[int, Callable[[int, int, float, float], str]]] = {
    "obstacle": (200, lambda i, n, x, y: ""),
    "door": (100, lambda i, n, x, y: door(x, y)),
    "room": (100, lambda i, n, x, y: door(x, y) + on_ground("room", point=[x + 1.5, y + 1.5])),
    "exit": (10, lambda i, n, x, y: on_ground("exit", edge=on_outline(i, n, 1.2))),
    "crowd": (50, lambda i, n, x, y: on_ground("crowd", shape=rect(x, y, 2), count=1)),
    "waypoint": (20, lambda i, n, x, y: waypoint(i, x, y)),
    "prop": (50, lambda i, n, x, y: on_ground("prop", shape=rect(x, y, 1))),
    "line": (20, lambda i, n, x, y: on_ground("line", edge=[[x, y], [x + 3, y]])),
    "area": (20, lambda i, n, x, y: on_ground("area", shape=rect(x, y, 3))),
    "gate": (4, lambda i, n, x, y: on_ground("gate", edge=[[x, y], [x + 6, y]])),
    "stand": (4, lambda i, n, x, y: stand(i, x, y)),
    "train": (2, lambda i, n, x, y: train(i, n)),
    "smoke": (3, lambda i, n, x, y: on_ground("smoke", shape=rect(x, y, 3), extinction=1, spread=0.3)),
    "alarm": (5, lambda i, n, x, y: table("alarm", at=i)),
    "stairwell": (4, lambda i, n, x, y: table("stairwell", axis=[[x, y], [x, y + 3]])),
    "escalator": (4, lambda i, n, x, y: escalator(x, y)),
    "lift": (4, lambda i, n, x, y: table("lift", edge=on_outline(i, n, 1.2))),
    "refuge": (4, lambda i, n, x, y: table("refuge", floor="'up'", shape=rect(x, y, 3))),
}


def level(element: str, count: int) -> str:
    places = [place(index, count) for index in range(count)]
    ground = {"id": "'ground'", "walkable": rect(0, 0, SIDE)}
    if element == "obstacle":
        ground["obstacles"] = f"[{', '.join(rect(x, y, 1) for x, y in places)}]"
    if element in ("door", "room"):
        ground["walls"] = f"[{', '.join(booth(x, y) for x, y in places)}]"
    text = table("floor", **ground) + on_ground("exit", edge=[[SIDE, SIDE - 12], [SIDE, SIDE - 2]])
    text += on_ground("crowd", shape=f"{{ rect = [2, 2, {SIDE - 2}, 20] }}", count=PEOPLE)
    if element in ("stairwell", "escalator", "lift", "refuge"):
        text += table("floor", id="'up'", elevation=3.5, walkable=rect(0, 0, SIDE))
        text += table("stairwell", axis=[[8, 100], [8, 103]])
        upstairs = {"floor": "'up'", "shape": "{ rect = [15, 200, 235, 235] }"}
        text += table("crowd", **upstairs, count=100, lifts=1)
        if element == "refuge":
            text += table("crowd", **upstairs, count=4, profile="'wheelchair'")
    return text + "".join(ELEMENTS[element][1](index, count, *at) for index, at in enumerate(places))


def measure(program: str, text: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        file, errors = Path(folder, "level.toml"), Path(folder, "errors")
        file.write_text(text)
        began = time.perf_counter()
        with errors.open("w") as stderr:
            command = [program, "run", str(file), "--threads", "1", "--time-limit", "60"]
            with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr) as run:
                summary = run.stdout.read() if run.stdout else b""
                _, _, usage = os.wait4(run.pid, 0)
        if not summary:
            sys.exit(errors.read_text())
        return f"{time.perf_counter() - began:.1f} | {usage.ru_maxrss / 1024:.0f}"


def main() -> None:
    program, *chosen = sys.argv[1:]
    print("| Element | Usual | s | MB | Ten times | s | MB |\n|---|--:|--:|--:|--:|--:|--:|")
    for element in chosen or ELEMENTS:
        usual = ELEMENTS[element][0]
        figures = (f"{count:,} | {measure(program, level(element, count))}" for count in (usual, 10 * usual))
        print(f"| {element} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
