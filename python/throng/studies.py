"""Many seeds and variants, and searches for an answer. They are those of the command line, and share its folders."""

import html
import itertools
import json
import operator
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import shapely

from . import _native, _toml, tables
from .level import Level, PathLike, _form_of
from .progress import Progress, _shown

if TYPE_CHECKING:
    import pandas as pd

Key = str | tuple[str, ...]
"""A key of the level, or several that share a value."""
Vary = Mapping[Key, Iterable[object]] | Mapping[str, Iterable[object]]


class Study:
    """What a study has found."""

    def __init__(self, found: dict[str, Any]) -> None:
        self._found = found
        self.summary: dict[str, Any] = found["summary"]
        """With the keys of `--json`."""
        self.report = Path(found["report"])
        """The page that tells it all. If the study was given no folder, it lasts as long as this object."""

    @property
    def variants(self) -> "pd.DataFrame":
        """A row for each: its values, and the statistics of its evacuation time."""
        is_plain = str | float | int | None
        rows = [
            {
                "variant": own["variant"],
                **_values(own),
                **{key: it for key, it in own.items() if isinstance(it, is_plain)},
            }
            for own in self.summary["variants"]
        ]
        return tables.of_rows(rows).set_index("variant")

    @property
    def runs(self) -> "pd.DataFrame":
        """A row for each. `evacuation_time` is NaN if people were left inside."""
        values = {own["variant"]: _values(own) for own in self.summary["variants"]}
        return tables.of_rows(
            [{"variant": run["variant"], **values[run["variant"]], **run} for run in self._found["runs"]]
        )

    def __repr__(self) -> str:
        return f"<Study of {len(self.summary['variants'])} variants, {len(self._found['runs'])} runs>"

    def _repr_html_(self) -> str:
        return self.variants.to_html()


class Answer(Study):
    """What a search has found. Its tables are of the answer, on seeds that had no part in choosing it."""

    def __init__(self, found: dict[str, Any], level: Level) -> None:
        super().__init__(found)
        name, text, folder, settings = level._native.parts()
        self.level = Level._of(name, text, folder, settings + found["answer"]["settings"])
        """With the answer in it."""
        self.values: dict[str, Any] = self.summary["values"]
        self.time_95: float | None = self.summary["time_95"]
        self.meets_target: bool = self.summary["meets_target"]
        """If not, the values are the nearest that there are."""

    def __repr__(self) -> str:
        return f"<Answer: {self._found['answer']['headline']}{'' if self.meets_target else ' (target NOT met)'}>"

    def _repr_html_(self) -> str:
        return f"<p><strong>{html.escape(repr(self)[1:-1])}</strong></p>{super()._repr_html_()}"


