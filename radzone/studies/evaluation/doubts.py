"""The warnings about a cooler that no single model gives."""

import numpy as np

from radzone.balance.cooler import Rows
from radzone.constants import STEFAN_BOLTZMANN, Flags, Floats
from radzone.convection.fins import radial_resistances
from radzone.convection.values import figure
from radzone.exchange.extrapolation import DOUBTFUL
from radzone.exchange.fin_gap import LEAST_OPACITY, FinGap
from radzone.model.case import Case, fin_conductivity
from radzone_geometry.finned_tube import FinnedTube

LOST_IN_NOISE = "The net loss is within three standard errors of zero, so deviations from it mean little."
_DUTY_MISMATCH = 0.1
_LEAST_DIAMETERS = 10  # at this length, a cylinder's two ends have a twentieth of the area of its side
_NOMINAL_LENGTHS = (1.0, 0.3048)  # m; a lone tube is given one of these for its loss per metre or per foot
_TOLERATED_SHORTFALL = 0.04  # 5 %, less the estimate's own scatter
# Fitted, on the high side, to the error against zones in the gap that are coupled with conduction.
_ERROR_PER_STRAIN = 0.18
_TOLERATED_ERROR = 0.01


def of_case(case: Case, tube: FinnedTube) -> list[str]:
    """The tube is given apart, since in a sweep one case may stand for tubes of many sizes."""
    found, diameters = [], case.length / tube.fin_diameter
    if case.finish.specular > 0:
        found.append(
            f"Only the fins method represents the specular share of {case.finish.specular:g}; "
            "the others, and the effective emissivity, take the metal as diffuse."
        )
    if case.process is not None and case.air is None:
        found.append("There is a process but no air, so the rows' balance leaves out convection; add [air].")
    if diameters < _LEAST_DIAMETERS and not (case.is_lone_tube and case.length in _NOMINAL_LENGTHS):
        found.append(
            f"The tubes are {case.length:g} m long, or {diameters:.2g} diameters, "
            "and radiation at their ends is ignored; check bundle.length and its unit."
        )
    return found


def of_duty(case: Case, duty: float) -> list[str]:
    process = case.process
    if process is None or process.inlet is None or process.outlet is None or "flow" not in process.inputs:
        return []
    stated = (
        float(process.inputs["flow"])
        * float(process.inputs["heat_capacity"])
        * (process.inlet - process.outlet)
    )
    if not stated or abs(duty / stated - 1) <= _DUTY_MISMATCH:
        return []
    return [
        f"The rows give up {figure(duty)} W, but the fluid's flow, inlet and outlet mean "
        f"{figure(stated)} W; one of them, or an h, does not fit this cooler."
    ]


def shortfall_percent(gap: FinGap, shortfall: Floats) -> Floats:
    """Zero where it needs no warning. A tube under the least opacity has a stronger one of its own."""
    return np.where(
        (shortfall > _TOLERATED_SHORTFALL) & (gap.opacity >= LEAST_OPACITY), np.round(100 * shortfall), 0.0
    )


def of_sparse_fins(percent: float) -> list[str]:
    sparse = (
        "The fins are sparse or bright enough to let radiation through to the inner rows, which smooth "
        f"envelopes miss. The method zonal is likely to be about {percent:.0f} % low, and converged lower "
        "still; use the method fins."
    )
    return [sparse] if percent else []


def of_zones(error: float) -> list[str]:
    return (
        [f"The converged method ran out of zones with an error of about {percent(error)}."]
        if error > DOUBTFUL
        else []
    )


def of_hot_fins(case: Case, gap: FinGap, rows: Rows) -> list[str]:
    """The balance leaves out the heat that radiation carries along a gap, from a hot root to cooler tips.

    That matters as the radiant conductance nears the fins' own, and as their emission falls below the root's.
    """
    if case.tube.is_bare or case.air is None:
        return []
    wall, radiating = rows.wall_temperature, rows.radiating_temperature
    resistance = radial_resistances(case.tube, fin_conductivity(case), gap.radii).sum()
    others = np.array([case.surroundings.below, case.surroundings.above, *radiating])
    drive = np.abs(wall[:, None] ** 4 - others**4).max(axis=1)
    fall = np.abs(wall**4 - radiating**4) / np.where(drive > 0, drive, np.inf)
    conductance = 4 * STEFAN_BOLTZMANN * np.maximum(wall, radiating) ** 3 * case.tube.envelope_area
    error = _ERROR_PER_STRAIN * resistance * (conductance * fall).max()  # were the envelope black
    if error > _TOLERATED_ERROR:
        error *= gap.effective_emissivity(case.finish.emissivity)
    if error <= _TOLERATED_ERROR:
        return []
    return [
        "The fins are hot and conduct poorly, so radiation carries heat along their gaps, which the balance "
        f"leaves out. The size of the loss may be too low by up to about {100 * error / (1 + error):.0f} %."
    ]


def is_lost_in_noise(loss: Floats, standard_error: Floats) -> Flags:
    return np.asarray((loss != 0) & (np.abs(loss) < 3 * standard_error))


def percent(share: float) -> str:
    """
    >>> percent(0.643), percent(0.0058), percent(0.00012)
    ('64 %', '0.6 %', '0.012 %')
    """
    value = 100 * abs(share)
    return f"{value:,.0f} %" if value >= 9.95 else f"{value:.1f} %" if value >= 0.095 else f"{value:.2g} %"
