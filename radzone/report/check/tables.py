"""A check's results as tables of words and numbers, which the text and the HTML report both lay out."""

from collections.abc import Sequence
from typing import NamedTuple

from radzone.model import kinds as q
from radzone.model.materials import typical_emissivity
from radzone.report.display import (
    Display,
    plain_percent,
    signed_percent,
    significant,
)
from radzone.studies.check_result import METHOD_TITLES, CheckResult

_ROW_COLUMNS = {
    "fluid_temperature": ("fluid", q.TEMPERATURE),
    "wall_temperature": ("wall", q.TEMPERATURE),
    "radiating_temperature": ("radiates at", q.TEMPERATURE),
    "air_temperature": ("air", q.TEMPERATURE),
    "loss": ("loss", q.POWER),
    "to_other_rows": ("to other rows", q.POWER),
    "sun_absorbed": ("sun", q.POWER),
    "convection": ("convection", q.POWER),
    "duty": ("duty", q.POWER),
}


class TextTable(NamedTuple):
    """`align` has "<" or ">" for each column. Without a header, the rows are names and their values."""

    title: str
    rows: Sequence[Sequence[str]]
    header: Sequence[Sequence[str]] = ()
    align: str = "<<"
    notes: Sequence[str] = ()


def headline(result: CheckResult, display: Display) -> str:
    error = display.quantity(result.methods["fins"].standard_error, q.POWER, 2)
    return f"Radiant loss: {display.quantity(result.loss, q.POWER)}, with a standard error of {error}"


def geometry_table(result: CheckResult, display: Display) -> TextTable:
    case, bundle = result.case, result.case.bundle
    rows = [("tubes", "one, on its own")]
    if not case.is_lone_tube:
        rows = [
            ("tubes", f"{bundle.rows} × {bundle.tubes_per_row}, {bundle.layout}, {bundle.sides} sides"),
            ("S1/d", significant(bundle.transverse_pitch / bundle.diameter)),
            *([("S2/d", significant(bundle.row_spacing / bundle.diameter))] if bundle.rows > 1 else []),
            ("tip clearance", display.quantity(bundle.tip_clearance, q.LENGTH, 3)),
        ]
    rows += [(f"{name} area", display.quantity(area, q.AREA)) for name, area in case.areas.items()]
    return TextTable("Geometry", rows)


def tube_table(result: CheckResult) -> TextTable:
    finish = result.case.finish
    is_typical = finish.emissivity == typical_emissivity(finish)
    material = f", typical of {finish.coating or finish.material}" if is_typical else ""
    rows = [
        ("emissivity of the metal", f"{finish.emissivity:g}{material}"),
        ("effective emissivity", significant(result.effective_emissivity, 3)),
        ("by the handbook formula", significant(result.handbook_emissivity, 3)),
        ("opacity", significant(result.opacity, 3)),
        ("view factor outward", significant(result.view_factor, 3)),
    ]
    return TextTable("One tube", rows)


def methods_table(result: CheckResult, display: Display) -> TextTable:
    rows = [
        (
            name,
            display.number(method.loss, q.POWER),
            "" if name == "fins" else signed_percent(method.deviation),
            METHOD_TITLES[name],
        )
        for name, method in result.methods.items()
    ]
    if result.case.assumed_loss is not None:
        assumed = display.number(result.case.assumed_loss, q.POWER)
        rows.append(("assumed", assumed, signed_percent(result.assumed_deviation), "the case's assumed_loss"))
    affected: dict[str, list[str]] = {}
    for name, method in result.methods.items():
        for note in method.notes:
            affected.setdefault(note, []).append(name)
    notes = [f"{', '.join(names)}: {note}." for note, names in affected.items()]
    header = [("method", f"loss, {display.unit(q.POWER)}", "deviation", "")]
    return TextTable("Loss by each method", rows, header, "<>><", notes)


