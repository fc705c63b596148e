"""Conduction along an annular fin of one thickness, with one h on its faces and no flux through its tip."""

import math

import numpy as np
from numpy.typing import ArrayLike

from radzone.constants import Floats
from radzone.convection.values import LARGEST, Values, not_negative, plain, positive
from radzone_geometry.errors import InputError
from radzone_geometry.finned_tube import FinnedTube

# Below this m × radius a fin is isothermal to rounding, and at zero the Bessel functions are singular.
_ISOTHERMAL = 1e-9


def fin_efficiency(tube: FinnedTube, h: ArrayLike, conductivity: ArrayLike) -> Values:
    """The fin's mean excess of temperature over the air, as a share of its root's.

    `h` is in W/(m² K), and `conductivity` in W/(m K); `math.inf` makes the fins perfect. As in ht, the result
    is meant for `tube.fin_area`, tips included. A bare tube gives 1.

    >>> tube = FinnedTube(root_diameter=0.0254, fin_diameter=0.05715, fin_pitch=0.00254, fin_thickness=0.0004)
    >>> fin_efficiency(tube, [0, 50, 5000], conductivity=205).round(4)
    array([1.    , 0.8685, 0.1229])
    """
    m, cooled = _fin_parameter(tube, h, conductivity)
    if not cooled.any():
        return plain(np.ones_like(m))
    from scipy.special import i1e, k1e

    root, tip = m * tube.root_diameter / 2, m * tube.fin_diameter / 2
    slope = k1e(root) * i1e(tip) - i1e(root) * k1e(tip) * np.exp(2 * (root - tip))
    efficiency = 2 * root / (tip**2 - root**2) * slope / _scaled_excess(root, tip)
    return plain(np.where(cooled, efficiency, 1.0))


def surface_efficiency(tube: FinnedTube, h: ArrayLike, conductivity: ArrayLike) -> Values:
    """The same share for fins and root together: convection is this × h × `tube.finned_area` × the excess.

    >>> surface_efficiency(FinnedTube.bare(0.0254), 50, conductivity=205)
    1.0
    """
    return plain(1 - tube.fin_area / tube.finned_area * (1 - fin_efficiency(tube, h, conductivity)))


def fin_profile(tube: FinnedTube, h: ArrayLike, conductivity: ArrayLike, radii: ArrayLike) -> Values:
    """(T − T_air) / (T_root − T_air) at radii in m, from the root to the tip. `h` and `radii` broadcast.

    >>> tube = FinnedTube(root_diameter=0.0254, fin_diameter=0.05715, fin_pitch=0.00254, fin_thickness=0.0004)
    >>> fin_profile(tube, 50, 205, radii=[0.0127, 0.02, 0.028575]).round(3)
    array([1.   , 0.869, 0.827])
    """
    radius = positive("radii", radii)
    root, tip = tube.root_diameter / 2, tube.fin_diameter / 2
    if np.any((radius < root * (1 - 1e-12)) | (radius > tip * (1 + 1e-12))):
        raise InputError(f"must lie on the fin, from {root:g} to {tip:g} m", "radii")
    m, cooled = _fin_parameter(tube, h, conductivity)
    if not cooled.any():
        return plain(np.ones_like(m * radius))
    decay = np.exp(m * (root - radius))
    excess = decay * _scaled_excess(m * radius, m * tip) / _scaled_excess(m * root, m * tip)
    return plain(np.where(cooled, excess, 1.0))


def radial_resistances(tube: FinnedTube, conductivity: Floats | float, radii: Floats) -> Floats:
    """Through the fins of a metre of tube, from each radius to the next, in K m/W."""
    thickness = math.inf if tube.is_bare else tube.fin_thickness
    return np.diff(np.log(radii)) * tube.fin_pitch / (2 * math.pi * conductivity * thickness)


def _fin_parameter(tube: FinnedTube, h: ArrayLike, conductivity: ArrayLike) -> tuple[Floats, np.ndarray]:
    """m = √(2h / kt) in 1/m, and where it matters. Elsewhere m is 1, which is safe to evaluate."""
    coefficient = not_negative("h", h)
    positive("conductivity", np.minimum(conductivity, LARGEST))
    conductance = np.asarray(conductivity) * (math.inf if tube.is_bare else tube.fin_thickness)
    m = np.sqrt(2 * coefficient / conductance)
    cooled = np.asarray(m * tube.fin_diameter / 2 > _ISOTHERMAL)
    return np.where(cooled, m, 1.0), cooled


def _scaled_excess(x: Floats, tip: Floats) -> Floats:
    """I₀(x) K₁(tip) + K₀(x) I₁(tip), times exp(x − tip) so that no h can make it overflow."""
    from scipy.special import i0e, i1e, k0e, k1e

    return np.asarray(k0e(x) * i1e(tip) + i0e(x) * k1e(tip) * np.exp(2 * (x - tip)))
