"""Forced convection from a bundle to the air that crosses it, by the correlations of ht."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from radzone.convection.air import AirProperties
from radzone.convection.values import Range, positive
from radzone.model.conditions.air import CORRELATIONS
from radzone_geometry.bundle import Bundle
from radzone_geometry.errors import InputError, require_choice
from radzone_geometry.finned_tube import FinnedTube


@dataclass(frozen=True, kw_only=True)
class AirSide:
    """`h` is the mean over all rows in W/(m² K), on the finned area and before fin efficiency.

    `re` is on the root diameter and the speed in the narrowest section. `correlation` is a name to print.
    `least_re` is where its range begins.
    """

    h: float
    re: float
    correlation: str
    least_re: float = 0.0
    warnings: tuple[str, ...]


class _Flow(NamedTuple):
    tube: FinnedTube
    bundle: Bundle
    air: AirProperties
    mass_flux: float  # kg/(m² s), in the narrowest section

    @property
    def re(self) -> float:
        return self.mass_flux * self.tube.root_diameter / self.air.viscosity


def air_side(
    tube: FinnedTube,
    bundle: Bundle,
    *,
    face_velocity: float,
    air: AirProperties,
    correlation: str | None = None,
) -> AirSide:
    """The air side's h for a bundle whose face the air meets at `face_velocity`, in m/s.

    Only the mass flux `air.density × face_velocity` matters, so give both at one temperature, and the other
    properties at the air's mean temperature. `correlation` is one of `CORRELATIONS`. By default it is
    Briggs–Young for staggered finned rows, Ganguli for finned rows in line or a single row, and ESDU for bare
    tubes. A lone tube stands in a free stream, whatever its pitch.

    >>> from radzone.convection.air import air_properties
    >>> tube = FinnedTube(root_diameter=0.0254, fin_diameter=0.05715, fin_pitch=0.00254, fin_thickness=0.0004)
    >>> bundle = Bundle(rows=4, diameter=0.05715, transverse_pitch=0.0635)
    >>> result = air_side(tube, bundle, face_velocity=2.0, air=air_properties(300.0))
    >>> round(result.h, 1), round(result.re), result.correlation
    (38.3, 6212, 'Briggs–Young')
    """
    positive("face_velocity", face_velocity)
    if not math.isclose(bundle.diameter, tube.fin_diameter, rel_tol=1e-9):
        raise InputError(
            f"is {bundle.diameter:g} m, and must be the tube's {tube.fin_diameter:g} m over the fins",
            "diameter",
        )
    flow = _Flow(tube, bundle, air, air.density * face_velocity / open_share(tube, bundle))
    return _choose(flow, correlation)(flow)


def open_share(tube: FinnedTube, bundle: Bundle) -> float:
    """The narrowest flow area over the face area."""
    if bundle.is_lone_tube:
        return 1.0
    blocked = tube.root_diameter + 2 * tube.fin_height * tube.fin_thickness / tube.fin_pitch
    gap = bundle.transverse_pitch - blocked
    if _is_staggered(bundle):
        gap = min(gap, 2 * (math.hypot(bundle.row_shift, bundle.row_spacing) - blocked))
    if gap <= 1e-9 * blocked:
        raise InputError("no air can pass, since the bare tubes touch; widen the pitch", "face_velocity")
    return gap / bundle.transverse_pitch


def _is_staggered(bundle: Bundle) -> bool:
    return bundle.row_shift > 0


def _choose(flow: _Flow, name: str | None) -> Callable[[_Flow], AirSide]:
    if name is not None:
        require_choice("correlation", name, CORRELATIONS)
    if flow.tube.is_bare:
        if name not in (None, "esdu"):
            raise InputError(f"{name} is for finned tubes; for bare ones use esdu", "correlation")
        return _bare_cylinder if name is None and flow.bundle.is_lone_tube else _bare_bank
    default = "briggs-young" if _is_staggered(flow.bundle) else "ganguli"
    return {"briggs-young": _briggs_young, "esdu": _esdu, "ganguli": _ganguli}[name or default]


def _briggs_young(flow: _Flow) -> AirSide:
    from ht import h_Briggs_Young

    tube, bundle = flow.tube, flow.bundle
    ranges = {
        Range("Re", 1000, 8000): flow.re,
        Range("the root diameter", 11.13, 40.89, "mm"): 1e3 * tube.root_diameter,
        Range("the fin height", 1.42, 16.57, "mm"): 1e3 * tube.fin_height,
        Range("the fin thickness", 0.33, 2.02, "mm"): 1e3 * tube.fin_thickness,
        Range("the fin pitch", 1.30, 4.06, "mm"): 1e3 * tube.fin_pitch,
        Range("the transverse pitch", 24.49, 111, "mm"): 1e3 * bundle.transverse_pitch,
    }
    doubts = _unless_staggered(bundle, "Briggs–Young")
    if bundle.rows < 4:
        doubts += (
            f"Briggs–Young is for 4 rows or more, and overstates h for {bundle.rows}; "
            "the esdu and ganguli correlations allow for the number of rows",
        )
    return _result(flow, "Briggs–Young", _finned_h(h_Briggs_Young, flow), ranges, doubts)


def _esdu(flow: _Flow) -> AirSide:
    from ht import h_ESDU_high_fin

    tube, bundle = flow.tube, flow.bundle
    pitches = {"pitch_normal": bundle.transverse_pitch, "pitch_parallel": bundle.row_spacing}
    ranges = {
        Range("Re", 2000, 40_000): flow.re,
        Range("the fins' gap over their height", 0.13, 0.57): tube.gap_width / tube.fin_height,
        Range("S1/S2", 1.15, 1.72): bundle.transverse_pitch / bundle.row_spacing,
    }
    h = _finned_h(h_ESDU_high_fin, flow, tube_rows=bundle.rows, **pitches)
    return _result(flow, "ESDU 86022", h, ranges, _unless_staggered(bundle, "ESDU 86022"))


def _ganguli(flow: _Flow) -> AirSide:
    from ht import h_Ganguli_VDI

    ranges = {
        Range("Re", 1800, 100_000): flow.re,
        Range("the finned area over the bare area", 5, 30): flow.tube.finned_area / flow.tube.bare_area,
    }
    h = _finned_h(h_Ganguli_VDI, flow, tube_rows=flow.bundle.rows, **_pitches_for_layout(flow.bundle))
    return _result(flow, "Ganguli", h, ranges)


def _bare_bank(flow: _Flow) -> AirSide:
    from ht import Nu_ESDU_73031

    bundle, diameter = flow.bundle, flow.tube.root_diameter
    ranges = {
        Range("Re", 10, 2e6): flow.re,
        Range("S1/d", 1 if _is_staggered(bundle) else 1.2, 4): bundle.transverse_pitch / diameter,
    }
    shallow = f"ESDU 73031 is for 3 rows or more, and overstates h for {bundle.rows}"
    nusselt = Nu_ESDU_73031(Re=flow.re, Pr=flow.air.pr, tube_rows=bundle.rows, **_pitches_for_layout(bundle))
    h = nusselt * flow.air.conductivity / diameter
    return _result(flow, "ESDU 73031", h, ranges, (shallow,) if bundle.rows < 3 else ())


def _bare_cylinder(flow: _Flow) -> AirSide:
    from ht import Nu_cylinder_Churchill_Bernstein

    name = "Churchill–Bernstein"
    nusselt = Nu_cylinder_Churchill_Bernstein(Re=flow.re, Pr=flow.air.pr)
    return AirSide(
        h=nusselt * flow.air.conductivity / flow.tube.root_diameter,
        re=flow.re,
        correlation=name,
        warnings=Range("Re Pr", 0.4, 1e7).warnings(flow.re * flow.air.pr, name),
    )


def _finned_h(correlation: Callable[..., float], flow: _Flow, **arrangement: float) -> float:
    """ht applies fin efficiency to `A_fin` alone, and then moves h to the bare area. This undoes both."""
    tube, air = flow.tube, flow.air
    area_ratio = tube.finned_area / tube.bare_area
    on_bare_area = correlation(
        m=flow.mass_flux,
        A_min=1.0,
        A=1.0,
        A_tube_showing=1.0,
        A_fin=0.0,
        A_increase=area_ratio,
        tube_diameter=tube.root_diameter,
        fin_diameter=tube.fin_diameter,
        fin_thickness=tube.fin_thickness,
        bare_length=tube.gap_width,
        rho=air.density,
        Cp=air.heat_capacity,
        mu=air.viscosity,
        k=air.conductivity,
        k_fin=1e30,  # keeps the unused efficiency finite
        **arrangement,
    )
    return on_bare_area / area_ratio


def _pitches_for_layout(bundle: Bundle) -> dict[str, float]:
    """For correlations that use the pitches only to guess the layout: equal ones mean in line to ht."""
    return {"pitch_normal": 2.0 if _is_staggered(bundle) else 1.0, "pitch_parallel": 1.0}


def _unless_staggered(bundle: Bundle, name: str) -> tuple[str, ...]:
    if bundle.rows == 1 or _is_staggered(bundle):
        return ()
    return (f"{name} is for staggered rows, and overstates h in line; the ganguli correlation covers both",)


def _result(
    flow: _Flow, name: str, h: float, ranges: dict[Range, float], doubts: tuple[str, ...] = ()
) -> AirSide:
    """The first of the ranges is that of Re."""
    ranges = {**ranges, Range("the air's Pr", 0.6, 0.8): flow.air.pr}
    warnings = tuple(text for limits, value in ranges.items() for text in limits.warnings(value, name))
    if flow.bundle.is_lone_tube:
        doubts += (f"{name} is for bundles; for a lone tube in a free stream its h is only an estimate",)
    least_re = next(iter(ranges)).low
    return AirSide(h=h, re=flow.re, correlation=name, least_re=least_re, warnings=warnings + doubts)
