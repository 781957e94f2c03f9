import inspect
import pickle
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
import throng
from shapely import MultiLineString, Point, box
from throng import _elements

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # pytest brings it there.


def test_the_stub_has_the_keys_that_the_engine_declares() -> None:
    """To renew it: python -m throng._elements > python/throng/_elements.pyi"""
    assert (Path(__file__).parents[1] / "throng/_elements.pyi").read_text() == _elements.stub()
    assert "max_flow" in inspect.signature(throng.Level.add_door).parameters


def test_every_kind_of_element_can_be_built_and_saved() -> None:
    kinds = set()
    root = Path(__file__).parents[2]
    Path("fire.toml").write_text("fire = [{ fds = 'case.smv', offset = [1, 2] }]")
    for file in [*root.glob("tests/*-format-1.toml"), root / "levels/school.toml", Path("fire.toml")]:
        stored, built = throng.Level.load(file), throng.Level()
        for kind in _elements.KINDS:
            for keys in _tables(file, kind):
                built = getattr(built, f"add_{kind}")(**keys)
                kinds.add(kind)
        built.save("built.toml")
        for kind in _elements.KINDS:
            assert _tables(Path("built.toml"), kind) == _tables(file, kind)
        assert throng.Level.load("built.toml").ids("crowd") == stored.ids("crowd")
    assert kinds == set(_elements.KINDS)


def _tables(file: Path, kind: str) -> list[dict[str, object]]:
    return tomllib.loads(file.read_text()).get(kind, [])


def test_shapely_and_numpy_values_are_written_as_each_key_takes_them(command_line: Callable[[str], str]) -> None:
    name = 'a "b" \\ \n\x7f 門'
    level = (
        throng.Level(name)
        .add_floor(
            walkable=box(0, 0, 10, 6) - box(1, 1, 2, 2),
            obstacles=[Point(7, 1).buffer(0.3)],
            walls=MultiLineString([[(5, 0), (5, 2)], [(5, 4), (5, 6)]]),
        )
        .add_exit(name, edge=np.array([[10, 2], [10, 4]]), one_way=Point(11, 3))
        .add_crowd(positions=[Point(3, 3), np.float32([3, 4.5])], speed={"normal": (1.3, np.float64(0.1))}, exit=name)
    )
    assert level.get("floor.0.walls") == [{"points": [[5, 0], [5, 2]]}, {"points": [[5, 4], [5, 6]]}]
    assert level.ids("exit") == [name]
    level.save("level.toml")
    assert "ready to run, with 2 people" in command_line("check level.toml")


def test_a_level_never_changes_and_keeps_its_comments() -> None:
    school = throng.Level.load("school")
    wider = school.set("door.main-door.width", 1.2).add_door("more", floor="ground", edge=[(0, 1), (0, 2)])
    assert (wider.get("door.main-door.width"), school.get("door.more")) == (1.2, None)
    comments = [line for line in school.text.splitlines() if line.startswith("#")]
    assert comments and all(line in wider.text for line in comments)
    assert pickle.loads(pickle.dumps(wider)).text == wider.text
    fewer = wider.set("door.more", None).set("door.new", {"floor": "ground", "edge": [(0, 1), (0, 2)]})
    assert (fewer.get("door.more.edge"), fewer.ids("door")) == (None, [*school.ids("door"), "new"])


def test_a_fault_is_an_exception_with_its_line_and_remedy(hall: throng.Level) -> None:
    level = throng.Level.from_text(hall.text.replace("count = 12", "cuont = 12"), "mine.toml")
    with pytest.raises(throng.LevelError, match=r"mine\.toml:\d+") as caught:
        throng.Simulation(level)
    [misspelt] = [it for it in pickle.loads(pickle.dumps(caught.value)).problems if it.kind == "UnknownKey"]
    assert level.text.splitlines()[misspelt.line - 1] == "cuont = 12"
    assert "did you mean `count`" in misspelt.remedy
    assert misspelt in level.check()


def test_a_slip_is_refused_at_once_or_warned_of(hall: throng.Level) -> None:
    with pytest.raises(TypeError, match="did you mean 'width'"):
        hall.add_door(edge=[(1, 1), (1, 2)], widht=2)
    with pytest.raises(TypeError, match="cannot hold"):
        hall.set("door.inner.width", object())
    with pytest.raises(throng.FileError, match="did you mean `school`"):
        throng.Level.load("shool")
    with pytest.raises(throng.FileError):
        hall.save("no/such/folder.toml")
    with pytest.warns(throng.LevelWarning, match="adrift"):
        throng.Simulation(hall.add_door("adrift", edge=[(9, 2), (9, 3)]))


@pytest.mark.filterwarnings("ignore::throng.LevelWarning")
def test_a_plan_is_imported_as_the_command_line_does(command_line: Callable[[str], str]) -> None:
    Path("plan.dxf").write_bytes((Path(__file__).parents[2] / "tests/drawings/jupedsim.dxf").read_bytes())
    command_line("import plan.dxf -o level.toml")
    assert throng.Level.from_plan("plan.dxf").text == Path("level.toml").read_text()
    with pytest.raises(throng.LevelError, match="did you mean `walls`"):
        throng.Level.from_plan("plan.dxf", layers={"wals": "0"})


def test_a_notebook_shows_the_plan_of_a_level_that_is_half_built(hall: throng.Level) -> None:
    assert throng.Level()._repr_html_() is None
    assert "&lt;svg" in throng.Level().add_floor("<script>", walkable=box(0, 0, 4, 4))._repr_html_()
    assert "&lt;script&gt;" not in throng.Level().add_floor("<script>", walkable=box(0, 0, 4, 4))._repr_html_()
    assert hall._repr_html_().count("guests") == 12


def test_the_id_of_a_removed_element_is_refused_rather_than_its_new_owner_dropped(hall: throng.Level) -> None:
    with pytest.raises(ValueError, match="was taken out"):
        hall.set("crowd.guests", None).add_crowd("guests", positions=[(1, 1)])
    with pytest.raises(ValueError, match="did you mean 'door'"):
        hall.ids("doors")


def test_ids_and_values_follow_a_new_name_and_a_removal_by_place(hall: throng.Level) -> None:
    level = hall.set("exit.0", None).set("door.inner.id", "middle")
    assert (level.ids("exit"), level.get("exit.west")) == (["east"], None)
    assert (level.ids("door"), level.get("door.inner"), level.get("door.middle.id")) == (["middle"], None, "middle")


def test_a_remedy_names_keywords_and_no_flags(hall: throng.Level) -> None:
    with pytest.raises(throng.LevelError, match="give target=, margin= or density=,"):
        throng.optimise(hall, {"door.inner.width": (1, 2)})
