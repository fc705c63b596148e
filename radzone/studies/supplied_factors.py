"""Fitting a saved or user-made matrix of view factors to a scene."""

from typing import Any

import numpy as np

from radzone.constants import Floats
from radzone.exchange.closure import reconcile
from radzone.exchange.factors import ZoneFactors, require_zone_count
from radzone.model.scene import Scene, arrangement_of
from radzone.model.view_factors import ViewFactors, zone_names
from radzone.studies.view_factors import even_factors
from radzone_geometry.errors import InputError, require_share
from radzone_geometry.zoning.mesh import Mesh, split_at_junctions


def fit_factors(
    scene: Scene, given: ViewFactors, tolerance: float, threads: int | None
) -> tuple[Scene, Mesh | None, ZoneFactors]:
    """The matrix in the scene's order, checked for closure and reciprocity, and against any shapes."""
    require_share("matrix_tolerance", tolerance)
    lengths = _array("lengths", given.lengths, (np.size(given.lengths),), np.inf)
    require_zone_count(len(lengths))
    if not (lengths > 0).all():
        raise InputError("must all be greater than 0", "lengths")
    matrix = _array("view_factors", given.matrix, lengths.shape * 2, 1 + tolerance)

    def column(key: str, default: Floats) -> Floats:
        return (
            default
            if getattr(given, key) is None
            else _array(key, getattr(given, key), lengths.shape, 1 + tolerance)
        )

    blocked = column("to_obstructions", 0 * lengths)
    if blocked.any() and scene.has_conditions:
        raise InputError("the matrix loses radiation to obstructions, which have no temperature")
    leaving = column("to_surroundings", np.maximum(1 - matrix.sum(axis=1) - blocked, 0))
    if scene.outside is None and (scene.has_conditions or scene.closed):
        leaving = 0 * leaving  # the rows must then close by themselves
    if given.to_above is None and scene.below != scene.above:
        raise InputError("is missing from the matrix, and the scene's two surroundings differ", "to_above")
    above = column("to_above", leaving) * (leaving > 0)
    if (above > leaving + tolerance).any():
        raise InputError("is part of to_surroundings, and cannot exceed it", "to_above")

    zones = max(len(lengths) // len(scene.faces), 1)
    order = _order(list(given.names), zone_names(scene.faces, zones), len(lengths))
    outside, faces = np.column_stack([leaving - above, above]), np.arange(len(lengths)) // zones
    factors = ZoneFactors(matrix[np.ix_(order, order)], outside[order], blocked[order], lengths[order], faces)
    factors = reconcile(scene, factors, tolerance)
    if not scene.has_shapes:
        return scene, None, factors
    scene, mesh, exact = even_factors(scene, zones, threads)
    if zones > 1 and len(split_at_junctions(arrangement_of(scene), mesh).lengths) > len(lengths):
        factors = factors.noting("some of the matrix's zones run past a junction, and so carry heat round it")
    return scene, mesh, factors.noting(*_differences(scene, factors, exact, tolerance))


def _array(key: str, values: Any, shape: tuple[int, ...], most: float) -> Floats:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if array.shape != shape or array.size == 0:
        raise InputError(f"must hold {' rows of '.join(map(str, shape))} numbers, one for each length", key)
    for place in np.argwhere(~((array >= 0) & (array <= most) & np.isfinite(array)))[:1]:
        where = ", ".join(
            f"{axis} {index + 1}" for axis, index in zip(("row", "column"), place, strict=False)
        )
        raise InputError(f"has {array[tuple(place)]:g} in {where}, which is out of range", key)
    return array


def _order(names: list[str], wanted: list[str], count: int) -> list[int]:
    """Where each of the scene's zones is in the matrix."""
    if count != len(wanted) or len(names) not in (0, count):
        raise InputError(
            f"the matrix has {count} rows and {len(names)} names, but the scene has {len(wanted)} faces"
        )
    places = {name: index for index, name in enumerate(names or wanted)}
    for name in wanted:
        if name not in places:
            stranger = next((other for other in names if other not in wanted), "a name twice")
            raise InputError(f"the matrix has no row for {name!r}, but has {stranger!r}")
    return [places[name] for name in wanted]


def _differences(scene: Scene, given: ZoneFactors, exact: ZoneFactors, tolerance: float) -> tuple[str, ...]:
    stretch = np.abs(given.lengths / exact.lengths - 1)
    zone = int(stretch.argmax())
    if stretch[zone] > max(tolerance, 1e-5):
        raise InputError(
            f"the matrix gives {scene.faces[exact.face_of_zone[zone]]!r} a length of "
            f"{given.lengths[zone]:.6g} m, but its shape makes it {exact.lengths[zone]:.6g} m; "
            "use a matrix of this scene, in metres, or leave the shapes out"
        )
    difference = np.abs(given.matrix - exact.matrix).max()
    if difference <= tolerance:
        return ()
    return (f"the supplied view factors differ by up to {difference:.2g} from those of the scene's shapes",)
