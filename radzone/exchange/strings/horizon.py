"""The nearest edge in each direction from one mark, built up by painting edges over each other."""

import math

from radzone.exchange.compiling import compiled, inlined
from radzone.exchange.strings.directions import unit_vector
from radzone.exchange.strings.records import LEFT, Horizon, Record, Viewer
from radzone_geometry.records import Records

OPEN = -1  # the edge of a span in which nothing is hit yet
END = -1
HINTS = 32
# Where an interval is probed. A round fraction would meet the points of contact of a symmetric scene.
PROBE = 0.4371982655


@compiled
def clear(horizon: Horizon, lo: float, hi: float) -> None:
    """Open the directions from `lo`, which is under 4, to `hi`, and shut the others."""
    horizon.state[0].spans = 0
    wrapped = min(max(hi - 4.0, 0.0), lo)
    _append(horizon, 0.0, wrapped, math.inf)
    _append(horizon, wrapped, lo, -math.inf)
    _append(horizon, lo, min(hi, 4.0), math.inf)
    _append(horizon, min(hi, 4.0), 4.0, -math.inf)
    horizon.spans[horizon.state[0].spans - 1].next = END
    horizon.window[0] = lo
    horizon.window[1] = hi if hi <= 4.0 else wrapped
    for hint in range(HINTS + 1):
        horizon.hints[hint] = 0


@inlined
def _append(horizon: Horizon, lo: float, hi: float, far: float) -> None:
    """Open spans stop at each axis, so that none holds both sky and ground."""
    while lo < hi:
        index = horizon.state[0].spans
        horizon.state[0].spans += 1
        span = horizon.spans[index]
        span.lo, span.hi, span.far = lo, min(hi, math.floor(lo) + 1.0) if far > 0.0 else hi, far
        span.edge, span.previous, span.next, span.pinned = OPEN, index - 1, index + 1, True
        lo = span.hi


@inlined
def is_wanted(horizon: Horizon, pseudo_angle: float) -> bool:
    lo, hi = horizon.window[0], horizon.window[1]
    return bool(lo <= pseudo_angle < hi if lo < hi else not hi <= pseudo_angle < lo)


@inlined
def find(horizon: Horizon, pseudo_angle: float) -> int:
    """The span that holds a pseudo-angle."""
    hint = int(pseudo_angle * (HINTS / 4.0))
    index: int = horizon.hints[hint]
    while horizon.spans[index].lo > pseudo_angle:
        index = horizon.spans[index].previous
    while horizon.spans[index].hi <= pseudo_angle and horizon.spans[index].next != END:
        index = horizon.spans[index].next
    horizon.hints[hint] = index
    return index


@inlined
def is_hidden(horizon: Horizon, lo: float, hi: float, near: float) -> bool:
    """Whether every ray from `lo` round to `hi` is stopped within `near`."""
    index = find(horizon, lo)
    while horizon.spans[index].far <= near:
        span = horizon.spans[index]
        if lo <= hi <= span.hi:
            return True
        index = span.next
        if index == END:
            index, lo = 0, 0.0
    return False


@inlined
def stands_on(viewer: Viewer, x: float, y: float, radius: float) -> bool:
    """Whether the viewer is a point of the circle whose centre is at (x, y) from it."""
    slack = viewer.tolerance * (2.0 * radius + viewer.tolerance)
    return viewer.offset == 0.0 and abs(x * x + y * y - radius * radius) <= slack


@inlined
def distance_along(edge: Record, side: int, shift: float, viewer: Viewer, ux: float, uy: float) -> float:
    """How far the viewer's ray runs to one face of an edge that it is known to meet."""
    if edge.radius == 0.0:
        x, y = (edge.x0 - viewer.x) + shift, edge.y0 - viewer.y
        run_x, run_y = edge.x1 - edge.x0, edge.y1 - edge.y0
        x, y = x + viewer.offset * uy, y - viewer.offset * ux
        crossing = ux * run_y - uy * run_x
        distance = (x * run_y - y * run_x) / crossing if crossing != 0.0 else x * ux + y * uy
    else:
        x, y = (edge.cx - viewer.x) + shift, edge.cy - viewer.y
        along, across = x * ux + y * uy, y * ux - x * uy - viewer.offset
        half_chord = math.sqrt(max((edge.radius - across) * (edge.radius + across), 0.0))
        if stands_on(viewer, x, y, edge.radius):  # exact, where the root would lose half the digits
            half_chord = abs(along)
        distance = along + (half_chord if side == LEFT else -half_chord)
    return float(distance)


@compiled
def paint(
    horizon: Horizon,
    edges: Records,
    period: float,
    viewer: Viewer,
    face: tuple[int, int, int],
    pseudo_angles: tuple[float, float],
    depths: tuple[float, float],
) -> None:
    """Show a face (edge, side, copy) wherever it is nearest so far, between two pseudo-angles and depths.

    Edges do not cross, so one ray settles which of two is in front wherever they overlap.
    """
    edge, side, copy = face
    lo, hi = pseudo_angles
    near, far = depths
    spans = horizon.spans
    index = find(horizon, lo)
    while True:
        span = spans[index]
        start, stop = max(lo, span.lo), min(hi if lo <= hi else 4.0, span.hi)
        if span.far > near and start < stop:
            in_front = span.edge == OPEN
            if not in_front:
                ux, uy = unit_vector(start + PROBE * (stop - start))
                present = distance_along(edges[span.edge], span.side, span.cell * period, viewer, ux, uy)
                in_front = distance_along(edges[edge], side, copy * period, viewer, ux, uy) < present
            if in_front:
                index = _cover(horizon, index, start, stop, face, far)
        if lo <= hi <= spans[index].hi:
            return
        index = spans[index].next
        if index == END:
            index, lo = 0, 0.0


@inlined
def _cover(horizon: Horizon, index: int, lo: float, hi: float, face: tuple[int, int, int], far: float) -> int:
    """Give part of a span to a face, and return the span that then holds that part."""
    spans = horizon.spans
    if horizon.state[0].spans + 2 > len(spans):
        horizon.state[0].buffer_full = True
        return index
    if lo > spans[index].lo:
        index = _split(horizon, index, lo)
    if hi < spans[index].hi:
        _split(horizon, index, hi)
    span = spans[index]
    span.edge, span.side, span.cell = face
    span.far = far
    if span.pinned:
        return index
    before = spans[span.previous]
    if before.edge != span.edge or before.side != span.side or before.cell != span.cell:
        return index
    before.hi, before.far, before.next = span.hi, max(before.far, far), span.next
    if span.next != END:
        spans[span.next].previous = span.previous
    span.lo = math.inf  # a search that starts from a stale hint steps back to a live span
    merged: int = span.previous
    return merged


@inlined
def _split(horizon: Horizon, index: int, pseudo_angle: float) -> int:
    added: int = horizon.state[0].spans
    horizon.state[0].spans += 1
    span, rest = horizon.spans[index], horizon.spans[added]
    rest.lo, rest.hi, rest.far = pseudo_angle, span.hi, span.far
    rest.edge, rest.side, rest.cell = span.edge, span.side, span.cell
    rest.previous, rest.next, rest.pinned = index, span.next, False
    if span.next != END:
        horizon.spans[span.next].previous = added
    span.hi, span.next = pseudo_angle, added
    return added
