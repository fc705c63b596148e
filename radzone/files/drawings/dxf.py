"""One layer of a DXF drawing as a shape, read as a drawing program shows it from above."""

import io
import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from radzone.files.drawings.blocks import Contents, Drawn, Viewer
from radzone.files.drawings.entities import Plan
from radzone.files.text import in_file, read_bytes
from radzone.notices import import_extra
from radzone_geometry import curves as measure
from radzone_geometry.errors import InputError
from radzone_geometry.outlines import outline
from radzone_geometry.shapes import Shape, describe_point
from radzone_geometry.smooth import CURVE_TOLERANCE, Fitted
from radzone_geometry.zoning.arrangement import MOST_CURVES

MOST_BYTES = 50_000_000
_SURVEY_FOOT = 1200 / 3937
# By $INSUNITS from 1: inch to kilometre, microinch to yard, ångström to parsec, and survey units.
_METRES_BY_UNIT = (
    *(0.0254, 0.3048, 1609.344, 1e-3, 1e-2, 1.0, 1e3, 2.54e-8, 2.54e-5, 0.9144),
    *(1e-10, 1e-9, 1e-6, 0.1, 10.0, 100.0, 1e9, 1.495978707e11, 9.4607304726e15, 3.0856775815e16),
    *(_SURVEY_FOOT, _SURVEY_FOOT / 12, 3 * _SURVEY_FOOT, 5280 * _SURVEY_FOOT),
)
_FILLS = ("HATCH", "MPOLYGON")
_DASHED = "dashed strokes, which may be centre lines or hidden edges, are read as solid"
_UNBOUNDED = "hatches whose outline is not drawn are left out"
_TOO_MANY = f"more than {MOST_CURVES:,} segments and arcs, which is the limit"


class Reading(NamedTuple):
    """How a scene asks for a drawing. `join_within` is in metres."""

    metres_per_unit: float
    layer: str | None = None
    facing: str | None = None
    join_within: float | None = None
    curve_tolerance: float = CURVE_TOLERANCE
    centre_lines: bool = False


def read_dxf(path: Path, asked: Reading) -> tuple[Shape, list[str]]:
    """The shape on a layer, or on all of them, and any warnings."""
    import_extra("ezdxf", "dxf", "reading a DXF drawing")
    content = read_bytes(path, MOST_BYTES)
    with in_file(path):
        try:
            drawing, declares_units = _open(path, content)
            viewer = Viewer(drawing, asked.layer)
            contents = viewer.look(drawing.modelspace())
            if contents.strokes > MOST_CURVES:
                raise InputError(f"has {_TOO_MANY}")
            strokes, assumed = _strokes(contents, asked)
        except InputError:
            raise
        except Exception as error:  # a damaged file makes ezdxf raise almost anything
            raise InputError(f"cannot be read as a DXF drawing ({error or type(error).__name__})") from error
        notes = [
            f"strokes {cause} are left out: {count}" for cause, count in contents.hidden.items()
        ] + assumed
        if not strokes:
            layers = ", ".join(sorted(map(repr, viewer.layers_in_use))) or "none"
            where = "" if asked.layer is None else f" on the layer {asked.layer!r}"
            raise InputError(
                "; ".join([f"has nothing drawn{where}", *notes, f"the layers in use are {layers}"])
            )
        shape, mended = outline([stroke.curves for stroke in strokes], asked.join_within, asked.facing)
    if asked.layer is not None and viewer.is_hidden(asked.layer):
        notes.append(f"the layer {asked.layer!r} is hidden, and is read since it was asked for")
    units = _of_units(drawing.header.get("$INSUNITS", 0) if declares_units else 0, asked.metres_per_unit)
    warnings = [f"{path.name} {note}" for note in units] + [f"{path.name}: {note}" for note in notes + mended]
    return replace(shape, deviation=max(stroke.deviation for stroke in strokes)), warnings


