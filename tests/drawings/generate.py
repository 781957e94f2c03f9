"""Draws the plans that tests/all/import reads, one for each form that a drawing can take.

Run it with ezdxf installed; it writes beside itself, or into the folder that it is given.
"""

import math
import sys
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import ezdxf
from ezdxf import units
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts.base import BaseLayout
from ezdxf.math import ConstructionEllipse, rational_bspline_from_ellipse

Point = tuple[float, float]

WALLS = {"layer": "Walls"}
DOORS = {"layer": "Doors"}
FROM_BELOW = {"extrusion": (0, 0, -1)}


def box(x0: float, y0: float, x1: float, y1: float) -> list[Point]:
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]


def loose(layout: BaseLayout, points: Sequence[Point], layer: str = "Walls", scale: float = 1) -> None:
    for start, end in pairwise((x * scale, y * scale) for x, y in points):
        layout.add_line(start, end, dxfattribs={"layer": layer})


def outline(layout: BaseLayout, points: Sequence[Point], layer: str = "Walls") -> None:
    layout.add_lwpolyline(points[:-1], close=True, dxfattribs={"layer": layer})


def empty(unit: int = units.M, release: str = "R2000") -> Drawing:
    drawing = new(release, units=unit)
    drawing.layers.add("Walls")
    return drawing


def hall(unit: int = units.M, scale: float = 1) -> Drawing:
    """20 by 10 m, in loose lines."""
    drawing = empty(unit)
    loose(drawing.modelspace(), box(0, 0, 20, 10), scale=scale)
    return drawing


def lines() -> Drawing:
    drawing = hall()
    model = drawing.modelspace()
    loose(model, [(10, 0), (10, 4.5)])
    loose(model, [(10, 5.5), (10, 10)])
    outline(model, box(2, 2, 4, 3), "Furniture")
    model.add_text("Hall", dxfattribs=WALLS)
    model.add_point((1, 1), dxfattribs=WALLS)
    loose(model, [(900_000, 0), (900_001, 0)])
    return drawing


def arcs() -> Drawing:
    drawing = empty()
    model = drawing.modelspace()
    loose(model, [(5, 0), (15, 0)])
    loose(model, [(5, 10), (15, 10)])
    model.add_arc((5, 5), 5, 90, 270, dxfattribs=WALLS)
    model.add_arc((-15, 5), 5, 90, 270, dxfattribs=WALLS | FROM_BELOW)
    return drawing


def circles() -> Drawing:
    drawing = empty()
    for centre, radius in [((5, 5), 8), ((9, 5), 0.4), ((5, 9), 2)]:
        drawing.modelspace().add_circle(centre, radius, dxfattribs=WALLS)
    return drawing


def ellipses() -> Drawing:
    drawing = empty()
    model = drawing.modelspace()
    model.add_ellipse((10, 5), (10, 0), 0.5, dxfattribs=WALLS)
    model.add_ellipse((12, 5), (0, 2), 0.5, 0, math.pi, dxfattribs=WALLS | FROM_BELOW)
    loose(model, [(12, 3), (12, 7)])
    return drawing


def splines() -> Drawing:
    drawing = empty()
    model = drawing.modelspace()
    circle = rational_bspline_from_ellipse(ConstructionEllipse((5, 5), (8, 0), ratio=1))
    model.add_spline(dxfattribs=WALLS).apply_construction_tool(circle)
    on_a_circle = [(9 + math.cos(step * math.pi / 6), 5 + math.sin(step * math.pi / 6)) for step in range(12)]
    model.add_spline(on_a_circle, dxfattribs=WALLS).closed = True
    model.add_open_spline([(3, 7), (4.5, 10), (6, 7)], degree=2, dxfattribs=WALLS)
    loose(model, [(3, 7), (6, 7)])
    return drawing


def polylines() -> Drawing:
    drawing = empty()
    model = drawing.modelspace()
    model.add_lwpolyline([(0, 0, 0), (20, 0, 1), (20, 10, 0), (0, 10, 0)], format="xyb", dxfattribs=WALLS)
    model.add_polyline2d([(0, 10, 1), (0, 8, 0), (0, 2, -1), (0, 0, 0)], format="xyb", dxfattribs=WALLS)
    model.add_lwpolyline([(10, 2), (10, 8)], dxfattribs=WALLS | {"const_width": 0.5})
    model.add_polyline3d([(14, 2, 1), (15, 2, 2), (15, 3, 1), (14, 3, 0)], close=True, dxfattribs=WALLS)
    return drawing


