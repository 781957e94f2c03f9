import json
import multiprocessing
import os
import runpy
import signal
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import throng
from shapely import box


def test_it_gives_the_bytes_of_the_command_line(hall: throng.Level, command_line: Callable[[str], str]) -> None:
    hall.save("hall.toml")
    files = {"trajectories": "t.csv", "people": "p.csv", "counts": "c.csv"}
    printed = command_line("run hall.toml --seed 7 --json " + " ".join(f"--{key} {it}" for key, it in files.items()))
    simulation = throng.Simulation("hall.toml", seed=7)
    simulation.step(10)
    assert simulation.run() == json.loads(printed)
    simulation.write(**{key: f"own-{name}" for key, name in files.items()})
    assert all(Path(name).read_bytes() == Path(f"own-{name}").read_bytes() for name in files.values())

    alike = {"check_dtype": False, "check_categorical": False, "atol": 1e-3}
    tracks = simulation.trajectories().astype({key: str for key in ("floor", "crowd", "role", "behaviour")})
    pd.testing.assert_frame_equal(tracks, pd.read_csv("t.csv"), **alike)
    pd.testing.assert_frame_equal(simulation.journeys(), pd.read_csv("p.csv", index_col="id"), **alike)
    pd.testing.assert_frame_equal(simulation.crossings(), pd.read_csv("c.csv").drop(columns=["count", "flow"]), **alike)
    assert simulation.flows().loc[("door", "inner"), "count"] == 12
    assert simulation.clearance().loc[("floor", "ground"), "cleared"] == simulation.time


def test_arrays_have_a_row_a_person_by_id(hall: throng.Level) -> None:
    simulation = throng.Simulation(hall)
    before = simulation.positions
    simulation.step()
    assert simulation.ids.tolist() == list(range(1, 13))
    np.testing.assert_allclose((simulation.positions - before)[:, :2], 0.1 * simulation.velocities, atol=1e-5)
    np.testing.assert_array_equal(simulation.people()[["x", "y", "z"]], simulation.positions)
    with pytest.raises(ValueError, match="read-only"):
        simulation.positions[0, 0] = 1
    simulation.run()
    assert (simulation.positions.shape, simulation.velocities.shape, len(simulation.people())) == ((0, 3), (0, 2), 0)


def test_people_are_added_removed_and_redirected_and_the_history_has_it(hall: throng.Level) -> None:
    simulation = throng.Simulation(hall)
    simulation.run(until=1)
    newcomer = simulation.add_person((9, 4))
    simulation.remove_person(1)
    simulation.send_to_exit(2, "west")
    simulation.send_to_place(3, (1, 4))
    assert (newcomer, simulation.ids.tolist()) == (13, list(range(2, 14)))
    summary = simulation.run(until=30)
    assert (summary["exits"]["west"]["count"], summary["exits"]["east"]["count"], summary["removed"]) == (1, 10, 1)
    assert np.linalg.norm(simulation.positions[0, :2] - (1, 4)) < 0.9
    tracks = simulation.trajectories().groupby("id")
    assert (tracks["time"].min()[newcomer], tracks["time"].max()[1]) == (1.0, 0.9)
    np.testing.assert_allclose(tracks[["x", "y", "z"]].last().loc[3], simulation.positions[0], atol=1e-4)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda run: run.remove_person(99), "99"),
        (lambda run: run.send_to_exit(1, "wset"), "did you mean `west`"),
        (lambda run: run.add_person((60, 1)), "off `ground`"),
        (lambda run: run.add_person((np.nan, 1)), "NaN"),
        (lambda run: run.add_person((1,)), "no position"),
        (lambda run: run.scale_speed(1, -2), "factor"),
        (lambda run: run.shut("iner"), "did you mean 'inner'"),
        (lambda run: run.set_model("fuzy"), "did you mean `fuzzy`"),
        (lambda run: run.edit(run.level.set("door.inner.width", -1)), "width"),
        (lambda run: run.remove_person(-1), "no person -1"),
        (lambda run: run.run(until="3"), "not a number"),
        (lambda run: run.step(-1), "only forwards"),
        (lambda run: run.trajectories(0), "out of range"),
        (lambda run: run.to_pedpy("roof"), "name one of: ground"),
        (lambda run: run.write(trajectories="out.xyz"), "sqlite"),
    ],
)
def test_a_mistake_changes_nothing(
    hall: throng.Level, mistake: Callable[[throng.Simulation], None], words: str
) -> None:
    simulation, untouched = throng.Simulation(hall), throng.Simulation(hall)
    with pytest.raises(ValueError, match=words):
        mistake(simulation)
    assert simulation.run(until=1) == untouched.run(until=1)


def test_a_copy_branches_and_a_shut_door_holds_people_until_it_opens(hall: throng.Level) -> None:
    simulation = throng.Simulation(hall.set("door.inner.opens_at", 0.5))
    simulation.step(3)
    twin, held = simulation.copy(), simulation.copy()
    held.shut("inner")
    held.run(until=15)
    assert held.positions[:, 0].max() < 6
    held.open("inner")
    assert twin.run() == simulation.run()
    assert held.run()["doors"]["inner"]["first"] > 15 > simulation.summary()["doors"]["inner"]["last"]
    assert held.journeys()["time"].max() == held.time