def study(
    level: Level | PathLike,
    runs: int | None = None,
    *,
    vary: Vary | None = None,
    lose_each: bool = False,
    sensitivity: bool = False,
    folder: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Study:
    """Runs every combination of some values, and each of the level's scenarios, with the same seeds.

    runs: Of each variant, with seeds from 1 or from one that was `set`. Left out: as the folder has it, or 20.
    vary: Such as `{"door.main.width": [0.9, 1.2]}`. A value of None leaves the key as the level has it.
    lose_each: Shuts each exit and each stair in turn.
    sensitivity: Makes each input a fifth smaller and a fifth larger in turn.
    folder: Keeps the runs and the report. The same call again, as after Ctrl-C, does only the runs that are missing.
    threads: How many runs go side by side. Left out: one a core.
    """
    if sensitivity and (vary or lose_each):
        raise ValueError("`sensitivity` goes with neither `vary` nor `lose_each`: make two studies")
    question = {"lose_each": lose_each, "sensitivity": sensitivity}
    return _carry_out([_level(level)], question, (runs, vary, threads), folder, progress)


def compare(
    levels: Sequence[Level | PathLike] | Mapping[str, Level | PathLike],
    runs: int | None = None,
    *,
    vary: Vary | None = None,
    folder: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Study:
    """A `study` of several levels. They go by their files' names, or by their keys in a dict."""
    own = [_level(level) for level in (levels.values() if isinstance(levels, Mapping) else levels)]
    names = list(levels) if isinstance(levels, Mapping) else [level._native.parts()[0] for level in own]
    if len(own) < 2:
        raise ValueError("there is nothing to compare with: give two levels or more")
    if len(set(names)) < len(names):
        raise ValueError("two levels have one name: give a dict, such as {'narrow': one, 'wide': other}")
    seeds = {it for level in own for it in level._native.parts()[3] if it.startswith("simulation.seed=")}
    if len(seeds) > 1:
        raise ValueError("the levels are compared on the same seeds: set one seed, or none")
    drawings = [
        Level._of(str(name), level.text, level._native.parts()[2], list(seeds))
        for name, level in zip(names, own, strict=True)
    ]
    return _carry_out(drawings, {}, (runs, vary, threads), folder, progress)


def optimise(
    level: Level | PathLike,
    find: Mapping[Key, Sequence[float]] | Mapping[str, Sequence[float]] | None = None,
    *,
    most: bool = False,
    cost: Mapping[Key, float] | Mapping[str, float] | None = None,
    target: float | None = None,
    margin: float | None = None,
    density: float | None = None,
    place_exit: float | None = None,
    exits: int = 1,
    along: Iterable[shapely.LineString | Sequence[Sequence[float]]] = (),
    floors: Iterable[str] = (),
    step: float | None = None,
    runs: int | None = None,
    vary: Vary | None = None,
    lose_each: bool = False,
    folder: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Answer:
    """Finds the least value that meets the criteria, or the best place for an exit. The rest is as for `study`.

    find: Each key with its lowest and highest value, and perhaps a step: `{"door.main.width": (0.8, 2.4)}`.
    most: Finds the greatest value instead, as of a head count.
    cost: Of one unit of each key, where several are to be found.
    target, margin, density: The longest 95% time, the least margin from smoke, and the highest density.
    place_exit: The width of a new exit, in place of `find`.
    exits, along, floors, step: How many; only in walls along these lines; only on these floors; so many metres apart.
    """
    if bool(find) == (place_exit is not None):
        raise ValueError("give either `find`, such as {'door.main.width': (0.8, 2.4)}, or `place_exit`, a width")
    costs = {_joined(key): _within("a cost", own, 1e-9, 1e12) for key, own in (cost or {}).items()}
    finds = []
    for key, ends in (find or {}).items():
        if len(ends) not in (2, 3):
            raise ValueError(f"{ends!r} is no range: give (low, high) or (low, high, step)")
        numbers = [_within("a range", end, -1e12, 1e12) for end in ends]
        finds.append([_joined(key), *[*numbers, None][:3], costs.pop(_joined(key), None)])
    if costs:
        raise ValueError(f"{next(iter(costs))!r} has a cost, but is not to be found")
    lines = [shapely.get_coordinates(shapely.LineString(line)).tolist() for line in along]
    question = {
        "find": finds,
        "most": most,
        "along": [side for line in lines for side in itertools.pairwise(line)],
        "floors": [floors] if isinstance(floors, str) else list(floors),
        "step": None if step is None else _within("`step`", step, 0.1, 100),
        "lose_each": lose_each,
    }
    if place_exit is not None:
        question["place_exit"] = [_within("`place_exit`", place_exit, 0.1, 100), int(_within("`exits`", exits, 1, 4))]
    level = _level(level)
    for key, limit in [("time", target), ("margin", margin), ("density", density)]:
        level = level if limit is None else level.set(f"criteria.{key}", limit)
    answer = _carry_out([level], question, (runs, vary, threads), folder, progress)
    assert isinstance(answer, Answer)
    return answer


def _carry_out(
    levels: list[Level],
    question: dict[str, Any],
    shared: tuple[int | None, Vary | None, int | None],
    folder: PathLike | None,
    progress: Progress,
) -> Study:
    runs, vary, threads = shared
    for name, count in [("runs", runs), ("threads", threads)]:
        question[name] = None if count is None else int(_within(f"`{name}`", operator.index(count), 1, 1e6))
    question["vary"] = [_varied(key, values) for key, values in (vary or {}).items()]
    place = Path(tempfile.mkdtemp(prefix="throng-") if folder is None else folder)
    try:
        with _shown(progress, "{:.0f} runs") as show:
            found = json.loads(_native.study([it._native for it in levels], place, json.dumps(question), show))
    except BaseException:
        if folder is None:
            shutil.rmtree(place, ignore_errors=True)
        raise
    result = Answer(found, levels[0]) if found["answer"] else Study(found)
    if folder is None:
        weakref.finalize(result, _remove, place, os.getpid())
    return result


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _varied(key: Key, values: Iterable[object]) -> str:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"{key!r} is to take {values!r}: give a list of values")
    written = ("unchanged" if value is None else _toml.value(value, _form_of(_joined(key))) for value in values)
    return f"{_joined(key)}={','.join(written)}"


def _values(variant: dict[str, Any]) -> dict[str, Any]:
    def plain(text: str) -> object:
        try:
            value = json.loads(text)
        except ValueError:
            return text
        return text if isinstance(value, list | dict) else value

    return {key: plain(text) for key, text in variant["values"].items()}


def _level(level: Level | PathLike) -> Level:
    return level if isinstance(level, Level) else Level.load(level)


def _joined(key: Key) -> str:
    return key if isinstance(key, str) else "+".join(key)


def _within(name: str, number: float, low: float, high: float) -> float:
    if not low <= number <= high:
        raise ValueError(f"{name} cannot be {number}: use {low:g} to {high:g}")
    return float(number)
