"""One layer of a DXF drawing as a shape. Arcs and bulges stay exact."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from radzone.files.text import in_file, read_bytes
from radzone.notices import import_extra
from radzone_geometry import curves as measure
from radzone_geometry.errors import InputError
from radzone_geometry.outlines import outline
from radzone_geometry.records import Records
from radzone_geometry.shapes import Shape, describe_point
from radzone_geometry.zoning.arrangement import MOST_CURVES

MOST_BYTES = 50_000_000
_MOST_ENTITIES = 10 * MOST_CURVES
_DEEPEST_BLOCK = 20
_ANNOTATIONS = {
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "HATCH",
    "POINT",
    "XLINE",
    "RAY",
    "VIEWPORT",
}
_METRES_BY_UNIT_CODE = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0}


def read_dxf(path: Path, layer: str | None, metres_per_unit: float) -> tuple[Shape, list[str]]:
    """The shape on a layer, or on all of them, and any warnings."""
    ezdxf = import_extra("ezdxf", "dxf", "reading a DXF drawing")
    read_bytes(path, MOST_BYTES)
    with in_file(path):
        try:
            drawing = ezdxf.readfile(path)
            entities = _placed_entities(drawing.modelspace())
            chosen = [entity for on, entity in entities if layer is None or on.casefold() == layer.casefold()]
            strokes = [_stroke(entity) for entity in chosen if entity.dxftype() not in _ANNOTATIONS]
        except InputError:
            raise
        except Exception as error:  # a damaged file makes ezdxf raise almost anything
            raise InputError(f"cannot be read as a DXF drawing ({error or type(error).__name__})") from error
        if not strokes:
            layers = ", ".join(sorted({repr(on) for on, _ in entities})) or "none"
            raise InputError(f"has nothing drawn on the layer {layer!r}; the layers in use are {layers}")
        if sum(map(len, strokes)) > MOST_CURVES:
            raise InputError(f"has more than {MOST_CURVES:,} segments and arcs, which is the limit")
        shape = outline([measure.moved(stroke, 0, metres_per_unit) for stroke in strokes])
    declared = _METRES_BY_UNIT_CODE.get(drawing.header.get("$INSUNITS", 0), metres_per_unit)
    if math.isclose(declared, metres_per_unit):
        return shape, []
    return shape, [
        f"{path.name} declares a unit of {declared:g} m, "
        f"but is read in the scene's length_unit, {metres_per_unit:g} m"
    ]


def _placed_entities(layout: Iterable[Any]) -> list[tuple[str, Any]]:
    """Each entity with its layer, blocks opened. What a block draws on layer 0 takes the block's layer."""
    placed, count = [], 0

    def skipped(entity: Any, reason: str) -> None:
        raise InputError(f"a {entity.dxftype()} in a block cannot be placed ({reason}); explode the block")

    def place(entities: Iterable[Any], inherited: str, depth: int) -> None:
        nonlocal count
        for entity in entities:
            count += 1
            if count > _MOST_ENTITIES or depth > _DEEPEST_BLOCK:
                raise InputError(
                    f"has more than {_MOST_ENTITIES:,} entities, or blocks over {_DEEPEST_BLOCK} deep"
                )
            layer = inherited if entity.dxf.layer == "0" else entity.dxf.layer
            if entity.dxftype() != "INSERT":
                placed.append((layer, entity))
            elif entity.mcount > 1:
                place(entity.multi_insert(), layer, depth + 1)
            else:
                place(entity.virtual_entities(skipped_entity_callback=skipped), layer, depth + 1)

    place(layout, "0", 0)
    return placed


def _stroke(entity: Any) -> Records:
    kind, data = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return Shape.line([data.start.vec2, data.end.vec2]).curves
    is_polyline = kind == "LWPOLYLINE" or (
        kind == "POLYLINE" and entity.is_2d_polyline and not data.flags & 6
    )
    if not is_polyline and kind not in ("CIRCLE", "ARC"):
        raise InputError(
            f"the {kind} on layer {data.layer!r} cannot be kept exact; "
            "redraw it with lines, arcs and flat polylines, or move it to another layer"
        )
    if not data.extrusion.is_parallel((0, 0, 1)):
        raise InputError(f"the {kind} on layer {data.layer!r} does not lie in the x-y plane")
    # An entity that was mirrored is stored as seen from below, with x reversed.
    mirrored = data.extrusion.z < 0
    sign = -1 if mirrored else 1
    if is_polyline:
        return measure.join(list(_polyline(entity, sign)))
    center = (sign * data.center.x, data.center.y)
    if kind == "CIRCLE":
        return Shape.circle(center, data.radius).curves
    start, end = (
        (180 - data.end_angle, 180 - data.start_angle) if mirrored else (data.start_angle, data.end_angle)
    )
    return Shape.arc(center, data.radius, math.radians(start), math.radians(end)).curves


def _polyline(entity: Any, sign: int) -> Iterator[Records]:
    if entity.dxftype() == "LWPOLYLINE":
        vertices = list(entity.get_points("xyb"))
    else:
        vertices = [(*vertex.dxf.location.vec2, vertex.dxf.bulge) for vertex in entity.vertices]
    x, y, bulges = np.array(vertices + vertices[:1] * entity.is_closed, dtype=float).T
    points = sign * x + 1j * y
    if not np.isfinite([points, bulges]).all() or (points == points[0]).all():
        raise InputError(
            f"the polyline at {describe_point(points[0])} has zero length, or a point that is not finite"
        )
    for first, last, bulge in zip(points[:-1], points[1:], sign * bulges, strict=False):
        if first == last:  # drawing programs often repeat a vertex
            continue
        if abs(bulge) < 1e-8:  # any flatter, and its centre is too far off to place its ends
            yield measure.segments(first, last)
        else:
            center = (first + last) / 2 + 1j * (last - first) * (1 / bulge - bulge) / 4
            yield measure.arc(center, abs(first - center), np.angle(first - center), 4 * math.atan(bulge))
