"""The warnings about a cooler's process fluid, once it is solved."""

from radzone.balance.cooler.rows import Rows
from radzone.balance.cooler.solve import TOLERATED_JUMP
from radzone.balance.cooler.tube_wall import TubeWall
from radzone.convection.values import celsius, figure
from radzone.model.case import Case
from radzone.model.conditions.air import has_fans_off
from radzone.model.conditions.process import Process

_DUTY_MISMATCH = 0.1
_TOLERATED_UNEVENNESS = 0.15
_ICE = 273.15  # K


def of_circuit(case: Case, wall: TubeWall, rows: Rows) -> list[str]:
    """`rows` are those of one point."""
    process, fluid = case.process, rows.fluid
    if process is None:
        return []
    found = _of_freezing(process, float(fluid.coldest_wall), int(fluid.coldest_row))
    if process.inlet is not None and process.outlet is not None:
        if rows.start.stations == 1:
            found.append(_of_unmet_outlet(case, process.inlet, process.outlet))
        duty = float(rows.duty.sum() * case.row_length + fluid.header_loss)
        stated = (wall.capacity_rate or 0.0) * (process.inlet - process.outlet)
        if stated and abs(duty / stated - 1) > _DUTY_MISMATCH:
            found.append(
                f"The rows give up {figure(duty)} W, but the fluid's flow, inlet and outlet mean "
                f"{figure(stated)} W; one of them, or an h, does not fit this cooler. "
                "Leave out the outlet to have it solved."
            )
    if fluid.jump > TOLERATED_JUMP:
        found.append(
            "The fluid's flow is so small that it loses its heat in a short length of tube, which is not "
            f"resolved. Temperatures along the tubes may be off by {100 * fluid.jump:.2g} % of its change."
        )
    if has_fans_off(case.air) and rows.unevenness > _TOLERATED_UNEVENNESS:
        found.append(
            "The tubes are much warmer at one end than at the other, and the draught is taken as even. "
            "It would be stronger at the warm end, so the duty and the coldest wall are estimates."
        )
    return found


def _of_freezing(process: Process, coldest: float, row: int) -> list[str]:
    where = f"The inner wall falls to {celsius(coldest)} in row {row + 1} from the bottom"
    if (critical := process.critical_temperature) is not None:
        return [f"{where}, under the critical temperature of {celsius(critical)}."] * (coldest < critical)
    is_crossed = coldest < _ICE < (process.inlet or process.temperature or 0.0)
    return [
        f"{where}, where water would freeze; give process.critical_temperature for the margin."
    ] * is_crossed


def _of_unmet_outlet(case: Case, inlet: float, outlet: float) -> str:
    cause = "the bundle cannot bring the fluid there from its inlet"
    if case.air is not None:
        air = case.air.temperature
        if (outlet - air) * (inlet - air) <= 0:
            comparison = "no warmer" if outlet == air else "colder" if outlet < air else "warmer"
            cause = f"it is {comparison} than the air, which arrives at {celsius(air)}"
        elif abs(outlet - air) > abs(inlet - air):
            cause = f"it is farther than the inlet from the air's temperature of {celsius(air)}"
    return (
        f"No flow can meet the outlet of {celsius(outlet)}, since {cause}. The rows are given equal steps "
        "from inlet to outlet, which no real cooler would follow; check process.outlet."
    )
