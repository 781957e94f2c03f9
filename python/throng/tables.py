"""Results as pandas and PedPy take them. Both are slow to import, so that waits until they are needed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import shapely

if TYPE_CHECKING:
    import pandas as pd
    import pedpy

TRAJECTORY = ("frame", "time", "id", "x", "y", "z", "floor", "crowd", "group", "role", "behaviour", "speed")


def of_rows(rows: list[Any], columns: list[str] | None = None) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame(rows, columns=columns)
    # A column with no value at all is one of numbers that are missing.
    return table.astype({name: float for name in table if len(table) and table[name].isna().all()})


def of_columns(columns: Mapping[str, Any]) -> "pd.DataFrame":
    """A column of texts comes as its codes and their names."""
    import pandas as pd

    return pd.DataFrame(
        {key: pd.Categorical.from_codes(*it) if isinstance(it, tuple) else it for key, it in columns.items()}
    )


def of_parts(summary: Mapping[str, Any], parts: Mapping[str, str]) -> "pd.DataFrame":
    """A row for each thing under some keys of a summary, by its kind and its name."""
    rows = [{"kind": kind, "name": name, **own} for kind, key in parts.items() for name, own in summary[key].items()]
    return of_rows(rows, None if rows else ["kind", "name"]).set_index(["kind", "name"])


def for_pedpy(columns: Mapping[str, Any], floor: str, fps: float) -> "tuple[pedpy.TrajectoryData, pedpy.WalkableArea]":
    try:
        import pedpy
    except ImportError as error:
        raise ImportError("this needs PedPy: pip install pedpy") from error

    codes, names = columns["storey"]
    table = of_columns({key: columns[key][codes == names.index(floor)] for key in ("id", "frame", "x", "y")})
    area = pedpy.WalkableArea(shapely.from_wkt(columns["walkable"][floor]))
    return pedpy.TrajectoryData(data=table, frame_rate=fps), area
