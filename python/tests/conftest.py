import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest
import throng
from shapely import LineString, box


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def hall() -> throng.Level:
    """Two rooms with a door between, and an exit at each end."""
    return (
        throng.Level("hall")
        .add_floor("ground", walkable=box(0, 0, 12, 5), walls=LineString([(6, 0), (6, 5)]))
        .add_door("inner", edge=LineString([(6, 2), (6, 3)]))
        .add_exit("west", edge=[(0, 2), (0, 3)])
        .add_exit("east", edge=[(12, 2), (12, 3)])
        .add_crowd("guests", shape=box(1, 1, 5, 4), count=12, exit="east")
        .set("simulation.time_limit", 60)
    )


@pytest.fixture
def command_line() -> Callable[[str], str]:
    """Runs the program that THRONG names, or else the one that `cargo build --release` makes."""
    program = os.environ.get("THRONG") or Path(__file__).parents[2] / "target/release/throng"
    return lambda words: subprocess.run([program, *words.split()], check=True, capture_output=True, text=True).stdout
