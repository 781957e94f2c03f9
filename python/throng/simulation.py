"""One run of a level."""

import copy
import json
import operator
from collections.abc import Callable, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
import shapely

from . import _native, _notebook, tables
from .crowd import Floats, Model, Wholes, _for_engine
from .errors import _refusal, _warn
from .level import Level, PathLike, _suggestion
from .progress import Progress, _shown

if TYPE_CHECKING:
    import pandas as pd
    import pedpy

Point: TypeAlias = Sequence[float] | Floats | shapely.Point
T = TypeVar("T")

_CAN_SHUT = ("door", "exit", "stair", "stairwell", "gate")
_TIME = "{:.0f} s"


class Simulation:
    """A level at time 0, to be stepped or run.

    The same level, seed and calls give the same run as the command line, bit for bit, on any number of threads.
    Arrays have a row for each person who is inside now, by id. They are copies, and read-only.

    seed: In place of the level's.
    model: The name of one of the engine's, or a function that is given a `Crowd` once a step.
    parallel: Whether a large crowd is shared between all cores.
    """

    def __init__(
        self,
        level: Level | PathLike,
        seed: int | None = None,
        *,
        model: str | Model | None = None,
        parallel: bool = True,
    ) -> None:
        level = level if isinstance(level, Level) else Level.load(level)
        level = level if seed is None else level.set("simulation.seed", seed)
        level = level.set("simulation.model", model) if isinstance(model, str) else level
        self._level, self._shut = level, dict[str, bool]()
        self._model = None if isinstance(model, str) else _checked(model)
        self._native = _native.Simulation(level._native, parallel)
        self._known: dict[object, Any] = {}
        _warn(self._native.warnings()[0])

    # Stepping

    def step(self, count: int = 1) -> None:
        """Makes so many steps, whether or not the run is over. Ctrl-C stops it between two."""
        if operator.index(count) < 0:
            raise ValueError(f"{count} is no number of steps: a run goes only forwards, but `copy` keeps a moment")
        self._advance(count, False, None)

    def run(self, until: float | None = None, *, progress: Progress = None) -> dict[str, Any]:
        """Steps until the run is over or its time is `until`, and gives the `summary`.

        Other threads of Python go on meanwhile. After Ctrl-C it can be read, and run on.
        """
        if until is not None and (not isinstance(until, Real) or np.isnan(until)):
            raise ValueError(f"`until` is {until!r}, which is not a number: give a time in seconds, or None")
        steps = 2**62 if until is None else int(np.clip(np.ceil(until / self.time_step - 1e-6) - self.tick, 0, 2**62))
        with _shown(progress, _TIME) as show:
            self._advance(steps, True, show)
        _warn(self._native.warnings()[1])
        return self.summary()

    def _advance(self, steps: int, stops_when_over: bool, show: Callable[[float, float], object] | None) -> None:
        steer = None if self._model is None else _for_engine(self._model, self.time_step)
        self._known.clear()
        self._native.advance(steps, stops_when_over, steer, show)

    def copy(self) -> "Simulation":
        """A run that goes on from here by itself. The two share a Python model, so copy one that has state."""
        twin = Simulation.__new__(Simulation)
        vars(twin).update(vars(self), _native=self._native.copy(), _known={}, _shut=dict(self._shut))
        return twin

    def __copy__(self) -> "Simulation":
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Simulation":
        twin = self.copy()
        twin._model = copy.deepcopy(self._model, memo)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Simulation cannot go to another process: send its Level there, and its summary back")

    # The present

    @property
    def tick(self) -> int:
        """How many steps have been made."""
        return self._native.clock()[0]

    @property
    def time(self) -> float:
        """In seconds."""
        return self._native.clock()[1]

    @property
    def time_step(self) -> float:
        """The seconds that one step stands for."""
        return self._native.clock()[2]

    @property
    def head_count(self) -> int:
        """Everybody in the level: inside, out already, or still to enter."""
        return self._native.standing()[0]

    @property
    def evacuated(self) -> int:
        """How many have left."""
        return self._native.standing()[1]

    @property
    def is_over(self) -> bool:
        """Whether everybody has left, is in a refuge or has fallen, or the level's time limit is reached."""
        return self._native.standing()[2]

    @property
    def level(self) -> Level:
        """As `edit` has left it. What `shut` and `open` have done is not in it."""
        return self._level

    @property
    def ids(self) -> Wholes:
        """Counted from 1, through the level's crowds in order, and on through those who are added."""
        return _read_only(self._once("positions", self._native.positions)[0])

    @property
    def positions(self) -> Floats:
        """x, y and z, in the level's own coordinates."""
        return _read_only(self._once("positions", self._native.positions)[1].reshape(-1, 3))

    @property
    def velocities(self) -> Floats:
        """x and y in the last step, in m/s."""
        return self._bodies()[:, 0:2]

    @property
    def headings(self) -> Floats:
        """The unit direction that each faces."""
        return self._bodies()[:, 2:4]

    @property
    def radii(self) -> Floats:
        """Half the width of each one's shoulders."""
        return self._bodies()[:, 4]

    @property
    def free_speeds(self) -> Floats:
        """On the level with nobody in the way, in m/s."""
        return self._bodies()[:, 5]

    def people(self) -> "pd.DataFrame":
        """All of those as a table by id, with each one's floor, crowd, kind of occupant, group, role and behaviour."""
        numbers = np.column_stack([self.positions, self.velocities, self.radii, self.free_speeds])
        names = ("x", "y", "z", "velocity_x", "velocity_y", "radius", "free_speed")
        columns = {"id": self.ids, **dict(zip(names, numbers.T, strict=True)), **self._native.labels()}
        return tables.of_columns(columns).set_index("id")

    def _bodies(self) -> Floats:
        return _read_only(self._once("bodies", self._native.bodies).reshape(-1, 6))

    def _once(self, key: object, work_out: Callable[[], T]) -> T:
        """Until the run changes."""
        if key not in self._known:
            self._known[key] = work_out()
        return self._known[key]

    # Changes. One that cannot be made raises a LevelError, and changes nothing.

    def add_person(self, position: Point, *, crowd: str | None = None, floor: str | None = None) -> int:
        """Adds somebody with the goal of a crowd, and a speed and a size drawn from it. Gives their id.

        `crowd` and `floor` may be left out where the level has only one.
        """
        return self._changed().add_person(self._the("crowd", crowd), self._the("floor", floor), _point(position))

    def remove_person(self, id: int) -> None:
        """They count neither as out nor as inside."""
        self._changed().remove_person(self._person(id))

    def send_to_exit(self, id: int, exit: str | None = None) -> None:
        """To that exit, or to whichever promises the least time. A leader takes their group along."""
        self._changed().set_goal(self._person(id), "any" if exit is None else "exit", exit or "", (0, 0))

    def send_to_place(self, id: int, position: Point, *, floor: str | None = None) -> None:
        """They stop within 0.8 m of it, and stay."""
        self._changed().set_goal(self._person(id), "place", self._the("floor", floor), _point(position))

    def send_wandering(self, id: int) -> None:
        """From one random place to the next."""
        self._changed().set_goal(self._person(id), "wander", "", (0, 0))

    def send_back(self, id: int) -> None:
        """Back to what their crowd and their group do."""
        self._changed().set_goal(self._person(id), "own", "", (0, 0))

    def scale_speed(self, id: int, factor: float) -> None:
        """Multiplies the speeds that they entered with, until the next such call. 0 stops them."""
        self._changed().scale_speed(self._person(id), factor)

    def set_model(self, model: str | Model) -> None:
        """Switches to one of the engine's by name, or to a function.

        The run keeps the length of its step. For a model's own, begin a run with that model.
        """
        if isinstance(model, str):
            self._changed().set_model(model)
        self._model = None if isinstance(model, str) else _checked(model)

    def set_avoidance(self, is_on: bool) -> None:
        """Whether people steer round each other."""
        self._changed().set_avoidance(is_on)

    def shut(self, id: str) -> None:
        """Shuts a door, an exit, a stair, a stairwell or a gate line, in place of its own hours.

        People take another way if they have one, and else wait at it. Where ids clash, write "exit.main".
        """
        self._turn(id, True)

    def open(self, id: str) -> None:
        """Opens one, in place of its own hours."""
        self._turn(id, False)

    def _turn(self, id: str, is_shut: bool) -> None:
        opening = self._opening(id)
        kind, _, own = opening.partition(".")
        # The last word holds, also for the copies of what is repeated.
        copies = set(self._level._native.ids_in_a_run(kind)) - set(self._level.ids(kind))
        overruled = {opening, *(f"{kind}.{copy}" for copy in copies if copy.rpartition("-")[0] == own)}
        self._edit(
            self._level, {**{key: it for key, it in self._shut.items() if key not in overruled}, opening: is_shut}
        )

    def edit(self, level: Level) -> None:
        """Goes on in a changed level, such as `simulation.level.set(...)`. Things are matched by id.

        A level that names no model keeps the run's. What was opened or shut by hand stays so, whatever its hours.
        """
        if not isinstance(level, Level):
            raise TypeError(f"{level!r} is no Level: give one such as `simulation.level.set(...)`")
        model = self._level.get("simulation.model")
        if model is not None and level.get("simulation.model") is None:
            level = level.set("simulation.model", model)
        _warn(self._edit(level, {key: is_shut for key, is_shut in self._shut.items() if level.get(key) is not None}))

    def _edit(self, level: Level, shut: dict[str, bool]) -> list[Any]:
        whole = level
        for opening, is_shut in shut.items():
            for key in (f"{opening}.{hours}" for hours in ("opens_at", "closes_at", "open")):
                whole = whole if whole.get(key) is None else whole.set(key, None)
            if is_shut:
                # So that people know that it is worth waiting for.
                whole = whole.set(f"{opening}.opens_at", 1e6)
        known = self._native.warnings()[0]
        doubts = self._changed().edit(whole._native)
        self._level, self._shut = level, shut
        return [row for row in doubts if row not in known]

    def _person(self, id: int) -> int:
        if not 0 <= operator.index(id) < 2**32:
            raise self._refusal(f"there is no person {id}", "take an id from `ids`", "UnknownName")
        return id

    def _opening(self, id: str) -> str:
        if not isinstance(id, str):
            raise TypeError(
                f"{id!r} is no id of a door, an exit or a stair: give one of `level.ids('door')` or the like"
            )
        keys = [id] if id.split(".")[0] in _CAN_SHUT and "." in id else [f"{kind}.{id}" for kind in _CAN_SHUT]
        # Digits alone would also be read as a place in the list.
        keys = [key for key in keys if not id.isdigit() or id in self._level.ids(key.split(".")[0])]
        found = [key for key in keys if isinstance(self._level.get(key), dict)]
        if len(found) == 1:
            return found[0]
        if found:
            raise self._refusal(f"several things are called `{id}`", f"write {' or '.join(found)}", "Conflict")
        names = [own for kind in _CAN_SHUT for own in self._level.ids(kind)]
        raise self._refusal(f"there is no door, exit or stair `{id}`", _suggestion(id, names), "UnknownName")

    def _the(self, kind: str, id: str | None) -> str:
        if id is not None:
            return id
        if len(ids := self._once(kind, lambda: self._level._native.ids_in_a_run(kind))) != 1:
            remedy = f"say which, as in {kind}={ids[0]!r}" if ids else "add one"
            raise self._refusal(f"the level has {len(ids)} {kind}s", remedy, "MissingKey")
        return ids[0]

    def _refusal(self, cause: str, remedy: str, kind: str) -> Exception:
        return _refusal(self._level._native.parts()[0], cause, remedy, kind)

    def _changed(self) -> _native.Simulation:
        self._known.clear()
        return self._native

    # Results so far

    def summary(self) -> dict[str, Any]:
        """With the keys of `throng run --json`. While a function steers, the model is "python"."""
        own_model = {} if self._model is None else {"model": "python"}
        return {**json.loads(self._native.summary()), "interrupted": not self.is_over, **own_model}

    def flows(self) -> "pd.DataFrame":
        """A row for each exit, door, line and stair: how many passed, the first and the last time, and the flow."""
        return tables.of_parts(self.summary(), {"exit": "exits", "door": "doors", "line": "lines", "stair": "stairs"})

    def clearance(self) -> "pd.DataFrame":
        """When the last person left each floor and each room."""
        return tables.of_parts(self.summary(), {"floor": "floors", "room": "rooms"})

    def crossings(self) -> "pd.DataFrame":
        """A row for each time that somebody passed an exit, a door, a line or a stair."""
        return tables.of_rows(self._native.crossings(), ["kind", "name", "time", "person", "direction"])

    # Results that need the run's history. Each makes the same steps again, which takes as long as they did.

    def journeys(self, *, progress: Progress = None) -> "pd.DataFrame":
        """A row for each person, as `--people` writes it: their start, exit, time, distance, delay and doses."""
        with _shown(progress, _TIME) as show:
            rows = self._once("journeys", lambda: json.loads(self._native.journeys(show)))
        return tables.of_rows(rows).set_index("id")

    def trajectories(self, fps: float = 10, *, progress: Progress = None) -> "pd.DataFrame":
        """A row for each person in each frame, with the columns of `--trajectories` as CSV."""
        columns = self._tracks(fps, progress)
        return tables.of_columns({key: columns[key] for key in tables.TRAJECTORY})

    def to_pedpy(
        self, floor: str | None = None, fps: float = 10, *, progress: Progress = None
    ) -> "tuple[pedpy.TrajectoryData, pedpy.WalkableArea]":
        """PedPy knows one flat area, so this is one floor, with the stairs that lead up from it."""
        columns = self._tracks(fps, progress)
        floors = list(columns["walkable"])
        if floor not in floors and (floor is not None or len(floors) != 1):
            cause = f"people were on {len(floors)} floors" if floor is None else f"nobody was on a floor `{floor}`"
            raise self._refusal(cause, f"name one of: {', '.join(floors)}", "UnknownName")
        return tables.for_pedpy(columns, floors[0] if floor is None else floor, fps)

    def _tracks(self, fps: float, progress: Progress) -> dict[str, Any]:
        if not 0.001 <= fps <= 1000:
            raise ValueError(f"{fps} frames a second are out of range: use 0.001 to 1000")
        with _shown(progress, _TIME) as show:
            return self._once(("tracks", fps), lambda: self._native.trajectories(fps, show))

    def write(
        self,
        *,
        trajectories: PathLike | None = None,
        counts: PathLike | None = None,
        areas: PathLike | None = None,
        people: PathLike | None = None,
        margins: PathLike | None = None,
        report: PathLike | None = None,
        fps: float = 10,
        progress: Progress = None,
    ) -> None:
        """The files that the flags of `throng run` with these names write. Each is written whole or not at all."""
        with _shown(progress, _TIME) as show:
            self._native.write([trajectories, counts, areas, people, margins, report], fps, show)

    def __repr__(self) -> str:
        return f"<Simulation at {self.time:g} s, {self.evacuated} of {self.head_count} out>"

    def _repr_html_(self) -> str:
        return _notebook.frame(self._once("replay", self._native.replay_page), "The replay")


def _checked(model: Model | None) -> Model | None:
    if model is not None and not callable(model):
        raise TypeError(f"{model!r} is no model: give a name such as 'social-force', or a function of a Crowd")
    return model


def _point(position: Point) -> tuple[float, float]:
    numbers = shapely.get_coordinates(position).ravel() if isinstance(position, shapely.Point) else np.asarray(position)
    if numbers.shape not in [(2,), (3,)]:
        raise ValueError(f"{position!r} is no position: give x and y")
    return float(numbers[0]), float(numbers[1])


def _read_only(array: Any) -> Any:  # noqa: ANN401
    """To write to one would look like moving somebody, and would not."""
    array.flags.writeable = False
    return array
