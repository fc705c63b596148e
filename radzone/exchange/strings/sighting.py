"""The directions in which a mark sees one edge, were nothing in the way."""

import math

from radzone.exchange.compiling import compiled, inlined
from radzone.exchange.strings.directions import NO_STRING, pseudo_angle_of, string_to, unit_vector, wrap
from radzone.exchange.strings.horizon import PROBE, distance_along, is_wanted, paint, stands_on
from radzone.exchange.strings.records import LEFT, RIGHT, Horizon, Plan, Record, Viewer, Workspace
from radzone_geometry.records import Records

MISSED = -1


@inlined
def sight(plan: Plan, work: Workspace, viewer: Viewer, index: int, copy: int) -> None:
    """Paint one copy of an edge on the horizon."""
    if plan.edges[index].radius == 0.0:
        done = _sight_clear_segment(plan, work.horizon, viewer, index, copy)
    else:
        done = _sight_clear_circle(plan, work.horizon, viewer, index, copy)
    if not done:
        _sight_any(plan.edges, plan.period, work.horizon, work.events, viewer, index, copy)


@inlined
def outline(x: float, y: float, radius: float, viewer: Viewer) -> tuple[float, float, float]:
    """The first and last pseudo-angle, and the greatest depth, of a circle at (x, y) clear of the viewer."""
    lo, to_lo = string_to(x, y, viewer.offset + radius, 0.0)
    hi, to_hi = string_to(x, y, viewer.offset - radius, 0.0)
    return lo, hi, max(to_lo, to_hi)


@inlined
def _is_interval(lo: float, hi: float) -> bool:
    """The ends of a thing seen edge on may swap by rounding, which would read as a full turn."""
    return 0.0 < wrap(hi - lo) < 3.0


@inlined
def _is_sealed(edge: Record, side: int) -> bool:
    return bool(edge.left_sealed if side == LEFT else edge.right_sealed)


@inlined
def _sight_clear_segment(plan: Plan, horizon: Horizon, viewer: Viewer, index: int, copy: int) -> bool:
    """A segment whose line does not cut the viewer's circle shows one face, between its two ends."""
    edge = plan.edges[index]
    x0, y0 = (edge.x0 - viewer.x) + copy * plan.period, edge.y0 - viewer.y
    x1, y1 = (edge.x1 - viewer.x) + copy * plan.period, edge.y1 - viewer.y
    area = x0 * y1 - y0 * x1
    if abs(area) < abs(viewer.offset) * edge.length:
        return False
    side = LEFT if area > 0.0 else RIGHT
    if _is_sealed(edge, side) or (index == viewer.edge and copy == 0):
        return True
    pseudo0, length0 = string_to(x0, y0, viewer.offset, viewer.tolerance)
    pseudo1, length1 = string_to(x1, y1, viewer.offset, viewer.tolerance)
    lo, hi = (pseudo0, pseudo1) if side == LEFT else (pseudo1, pseudo0)
    if length0 != NO_STRING and length1 != NO_STRING and _is_interval(lo, hi):
        near = max(abs(area) / edge.length, min(length0, length1) - 0.5 * edge.length) - abs(viewer.offset)
        depths = near, max(length0, length1)
        paint(horizon, plan.edges, plan.period, viewer, (index, side, copy), (lo, hi), depths)
    return True


@inlined
def _sight_clear_circle(plan: Plan, horizon: Horizon, viewer: Viewer, index: int, copy: int) -> bool:
    """A whole circle that stands apart from the viewer shows its outside, between its two tangents."""
    edge = plan.edges[index]
    if not edge.closed:
        return False
    if index == viewer.edge and copy == 0:
        return bool(edge.left_sealed)  # a mark sees its own circle only from within
    x, y = (edge.cx - viewer.x) + copy * plan.period, edge.cy - viewer.y
    near = math.sqrt(x * x + y * y) - edge.radius - abs(viewer.offset)
    if near <= viewer.tolerance:
        return False
    lo, hi, far = outline(x, y, edge.radius, viewer)
    if not edge.right_sealed and _is_interval(lo, hi):
        paint(horizon, plan.edges, plan.period, viewer, (index, RIGHT, copy), (lo, hi), (near, far))
    return True


