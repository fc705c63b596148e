"""The order in which a population takes its draws: rays in like positions follow one another.

Any order leaves the result unbiased. A good one lowers its error.
"""

import math

import numpy as np

from radzone.constants import Ints
from radzone.exchange.compiling import compiled, inlined
from radzone.exchange.tracer.flight import is_on_side
from radzone.exchange.tracer.rays import (
    BOUNDARY,
    BOUNDARY_NODES,
    PLANE_ABOVE,
    PLANE_BELOW,
    ROOT,
    SIDES_ABOVE,
    SIDES_BELOW,
    TINY,
    TIP,
    Bank,
    Population,
    Ray,
    load,
)

BINS_PER_RAY = 2
# Over this specular share, a ray's heading says more of its future than its place does.
_MIRROR_LIKE = 0.9


@compiled
def sort_by_position(
    bank: Bank, rays: Population, size: int, bins: Ints, starts: Ints, order: Ints, counts: Ints
) -> int:
    """Fill `order` by a counting sort and `counts` by node. Rays on metal come first; return their number."""
    per_row = BINS_PER_RAY * size // bank.rows + 1
    on_metal = per_row * bank.rows
    sectors = float(1 + int(math.sqrt(size) / 4))
    for index in range(size):
        ray = load(rays, index)
        if ray.place == BOUNDARY:
            bins[index] = on_metal + BOUNDARY_NODES + _boundary_node(bank, ray)
        else:
            bins[index] = ray.row * per_row + int(_position(bank, ray, sectors) * (per_row - 1))
    _sort_by_bin(bins, size, on_metal + BOUNDARY_NODES, starts, order)
    for node in range(counts.size):
        first = min(node * per_row, on_metal) + max(node - bank.rows, 0)
        counts[node] = starts[first + (per_row if node < bank.rows else 1)] - starts[first]
    return int(starts[on_metal])


@inlined
def _sort_by_bin(bins: Ints, size: int, distinct: int, starts: Ints, order: Ints) -> None:
    """Afterwards, `starts` holds each bin's first rank, and then the size."""
    for index in range(distinct + 1):
        starts[index] = 0
    for index in range(size):
        starts[bins[index]] += 1
    total = 0
    for index in range(distinct + 1):
        total += starts[index]
        starts[index] = total
    for index in range(size - 1, -1, -1):
        starts[bins[index]] -= 1
        order[starts[bins[index]]] = index


@inlined
def _boundary_node(bank: Bank, ray: Ray) -> int:
    if is_on_side(bank, ray):
        return SIDES_ABOVE if ray.dy > 0 else SIDES_BELOW
    return PLANE_ABOVE if ray.dy > 0 else PLANE_BELOW


@inlined
def _position(bank: Bank, ray: Ray, sectors: float) -> float:
    """A place from 0 to 1 on a path through a row's metal.

    It runs up the tips and down the root, then over the faces, sector by sector, inward and outward by turns.
    For mirror-like metal, the ray's heading and its slope along the tube stand in for the angle and radius.
    """
    radius = math.sqrt(ray.x * ray.x + ray.y * ray.y)
    height = (1 + ray.y / radius) / 2
    outward = min(max(radius - bank.root_radius, 0.0) / max(bank.tip_radius - bank.root_radius, TINY), 1.0)
    if bank.specular > _MIRROR_LIKE:
        height, outward = (1 + ray.dy / math.sqrt(ray.dx**2 + ray.dy**2 + TINY)) / 2, abs(ray.dz)
    if ray.place == TIP:
        return height / 8
    if ray.place == ROOT:
        return (2 - height) / 8
    sector = min(float(np.floor(height * sectors)), sectors - 1)
    return 1 / 4 + 3 / 4 * (sector + (outward if int(sector) % 2 else 1 - outward)) / sectors
