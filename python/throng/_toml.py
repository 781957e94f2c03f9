"""Python's values as a level writes them."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import shapely

Form = Mapping[str, Any]
"""What a key takes, as the engine declares it."""


def key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else value(name)


def value(given: object, form: Form | None = None) -> str:
    form = form or {"name": "Other"}
    if isinstance(given, shapely.Geometry):
        return value(_plain(given, form), form)
    if form["name"] == "Point" and isinstance(given, np.ndarray) and given.shape == (3,):
        # A row of a run's `positions`. Its floor says how high it is.
        return value(given[:2], form)
    if isinstance(given, np.ndarray) and given.ndim > 1:
        return value(list(given), form)
    if isinstance(given, np.ndarray | np.generic):
        return value(given.tolist(), form)
    if isinstance(given, bool):
        return str(given).lower()
    if isinstance(given, Integral):
        return str(int(given))
    if isinstance(given, Real):
        return repr(float(given))
    if isinstance(given, str | os.PathLike):
        return json.dumps(os.fsdecode(given), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(given, Mapping):
        forms = {field["key"]: field["form"] for field in form.get("fields", [])}
        entries = (
            f"{key(str(name))} = {value(own, forms.get(name))}" for name, own in given.items() if own is not None
        )
        return "{ " + ", ".join(entries) + " }"
    if isinstance(given, Iterable) and not isinstance(given, bytes | set | frozenset):
        return "[" + ", ".join(value(item, form.get("item")) for item in given) + "]"
    raise TypeError(f"a level cannot hold {given!r}: give a number, a text, a list, a dict or a shapely shape")


def _plain(shape: shapely.Geometry, form: Form) -> object:
    """The shape as the key takes it."""
    is_area = shapely.get_dimensions(shape) == 2
    if form["name"] == "List":
        return list(shapely.get_parts(shape))
    if form["name"] == "Rectangle" and is_area and shape.equals(shape.envelope):
        return list(shape.bounds)
    if form["name"] == "Table" and any(field["key"] == "points" for field in form["fields"]):
        return {"points": shape}
    if form["name"] in ("Path", "Edge") and isinstance(shape, shapely.Polygon):
        return shapely.get_coordinates(shape.exterior)
    if isinstance(shape, shapely.Point) and not shape.is_empty:
        return [shape.x, shape.y]
    if isinstance(shape, shapely.LineString | shapely.MultiPoint):
        return shapely.get_coordinates(shape)
    return shapely.to_wkt(shape, rounding_precision=-1, output_dimension=2)