@compiled
def _sight_any(
    edges: Records, period: float, horizon: Horizon, events: Records, viewer: Viewer, index: int, copy: int
) -> None:
    """The face that a ray meets can change only at a string, so cast one ray between each two strings."""
    edge, shift = edges[index], copy * period
    x, y = (edge.cx - viewer.x) + shift, edge.cy - viewer.y
    distance = math.sqrt(x * x + y * y)
    size = edge.radius if edge.radius > 0.0 else 0.5 * edge.length
    if edge.radius > 0.0 and distance + abs(abs(viewer.offset) - edge.radius) <= 2.0 * viewer.tolerance:
        return  # a tangent never meets its own circle again
    near = distance - size - abs(viewer.offset)
    count = _list_events(edge, shift, viewer, horizon.window, events)
    for event in range(count - 1):
        lo, hi = events[event], events[event + 1]
        if lo == hi or not is_wanted(horizon, lo):
            continue
        ux, uy = unit_vector(lo + PROBE * (hi - lo))
        if edge.radius == 0.0:
            side = _face_of_segment(edge, shift, viewer, ux, uy)
        else:
            side = _face_of_arc(edge, shift, viewer, ux, uy)
        if side != MISSED and not _is_sealed(edge, side):
            far = distance if side == RIGHT and edge.radius > 0.0 else distance + size
            paint(horizon, edges, period, viewer, (index, side, copy), (lo, hi), (near, far))


@inlined
def _list_events(edge: Record, shift: float, viewer: Viewer, window: Records, events: Records) -> int:
    """Sort the pseudo-angles of the strings to an edge among the ends of the horizon and of its window."""
    events[0], events[1] = 0.0, 4.0
    count = _insert(events, _insert(events, 2, window[0]), window[1])
    for x, y, offset in (
        (edge.x0, edge.y0, 0.0),
        (edge.x1, edge.y1, 0.0),
        (edge.cx, edge.cy, edge.radius),
        (edge.cx, edge.cy, -edge.radius),
    ):
        pseudo_angle, length = string_to(
            (x - viewer.x) + shift, y - viewer.y, viewer.offset - offset, viewer.tolerance
        )
        if length != NO_STRING:
            count = _insert(events, count, pseudo_angle)
    return count


@inlined
def _insert(events: Records, count: int, pseudo_angle: float) -> int:
    place = count
    while events[place - 1] > pseudo_angle:
        events[place] = events[place - 1]
        place -= 1
    events[place] = pseudo_angle
    return count + 1


@inlined
def _face_of_segment(edge: Record, shift: float, viewer: Viewer, ux: float, uy: float) -> int:
    across0 = (edge.y0 - viewer.y) * ux - ((edge.x0 - viewer.x) + shift) * uy - viewer.offset
    across1 = (edge.y1 - viewer.y) * ux - ((edge.x1 - viewer.x) + shift) * uy - viewer.offset
    if across0 * across1 >= 0.0 or distance_along(edge, LEFT, shift, viewer, ux, uy) <= 0.0:
        return MISSED
    return LEFT if across0 < 0.0 else RIGHT


@inlined
def _face_of_arc(edge: Record, shift: float, viewer: Viewer, ux: float, uy: float) -> int:
    x, y = (edge.cx - viewer.x) + shift, edge.cy - viewer.y
    if abs(y * ux - x * uy - viewer.offset) >= edge.radius and not stands_on(viewer, x, y, edge.radius):
        return MISSED
    for side in (RIGHT, LEFT):
        distance = distance_along(edge, side, shift, viewer, ux, uy)
        if distance > 0.0 and position_along(edge, shift, viewer, ux, uy, distance) <= edge.pseudo_sweep:
            return side
    return MISSED


@inlined
def position_along(
    edge: Record, shift: float, viewer: Viewer, ux: float, uy: float, distance: float
) -> float:
    """Where on an edge a ray ends after a distance: a pseudo-angle on an arc, a fraction on a segment."""
    x = distance * ux - viewer.offset * uy - ((edge.cx - viewer.x) + shift)
    y = distance * uy + viewer.offset * ux - (edge.cy - viewer.y)
    if edge.radius > 0.0:
        return wrap(pseudo_angle_of(x, y) - edge.pseudo_start)
    fraction: float = 0.5 + (x * (edge.x1 - edge.x0) + y * (edge.y1 - edge.y0)) / edge.length**2
    return fraction
