"""Bundles of smooth tubes by the mean angular coefficient (S), the paper's zones (Z) and converged zones.

Results are total exchange areas, reflections included, among a bundle's nodes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from radzone.constants import Floats
from radzone.exchange.areas import Exchange
from radzone.exchange.extrapolation import CONVERGED, extrapolate
from radzone.exchange.planes import BOUNDARY, bundle_nodes
from radzone.exchange.strings.bundles import Sectors, bounded_plan, endless_areas
from radzone.exchange.strings.matrix import exchange_areas, sparse_exchange_areas
from radzone_geometry.bundle import Bundle
from radzone_geometry.errors import InputError
from radzone_geometry.sectors import graded_sectors

MOST_TUBES = 2000  # in a bundle of finite width
_MOST_ENDLESS_ZONES = 2600
_MOST_BOUNDED_ZONES = 40_000
_MOST_SECTORS = 1024

_HALVES = Sectors(0.0, np.arange(2) / 2, np.array([0, 1]))
_QUARTERS = Sectors(math.pi / 4, np.arange(4) / 4, np.array([0, 1, 2, 1]))


class EnvelopeExchanges(NamedTuple):
    """`mean` and `zonal` have the leading axes (bundle, emissivity); `view_factor` is φ₁₂."""

    mean: Exchange
    zonal: Exchange
    view_factor: Floats


class ConvergedExchange(NamedTuple):
    """`exchange` has a leading axis of emissivities. `error` is that of an isothermal loss, as a share."""

    exchange: Exchange
    error: Floats


def envelope_exchanges(bundles: Sequence[Bundle], emissivities: ArrayLike) -> EnvelopeExchanges:
    """Methods S and Z for bundles of one row count. `emissivities` is one list for all, or one for each."""
    rows = bundles[0].rows
    if any(bundle.rows != rows for bundle in bundles):
        raise InputError("the bundles of one batch must have the same number of rows")
    sectors = _QUARTERS if rows == 1 else _HALVES
    grey = {"rows": np.atleast_2d(np.asarray(emissivities, dtype=float))[..., None]}
    diameters = np.array([bundle.diameter for bundle in bundles])[:, None, None]
    areas = (_zone_areas(bundles, sectors) * diameters)[:, None]
    zonal = _in_zones(areas, rows, sectors.zones_per_tube)
    one_zone = zonal.merged(bundle_nodes(1), {})
    view_factor = one_zone.outward("rows") / (
        one_zone.outward("rows") + one_zone.between("rows", "rows")[..., 0, 0]
    )
    return EnvelopeExchanges(
        one_zone.total(grey).merged(zonal.nodes, {}), zonal.total(grey), view_factor[:, 0]
    )


def converged_exchange(
    bundle: Bundle, emissivities: ArrayLike, tolerance: float = CONVERGED
) -> ConvergedExchange:
    """The limit of ever finer sectors. Each emissivity stops by itself, so the others do not affect it."""
    _require_size(bundle)
    emissivities = np.atleast_1d(np.asarray(emissivities, dtype=float))
    nodes = bundle_nodes(bundle.rows)
    limit, errors = np.zeros((len(emissivities), *[sum(nodes.values())] * 2)), np.zeros(len(emissivities))
    solve = _endless_sector_exchange if bundle.endless else _bounded_sector_exchange
    unsettled = np.arange(len(emissivities))
    levels: list[Floats] = []
    for count in _sector_counts(bundle):
        levels = [*levels[-2:], np.zeros_like(limit)]
        levels[-1][unsettled] = solve(bundle, count, emissivities[unsettled, None]).areas * bundle.diameter
        if len(levels) < 3:
            continue
        last_three = Exchange(nodes, np.array(levels)[:, unsettled])
        limit[unsettled] = extrapolate(*last_three.areas).limit
        loss, error = extrapolate(*last_three.outward("rows"))
        errors[unsettled] = error / np.where(loss > 0, loss, np.inf)
        unsettled = unsettled[errors[unsettled] > tolerance]
        if len(unsettled) == 0:
            break
    return ConvergedExchange(Exchange(nodes, limit), errors)


def _sector_counts(bundle: Bundle) -> list[int]:
    if bundle.endless:
        most = min(2 * _MOST_ENDLESS_ZONES // bundle.rows, _MOST_SECTORS)
        return [count for count in (16, 32, 64, 128, 256, 512, 1024) if count <= most]
    most = _MOST_BOUNDED_ZONES // (bundle.rows * bundle.tubes_per_row)
    return [count for count in (8, 16, 32, 64, 128, 256) if count <= most] if most >= 32 else [4, 8, 16]


def _require_size(bundle: Bundle) -> None:
    tubes = bundle.rows * bundle.tubes_per_row
    if tubes > MOST_TUBES and not bundle.endless:
        raise InputError(
            f"a bundle with {bundle.sides} sides may have {MOST_TUBES:,} tubes, not {tubes:,}; "
            "the sides of one so wide matter little, so use periodic ones",
            "tubes_per_row",
        )


def _in_zones(areas: Floats, rows: int, zones_per_row: int) -> Exchange:
    return Exchange(bundle_nodes(rows), areas, [zones_per_row] * rows + [1] * len(BOUNDARY))


def _zone_areas(bundles: Sequence[Bundle], sectors: Sectors) -> Floats:
    size = bundles[0].rows * sectors.zones_per_tube + len(BOUNDARY)
    areas = np.zeros((len(bundles), size, size))
    if endless := [index for index, bundle in enumerate(bundles) if bundle.endless]:
        found = endless_areas([bundles[index] for index in endless], sectors)
        areas[endless, : found.shape[1], : found.shape[1]] = found  # they have no sides
    for index, bundle in enumerate(bundles):
        if not bundle.endless:
            areas[index] = _bounded_paper_zones(bundle, sectors).areas
    return areas


def _bounded_paper_zones(bundle: Bundle, sectors: Sectors) -> Exchange:
    """Each zone runs along a whole row, and each insulated side is one zone."""
    _require_size(bundle)
    tube_zones = np.repeat(np.arange(bundle.rows) * sectors.zones_per_tube, bundle.tubes_per_row)
    areas, _ = exchange_areas(bounded_plan(bundle, sectors, tube_zones, 1))
    zones = bundle.rows * sectors.zones_per_tube
    exchange = Exchange(_bounded_nodes(bundle, zones), areas)
    return (exchange.total({"walls": 0.0}) if exchange.nodes["walls"] else exchange).merged(
        bundle_nodes(zones), {}
    )


def _bounded_nodes(bundle: Bundle, rows: int) -> dict[str, int]:
    """In the order of `bounded_plan`."""
    planes = {"plane_below": 1, "plane_above": 1, "backs_of_planes": 1}
    return {"rows": rows, "walls": 2 * (bundle.sides == "insulated"), **planes, **BOUNDARY}


def _endless_sector_exchange(bundle: Bundle, count: int, emissivities: Floats) -> Exchange:
    half = np.arange(count // 2)
    sectors = Sectors(-math.pi / 2, graded_sectors(bundle, count), np.concatenate([half, half[::-1]]))
    return _in_zones(_zone_areas([bundle], sectors)[0], bundle.rows, len(half)).total({"rows": emissivities})


def _bounded_sector_exchange(bundle: Bundle, count: int, emissivities: Floats) -> Exchange:
    _, bottom, _, top = bundle.box
    wall_zones = count // 4 * min(math.ceil((top - bottom) / bundle.diameter), 4 * bundle.rows)
    tube_zones = np.arange(bundle.rows * bundle.tubes_per_row) * count
    sectors = Sectors(-math.pi / 2, graded_sectors(bundle, count), np.arange(count))
    areas = sparse_exchange_areas(bounded_plan(bundle, sectors, tube_zones, wall_zones))
    nodes, zones_in_node = (
        _bounded_nodes(bundle, bundle.rows),
        {"rows": bundle.tubes_per_row * count, "walls": wall_zones},
    )
    zones = [zones_in_node.get(label, 1) for label in nodes for _ in range(nodes[label])]
    return (
        Exchange(nodes, areas, zones)
        .total({"rows": emissivities, "walls": 0.0})
        .merged(bundle_nodes(bundle.rows), {})
    )
