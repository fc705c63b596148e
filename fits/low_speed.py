"""Fit the two-path model to simulated cells, and write its constants: `python -m fits.low_speed`.

docs/draught.md says how the cells were simulated. Those marked `held_out` only judge the fit.
"""

import csv
import math
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from radzone.constants import Floats
from radzone.convection.air import GRAVITY, AirFlow, air_properties
from radzone.convection.air_side import low_speed_fit
from radzone.convection.air_side.draught import acceleration, buoyancy, velocity_head
from radzone.convection.air_side.low_speed import (
    Laws,
    RowLaw,
    fitted_sizes,
    leaves_as_plumes,
    log_proportions,
    low_speed,
)
from radzone_geometry.bundle import Bundle
from radzone_geometry.finned_tube import FinnedTube

CELLS = Path(__file__).with_name("low_speed_cells.csv")
LAWS = [f"{name}{rows}" for rows in ("", "_staggered", "_inline") for name in RowLaw._fields]
LAWS += ["height", "leak", "stirring", "conduction"]
# Pulls each coefficient toward 1 and each exponent toward 0, so that what is left open stays physical.
RIDGE = np.tile([0.008, 0.05, 0.05, 0.05, 0.05, 0.05], len(LAWS))
WEIGHTS = np.array([1.0, 0.5, 0.35, 0.015, 0.3])  # of `errors`
OUTLIER = 0.04  # a larger residual counts in proportion, and not by its square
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


def height_of(cell: Cell) -> float:
    """The closed height that draws the cell's flow. It is negative if even an open top draws more."""
    air = cell.air
    lighter = air.inlet_density - air.density(air.warmed(cell.effectiveness))
    return (cell.draught + velocity_head(air)) / (GRAVITY * lighter)


def is_drawn(cell: Cell) -> bool:
    return cell.air.metal > cell.air.inlet and height_of(cell) >= 0


def is_sound(cell: Cell) -> bool:
    """Where the air leaves as plumes, a cell's draught depends on how far off its outlet is."""
    return not leaves_as_plumes(cell.bundle, cell.air, cell.effectiveness)


def _modelled(cell: Cell, laws: Laws, faster: float) -> tuple[float, float, float, float]:
    """The effectiveness, the pressure drop, the draught, and what the cell's own height leaves wanting."""
    air = cell.air._replace(mass_flux=faster * cell.air.mass_flux)
    model = low_speed(cell.tube, cell.bundle, air, laws)
    capacity = air.mass_flux * cell.bundle.transverse_pitch * air.properties.heat_capacity
    shares = [-math.expm1(-h * cell.tube.finned_area / capacity) for h in accumulate(model.h)]
    leaving = list(map(air.warmed, shares))
    drop = model.friction + acceleration(air, leaving[-1])
    draught = drop - buoyancy(air, leaving, cell.bundle.row_spacing, model.last_height)
    height = max(height_of(cell), 0.0)
    warmer = air.density(air.warmed(cell.effectiveness)) - air.density(leaving[-1])
    wanting = (
        draught - cell.draught + velocity_head(air) - velocity_head(cell.air) - GRAVITY * height * warmer
    )
    return shares[-1], drop, draught, wanting


def errors(cell: Cell, laws: Laws) -> Floats:
    """As shares: of convection under the cell's height, effectiveness, flow, the rise left, and Δp."""
    (share, drop, draught, wanting), (faster_share, *_, faster_wanting) = (
        _modelled(cell, laws, each) for each in (1, 1.05)
    )
    of_flow = -wanting / max((faster_wanting - wanting) / math.log(1.05), drop / 2)
    of_share = math.log(share / cell.effectiveness)
    of_convection = of_share + of_flow * (1 + math.log(faster_share / share, 1.05))
    of_rest = math.log((1.005 - share) / (1.005 - cell.effectiveness))
    of_drop = (draught - cell.draught) / max(drop, drop - draught)  # or of the buoyancy, if that is more
    return np.array([of_convection, of_share, of_flow, of_rest, of_drop])


def fit(cells: list[Cell]) -> dict[str, Floats]:
    weights = np.outer([1.0 if is_drawn(cell) else 0.35 for cell in cells], WEIGHTS)
    proportions = np.array([log_proportions(cell.tube, cell.bundle, cell.air) for cell in cells])

    def laws_of(constants: Floats) -> dict[str, Floats]:
        return dict(zip(LAWS, constants.reshape(len(LAWS), -1), strict=True))

    def weighted(constants: Floats) -> Floats:
        laws = laws_of(constants)
        return weights * [errors(cell, laws) for cell in cells]

    def derivatives(constants: Floats) -> Floats:
        """An exponent acts as its law's coefficient does, times its proportion's logarithm."""
        now, steps = weighted(constants), 1e-6 * np.eye(len(constants))[:: proportions.shape[1]]
        by_law = np.stack([weighted(constants + step) - now for step in steps], axis=-1) / 1e-6
        return np.vstack(
            [(by_law[..., None] * proportions[:, None, None]).reshape(now.size, -1), np.diag(RIDGE)]
        )

    def residuals(constants: Floats) -> Floats:
        return np.concatenate([weighted(constants).ravel(), RIDGE * constants])

    return laws_of(
        least_squares(residuals, 0 * RIDGE, derivatives, ftol=3e-4, loss="soft_l1", f_scale=OUTLIER).x
    )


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
    cells = list(filter(is_sound, read_cells()))
    used = [cell for cell in cells if not cell.is_held_out]
    laws = fit(used)
    Path(low_speed_fit.__file__).write_text(source(laws, used), encoding="utf-8")
    for name, is_held_out in ("fitted", False), ("held out", True):
        found = np.array(
            [errors(cell, laws)[0] for cell in cells if is_drawn(cell) and cell.is_held_out == is_held_out]
        )
        rms, worst = np.sqrt(np.mean(found**2)), np.abs(found).max()
        print(f"{len(found)} {name}: convection is off by {rms:.1%} rms, and {worst:.1%} at worst")


if __name__ == "__main__":
    main()
