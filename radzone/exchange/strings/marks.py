"""The marks of a plan: where each stands, which way it looks, and the loop that measures them."""

from typing import NamedTuple

import numpy as np

from radzone.exchange.compiling import compiled, inlined, kernel
from radzone.exchange.strings.directions import pseudo_angle_of, turn_between, wrap
from radzone.exchange.strings.horizon import HINTS
from radzone.exchange.strings.records import (
    ENTRY,
    LEFT,
    PIECE,
    RIGHT,
    SEALED,
    SPAN,
    STATE,
    Horizon,
    Plan,
    Record,
    Viewer,
    Workspace,
)
from radzone.exchange.strings.tally import tally_inside, tally_outside, tally_wedge
from radzone.exchange.strings.view import add_patch, look
from radzone_geometry.records import Records

NO_MARK, WEDGE, INSIDE_TANGENT, OUTSIDE_TANGENT = range(4)
_MARKS_PER_SITE = 4  # a patch has a border and a tangent, on each of two faces
_MOST_ENTRIES_PER_PIECE = 12  # two borders and two tangents add at most 11 for each piece that a view holds


class Mark(NamedTuple):
    """A viewer whose rays turn from `lo` to `hi`. It lies on the first `faces` pieces of `own`."""

    kind: int
    x: float
    y: float
    radius: float
    edge: int
    lo: float
    hi: float
    faces: int


@kernel
def measure_sites(plan: Plan, first: int, last: int) -> tuple[Records, float]:
    """The entries of the marks at a run of sites, and their checksum. Sites are corners, then patches.

    Each strip is bounded twice, with opposite signs, so the checksums of all sites sum to 0 only if the
    marks agree on what is visible.
    """
    room = 256 + 2 * len(plan.edges)
    for edge in plan.edges:
        room = max(room, edge.patches + 1)
    state = np.zeros(1, STATE)
    work = _workspace(room, 128 * (last - first), len(plan.tree), state, np.empty(0, ENTRY))
    site = first
    while site < last:
        entries, checksum = state[0].entries, state[0].checksum
        for which in range(_MARKS_PER_SITE):
            mark = _mark_at(plan.edges, plan.patches, plan.corners, work.own, site, which)
            if mark.kind != NO_MARK:
                _measure(plan, work, mark)
        if state[0].buffer_full:
            state[0].entries, state[0].checksum, state[0].buffer_full = entries, checksum, False
            room *= 4
        else:
            site += 1
        if state[0].entries + _MOST_ENTRIES_PER_PIECE * room > len(work.entries) or room > len(work.own):
            work = _workspace(room, state[0].entries, len(plan.tree), state, work.entries)
    return _copy_of(work.entries, state[0].entries, 0), state[0].checksum


@kernel
def _workspace(room: int, expected: int, nodes: int, state: Records, kept: Records) -> Workspace:
    """Room for `room` pieces in a view, and for `expected` more entries and the most that a site can add."""
    entries = _copy_of(kept, state[0].entries, expected + _MOST_ENTRIES_PER_PIECE * room)
    horizon = Horizon(np.empty(room, SPAN), np.empty(HINTS + 1, np.int64), np.empty(2), state)
    ahead, behind, own = np.empty(room, PIECE), np.empty(room, PIECE), np.empty(room, PIECE)
    return Workspace(horizon, ahead, behind, own, entries, np.empty(8), np.empty(nodes + 1, np.int64))


@kernel
def _copy_of(entries: Records, count: int, spare: int) -> Records:
    copy = np.empty(count + spare, ENTRY)
    for index in range(count):
        copy[index] = entries[index]
    return copy


@compiled
def _measure(plan: Plan, work: Workspace, mark: Mark) -> None:
    sink, own = (work.entries, work.horizon.state[0]), work.own[: mark.faces]
    if mark.kind == INSIDE_TANGENT:
        tally_inside(sink, mark.radius, own, mark.lo, mark.hi)
        return
    ahead = behind = 0
    # One call serves both ways, which keeps the compiler from making a copy of `look` for each.
    for backward in range(1 if mark.kind == WEDGE else 2):
        viewer = Viewer(mark.x, mark.y, -mark.radius if backward else mark.radius, mark.edge, plan.tolerance)
        view = work.behind if backward else work.ahead
        count = look(plan, work, viewer, mark.lo + 2.0 * backward, mark.hi + 2.0 * backward, view)
        ahead, behind = (ahead, count) if backward else (count, behind)
    if mark.kind == WEDGE:
        tally_wedge(sink, own, work.ahead[:ahead], mark.lo, mark.hi)
    else:
        tally_outside(sink, mark.radius, own, work.ahead[:ahead], work.behind[:behind], mark.lo, mark.hi)