def rows_table(result: CheckResult, display: Display) -> TextTable:
    """From the top down, as the rows stand. Columns that say nothing in this case are left out."""
    columns = {
        key: column for key, column in _ROW_COLUMNS.items() if getattr(result.rows[0], key) is not None
    }
    if all(row.radiating_temperature == row.wall_temperature for row in result.rows):
        del columns["radiating_temperature"]
    if result.case.sun is None:
        del columns["sun_absorbed"]
    count = len(result.rows)
    if count == 1:
        columns.pop("to_other_rows", None)
    ends = {1: " bottom", count: " top"} if count > 1 else {}
    rows = [
        (
            f"{number}{ends.get(number, '')}",
            *(display.number(getattr(row, key), kind) for key, (_, kind) in columns.items()),
        )
        for number, row in enumerate(result.rows, 1)
    ]
    header = [
        ("row", *(name for name, _ in columns.values())),
        ("", *(display.unit(kind) for _, kind in columns.values())),
    ]
    return TextTable("By row, with real fins", rows[::-1], header, "<" + ">" * len(columns))


def heat_tables(result: CheckResult, display: Display) -> list[TextTable]:
    """What stands beside the loss: its range, the sun, the air and the fluid."""
    tables = [
        _balance_table(result, display),
        _radiant_h_table(result, display),
        _shares_table(result, display),
    ]
    return [table for table in tables if table.rows]


def _balance_table(result: CheckResult, display: Display) -> TextTable:
    rows = [("radiant loss", display.quantity(result.loss, q.POWER))]
    if result.loss_range and (ends := result.case.finish.emissivity_range):
        low, high = (
            display.number(result.loss_range[0], q.POWER),
            display.quantity(result.loss_range[1], q.POWER),
        )
        span = [*ends, result.case.finish.emissivity]
        rows.append((f"for emissivity {min(span):g} to {max(span):g}", f"{low} to {high}"))
    if result.case.sun is not None:
        rows += [
            ("sun absorbed", display.quantity(result.sun_absorbed, q.POWER)),
            ("loss less sun", display.quantity(result.loss - result.sun_absorbed, q.POWER)),
        ]
    if result.air is not None:
        rows += [
            ("convection", display.quantity(result.convection, q.POWER)),
            ("radiant share", plain_percent(result.radiant_share)),
        ]
    if result.duty is not None:
        rows.append(("duty", display.quantity(result.duty, q.POWER)))
    return TextTable("Heat flows", rows + _coefficient_rows(result, display) if len(rows) > 1 else [])


def _coefficient_rows(result: CheckResult, display: Display) -> list[tuple[str, str]]:
    air, rows = result.air, []
    if air is not None:
        rows.append(("air-side h, finned area", f"{display.quantity(air.h, q.COEFFICIENT)}, {air.source}"))
        if air.fin_conductivity is not None:
            rows.append(("fin efficiency", significant(air.fin_efficiency, 3)))
        if air.outlet_temperature is not None and not result.case.is_lone_tube:
            rows.append(("air leaves at", display.quantity(air.outlet_temperature, q.TEMPERATURE)))
    if result.process_h is not None:
        rows.append(("tube-side h, inner area", display.quantity(result.process_h, q.COEFFICIENT)))
    return rows


def _radiant_h_table(result: CheckResult, display: Display) -> TextTable:
    difference = display.quantity(result.temperature_difference, q.TEMPERATURE_DIFFERENCE, 3)
    rows = [
        (f"on the {area} area", display.quantity(h, q.COEFFICIENT, 3))
        for area, h in result.radiant_h.items()
        if h is not None
    ]
    return TextTable(f"Equivalent radiant h, for {difference} from wall to surroundings", rows)


def _shares_table(result: CheckResult, display: Display) -> TextTable:
    rows = [
        (
            display.number(share.h, q.COEFFICIENT, 2),
            display.number(share.convection, q.POWER),
            plain_percent(share.radiant_share),
            share.source,
        )
        for share in result.plausible_shares
    ]
    header = [(f"h, {display.unit(q.COEFFICIENT)}", f"convection, {display.unit(q.POWER)}", "share", "")]
    air = display.quantity(result.case.surroundings.below, q.TEMPERATURE)
    note = (
        f"Each h is a guess, on the finned area and with air at {air} in every row. Add [air] for a figure."
    )
    return TextTable("Radiant share over a plausible range of h", rows, header, ">>><", [note])
