"""What a check says in words: its verdict, its assumptions, and what each method leaves out."""

import math

from radzone.balance.tube_wall import CARBON_STEEL
from radzone.exchange.fin_gap import LEAST_OPACITY
from radzone.model.case import Case, fin_conductivity
from radzone.model.materials import typical_emissivity
from radzone.studies.check_result import CheckResult
from radzone.studies.evaluation.doubts import LOST_IN_NOISE, percent

_SHORT_TITLES = {
    "flat_faces": "the flat-face guess",
    "mean_handbook": "the handbook method",
    "mean": "method S",
    "zonal": "method Z",
    "converged": "the converged zonal method",
}


def method_notes(name: str, case: Case, opacity: float) -> tuple[str, ...]:
    on_envelopes = name not in ("flat_faces", "fins")
    rows_differ = case.bundle.rows > 1 and (case.process is not None or len(set(case.given_temperatures)) > 1)
    notes = {
        "takes the specular share as diffuse": on_envelopes and case.finish.specular > 0,
        "misses what passes between the fins": on_envelopes and opacity < LEAST_OPACITY,
        "takes the rows' mean T⁴": name.startswith("mean") and rows_differ,
        "sees only the outer rows": name == "flat_faces" and rows_differ and case.bundle.rows > 2,
        "leaves out the open sides": name == "flat_faces" and case.bundle.sides == "open",
    }
    return tuple(note for note, applies in notes.items() if applies)


def verdict(result: CheckResult) -> str:
    """A sentence or two with no unit in them, so that they serve every system of units."""
    if result.loss == 0:
        return "No net heat is radiated."
    if LOST_IN_NOISE in result.warnings:
        return "Radiant gains and losses cancel within the trace's error."
    sentences = [_on_assumption(result), _on_share(result), _on_shortcuts(result)]
    return " ".join([sentence for sentence in sentences if sentence][:2])


def assumptions(case: Case) -> tuple[str, ...]:
    """What the calculation took for granted because the case does not say."""
    air, process, found = case.air, case.process, []
    if case.finish.emissivity == typical_emissivity(case.finish):
        surface = case.finish.coating or case.finish.material
        found.append(f"The emissivity of {surface} is a guide value; measure it if it matters.")
    around = case.surroundings
    if case.bundle.sides == "open" and min(around.emissivity_below, around.emissivity_above) < 1:
        found.append("The planes are only as wide as the bundle. Beyond them, the surroundings are black.")
    if not case.tube.is_bare and fin_conductivity(case) == math.inf:
        found.append("The fins are at the wall's temperature. Add [air] to let their tips run cooler.")
    elif not case.tube.is_bare and case.fin_conductivity is None:
        conductivity = fin_conductivity(case)
        found.append(f"The fins conduct {conductivity:g} W/(m K). For another, set tube.fin_conductivity.")
    if air is not None and air.is_still:
        found.append(
            "Convection is that of a smooth envelope in still air: a low estimate if there are fins."
        )
    elif air is not None and not air.face_velocity:
        found.append("The air is at one temperature in every row.")
    if process is not None and case.inner_diameter is None:
        found.append("The tube has no wall thickness, so process.h acts on the root's diameter.")
    elif process is not None and case.wall_conductivity is None:
        found.append(f"The wall conducts {CARBON_STEEL:g} W/(m K). For another, set tube.wall_conductivity.")
    if process is not None and process.inlet is not None:
        found.append("The fluid's temperature changes by equal steps, from the top row down.")
    return tuple(found)


def _on_shortcuts(result: CheckResult) -> str:
    deviations = {name: result.methods[name].deviation or 0.0 for name in _SHORT_TITLES}
    best = min(deviations, key=lambda name: round(abs(deviations[name]), 9))
    others = " and ".join(
        f"{_SHORT_TITLES[name]} is {_off(deviations[name])}"
        for name in ("mean_handbook", "flat_faces")
        if name != best
    )
    nearest = f"{_SHORT_TITLES[best]}, {_off(deviations[best])}"
    return f"Against real fins, {others}; the nearest shortcut is {nearest}."


def _on_share(result: CheckResult) -> str | None:
    share, air = result.radiant_share, result.case.air
    if air is None or share is None:
        return "The bundle gains heat by radiation." if result.loss < 0 else None
    if not 0 <= share <= 1:
        return (
            f"Radiation {'warms' if result.loss < 0 else 'cools'} the bundle, and the air does the opposite."
        )
    bound = "up to " if air.is_still and not result.case.tube.is_bare else ""
    way = "gained" if result.loss < 0 else "given off"
    return f"Radiation carries {bound}{percent(share)} of the heat {way}."


def _on_assumption(result: CheckResult) -> str | None:
    assumed = result.case.assumed_loss
    if assumed is None:
        return None
    if assumed * result.loss < 0:
        return "The assumed loss has the wrong sign."
    sentence = f"The assumed loss is {_off(result.assumed_deviation or 0.0)}"
    if result.loss_range is not None:
        low, high = result.loss_range
        sentence += f", and {'inside' if low <= assumed <= high else 'outside'} the material's range"
    return sentence + "."


def _off(deviation: float) -> str:
    return (
        "within 0.1 %"
        if abs(deviation) < 1e-3
        else f"{percent(deviation)} {'high' if deviation > 0 else 'low'}"
    )
