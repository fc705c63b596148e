"""A shape from the loose strokes of a drawing, whose directions mean nothing.

The strokes are cleaned and joined first. Only then is it decided which way they face.
"""

import numpy as np
import shapely

from radzone_geometry import curves as measure
from radzone_geometry.cleaning import Chain, chains_of, walk, without_overlaps
from radzone_geometry.errors import InputError
from radzone_geometry.records import Records
from radzone_geometry.shapes import BODY_FACINGS, LINE_FACINGS, Shape, describe_point

# Shares of the drawing's size. Up to the first two, a difference is rounding and is not worth a word.
_EXACT, _ROUNDING = 1e-9, 1e-6
_MENDED = 1e-4  # an outline is closed across such a gap, unless `join_within` says otherwise
# Shares of an outline's length: a gap that is worth a warning, and one too narrow to be meant as an opening.
_NEARLY_CLOSED, _SURELY_CLOSED = 0.02, 1e-3
_POINTS_ROUND_A_CIRCLE = 512


def outline(
    strokes: list[Records], join_within: float | None = None, facing: str | None = None
) -> tuple[Shape, list[str]]:
    """The shape, and what was dropped or joined. Loops face out, and those inside another into their hole.

    An open chain runs the way of its first stroke. One that nearly closes faces as a loop would, if `facing`
    is that of a body, or if it is None and the gap is very narrow.
    """
    size = _size(measure.join(strokes))
    strokes, notes = _with_length(strokes, _EXACT * size)
    loosest = _MENDED * size if join_within is None else max(join_within, _EXACT * size)
    tightest = min(_ROUNDING * size, loosest)
    loops, rest = _closed_strokes(strokes, tightest, loosest)
    # Each outline is joined with the least tolerance that closes it, so that fine detail elsewhere is safe.
    for tolerance in np.unique([_EXACT * size, *np.geomspace(tightest, loosest, 3)]):
        rest = without_overlaps(rest, tolerance, _curves_of(loops))
        found = chains_of(without_overlaps(rest, tolerance), tolerance)
        found = [chain for chain in found if chain.is_closed and not _is_sliver(chain.curves, loosest)]
        loops, rest = loops + found, without_overlaps(rest, 3 * tolerance, _curves_of(found))
    tolerance = tightest if join_within is None else loosest
    chains = loops + chains_of(without_overlaps(rest, tolerance), tolerance)
    if not chains:
        raise InputError("has nothing left once its ends are joined; give a smaller join_within")
    notes += _what_was_mended(strokes, chains, size)
    paths, is_loop, gaps = _across_gaps(chains, facing)
    facings = BODY_FACINGS if all(chain.is_closed for chain in chains) else (*LINE_FACINGS, *BODY_FACINGS)
    lines = [path for path, closes in zip(paths, is_loop, strict=True) if not closes]
    bodies = _facing_out([path for path, closes in zip(paths, is_loop, strict=True) if closes])
    return Shape(measure.join(lines + bodies), facings), notes + gaps


def _size(curves: Records) -> float:
    left, bottom, right, top = measure.bounds(curves)
    return float(np.hypot(right.max() - left.min(), top.max() - bottom.min()))


def _curves_of(chains: list[Chain]) -> Records:
    return measure.join([measure.segments([], []), *(chain.curves for chain in chains)])


def _place(curves: Records, fraction: float = 0.0) -> str:
    return describe_point(complex(measure.points_at(curves[:1], fraction)[0])) + " m"


def _with_length(strokes: list[Records], least: float) -> tuple[list[Records], list[str]]:
    """Drawing programs often repeat a vertex, so only a whole stroke of no length is worth a word."""
    kept = [stroke[measure.lengths(stroke) > least] for stroke in strokes]
    empty = [stroke for stroke, left in zip(strokes, kept, strict=True) if not len(left)]
    if len(empty) == len(strokes):
        raise InputError(f"has only strokes of zero length, as at {_place(empty[0])}")
    notes = (
        [f"strokes of zero length are left out: {len(empty)}, the first at {_place(empty[0])}"]
        if empty
        else []
    )
    return [stroke for stroke in kept if len(stroke)], notes


def _is_sliver(loop: Records, width: float) -> bool:
    """As a stroke and its slightly misplaced copy make."""
    length = measure.lengths(loop).sum()
    return bool(2 * abs(_area(loop)) / length < min(width, 1e-3 * length))


def _area(loop: Records) -> float:
    return float(measure.areas(measure.moved(loop, -measure.first_points(loop)[0])).sum())


