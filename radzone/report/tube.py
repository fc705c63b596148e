"""A tube-side model's results as text, CSV and JSON. Each of them carries the warnings."""

from radzone.columns import aligned
from radzone.convection.values import figure
from radzone.files.results.records import to_csv, to_json
from radzone.model import kinds
from radzone.studies.tube import TubePoint, TubeTable

_HEADINGS = {
    "round": "Round tube; Nu and Darcy friction on the inner diameter",
    "flat-oval": "Flat-oval tube; Nu and Darcy friction on the hydraulic diameter, ratios to a round tube",
    "insert": "Perforated insert; the ranges are measured ratios times a smooth tube's Nu and Darcy friction",
    "ribbed": "Ribbed tube, drag only; the defaults of the losses and the separated lengths are assumed",
    "film": "Falling film; Nu is h l / k, and the thickness is in units of l = (ν²/g)^(1/3)",
}
# The quantities that have a unit.
KINDS = {
    **dict.fromkeys(("tube_diameter", "channel_diameter", "rib_height", "rib_spacing"), kinds.LENGTH),
    **dict.fromkeys(("diameter", "roughness"), kinds.LENGTH),
    **dict.fromkeys(("viscosity", "vapour_viscosity"), kinds.KINEMATIC_VISCOSITY),
    **dict.fromkeys(("density", "vapour_density"), kinds.DENSITY),
    "surface_tension": kinds.SURFACE_TENSION,
    "vapour_velocity": kinds.VELOCITY,
    "heat_flux": kinds.HEAT_FLUX,
    "latent_heat": kinds.LATENT_HEAT,
    "vapour_stress": kinds.PRESSURE,
}


def tube_json(table: TubeTable) -> str:
    """One record for one Re, and a list of them for several."""
    records = [_record(table, point) | {"warnings": point.warnings} for point in table.points]
    return to_json(records if len(records) > 1 else records[0])


def tube_csv(table: TubeTable) -> str:
    records = [_record(table, point) | {"warnings": " | ".join(point.warnings)} for point in table.points]
    return to_csv(list(records[0]), (record.values() for record in records))


def tube_text(table: TubeTable) -> str:
    if len(table.points) == 1:
        point = table.points[0]
        blocks = [_pairs({"re": point.re, **table.inputs}), _pairs(dict(point.values))]
    else:
        blocks = [_pairs(dict(table.inputs)), _columns(table.points)]
    notes = [f"Warning: {warning}" for warning in table.warnings]
    return (
        "\n\n".join("\n".join(lines) for lines in ([_HEADINGS[table.model]], *blocks, notes) if lines) + "\n"
    )


def _record(table: TubeTable, point: TubePoint) -> dict[str, object]:
    # A film's own `model` is one of its inputs.
    inputs = {"film_model" if key == "model" else key: value for key, value in table.inputs.items()}
    return {"model": table.model, "re": point.re, **inputs, **point.values}


def _pairs(values: dict[str, float | str]) -> list[str]:
    return [
        f"{_label(key):24}{value if isinstance(value, str) else figure(value)}{_unit(key)}"
        for key, value in values.items()
    ]


def _columns(points: tuple[TubePoint, ...]) -> list[str]:
    header = [f"{_label(key)}{_unit(key)}" for key in ("re", *points[0].values)]
    rows = [header, *([figure(value) for value in (point.re, *point.values.values())] for point in points)]
    return aligned(rows, ">")


def _unit(key: str) -> str:
    return f" {KINDS[key].si}" if key in KINDS else ""


def _label(key: str) -> str:
    symbols = {"re": "Re", "pr": "Pr", "nusselt": "Nu", "stanton": "St"}
    return " ".join(symbols.get(word, word) for word in key.split("_"))
