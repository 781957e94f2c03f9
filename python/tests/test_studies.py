import gc
import json
from collections.abc import Callable

import pytest
import throng


def test_a_study_is_that_of_the_command_line(hall: throng.Level, command_line: Callable[[str], str]) -> None:
    hall.save("hall.toml")
    printed = command_line("study hall.toml --runs 2 --vary door.inner.width=0.8,1.6 --out theirs --json")
    own = throng.study("hall.toml", 2, vary={"door.inner.width": [0.8, 1.6]}, folder="own")
    assert own.summary == json.loads(printed) == json.loads(command_line("study own --json"))
    means = own.runs.groupby("door.inner.width")["evacuation_time"].mean()
    assert means.tolist() == pytest.approx(own.variants["mean"].tolist(), abs=0.01)
    assert means[0.8] > means[1.6]


def test_levels_are_compared_by_name_and_a_passing_folder_goes(hall: throng.Level) -> None:
    study = throng.compare({"as drawn": hall, "few": hall.set("crowd.guests.count", 2)}, 1)
    assert dict(zip(study.runs["level"], study.runs["people"], strict=True)) == {"as drawn": 12, "few": 2}
    report = study.report
    assert report.is_file()
    del study
    gc.collect()
    assert not report.parent.exists()


def test_the_least_flow_is_found_and_its_level_runs(hall: throng.Level) -> None:
    answer = throng.optimise(hall, {"door.inner.max_flow": (0.25, 1, 0.25)}, target=36, runs=2)
    # Eleven gaps take 44 s at a quarter of a person a second, and 22 s at half.
    assert (answer.values, answer.meets_target) == ({"door.inner.max_flow": 0.5}, True)
    assert 22 < throng.Simulation(answer.level).run()["evacuation_time"] <= 36


def test_an_exit_is_placed_along_a_wall(hall: throng.Level) -> None:
    level = hall.set("crowd.guests.exit", None)
    answer = throng.optimise(level, place_exit=1, along=[[(0, 5), (6, 5)]], step=3, runs=2)
    assert [y for _, y in answer.level.get("exit.new-exit-1.edge")] == [5, 5]


def test_an_exception_stops_a_study_and_a_bad_question_starts_none(hall: throng.Level) -> None:
    def give_up(_: float) -> None:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        throng.study(hall, 5000, folder="long", progress=give_up)
    assert len(throng.study(hall, 1, folder="long").runs) == 1
    with pytest.raises(throng.LevelError, match="did you mean `inner`"):
        throng.study(hall, vary={"door.iner.width": [1, 2]})
    with pytest.raises(ValueError, match="runs"):
        throng.study(hall, 0)
    with pytest.raises(throng.LevelError, match="lower end first"):
        throng.optimise(hall, {"door.inner.width": (2, 1)}, target=30)


def test_a_comparison_starts_from_the_seed_that_was_set(hall: throng.Level) -> None:
    seeded = hall.set("simulation.seed", 7)
    assert set(throng.compare({"one": seeded, "other": seeded}, 1).runs["seed"]) == {7}