def fills() -> Drawing:
    drawing = empty()
    model = drawing.modelspace()
    model.add_mline(box(0, 0, 20, 10)[:-1], close=True, dxfattribs=WALLS | {"scale_factor": 0.4, "justification": 1})
    model.add_solid([(8, 2), (9, 2), (8, 3), (9, 3)], dxfattribs=WALLS)
    model.add_hatch(dxfattribs=WALLS).paths.add_polyline_path([(11, 2, 0), (13, 2, 1)])
    edges = model.add_hatch(dxfattribs=WALLS).paths.add_edge_path()
    edges.add_line((16, 5), (16, 6))
    edges.add_arc((16, 5), 1, 0, 90, ccw=False)
    edges.add_line((17, 5), (16, 5))
    return drawing


def blocks() -> Drawing:
    drawing = hall()
    model = drawing.modelspace()
    loose(drawing.blocks.new("wedge", base_point=(10, 10)), [(10, 10), (11, 10), (10, 11), (10, 10)], "0")
    drawing.blocks.new("inner").add_blockref("wedge", (1, 0), dxfattribs={"xscale": 2})
    drawing.blocks.new("outer").add_blockref("inner", (0, 0), dxfattribs={"rotation": 90})
    model.add_blockref("outer", (8, 1), dxfattribs=WALLS | {"xscale": -1})
    model.add_blockref("wedge", (-13, 2), dxfattribs=WALLS | FROM_BELOW)
    model.add_blockref("wedge", (14, 5), dxfattribs=WALLS).grid((2, 2), (2, 3))
    model.add_blockref("wedge", (2, 2), dxfattribs={"layer": "Furniture"})
    drawing.blocks.new("column").add_circle((0, 0), 1, dxfattribs=WALLS)
    model.add_blockref("column", (3, 8), dxfattribs={"layer": "Furniture", "yscale": 0.5})
    return drawing


def hidden() -> Drawing:
    drawing = hall()
    model = drawing.modelspace()
    drawing.layers.add("Old walls").freeze()
    drawing.layers.add("Stage walls").off()
    outline(model, box(8, 2, 9, 3), "Old walls")
    outline(model, box(12, 2, 14, 3), "Stage walls")
    outline(drawing.blocks.new("kiosk"), box(0, 0, 1, 3))
    model.add_blockref("kiosk", (16, 2), dxfattribs={"layer": "Old walls"})
    model.add_line((15, 0), (15, 10), dxfattribs=WALLS | {"invisible": 1})
    loose(drawing.layout("Layout1"), [(7, 0), (7, 10)])
    return drawing


def duplicates() -> Drawing:
    drawing = lines()
    model = drawing.modelspace()
    outline(model, box(0, 0, 20, 10))
    loose(model, box(0, 0, 20, 10)[::-1])
    loose(model, [(10, 4.5), (10, 0), (10, 3), (10, 1)])
    loose(model, [(10.001, 5.5), (10.001, 10)])
    return drawing


def near_misses() -> Drawing:
    drawing = empty()
    ends: list[list[Point]] = [
        [(0.01, 0), (19.99, 0)],
        [(20, 0.01), (20, 10.01)],
        [(20.01, 10), (8.01, 10)],
        [(8, 10), (0.01, 10)],
        [(0, 9.99), (0, 0)],
        [(10, 0.01), (10, 4.5)],
        [(10, 5.5), (10, 9.99)],
    ]
    for line in ends:
        loose(drawing.modelspace(), line)
    return drawing


