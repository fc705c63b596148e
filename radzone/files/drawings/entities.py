"""One DXF entity as curves in metres, seen from above."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from radzone_geometry import curves as measure
from radzone_geometry.curves import TURN, Points, Reals
from radzone_geometry.errors import InputError
from radzone_geometry.shapes import LARGEST_COORDINATE
from radzone_geometry.smooth import Fitted, elliptic_arc, tangent_arcs

SLOPING = "strokes that slope out of the x-y plane are read as seen from above"
FIT_POINTS = (
    "splines that give only fit points are rebuilt through them, as drawing programs may do otherwise"
)
_LEVEL = 1e-6  # of an entity's size
_HAIRLINE = 1e-4  # likewise; a narrower polyline's width is only its pen's
_FLATTEST_BULGE = 1e-8  # any flatter, and an arc's centre is too far off to place its ends
_SPLINE_FIT, _CONTROL_POINT = 4, 16  # flags of an old polyline, and of its vertices


class Plan:
    """The view from above of entities that `matrix` places. `notes` gathers what was assumed."""

    def __init__(self, matrix: Any, tolerance: float, centre_lines: bool) -> None:
        self._matrix, self._tolerance, self._centre_lines = matrix, tolerance, centre_lines
        self.notes: list[str] = []

    def stroke(self, entity: Any) -> Fitted:
        readers: dict[str, Callable[[Any], Fitted]] = {
            "LINE": lambda line: self._through([line.dxf.start, line.dxf.end]),
            "CIRCLE": self._circle,
            "ARC": self._circle,
            "ELLIPSE": self._ellipse,
            "LWPOLYLINE": self._light_polyline,
            "POLYLINE": self._old_polyline,
            "SPLINE": self._spline,
        }
        if entity.dxftype() not in readers:
            raise InputError("is no outline; redraw it with lines, arcs, polylines, ellipses or splines")
        return readers[entity.dxftype()](entity)

    def points(self, vertices: Any) -> Points:
        x, y, z = (
            np.array([vertex.xyz for vertex in self._matrix.transform_vertices(vertices)]).reshape(-1, 3).T
        )
        if not len(x) or not (np.abs([x, y, z]) <= LARGEST_COORDINATE).all():
            raise InputError("has no points, or one that is not finite")
        if np.ptp(z) > _LEVEL * math.hypot(np.ptp(x), np.ptp(y)):
            self.notes.append(SLOPING)
        return np.asarray(x + 1j * y)

    def _axes(self, *directions: Any) -> tuple[complex, complex]:
        first, second = (self._matrix.transform_direction(each) for each in directions)
        if not math.isfinite(first.magnitude + second.magnitude):
            raise InputError("has a size that is not finite")
        if any(abs(axis.z) > _LEVEL * axis.magnitude for axis in (first, second)):
            raise InputError("does not lie in the x-y plane")
        return complex(first.x, first.y), complex(second.x, second.y)

    def _through(self, vertices: Any) -> Fitted:
        points = self.points(vertices)
        return Fitted(
            measure.segments(points[:-1], points[1:]) if len(points) > 1 else measure.segments(points, points)
        )

    def _circle(self, entity: Any) -> Fitted:
        """A circle faces out, and so does an arc, if nothing else decides."""
        data, frame = entity.dxf, entity.ocs()
        axes = self._axes(frame.ux * abs(data.radius), frame.uy * abs(data.radius))
        ends = (data.start_angle, data.end_angle) if entity.dxftype() == "ARC" else (0.0, 360.0)
        return self._clockwise(frame.to_wcs(data.center), axes, *map(math.radians, ends))

    def _ellipse(self, entity: Any) -> Fitted:
        data = entity.dxf
        axes = self._axes(data.major_axis, entity.minor_axis)
        return self._clockwise(data.center, axes, data.start_param, data.end_param)

    def _clockwise(self, center: Any, axes: tuple[complex, complex], start: float, end: float) -> Fitted:
        if not math.isfinite(start + end):
            raise InputError("has an angle that is not finite")
        # A whole turn is often written with few digits, and may then be a little over.
        sweep = TURN if -1e-9 <= abs(end - start) - TURN <= 1e-4 else (end - start) % TURN
        if (axes[1] * axes[0].conjugate()).imag > 0:
            start, sweep = start + sweep, -sweep
        middle = complex(self.points([center])[0])
        if not sweep or not axes[0]:
            point = middle + axes[0] * math.cos(start) + axes[1] * math.sin(start)
            return Fitted(measure.segments(point, point))
        return elliptic_arc(middle, axes, start, sweep, self._tolerance)

    def _light_polyline(self, entity: Any) -> Fitted:
        *_, starts, ends, bulges = np.array(entity.get_points("xyseb")).reshape(-1, 5).T
        width = np.abs([entity.dxf.const_width, *starts, *ends]).max()
        return self._bulging(entity, list(entity.vertices_in_wcs()), bulges, width)

    def _old_polyline(self, entity: Any) -> Fitted:
        if entity.is_polygon_mesh or entity.is_poly_face_mesh:
            raise InputError("is a mesh in three dimensions; draw its section")
        kept = entity.vertices
        if entity.dxf.flags & _SPLINE_FIT:
            kept = [vertex for vertex in kept if not vertex.dxf.flags & _CONTROL_POINT]
        places = [vertex.dxf.location for vertex in kept]
        if entity.is_3d_polyline:
            return self._through(places + places[:1] * entity.is_closed)
        usual = max(abs(entity.dxf.default_start_width), abs(entity.dxf.default_end_width))
        widths = [abs(vertex.dxf.get(f"{end}_width", usual)) for vertex in kept for end in ("start", "end")]
        places = [entity.ocs().to_wcs(place.replace(z=entity.dxf.elevation.z)) for place in places]
        return self._bulging(
            entity, places, np.array([vertex.dxf.bulge for vertex in kept]), max(widths, default=0)
        )

    def _bulging(self, entity: Any, places: list[Any], bulges: Reals, width: float) -> Fitted:
        a, b = self._axes(entity.ocs().ux, entity.ocs().uy)
        chords = self._through(places + places[:1] * entity.is_closed).curves
        if not np.isfinite(bulges).all():
            raise InputError("has a bulge that is not finite")
        if width * abs(a) > _HAIRLINE * measure.lengths(chords).sum() / 2 and not self._centre_lines:
            raise InputError(
                f"is a band {width * abs(a):.3g} m wide; draw its edges, or set dxf.centre_lines = true"
            )
        bulges = bulges[: len(chords)] * (measure.lengths(chords) > 0)
        sweeps = 4 * np.arctan(np.where(np.abs(bulges) < _FLATTEST_BULGE, 0.0, bulges))
        first, last = measure.first_points(chords), measure.last_points(chords)
        for sense in 1, -1:
            if abs(b - sense * 1j * a) <= 1e-12 * abs(a):
                return Fitted(measure.arcs_between(first, last, sense * sweeps))
        parts = [
            self._stretched(start, stop, sweep, a, b) if sweep else Fitted(measure.segments(start, stop))
            for start, stop, sweep in zip(first, last, sweeps, strict=True)
        ]
        return Fitted(measure.join([part.curves for part in parts]), max(part.deviation for part in parts))

    def _stretched(self, first: complex, last: complex, sweep: float, a: complex, b: complex) -> Fitted:
        """The bulge of a polyline whose own axes appear as a and b."""
        x, y = np.linalg.solve(
            [[a.real, b.real], [a.imag, b.imag]], [(last - first).real, (last - first).imag]
        )
        arc = measure.arcs_between(np.zeros(1, complex), np.array([x + 1j * y]), np.array([sweep]))[0]
        axes = a * arc["radius"], b * arc["radius"]
        return elliptic_arc(first + a * arc["cx"] + b * arc["cy"], axes, arc["start"], sweep, self._tolerance)

    def _spline(self, entity: Any) -> Fitted:
        from scipy.interpolate import BSpline

        if not entity.control_point_count():
            self.notes.append(FIT_POINTS)
            if entity.closed and entity.fit_point_count():
                raise InputError("is closed and gives only fit points; save it with its control points")
        controls, weights, knots, degree = _basis(entity)
        points = self.points(controls)
        if not (weights > 0).all():
            raise InputError("has a weight that is not positive")
        above, below = (BSpline(knots, each, degree) for each in ((points - points[0]) * weights, weights))
        fitted = tangent_arcs(
            lambda t: points[0] + above(t) / below(t),
            lambda t: above(t, 1) * below(t) - above(t) * below(t, 1),
            np.unique(knots[degree : len(knots) - degree]),
            self._tolerance,
        )
        gap = abs(measure.first_points(fitted.curves)[0] - measure.last_points(fitted.curves)[-1])
        if entity.closed and gap > 0.01 * measure.lengths(fitted.curves).sum():
            raise InputError("is marked as closed, but its ends do not meet; save it from another program")
        return fitted


def _basis(entity: Any) -> tuple[list[Any], Reals, Reals, int]:
    """A spline's control points, weights, knots and degree. One period of a periodic one is wrapped round."""
    controls, knots, degree = list(entity.control_points), np.array(entity.knots), entity.dxf.degree
    if not (entity.closed and len(knots) == len(controls) + 1 > degree):
        spline = entity.construction_tool()
        weights = np.array(spline.weights() or np.ones(spline.count))
        return list(spline.control_points), weights, np.array(spline.knots()), spline.degree
    period, own = knots[-1] - knots[0], list(entity.weights) or [1.0] * len(controls)
    knots = np.concatenate([knots[-degree - 1 : -1] - period, knots, knots[1 : degree + 1] + period])
    return controls + controls[:degree], np.array(own + own[:degree]), knots, degree
