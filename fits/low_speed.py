"""Fit the two-path model to simulated cells, and write its constants: `python -m fits.low_speed`.

docs/draught.md says how the cells were simulated. Those marked `held_out` only judge the fit.
"""

import csv
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from radzone.constants import Floats
from radzone.convection.air import AirFlow, air_properties
from radzone.convection.air_side import low_speed_fit
from radzone.convection.air_side.draught import acceleration, buoyancy
from radzone.convection.air_side.low_speed import Laws, fitted_sizes, low_speed
from radzone_geometry.bundle import Bundle
from radzone_geometry.finned_tube import FinnedTube

CELLS = Path(__file__).with_name("low_speed_cells.csv")
LAWS = [
    f"{path}_{kind}{rows}"
    for rows in ("", "_staggered", "_inline")
    for path in ("gap", "bypass")
    for kind in ("viscous", "inertial")
] + ["lift", "height", "gap_heat", "bypass_heat", "changeover", "stirring", "conduction"]
# Pulls each coefficient toward 1 and each exponent toward 0, so that what is left open stays physical.
RIDGE = np.array([0.01, 0.04, 0.04, 0.04, 0.04, 0.04])
UNITS = {"the root diameter": "mm", "the fin pitch": "mm"}


class Cell(NamedTuple):
    tube: FinnedTube
    bundle: Bundle
    air: AirFlow
    effectiveness: float
    draught: float  # Pa: the pressure drop less the buoyancy within the bundle
    is_held_out: bool


def read_cells(path: Path = CELLS) -> list[Cell]:
    with path.open(encoding="utf-8") as file:
        return [_cell(line) for line in csv.DictReader(file)]


def _cell(line: dict[str, str]) -> Cell:
    sizes = ("root", "fin", "fin_pitch", "fin_thickness", "s1", "s2")
    *tube, s1, s2 = (float(line[name]) / 1000 for name in sizes)
    wall, inlet, velocity, effectiveness, draught = (
        float(line[name]) for name in ("wall", "air", "face_velocity", "effectiveness", "draught")
    )
    bundle = Bundle(
        rows=int(line["rows"]),
        diameter=tube[1],
        transverse_pitch=s1,
        longitudinal_pitch=s2,
        layout="inline" if line["layout"] == "inline" else "staggered",
    )
    density, mean = air_properties(inlet).density, inlet + effectiveness * (wall - inlet) / 2
    air = AirFlow(density * velocity, inlet, density, mean, air_properties(mean), wall)
    return Cell(FinnedTube(*tube), bundle, air, effectiveness, draught, line["held_out"] == "1")


def errors(cell: Cell, laws: Laws) -> tuple[float, float, float]:
    """Of the effectiveness and of the pressure drop as shares, and of what is left of the air's rise."""
    air, model = cell.air, low_speed(cell.tube, cell.bundle, cell.air, laws)
    capacity = air.mass_flux * cell.bundle.transverse_pitch * air.properties.heat_capacity
    shares = -np.expm1(-np.cumsum(model.h) * cell.tube.finned_area / capacity)
    leaving = [air.warmed(share) for share in shares]
    lift = buoyancy(air, leaving, cell.bundle.row_spacing, model.last_height)
    drop = model.friction + acceleration(air, leaving[-1])
    return (
        math.log(shares[-1] / cell.effectiveness),
        (drop - lift - cell.draught) / max(cell.draught + lift, abs(lift)),
        math.log((1.005 - shares[-1]) / (1.005 - cell.effectiveness)),
    )


def fit(cells: list[Cell]) -> dict[str, Floats]:
    def laws_of(constants: Floats) -> dict[str, Floats]:
        return dict(zip(LAWS, constants.reshape(len(LAWS), -1), strict=True))

    def residuals(constants: Floats) -> Floats:
        laws = laws_of(constants)
        # At a given draught, convection moves with the effectiveness and about 0.7 times with the drop.
        weighted = np.array([errors(cell, laws) for cell in cells]) * [1.3, 0.7, 0.03]
        return np.concatenate([weighted.ravel(), constants * np.tile(RIDGE, len(LAWS))])

    return laws_of(least_squares(residuals, np.zeros(len(LAWS) * len(RIDGE)), ftol=1e-4).x)


def source(laws: dict[str, Floats], cells: list[Cell]) -> str:
    spans: dict[str, list[float]] = {}
    for cell in cells:
        for name, size in fitted_sizes(cell.tube, cell.bundle).items():
            spans.setdefault(name, []).append(size)
    ranges = {
        name: (math.floor(100 * min(sizes)) / 100, math.ceil(100 * max(sizes)) / 100, UNITS.get(name, ""))
        for name, sizes in spans.items()
    }
    lines = [
        '"""The two-path model\'s constants: simulated, not measured. `fits/low_speed.py` writes them."""',
        "\nFITTED = {",
        *(f'    "{name}": {tuple(law.round(4).tolist())},' for name, law in laws.items()),
        "}\nRANGES = {",
        *(f'    "{name}": ({low}, {high}, "{unit}"),' for name, (low, high, unit) in ranges.items()),
        "}\n",
    ]
    return "\n".join(lines)


def main() -> None:
    cells = read_cells()
    used = [cell for cell in cells if not cell.is_held_out]
    laws = fit(used)
    Path(low_speed_fit.__file__).write_text(source(laws, used), encoding="utf-8")
    for name, some in ("fitted", used), ("held out", [cell for cell in cells if cell.is_held_out]):
        found = 100 * np.array([errors(cell, laws)[:2] for cell in some])
        rms, worst = np.sqrt((found**2).mean(axis=0)).round(1), np.abs(found).max(axis=0).round(1)
        print(
            f"{len(some)} {name}: effectiveness and pressure drop are off by {rms} % rms, {worst} % at worst"
        )


if __name__ == "__main__":
    main()