def doors_among_walls() -> Drawing:
    """Six rooms in a row, in millimetres. Each door is drawn another way, and the last leads outside."""
    drawing = empty(units.MM)
    model = drawing.modelspace()
    loose(model, [(24, 2), (24.2, 2), (24.2, -0.2), (-0.2, -0.2), (-0.2, 5.2), (24.2, 5.2), (24.2, 3)], scale=1000)
    loose(model, [(24, 2), (24, 0), (0, 0), (0, 5), (24, 5), (24, 3), (24.2, 3)], scale=1000)
    for x in range(4000, 24000, 4000):
        outline(model, box(x - 100, 0, x + 100, 2000))
        outline(model, box(x - 100, 3600 if x == 20000 else 3000, x + 100, 5000))

    model.add_arc((4100, 2000), 1000, 0, 90, dxfattribs=WALLS)
    loose(model, [(4100, 2000), (5100, 2000)])

    symbol = drawing.blocks.new("U17")
    symbol.add_arc((0, 0), 1, 0, 90)
    outline(symbol, box(0, 0, 1, 0.04), "0")
    model.add_blockref("U17", (7900, 2000), dxfattribs=WALLS | {"xscale": -1000, "yscale": 1000})

    quarter = math.tan(math.pi / 8)
    pie = [(12100, 2000, 0), (13100, 2000, quarter), (12100, 3000, 0)]
    model.add_lwpolyline(pie, format="xyb", close=True, dxfattribs=WALLS)

    outline(drawing.blocks.new("Sliding door"), box(-20, 0, 20, 1000), "0")
    model.add_blockref("Sliding door", (16000, 2000), dxfattribs=WALLS)

    for hinge, start in [(2000, 0), (3600, 270)]:
        model.add_arc((20100, hinge), 800, start, start + 90, dxfattribs=WALLS)
        loose(model, [(20100, hinge), (20900, hinge)])

    turns = [step * math.pi / 16 for step in range(9)]
    loose(model, [(24200, 2000), *((24200 + 1000 * math.cos(a), 2000 + 1000 * math.sin(a)) for a in turns)])
    loose(model, [(26000, 0), (26000, 5000)], "Exits")
    return drawing


def doors_over_walls() -> Drawing:
    """Walls that run on behind their doors, and a cupboard that has none."""
    drawing = hall()
    model = drawing.modelspace()
    for x in (6, 6.3, 13):
        loose(model, [(x, 0), (x, 10)])
    loose(model, [(0, 2.5), (2.5, 2.5), (2.5, 0)])
    model.add_arc((6.3, 4), 0.9, 0, 90, dxfattribs=DOORS)
    loose(model, [(6.3, 4), (7.2, 4)], "Doors")
    loose(model, [(13, 7), (13, 8.2)], "Doors")
    model.add_arc((20, 4), 1, 0, 90, dxfattribs={"layer": "Way out"})
    loose(model, [(20, 4), (21, 4)], "Way out")
    return drawing


def jupedsim() -> Drawing:
    drawing = empty()
    model = drawing.modelspace()
    outline(model, box(0, 0, 20, 10), "JPS-WalkableArea")
    outline(model, box(9, 4, 11, 6), "obstacles")
    for area in [box(19, 0, 20, 2), box(19, 8, 20, 10)]:
        outline(model, area, "jps-exits")
    for area in [box(1, 1, 4, 4), box(1, 6, 4, 8)]:
        outline(model, area, "jps-distributions")
    model.add_mtext("number=7\nradius=0.18", dxfattribs={"layer": "jps-parameters", "insert": (2, 2)})
    model.add_circle((10, 9), 0.8, dxfattribs={"layer": "jps-waypoints"})
    model.add_lwpolyline([(2, 3), (10, 9), (19.5, 1)], dxfattribs={"layer": "jps-journeys"})
    loose(model, [(19.5, 9), (2, 7)], "jps-journeys")
    return drawing


def named(layer: str, release: str, encoding: str = "cp1252") -> Drawing:
    drawing = new(release, units=0 if release == "R12" else units.M)
    drawing.encoding = encoding
    drawing.layers.add(layer)
    loose(drawing.modelspace(), box(0, 0, 20, 10), layer)
    drawing.blocks.new("post").add_polyline2d([(0, 0, 1), (1, 0, 1)], format="xyb", close=True)
    drawing.modelspace().add_blockref("post", (12, 5), dxfattribs={"layer": layer})
    return drawing


FORMS: list[Callable[[], Drawing]] = [
    *(lines, arcs, circles, ellipses, splines, polylines, fills, blocks, hidden),
    *(duplicates, near_misses, doors_among_walls, doors_over_walls, jupedsim),
]


def main(folder: Path) -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True
    drawings = {form.__name__.replace("_", "-"): form() for form in FORMS} | {
        "metres-called-mm": hall(units.MM),
        "mm-called-metres": hall(units.M, 1500),
        "no-unit": hall(0, 1000),
        "inches": hall(units.IN, 1 / 0.0254),
        "r12": named("Wände", "R12"),
        "r12-binary": named("Wände", "R12"),
        "r2018": named("墙体", "R2018"),
        "r2018-binary": named("墙体", "R2018"),
        "cyrillic": named("Стены", "R2000", "cp1251"),
        "japanese": named("壁表", "R2004", "cp932"),
        "escaped": named("Ściany", "R2000"),
    }
    for name, drawing in drawings.items():
        drawing.saveas(folder / f"{name}.dxf", fmt="bin" if name.endswith("binary") else "asc")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