@compiled
def _mark_at(edges: Records, patches: Records, corners: Records, own: Records, site: int, which: int) -> Mark:
    """One of a site's marks. A patch has the border at its start, and an arc's first has its tangent too."""
    if site < len(corners):
        return _corner(edges, patches, corners[site], own) if which == 0 else _no_mark()
    index, side = site - len(corners), which % 2
    edge = edges[patches[index].edge]
    is_first = index == edge.first_patch
    if edge.left_sealed if side == LEFT else edge.right_sealed:
        return _no_mark()
    if which >= 2:
        return _tangent(edge, patches, side, own) if is_first and edge.radius > 0.0 else _no_mark()
    if is_first and not (edge.closed and edge.patches > 1):
        return _no_mark()
    return _border(
        edge, patches[index + edge.patches - 1 if is_first else index - 1], patches[index], side, own
    )


@inlined
def _no_mark() -> Mark:
    return Mark(NO_MARK, 0.0, 0.0, 0.0, 0, 0.0, 0.0, 0)


@inlined
def _border(edge: Record, before: Record, after: Record, side: int, own: Records) -> Mark:
    """Between two patches lies a wedge of half a turn."""
    viewer = Viewer(after.x, after.y, 0.0, after.edge, 0.0)
    add_patch(own, side, viewer, 0.0, after, side, 0.0)
    add_patch(own, 1 - side, viewer, 0.0, before, side, 0.0)
    lo = _heading(edge, after.position) + 2.0 * side
    return Mark(WEDGE, after.x, after.y, 0.0, after.edge, lo, lo + 2.0, 2)


@inlined
def _corner(edges: Records, patches: Records, corner: Record, own: Records) -> Mark:
    x, y, lo = _leave_end(edges, patches, corner.first, LEFT, own)
    _, _, hi = _leave_end(edges, patches, corner.second, RIGHT, own)
    if own[0].zone == SEALED:
        return _no_mark()
    return Mark(WEDGE, x, y, 0.0, corner.first // 2, lo, lo + turn_between(lo, hi, corner.opening), 2)


@inlined
def _leave_end(
    edges: Records, patches: Records, end: int, side: int, own: Records
) -> tuple[float, float, float]:
    """Where an end is, and the pseudo-angle in which its edge leaves. The face on `side` goes in `own`."""
    edge, backward = edges[end // 2], end % 2
    x, y = (edge.x1, edge.y1) if backward else (edge.x0, edge.y0)
    patch = patches[edge.first_patch + backward * (edge.patches - 1)]
    add_patch(own, side, Viewer(x, y, 0.0, patch.edge, 0.0), 0.0, patch, side ^ backward, 0.0)
    return x, y, _heading(edge, backward * edge.pseudo_sweep) + 2.0 * backward


@inlined
def _tangent(edge: Record, patches: Records, side: int, own: Records) -> Mark:
    """The line that touches an arc and has it on its right, as the point of contact runs along the arc."""
    viewer = Viewer(edge.cx, edge.cy, edge.radius, patches[edge.first_patch].edge, 0.0)
    lo = wrap(edge.pseudo_start - 1.0)
    for place in range(edge.patches):
        index = edge.first_patch + place
        position = patches[index + 1].position if place + 1 < edge.patches else edge.pseudo_sweep
        add_patch(own, place, viewer, lo + position, patches[index], side, 0.0)
    kind = INSIDE_TANGENT if side == LEFT else OUTSIDE_TANGENT
    return Mark(kind, edge.cx, edge.cy, edge.radius, viewer.edge, lo, lo + edge.pseudo_sweep, edge.patches)


@inlined
def _heading(edge: Record, position: float) -> float:
    """The pseudo-angle in which an edge runs at a position along it."""
    if edge.radius > 0.0:
        return wrap(edge.pseudo_start + position + 1.0)
    return pseudo_angle_of(edge.x1 - edge.x0, edge.y1 - edge.y0)
