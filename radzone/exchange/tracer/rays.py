"""What the kernels pass among themselves: the bank of tubes, a ray, and the store of a population.

x runs along a row, y upward and z along the tubes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from radzone.exchange.compiling import inlined
from radzone_geometry.bundle import Bundle
from radzone_geometry.errors import InputError, require_share
from radzone_geometry.finned_tube import FinnedTube

# Where a ray is. The first three are metal.
FACE = 0
ROOT = 1
TIP = 2
ENVELOPE = 3  # within a tube's envelope, and clear of its metal
BOUNDARY = 4  # on a plane or a side

# Where arrivals are counted after those at the rows, in the order of `bundle_nodes`.
PLANE_BELOW, PLANE_ABOVE, SIDES_BELOW, SIDES_ABOVE = range(-4, 0)
BOUNDARY_NODES = 4

# Stands in for a zero component of a direction, so that it can divide.
TINY = 1e-100


class Bank(NamedTuple):
    """Finned tubes in their box. Lengths are in fin diameters."""

    root_radius: float
    tip_radius: float
    fin_pitch: float
    gap_width: float
    specular: float
    rows: int
    tubes_per_row: int
    transverse_pitch: float
    row_spacing: float
    row_shift: float
    left: float
    bottom: float
    right: float
    top: float
    endless: bool
    insulated: bool


class Ray(NamedTuple):
    """A point and a unit direction.

    x and y are measured from the axis of the given tube, and z across the gap that the ray is in. A ray on
    the boundary refers to the first tube of the bottom row.
    """

    x: float
    y: float
    z: float
    dx: float
    dy: float
    dz: float
    row: int
    tube: int
    place: int


LARGEST_POPULATION = 2**15  # a larger one would outgrow the processor's cache

# A population is one record with an array for each field of a ray, and two for the search for its next row.
# Their fixed length shows the compiler that they do not overlap, so it can work on several rays at once. The
# padding spreads them in the cache.
POPULATION = np.dtype(
    [
        (name, np.float64 if kind is float else np.int64, (LARGEST_POPULATION + 40,))
        for name, kind in (Ray.__annotations__ | {"distance": float, "target": int}).items()
    ],
    align=True,
)
Population = Any


def make_bank(tube: FinnedTube, bundle: Bundle, specular: float) -> Bank:
    require_share("specular", specular)
    if not math.isclose(bundle.diameter, tube.fin_diameter, rel_tol=1e-12):
        raise InputError(f"is {bundle.diameter:g} m, but the fins' is {tube.fin_diameter:g} m", "diameter")
    unit = float(tube.fin_diameter)
    left, bottom, right, top = (float(edge) / unit for edge in bundle.box)
    return Bank(
        root_radius=float(tube.root_diameter) / unit / 2,
        tip_radius=0.5,
        fin_pitch=float(tube.fin_pitch) / unit,
        gap_width=0.0 if tube.is_bare else float(tube.gap_width) / unit,
        specular=float(specular),
        rows=int(bundle.rows),
        tubes_per_row=1 if bundle.endless else int(bundle.tubes_per_row),
        transverse_pitch=float(bundle.transverse_pitch) / unit,
        row_spacing=float(bundle.row_spacing) / unit,
        row_shift=float(bundle.row_shift) / unit,
        left=left,
        bottom=bottom,
        right=right,
        top=top,
        endless=bundle.endless,
        insulated=bundle.sides == "insulated",
    )


@inlined
def moved(ray: Ray, x: float, y: float, z: float, place: int) -> Ray:
    return Ray(x, y, z, ray.dx, ray.dy, ray.dz, ray.row, ray.tube, place)


@inlined
def turned(ray: Ray, dx: float, dy: float, dz: float) -> Ray:
    return Ray(ray.x, ray.y, ray.z, dx, dy, dz, ray.row, ray.tube, ray.place)


@inlined
def load(rays: Population, at: int) -> Ray:
    x, y, z = rays["x"][at], rays["y"][at], rays["z"][at]
    dx, dy, dz = rays["dx"][at], rays["dy"][at], rays["dz"][at]
    return Ray(x, y, z, dx, dy, dz, rays["row"][at], rays["tube"][at], rays["place"][at])


@inlined
def store(rays: Population, at: int, ray: Ray) -> None:
    rays["x"][at], rays["y"][at], rays["z"][at] = ray.x, ray.y, ray.z
    rays["dx"][at], rays["dy"][at], rays["dz"][at] = ray.dx, ray.dy, ray.dz
    rays["row"][at], rays["tube"][at], rays["place"][at] = ray.row, ray.tube, ray.place