def test_a_model_moves_everybody_once_a_step(hall: throng.Level) -> None:
    as_suggested = throng.Simulation(hall, model=lambda crowd: crowd.suggested_velocities)
    assert as_suggested.run() == {**throng.Simulation(hall).run(), "model": "python"}

    seen: list[throng.Crowd] = []

    def northwards(crowd: throng.Crowd) -> np.ndarray:
        seen.append(crowd)
        return np.tile([0, 0.5], (len(crowd), 1))

    simulation = throng.Simulation(hall.set("crowd.guests.count", 4), model=northwards)
    start = simulation.positions
    simulation.step(2)
    np.testing.assert_allclose(simulation.positions - start, [[0, 0.1, 0]] * 4, atol=1e-4)
    np.testing.assert_allclose(simulation.trajectories()[["x", "y", "z"]][-4:], simulation.positions, atol=1e-4)
    assert [crowd.time for crowd in seen] == [0, 0.1]
    assert (seen[1].desired_velocities[:, 0] > 0).all()
    apart = np.linalg.norm(start[:, None] - start, axis=2)
    assert sorted(zip(*seen[0].pairs(2), strict=True)) == sorted(
        zip(*np.nonzero((apart > 0) & (apart < 2)), strict=True)
    )


def test_a_faulty_model_raises_and_the_run_can_go_on(hall: throng.Level) -> None:
    simulation = throng.Simulation(hall)
    for model, error in [
        (lambda crowd: 1 / 0, ZeroDivisionError),
        (lambda crowd: crowd.positions, ValueError),
        (lambda crowd: crowd.velocities * np.nan, ValueError),
        (lambda crowd: simulation.step(), RuntimeError),
    ]:
        simulation.set_model(model)
        with pytest.raises(error):
            simulation.run()
    simulation.set_model("fuzzy")
    assert (simulation.tick, simulation.run()["evacuated"]) == (4, 12)


def test_other_threads_go_on_and_ctrl_c_stops_it(hall: throng.Level) -> None:
    simulation = throng.Simulation(hall.set("crowd.guests.speed", 0.01).set("simulation.time_limit", 1e6))
    shares: list[float] = []
    # A shell starts a job in the background with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can send it only if the run has let go of the interpreter.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.shut("inner")
        simulation.run(progress=shares.append)
    assert shares and not simulation.is_over
    simulation.step()


def _spread(level: throng.Level) -> float:
    simulation = throng.Simulation(level)
    simulation.step(2)
    return float(simulation.positions.std())


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_it_works_in_other_processes_after_its_own_threads_have_started(method: str) -> None:
    level = throng.Level().add_floor(walkable=box(0, 0, 40, 40)).add_exit(edge=[(0, 0), (0, 9)])
    levels = [level.add_crowd(shape=box(1, 1, 39, 39), count=count) for count in (1200, 1300)]
    wanted = [_spread(level) for level in levels]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(_spread, levels).get(timeout=300) == wanted


def test_a_notebook_shows_the_replay(hall: throng.Level) -> None:
    simulation = throng.Simulation(hall)
    simulation.run(until=2)
    assert "replay-play" in simulation._repr_html_()


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        # About 1.9 people a metre and second, as in docs/validation.md.
        ("bottleneck", lambda numbers: 1.8 < numbers[0] < 2.9),
        ("controlled_door", lambda numbers: numbers[0] > numbers[1] + 5),
        ("own_model", lambda numbers: numbers[0] == 100),
    ],
)
def test_an_example(name: str, holds: Callable[[list[float]], bool], capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(Path(__file__).parents[1] / f"examples/{name}.py"))
    words = capsys.readouterr().out.replace(",", "").split()
    assert holds([float(word) for word in words if word[0].isdigit()]), words


def test_the_manual_runs_as_it_is_written() -> None:
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    blocks, names = [rest.split("```")[0] for rest in page.split("```python\n")[1:]], {}
    # Its school and its searches would take minutes in a build that is hardly optimised.
    for block in blocks:
        Path("block.py").write_text(block.replace("run()", "run(until=2)").replace("runs=5", "runs=1"))
        names |= runpy.run_path("block.py")
    assert names["summary"]["people"] == 560 and names["answer"].meets_target


def test_an_edit_keeps_the_model_that_the_run_was_given(hall: throng.Level) -> None:
    run = throng.Simulation(hall, model="social-force")
    run.edit(hall.set("door.inner.width", 0.9))
    assert run.summary()["model"] == "social-force"


def test_journeys_outlast_an_edit(hall: throng.Level) -> None:
    run = throng.Simulation(hall)
    starts = run.positions[:, 0]
    run.step(10)
    run.shut("west")
    run.run()
    journeys = run.journeys()
    assert np.allclose(journeys["start_x"], starts, atol=1e-3)
    assert (journeys["distance"] >= 11.9 - starts).all()


def test_the_last_word_on_a_repeated_door_or_one_of_its_copies_holds(hall: throng.Level) -> None:
    level = hall.set("floor.ground.repeat", {"count": 2, "rise": 3})
    for element in ("door.inner", "exit.west", "exit.east", "crowd.guests"):
        level = level.set(f"{element}.floor", "ground")

    def passed_after(*words: tuple[str, str]) -> list[int]:
        run = throng.Simulation(level)
        for word, door in words:
            getattr(run, word)(door)
        run.step(300)
        return [run.summary()["doors"][f"inner-{copy}"]["count"] for copy in (1, 2)]

    assert passed_after(("shut", "inner"), ("open", "inner-2")) == [0, 12]
    assert passed_after(("shut", "inner-2"), ("open", "inner")) == [12, 12]
    assert passed_after(("open", "inner-1"), ("shut", "inner")) == [0, 0]
    with pytest.raises(throng.LevelError, match="as in crowd='guests-1'"):
        throng.Simulation(level).add_person((8, 2))


def test_the_positions_of_a_run_begin_another(hall: throng.Level) -> None:
    positions = throng.Simulation(hall).positions
    again = throng.Simulation(hall.set("crowd.guests", None).add_crowd("again", positions=positions))
    assert np.allclose(again.positions, positions, atol=1e-4)