def _closed_strokes(strokes: list[Records], tolerance: float, width: float) -> tuple[list[Chain], Records]:
    """Those that close by themselves are loops, whatever touches them. Of two that are alike, one is kept."""
    closed: list[Records] = []
    rest = [measure.segments([], [])]
    for stroke in strokes:
        gap = abs(measure.first_points(stroke[:1]) - measure.last_points(stroke[-1:]))[0]
        is_loop = gap <= tolerance / 1000 and not _is_sliver(stroke, width)
        (closed if is_loop else rest).append(stroke)
    boxes = [measure.bounds(stroke) for stroke in closed]
    spans = np.array([(*box[:2].min(axis=1), *box[2:].max(axis=1)) for box in boxes]).reshape(-1, 4)
    corners = np.asarray(shapely.points(spans[:, :2]))
    later, earlier = shapely.STRtree(corners).query(corners, predicate="dwithin", distance=2 * width)
    is_alike = (earlier < later) & (np.abs(spans[later] - spans[earlier]).max(axis=1) <= width)
    copies: set[int] = set()
    for one, other in zip(later[is_alike].tolist(), earlier[is_alike].tolist(), strict=True):
        near = min(width, _MENDED * _size(closed[one]))
        if one not in copies and not len(without_overlaps(closed[one], max(near, tolerance), closed[other])):
            copies.add(one)
    return [Chain(stroke, True) for index, stroke in enumerate(closed) if index not in copies], measure.join(
        rest
    )


def _what_was_mended(strokes: list[Records], chains: list[Chain], size: float) -> list[str]:
    notes, worst = [], max(chains, key=lambda chain: chain.moved)
    if worst.moved > _ROUNDING * size:
        notes.append(
            f"ends that miss each other by up to {worst.moved:.2g} m are joined, "
            f"the worst at {describe_point(worst.place)} m"
        )
    drawn, kept = measure.join(strokes), _curves_of(chains)
    dropped = measure.lengths(drawn).sum() - measure.lengths(kept).sum()
    if dropped > 2 * len(drawn) * worst.moved + _ROUNDING * size:
        notes.append(f"strokes that lie along others are counted once, which leaves out {dropped:.3g} m")
    return notes


def _across_gaps(chains: list[Chain], facing: str | None) -> tuple[list[Records], list[bool], list[str]]:
    """Paths, and whether each faces as a loop. Open chains whose ends nearly meet are put in one order."""
    paths = [chain.curves for chain in chains if chain.is_closed]
    lines, is_loop = [chain.curves for chain in chains if not chain.is_closed], [True] * len(paths)
    if not lines:
        return paths, is_loop, []
    ends = np.array(
        [(measure.first_points(line)[0], measure.last_points(line)[-1]) for line in lines]
    ).ravel()
    lengths, own = np.array([measure.lengths(line).sum() for line in lines]), np.arange(len(ends))
    partner = _nearest_others(ends)
    gaps = np.abs(ends - ends[partner])
    is_near = (partner[partner] == own) & (gaps > 0) & (gaps <= _NEARLY_CLOSED * lengths.sum())
    notes = []
    for members, is_backward, closes in walk(np.where(is_near, np.minimum(own, partner), own).reshape(-1, 2)):
        its_ends = own.reshape(-1, 2)[members].ravel()
        widest = its_ends[gaps[its_ends].argmax()]
        share = gaps[widest] / lengths[members].sum()
        if closes and share <= _NEARLY_CLOSED:
            notes.append(
                f"an outline nearly closes, but is left open by {gaps[widest]:.2g} m at "
                f"{describe_point(ends[widest])} m; set join_within to close it, or check how it faces"
            )
            if facing in BODY_FACINGS or (facing is None and share <= _SURELY_CLOSED):
                turned = zip(members, is_backward, strict=True)
                paths.append(
                    measure.join([measure.backward(lines[at]) if back else lines[at] for at, back in turned])
                )
                is_loop.append(True)
                continue
        paths, is_loop = paths + [lines[at] for at in members], is_loop + [False] * len(members)
    return paths, is_loop, notes[:1] + [f"{len(notes) - 1} more outlines nearly close"] * (len(notes) > 1)


def _nearest_others(points: measure.Points) -> Records:
    from scipy.spatial import KDTree

    places = np.column_stack([points.real, points.imag])
    two = np.asarray(KDTree(places).query(places, k=2)[1])
    return np.where(two[:, 0] == np.arange(len(points)), two[:, 1], two[:, 0])


def _facing_out(loops: list[Records]) -> list[Records]:
    polygons = np.array([_polygon(loop) for loop in loops], dtype=object)
    inner, outer = shapely.STRtree(polygons).query(shapely.point_on_surface(polygons), predicate="within")
    depths = np.bincount(inner, shapely.area(polygons[outer]) > shapely.area(polygons[inner]), len(loops))
    return [
        measure.backward(loop) if (_area(loop) > 0) != bool(depth % 2) else loop
        for loop, depth in zip(loops, depths, strict=True)
    ]


def _polygon(loop: Records) -> shapely.Geometry:
    """Close enough to the loop to tell what lies inside it."""
    counts = 2 + (np.abs(loop["sweep"]) / measure.TURN * _POINTS_ROUND_A_CIRCLE).astype(int)
    source = np.repeat(np.arange(len(loop)), counts)
    place = np.arange(len(source)) - (np.cumsum(counts) - counts)[source]
    points = measure.points_at(loop[source], place / counts[source])
    return shapely.Polygon(np.column_stack([points.real, points.imag]))
