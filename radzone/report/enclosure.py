"""A solved scene as text, CSV and JSON. A large matrix is written a row at a time."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from radzone.columns import aligned, printable
from radzone.files.drawings.view2d import format_view2d_output
from radzone.files.results.matrix import COLUMN_PREFIX, OPTIONAL_COLUMNS, fields
from radzone.files.results.records import csv_in_parts, json_in_parts
from radzone.model.view_factors import MOST_SHOWN, ViewFactors
from radzone.studies.enclosure import EnclosureResult

_LARGEST_SHOWN = 3


def enclosure_json(result: EnclosureResult) -> Iterator[str]:
    content = fields(result.view_factors)
    if result.surfaces:
        content |= {
            "surfaces": {name: asdict(surface) for name, surface in result.surfaces.items()},
            "zones": result.zones,
        }
    if result.curve_deviation:
        content["curve_deviation"] = result.curve_deviation
    return json_in_parts(content | {"warnings": result.warnings})


def enclosure_csv(result: EnclosureResult) -> Iterator[str]:
    """A row for each face. A thin wall's results stand in its first row only, so that columns add up."""
    factors = result.view_factors
    solved: list[dict[str, object]] = []
    for surface in result.scene.surfaces:
        values = asdict(result.surfaces[surface.name]) if result.surfaces else {}
        solved += [values, dict.fromkeys(values)][: len(surface.faces)]
    extras = {key: getattr(factors, key) for key in OPTIONAL_COLUMNS if getattr(factors, key) is not None}
    header = ["name", "length", *solved[0], *extras, *(COLUMN_PREFIX + name for name in factors.names)]
    rows = (
        [
            name,
            factors.lengths[row],
            *solved[row].values(),
            *(values[row] for values in extras.values()),
            *factors.matrix[row].tolist(),
        ]
        for row, name in enumerate(factors.names)
    )
    return csv_in_parts(header, rows)


def enclosure_view2d(result: EnclosureResult) -> Iterator[str]:
    return format_view2d_output(result.scene, result.view_factors)


def enclosure_text(result: EnclosureResult) -> Iterator[str]:
    factors = result.view_factors
    blocks = [printable(result.scene.title)] if result.scene.title else []
    blocks.append(_matrix("View factors", factors))
    if factors.grey_factors is not None:
        grey = ViewFactors(names=factors.names, lengths=factors.lengths, matrix=factors.grey_factors)
        blocks.append(_matrix("Grey exchange factors", grey))
    if result.surfaces:
        blocks.append(f"Radiative heat flows, positive when leaving; {_accuracy(result)}\n{result!r}")
    if result.curve_deviation:
        blocks.append(
            f"Ellipses and splines are taken as tangent arcs, within {result.curve_deviation:.2g} m of them."
        )
    yield "\n\n".join(blocks) + "\n"


def _matrix(heading: str, factors: ViewFactors) -> str:
    if len(factors.names) <= MOST_SHOWN:
        return f"{heading}\n{factors!r}"
    rows = []
    for name, row in zip(factors.names, factors.matrix, strict=True):
        largest = np.argsort(-row, kind="stable")[:_LARGEST_SHOWN]
        rows.append([name, *(f"{row[to]:.6f} to {factors.names[to]}" if row[to] else "" for to in largest)])
    return "\n".join(
        [
            f"{heading}: the largest of each face; CSV and JSON hold them all",
            *aligned(rows, "<"),
        ]
    )


def _accuracy(result: EnclosureResult) -> str:
    errors = [
        surface.heat_flow_error for surface in result.surfaces.values() if surface.heat_flow_error is not None
    ]
    if errors:
        return f"extrapolated from {result.zones:,} zones, to within {max(errors):.2g} W/m"
    return "one zone a face" if result.zones == len(result.scene.faces) else f"{result.zones:,} zones"
