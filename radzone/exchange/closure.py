"""Checks that view factors account for all radiation, before anything is solved with them."""

import numpy as np

from radzone.constants import Floats
from radzone.exchange.factors import FAULT, NOTICEABLE, ZoneFactors
from radzone.model.scene import Scene, arrangement_of
from radzone_geometry.errors import InputError
from radzone_geometry.zoning.faults import describe_gap


def require_closed(scene: Scene, factors: ZoneFactors) -> list[str]:
    """Refuse a gap in a scene that has no surroundings. One as small as rounding gives a warning."""
    escaping = factors.escaping
    worst = int(escaping.argmax())
    if escaping[worst] <= NOTICEABLE:
        return []
    face = int(factors.face_of_zone[worst])
    place = describe_gap(arrangement_of(scene), face)
    gap = (
        f"{escaping[worst]:.3g} of the radiation of surface {scene.faces[face]!r} leaves through a gap{place}"
    )
    if escaping[worst] <= FAULT:
        return [f"{gap}; it is treated as reflected"]
    remedy = "do not declare the scene closed" if scene.closed else "give the surroundings a temperature"
    raise InputError(
        f"the scene is open: {gap}. Close it, with join_within if it is only rounding, or {remedy}"
    )


def reconcile(scene: Scene, factors: ZoneFactors, tolerance: float) -> ZoneFactors:
    """Supplied view factors made exactly reciprocal, if they are so and add up to 1 within the tolerance."""
    matrix, lengths = factors.matrix, factors.lengths

    def name(zone: int) -> str:
        return repr(scene.faces[factors.face_of_zone[zone]])

    totals = matrix.sum(axis=1) + factors.escaping + factors.blocked
    row = int(np.abs(totals - 1).argmax())
    if abs(totals[row] - 1) > tolerance:
        raise InputError(
            f"the matrix fails closure: the view factors of {name(row)} add up to {totals[row]:.9g}, "
            f"which is not 1 within {tolerance:g}"
        )
    areas = lengths[:, None] * matrix
    mismatch = np.abs(areas - areas.T) / np.maximum.outer(lengths, lengths)
    one, other = divmod(int(mismatch.argmax()), len(lengths))
    if mismatch[one, other] > tolerance:
        raise InputError(
            f"the matrix fails reciprocity: length times view factor is {areas[one, other]:.9g} m from "
            f"{name(one)} to {name(other)}, but {areas[other, one]:.9g} m back"
        )
    error = max(abs(totals[row] - 1), mismatch[one, other])
    warnings = factors.warnings
    if error > NOTICEABLE:
        warnings += (
            f"the matrix meets closure and reciprocity only to {error:.1g}; "
            "each pair of factors is averaged, "
            "and what a row lacks or has too much counts as the surface's view of itself",
        )
    return factors._replace(matrix=_reciprocal(areas, lengths) / lengths[:, None], warnings=warnings)


def _reciprocal(areas: Floats, lengths: Floats) -> Floats:
    """Rounding a factor disturbs the shorter surface's exchange area less, so that one counts for more."""
    weighted = areas / lengths[:, None] ** 2
    return (weighted + weighted.T) / np.add.outer(lengths**-2, lengths**-2)