def _open(path: Path, content: bytes) -> tuple[Any, bool]:
    """The drawing, and whether the file itself names a unit; ezdxf makes one up if it does not."""
    from ezdxf.filemanagement import dxf_stream_info, read, readfile

    if content.startswith(b"AutoCAD Binary DXF"):
        return readfile(path), b"$INSUNITS" in content
    if re.match(rb"AC1\d\d\d", content):
        raise InputError("is a DWG drawing; save it as DXF")
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        declared = dxf_stream_info(io.StringIO(content.decode("latin-1"), newline=None)).encoding
        text = content.decode(declared, errors="replace")
    text = "\n".join(line.rstrip() for line in io.StringIO(text, newline=None)).strip("\x1a\0 \n")
    # Small writers leave out the last line. A file that stops within a section has lost some of the drawing.
    if not (text.endswith("ENDSEC") and "ENTITIES" in text) and not re.search(r"\n *EOF\b", text):
        raise InputError("cannot be read as a DXF drawing: it is cut short, or is another kind of file")
    return read(io.StringIO(text + "\n0\nEOF\n")), "$INSUNITS" in text


def _strokes(contents: Contents, asked: Reading) -> tuple[list[Fitted], list[str]]:
    from ezdxf.math import Matrix44

    strokes, fills, count = [], [], 0
    assumed: Counter[str] = Counter()
    for drawn, matrix in contents.placed(Matrix44.scale(asked.metres_per_unit)):
        plan = Plan(matrix, asked.curve_tolerance, asked.centre_lines)
        if drawn.entity.dxftype() in _FILLS:
            fills.append(_corners_of(drawn.entity, plan))
            continue
        try:
            strokes.append(plan.stroke(drawn.entity))
        except (ValueError, ArithmeticError) as error:
            raise InputError(f"{_named(drawn, matrix)} {_reason(error)}") from None
        assumed.update({*plan.notes, *[_DASHED] * drawn.is_dashed})
        if (count := count + len(strokes[-1].curves)) > MOST_CURVES:
            raise InputError(
                f"makes {_TOO_MANY}; a greater curve_tolerance makes fewer of its ellipses and splines"
            )
    if fills and strokes:
        curves = measure.join([stroke.curves for stroke in strokes])
        curves = curves[measure.lengths(curves) > 0]
        near = 1e-3 * measure.lengths(curves).max(initial=0.0)
        assumed[_UNBOUNDED] = sum(
            any(measure.distances(curves, point).min(initial=np.inf) > near for point in corners)
            for corners in fills
        )
    return strokes, [f"{note}: {times}" for note, times in (+assumed).items()]


def _corners_of(hatch: Any, plan: Plan) -> measure.Points:
    """One point of the outermost boundary of a hatch. The others may only keep it clear of text."""
    from ezdxf.path import from_hatch

    starts = [path.start for path in from_hatch(hatch)][:1]
    return plan.points(starts) if starts else np.empty(0, complex)


def _named(drawn: Drawn, matrix: Any) -> str:
    from ezdxf import bbox

    name = f"the {drawn.entity.dxftype()} on layer {drawn.layer!r}"
    try:
        x, y, _ = matrix.transform(bbox.extents([drawn.entity], fast=True).center)
    except Exception:  # not all that is refused can be measured
        return name
    return f"{name}, near {describe_point(complex(x, y))} m," if math.isfinite(x + y) else name


def _reason(error: Exception) -> str:
    return error.reason if isinstance(error, InputError) else f"is damaged ({error})"


def _of_units(code: int, metres_per_unit: float) -> list[str]:
    if not 1 <= code <= len(_METRES_BY_UNIT) or math.isclose(
        _METRES_BY_UNIT[code - 1], metres_per_unit, rel_tol=1e-5
    ):
        return []
    declared = _METRES_BY_UNIT[code - 1]
    return [
        f"declares a unit of {declared:g} m, but is read in the scene's length_unit, {metres_per_unit:g} m"
    ]
