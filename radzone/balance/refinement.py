"""A scene's temperatures and heat flows by surface, on one mesh or in the limit of ever finer ones."""

from typing import NamedTuple

import numpy as np

from radzone.balance.corners import corner_temperatures, singular_points
from radzone.balance.scene import ZoneSolution, solve_zones
from radzone.constants import STEFAN_BOLTZMANN, Floats, Ints
from radzone.exchange.extrapolation import CONVERGED, DOUBTFUL, extrapolate
from radzone.exchange.factors import MOST_ZONES, ZoneFactors, zone_factors
from radzone.model.scene import Scene, arrangement_of
from radzone.notices import Progress
from radzone_geometry.zoning.grading import graded_patches
from radzone_geometry.zoning.mesh import Mesh, mesh_by_patch

_MOST_FIRST_ZONES = 1250  # leaves room for two halvings in about a gigabyte
_USUAL_MOST_ZONES = 4000  # beyond which only a doubtful result is refined
_SMALL_FLOW = 0.01  # of the largest: a smaller one is judged against this, since it may be zero


class SurfaceSolution(NamedTuple):
    """By surface: the mean temperature in K, the net radiative heat flow leaving in W/m, and the extremes."""

    temperature: Floats
    heat_flow: Floats
    lowest: Floats
    highest: Floats


class Solution(NamedTuple):
    """`errors` is None unless the zones were refined. The rest is the finest solution, zone by zone."""

    surfaces: SurfaceSolution
    errors: SurfaceSolution | None
    mesh: Mesh | None
    faces: Ints
    zones: ZoneSolution
    warnings: tuple[str, ...] = ()


def surface_of_zone(scene: Scene, face_of_zone: Ints) -> Ints:
    return np.repeat(np.arange(len(scene.surfaces)), [len(each.faces) for each in scene.surfaces])[
        face_of_zone
    ]


def solve_once(
    scene: Scene,
    factors: ZoneFactors,
    mesh: Mesh | None,
    coarser: Solution | None = None,
    *,
    in_corners: bool = False,
) -> Solution:
    exchange, faces, zone_lengths = factors.exchange(), factors.face_of_zone, factors.lengths
    del factors  # its matrix may take half a gigabyte
    zones = solve_zones(
        scene, exchange, faces, zone_lengths, coarser.surfaces.temperature if coarser else None
    )
    surface = surface_of_zone(scene, faces)
    lengths = np.bincount(surface, zone_lengths)
    temperature = np.bincount(surface, zone_lengths * zones.temperature) / lengths
    heat_flow = np.bincount(surface, zone_lengths * zones.flux).astype(float)
    for index, each in enumerate(scene.surfaces):  # what was given comes back without the rounding of a sum
        temperature[index] = temperature[index] if each.temperature is None else each.temperature
        heat_flow[index] = heat_flow[index] if each.flux is None else each.flux * lengths[index]
    starts = np.flatnonzero(np.diff(surface, prepend=-1))
    lowest, highest = (extreme.reduceat(zones.temperature, starts) for extreme in (np.minimum, np.maximum))
    if in_corners and mesh is not None and any(each.temperature is None for each in scene.surfaces):
        corners = corner_temperatures(scene, mesh, exchange, zones)
        np.minimum.at(lowest, surface[corners.zone], corners.temperature)
        np.maximum.at(highest, surface[corners.zone], corners.temperature)
    return Solution(SurfaceSolution(temperature, heat_flow, lowest, highest), None, mesh, faces, zones)


def solve_mesh(
    scene: Scene, mesh: Mesh, coarser: Solution, threads: int, *, in_corners: bool = False
) -> Solution:
    return solve_once(
        scene,
        zone_factors(arrangement_of(scene), mesh, threads, rough_grazing=True),
        mesh,
        coarser,
        in_corners=in_corners,
    )


def solve_converged(scene: Scene, one_zone: Solution, threads: int, progress: Progress) -> Solution:
    """Halve graded zones until the extrapolated results settle, or the zones reach their limit."""
    arrangement = arrangement_of(scene)
    mesh = mesh_by_patch(arrangement, graded_patches(arrangement, _MOST_FIRST_ZONES))
    levels: list[Solution] = []
    is_singular = bool(singular_points(scene))
    while True:
        count = len(mesh.lengths)
        progress(count**2, (count * 2 ** max(2 - len(levels), 1)) ** 2)
        levels.append(solve_mesh(scene, mesh, levels[-1] if levels else one_zone, threads, in_corners=True))
        result = _extrapolated(levels)
        error = _relative_error(result, mesh)
        most = MOST_ZONES if error > DOUBTFUL else _USUAL_MOST_ZONES
        # Near a singular point, finer zones gain next to nothing.
        if error <= CONVERGED or 2 * count > (_MOST_FIRST_ZONES if is_singular and len(levels) > 2 else most):
            break
        mesh = mesh_by_patch(arrangement, mesh.patches.divided(2))
    if error <= DOUBTFUL:
        return result
    doubt = (
        f"may be off by {100 * error:.2g} %" if np.isfinite(error) else "could not be checked for convergence"
    )
    cause = f"the scene has {count:,} zones, and the limit is {MOST_ZONES:,}"
    return result._replace(
        warnings=(f"the results {doubt}: {'a point is singular' if is_singular else cause}",)
    )


def _extrapolated(levels: list[Solution]) -> Solution:
    if len(levels) < 3:
        return levels[-1]
    limit, error = extrapolate(*(np.array(level.surfaces) for level in levels[-3:]))
    return levels[-1]._replace(surfaces=SurfaceSolution(*limit), errors=SurfaceSolution(*error))


def _relative_error(solution: Solution, mesh: Mesh) -> float:
    if solution.errors is None:
        return np.inf
    temperature, heat_flow = np.abs(np.nan_to_num(solution.surfaces[:2]))
    rounding = 1e-9 * STEFAN_BOLTZMANN * temperature.max() ** 4 * mesh.lengths.min()
    scales = [
        np.maximum(temperature, 1.0),
        np.maximum(heat_flow, max(_SMALL_FLOW * heat_flow.max(), rounding, 1e-300)),
    ]
    return float(np.max(np.nan_to_num(solution.errors[:2]) / scales))
