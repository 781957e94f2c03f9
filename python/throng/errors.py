"""What is wrong with a level, where, and how to mend it."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

Row = tuple[str, str, int | None, str, str, str, bool]

_KEYWORDS = {
    **{flag: f"{flag}=" for flag in ["unit", "scale", "occupancy", "target", "margin", "density", "step", "runs"]},
    **{flag: f"{flag}=" for flag in ["vary", "find", "most", "trajectories", "counts", "areas", "people", "margins"]},
    **{use: f"layers={{{use!r}: ...}}" for use in ["walls", "doors", "exits", "walkable", "obstacles", "crowds"]},
    **{use: f"layers={{{use!r}: ...}}" for use in ["windows", "stairs"]},
    **{flag: f"simulation.{flag.replace('-', '_')}" for flag in ["seed", "scenario", "time-limit"]},
    "out": "folder=",
    "lose-each": "lose_each=",
    "elevations": "storeys=",
    "layers": "`throng import --layers`",
}
"""What stands here for each flag of the command line that a remedy names."""


@dataclass(frozen=True)
class Problem:
    """One fault. Match on `kind`, such as "UnknownKey" or "NoWayOut": the words may change in a later release."""

    kind: str
    file: str
    line: int | None
    """Of the level's text, counted from 1. None if it is with the whole level, or with a value that was set."""
    cause: str
    remedy: str
    excerpt: str
    is_warning: bool

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        excerpt = self.excerpt.replace("--set ", "set ", 1) if self.line is None else self.excerpt
        lines = [f"{place}: {self.cause}", *([f"    | {excerpt}"] if excerpt else []), f"    help: {self.remedy}"]
        return "\n".join("".join(letter if letter.isprintable() else " " for letter in line) for line in lines)


class ThrongError(Exception):
    """It has every problem that was found. `kind`, `line`, `cause` and `remedy` are those of the first error."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems
        first = min(problems, key=lambda problem: problem.is_warning)
        self.kind, self.line, self.cause, self.remedy = first.kind, first.line, first.cause, first.remedy

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems if not problem.is_warning)


class LevelError(ThrongError, ValueError):
    """The level is at fault, or what was asked of it."""


class FileError(ThrongError):
    """A file is missing, or cannot be read or written."""


class LevelWarning(UserWarning):
    """Something in the level or in its results that may make its time wrong."""


def _problem(row: Row) -> Problem:
    kind, file, line, cause, remedy, excerpt, is_warning = row
    return Problem(kind, file, line, cause, _in_keywords(remedy), excerpt, is_warning)


def _in_keywords(text: str) -> str:
    return re.sub(r"(?<![\w`-])--([a-z]+(?:-[a-z]+)*)", lambda flag: _KEYWORDS.get(flag[1], flag[0]), text)


def _from_rows(rows: list[Row]) -> ThrongError:
    problems = [_problem(row) for row in rows]
    is_of_a_file = any(
        not it.is_warning and it.kind in ("NotFound", "Unreadable", "Unwritable", "Machine") for it in problems
    )
    return FileError(problems) if is_of_a_file else LevelError(problems)


def _refusal(file: str, cause: str, remedy: str, kind: str = "BadValue") -> LevelError:
    return LevelError([Problem(kind, file, None, cause, remedy, "", False)])


def _warn(rows: Iterable[Row]) -> None:
    """In the name of whoever called the caller."""
    for row in rows:
        warnings.warn(str(_problem(row)), LevelWarning, stacklevel=3)
