"""Heat transfer and pressure drop of a finned bundle in slow, laminar air.

The air takes two paths: through the gaps between the fins, and through the bypass between their tips. Both
lose the same pressure, to viscosity and to inertia, and the warmer path is helped by its buoyancy. The gaps
bring their air close to the metal's temperature. The bypass is warmed mostly by trading air with them between
rows. Each coefficient is a power law in the bundle's proportions, fitted to simulated cells.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from radzone.convection.air import GRAVITY, AirFlow
from radzone.convection.air_side.low_speed_fit import FITTED, RANGES
from radzone.convection.values import Range
from radzone_geometry.bundle import Bundle
from radzone_geometry.finned_tube import FinnedTube

TWO_PATHS = "the two-path model"
# By name: a coefficient's logarithm, and its exponent for each of `_proportions`.
Laws = Mapping[str, Sequence[float]]
_RESISTANCES = ("gap_viscous", "gap_inertial", "bypass_viscous", "bypass_inertial")
_SLOT_NUSSELT = 7.54  # laminar, between walls at one temperature, on twice the gap
_SLIP = 0.5  # gap widths by which the open gaps widen the bypass
_ROUNDS = 3  # of the split and the temperatures, which barely affect each other
_MOST_UNITS = 30.0  # of transfer; more would change no temperature


class LowSpeed(NamedTuple):
    """`h` is by row, as the air meets them: that with which a mixed stream would warm as the two paths do."""

    h: tuple[float, ...]
    friction: float  # Pa, without the air's acceleration
    last_height: float  # m of the last row in which the air counts as having left it, for buoyancy


class _Warming(NamedTuple):
    """`gap` and `bypass` are mean shares of the way from the inlet's temperature to the metal's."""

    transfer_units: list[float]
    gap: float
    bypass: float


def low_speed(tube: FinnedTube, bundle: Bundle, air: AirFlow, laws: Laws = FITTED) -> LowSpeed:
    """
    >>> from radzone.convection.air import air_properties
    >>> tube = FinnedTube(root_diameter=0.0254, fin_diameter=0.05715, fin_pitch=0.00254, fin_thickness=0.0004)
    >>> bundle = Bundle(rows=4, diameter=0.05715, transverse_pitch=0.0635)
    >>> air = AirFlow(0.4 * 1.204, 293.15, 1.204, 333.15, air_properties(333.15), metal=373.15)
    >>> round(low_speed(tube, bundle, air).friction)
    6
    """
    flow = abs(air.mass_flux) * bundle.transverse_pitch  # for a metre of one tube
    logs = np.array(list(laws.values())) @ np.log(_proportions(tube, bundle, air))
    law = dict(zip(laws, np.exp(logs).tolist(), strict=True))
    capacity, warming = flow * air.properties.heat_capacity, _Warming([], 0.8, 0.4)
    for _ in range(_ROUNDS):
        in_gap, in_bypass = air.warmed(warming.gap), air.warmed(warming.bypass)
        share, friction = _split(tube, bundle, air, law, in_gap, in_bypass)
        gap_h = law["gap_heat"] * _SLOT_NUSSELT * air.conductivity(in_gap) / (2 * tube.gap_width)
        gap_units = gap_h * tube.finned_area / (share * capacity)
        conduction = air.conductivity(in_bypass) / capacity
        bypass_units = 20 * law["bypass_heat"] * conduction / (1 - share)
        traded = _traded(bundle, law, share, conduction)
        warming = _through_rows(bundle.rows, share, gap_units, bypass_units, traded)
    return LowSpeed(
        tuple(units * capacity / tube.finned_area for units in warming.transfer_units),
        friction,
        0.8 * law["height"] * tube.fin_diameter * (1 - _mean_left(gap_units)) / -math.expm1(-gap_units),
    )


def low_speed_warnings(tube: FinnedTube, bundle: Bundle) -> tuple[str, ...]:
    sizes = fitted_sizes(tube, bundle)
    return tuple(
        text
        for name, value in sizes.items()
        for text in Range(name, *RANGES[name]).warnings(value, TWO_PATHS)
    )


def fitted_sizes(tube: FinnedTube, bundle: Bundle) -> dict[str, float]:
    """What the simulated cells must span for the model to hold."""
    sizes = {
        "the root diameter": 1e3 * tube.root_diameter,
        "the fin pitch": 1e3 * tube.fin_pitch,
        "the fins' diameter over the root's": tube.fin_diameter / tube.root_diameter,
        "the fins' thickness over their pitch": tube.fin_thickness / tube.fin_pitch,
        "S1/d": bundle.transverse_pitch / tube.fin_diameter,
    }
    return sizes | ({"S2/d": bundle.row_spacing / tube.fin_diameter} if bundle.rows > 1 else {})


def _bypass_width(tube: FinnedTube, pitch: float) -> float:
    return max(pitch - tube.fin_diameter, 0.0) + _SLIP * tube.gap_width


def _proportions(tube: FinnedTube, bundle: Bundle, air: AirFlow) -> list[float]:
    """Each is near 1 for a usual bundle. The last is a Reynolds number, which stops mattering when small."""
    bypass = _bypass_width(tube, bundle.transverse_pitch)
    to_next_row = _bypass_width(tube, math.hypot(bundle.row_shift, bundle.row_spacing))
    reynolds = abs(air.mass_flux) * tube.fin_diameter / air.properties.viscosity
    return [
        math.e,
        tube.fin_diameter / tube.root_diameter / 2,
        tube.gap_width / tube.fin_diameter / 0.05,
        bypass / tube.fin_diameter / 0.15,
        to_next_row / bypass if bundle.rows > 1 else 1.0,
        (reynolds + 200) / 1000,
    ]


def _split(
    tube: FinnedTube, bundle: Bundle, air: AirFlow, law: Mapping[str, float], in_gap: float, in_bypass: float
) -> tuple[float, float]:
    """The share of the flow that takes the gaps, and the friction in Pa."""
    flow, gap = abs(air.mass_flux) * bundle.transverse_pitch, tube.gap_width
    gap_area = 2 * tube.fin_height * gap / tube.fin_pitch
    bypass = _bypass_width(tube, bundle.transverse_pitch)
    # What each path would lose in one row with the whole flow: a slot's friction, and a velocity head.
    scales = (
        12 * air.kinematic_viscosity(in_gap) * flow * tube.fin_diameter / 2 / (gap_area * gap**2),
        (flow / gap_area) ** 2 / (2 * air.density(in_gap)),
        12 * air.kinematic_viscosity(in_bypass) * flow * math.sqrt(tube.fin_diameter * bypass) / bypass**3,
        (flow / bypass) ** 2 / (2 * air.density(in_bypass)),
    )
    gap_viscous, gap_inertial, bypass_viscous, bypass_inertial = (
        scale * law[name] * (1 + (bundle.rows - 1) * law[f"{name}_{bundle.layout}"])
        for name, scale in zip(_RESISTANCES, scales, strict=True)
    )
    lighter = (air.density(in_bypass) - air.density(in_gap)) * math.copysign(1.0, air.mass_flux)
    lift = law["lift"] * GRAVITY * lighter * bundle.rows * tube.fin_diameter
    # The lift draws air from the other path, so it fades as that empties. The balance is then a quadratic.
    square = gap_inertial - bypass_inertial
    linear = gap_viscous + bypass_viscous + 2 * bypass_inertial + abs(lift)
    constant = bypass_viscous + bypass_inertial + max(lift, 0.0)
    share = 2 * constant / (linear + math.sqrt(linear**2 + 4 * square * constant))
    rest = 1 - share
    through_gaps = share**2 * (gap_viscous + gap_inertial * share)
    return share, through_gaps + rest**2 * (bypass_viscous + bypass_inertial * rest)


def _traded(bundle: Bundle, law: Mapping[str, float], share: float, conduction: float) -> float:
    """The share of the whole flow that passes from each path to the other between two rows."""
    rest = 1 - share
    if bundle.layout == "inline":  # the paths stay in their lanes, and only stir and conduct
        units = 0.3 * law["stirring"] + 5 * law["conduction"] * conduction / (share * rest)
        return share * rest * -math.expm1(-units)
    # Each bypass faces the gaps of the next row, so nearly all of the smaller stream changes over.
    sharpness, smaller = 1 + 3 * law["changeover"], min(share, rest)
    return smaller / math.pow(1 + math.pow(smaller / (1 - smaller), sharpness), 1 / sharpness)


def _through_rows(rows: int, share: float, gap_units: float, bypass_units: float, traded: float) -> _Warming:
    """`gap` and `bypass` are how far each path is from the metal's temperature, over the mixed air's."""
    gap_units, bypass_units = min(gap_units, _MOST_UNITS), min(bypass_units, _MOST_UNITS)
    gap, bypass, mixed, gap_sum, bypass_sum, units = 1.0, 1.0, 1.0, 0.0, 0.0, []
    for _ in range(rows):
        gap_sum, bypass_sum = gap_sum + mixed * gap, bypass_sum + mixed * bypass
        gap, bypass = gap * math.exp(-gap_units), bypass * math.exp(-bypass_units)
        left, passed = share * gap + (1 - share) * bypass, traded * (bypass - gap)
        gap, bypass, mixed = (
            (gap + passed / share) / left,
            (bypass - passed / (1 - share)) / left,
            mixed * left,
        )
        units.append(-math.log(left))
    return _Warming(
        units, 1 - gap_sum / rows * _mean_left(gap_units), 1 - bypass_sum / rows * _mean_left(bypass_units)
    )


def _mean_left(units: float) -> float:
    return -math.expm1(-units) / units
