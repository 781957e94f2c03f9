"""A method of `Level` for each kind of element, made from the keys that the engine declares.

`python -m throng._elements` prints their stub.
"""

import inspect
import json
import textwrap
from collections.abc import Callable
from typing import Any

from . import _native

KINDS: dict[str, dict[str, Any]] = {kind["key"]: kind for kind in json.loads(_native.element_kinds())}

_TYPES = {
    **dict.fromkeys(["Text", "Floor", "One", "Model"], "str"),
    **dict.fromkeys(["Point", "Edge", "Path", "Rectangle"], "ArrayLike | Geometry | Iterable[Geometry]"),
    **dict.fromkeys(["Periods", "Rates", "Series"], "ArrayLike"),
    "Switch": "bool",
    "Number": "float",
    "Whole": "int",
    "Quantity": "float | Mapping[str, object]",
    "Several": "str | Iterable[str]",
    "Shape": "Geometry | str | ArrayLike | Mapping[str, object]",
    "Table": "Mapping[str, object]",
    "List": "Iterable[object] | Geometry",
}


class Elements:
    """Whatever derives from it has `add`."""


def _type_of(field: dict[str, Any]) -> str:
    form = field["form"]
    own = f"Literal{json.dumps(form['choices'])}" if form["name"] == "Choice" else _TYPES.get(form["name"], "object")
    return own if field["is_required"] or own == "object" else f"{own} | None"


def _summary(kind: dict[str, Any]) -> str:
    return f"A level with one more `[[{kind['key']}]]`. {kind['purpose']}"


def _described(field: dict[str, Any]) -> str:
    unit = f" In {field['unit']}." if field["unit"] else ""
    left_out = f" Left out: {field['left_out']}." if field["left_out"] and not field["is_required"] else ""
    return textwrap.fill(f"{field['key']}: {field['meaning'].strip()}{unit}{left_out}", 110, subsequent_indent="    ")


def _method(kind: dict[str, Any]) -> Callable[..., Any]:
    def add(self: Any, id: str | None = None, **keys: object) -> Any:  # noqa: ANN401
        return self.add(kind["key"], id, **keys)

    own = list(inspect.signature(add).parameters.values())[:2]
    for field in kind["fields"]:
        default = inspect.Parameter.empty if field["is_required"] else None
        own.append(inspect.Parameter(field["key"], inspect.Parameter.KEYWORD_ONLY, default=default))
    vars(add)["__signature__"] = inspect.Signature(own)
    add.__name__, add.__qualname__ = f"add_{kind['key']}", f"Level.add_{kind['key']}"
    add.__doc__ = _summary(kind) + "\n\n" + "\n".join(map(_described, kind["fields"]))
    return add


for _key, _kind in KINDS.items():
    setattr(Elements, f"add_{_key}", _method(_kind))


def stub() -> str:
    lines = [
        "# Written by `python -m throng._elements`.",
        "from collections.abc import Iterable, Mapping",
        "from typing import Any, Literal",
        "",
        "from numpy.typing import ArrayLike",
        "from shapely import Geometry",
        "from typing_extensions import Self",
        "",
        "KINDS: dict[str, dict[str, Any]]",
        "",
        "def stub() -> str: ...",
        "",
        "# fmt: off",
        "class Elements:",
    ]
    for key, kind in KINDS.items():
        given = (f"{it['key']}: {_type_of(it)}{'' if it['is_required'] else ' = None'}" for it in kind["fields"])
        lines += [f"    def add_{key}(", "        self,", "        id: str | None = None,", "        *,"]
        lines += [f"        {parameter}," for parameter in given]
        lines += ["    ) -> Self:", f'        """{_summary(kind)}"""']
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(stub(), end="")
