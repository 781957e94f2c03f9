"""A building and its crowds."""

import difflib
import json
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _native, _notebook, _toml
from ._elements import KINDS, Elements
from .errors import LevelWarning, Problem, _in_keywords, _problem, _warn

PathLike = str | os.PathLike[str]
_REMOVED = "removed"


def built_in_levels() -> dict[str, str]:
    """The name of each level that `Level.load` knows, with what it shows."""
    return dict(_native.built_in_levels())


class Level(Elements):
    """A level never changes: `set` and `add` give a new one, so they chain.

    `Level()` is empty. There is a method such as `add_floor`, `add_exit` or `add_crowd` for each kind of element,
    with that element's keys. Shapes, lines and points may be shapely's. A level is checked as a whole by `check`, or
    when it is run.
    """

    def __init__(self, name: str = "level") -> None:
        self._native = _native.Level(name, f"version = 1\nname = {_toml.value(name)}\n", Path.cwd(), [])

    @classmethod
    def _of(cls, name: str, text: str, folder: Path, settings: list[str]) -> "Level":
        level = cls.__new__(cls)
        level._native = _native.Level(name, text, folder, settings)
        return level

    @classmethod
    def load(cls, path_or_name: PathLike) -> "Level":
        """The file at this path or, if there is none, the built-in level of this name."""
        name, text, folder, settings = _native.Level.load(path_or_name).parts()
        return cls._of(name, text, folder.absolute(), settings)

    @classmethod
    def from_text(cls, text: str, name: str = "level") -> "Level":
        """From TOML. Problems are reported against `name`, and paths start from the working folder."""
        return cls._of(name, text, Path.cwd(), [])

    @classmethod
    def from_plan(
        cls,
        path: PathLike,
        *,
        layers: Mapping[str, str | Iterable[str]] | None = None,
        storeys: Mapping[PathLike, float] | None = None,
        unit: str | None = None,
        scale: float | None = None,
        occupancy: float | None = None,
    ) -> "Level":
        """From an IFC model, or a plan in DXF or WKT, as `throng import` makes it. What it made up is a warning.

        layers: By what they hold, such as `{"walls": ["A-WALL"], "doors": "A-DOOR"}`. JuPedSim's names need none.
        storeys: The plans of higher storeys, each with its elevation.
        unit: mm, cm, m, in or ft, if the drawing declares none or the wrong one.
        scale: How many times larger the building is than its drawing.
        occupancy: Puts so many people a square metre in every room.
        """
        named = [
            (use, name) for use, own in (layers or {}).items() for name in ([own] if isinstance(own, str) else own)
        ]
        higher = list((storeys or {}).items())
        text, notes, doubts = _native.Level.import_plan(path, higher, named, unit, scale, occupancy)
        _warn(doubts)
        for note in notes:
            warnings.warn(_in_keywords(note), LevelWarning, stacklevel=2)
        return cls.from_text(text, Path(path).stem)

    def set(self, key: str, value: object) -> "Level":
        """A level with one value changed, as by `--set`: `level.set("crowd.pupils.count", 500)`.

        None takes out the key, or the whole element.
        """
        if "=" in key:
            raise ValueError(f"the key {key!r} has an = in it: give the value apart, as in set('simulation.seed', 2)")
        name, text, folder, settings = self._native.parts()
        written = _REMOVED if value is None else _toml.value(value, _form_of(key))
        return self._of(name, text, folder, [*settings, f"{key}={written}"])

    def get(self, key: str) -> Any:  # noqa: ANN401
        """What the level gives for a key, as plain lists and dicts. None if it is left out."""
        return json.loads(self._native.value(key) or "null")

    def add(self, kind: str, /, id: str | None = None, **keys: object) -> "Level":
        """A level with one more element of a kind, such as "door". Keys that are None are left out."""
        _check_kind(kind)
        forms = {field["key"]: field["form"] for field in KINDS[kind]["fields"]}
        if id is not None and not isinstance(id, str):
            raise TypeError(f"a {kind}'s id is a text, not a {type(id).__name__}: give the rest by keyword")
        for key in keys:
            if key not in forms:
                raise TypeError(f"a {kind} has no key {key!r}: {_suggestion(key, forms)}")
        given: dict[str, object] = {"id": id, **keys}
        lines = [f"{key} = {_toml.value(own, forms.get(key))}" for key, own in given.items() if own is not None]
        name, text, folder, settings = self._native.parts()
        if f"{kind}.{id}={_REMOVED}" in settings and id not in self.ids(kind):
            raise ValueError(
                f"the {kind} {id!r} was taken out, and its id is not free: change it with `set`, or use another"
            )
        # TOML lets no table be added to a list that is written in brackets.
        if re.search(rf"""^\s*["']?{kind}["']?\s*=\s*\[\s*(#.*\s*)*[{{\]]""", text, re.MULTILINE):
            text = self._native.with_element(kind, "{ " + ", ".join(lines) + " }")
        else:
            text = "\n".join([text.rstrip("\n"), "", f"[[{kind}]]", *lines, ""])
        return self._of(name, text, folder, settings)

    def ids(self, kind: str) -> list[str]:
        """Those of its elements of a kind, such as "exit"."""
        _check_kind(kind)
        return self._native.ids_of(kind)

    def check(self) -> list[Problem]:
        """Every error and warning, as `throng check` finds them. It raises none."""
        return [_problem(row) for row in self._native.check()]

    @property
    def text(self) -> str:
        """As TOML, with all changes written in."""
        return self._native.text_with(self._native.parts()[3])

    def save(self, path: PathLike) -> None:
        """As a file that the app and the command line open. It is written whole or not at all."""
        level, folder = self, self._native.parts()[2]
        # A fire's files are named from the level's folder.
        for key in (f"fire.{id}.{name}" for id in self.ids("fire") for name in ("fds", "table")):
            if isinstance(file := self.get(key), str) and Path(path).absolute().parent != folder:
                level = level.set(key, folder / file)
        _native.Level.write(path, level.text)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, self._native.parts()

    def __repr__(self) -> str:
        kinds = ", ".join(f"{kind}: {count}" for kind in KINDS if (count := len(self.ids(kind))))
        return f"<Level {self._native.parts()[0]!r}, {kinds or 'empty'}>"

    def _repr_html_(self) -> str | None:
        page = self._native.plans()
        return page and _notebook.frame(page, "The plan")


def _check_kind(kind: str) -> None:
    if kind not in KINDS:
        raise ValueError(f"there is no kind of element {kind!r}: {_suggestion(kind, KINDS)}")


def _form_of(key: str) -> _toml.Form | None:
    """Of a key such as `door.main.edge`."""
    fields = KINDS.get(key.split(".")[0], {}).get("fields", [])
    own = (field["form"] for field in fields if key.count(".") > 1 and field["key"] == key.split(".")[-1])
    return next(own, {"name": "Table", "fields": fields} if key.count(".") == 1 else None)


def _suggestion(wrong: str, names: Iterable[str]) -> str:
    nearest = difflib.get_close_matches(wrong, list(names), 1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"use one of {', '.join(names)}"
