"""A lone tube in still air, against simulated points and a handbook."""

from pathlib import Path

import numpy as np
import pytest

import radzone
from tests.check.cases import BARE, LONE, checked, make_case

# Fin pitch in mm, ΔT in K, and W/(m K) from a coarse simulation with the air's properties at 325 K.
SIMULATED = [
    (2.54, 25, 1.2),
    (2.54, 60, 1.96),
    (2.54, 150, 3.82),
    (4, 60, 3.67),
    (6.4, 60, 4.28),
    (10.4, 60, 3.32),
]
# Horizontal steel pipe, from the ASHVE Guide of 1941: diameter in mm, wall and air in °C, and W/m.
PIPES = np.loadtxt(Path(__file__).parents[1] / "reference" / "bare_pipe.csv", delimiter=",", skiprows=1)


def finned_ratio(pitch, difference, simulated):
    ends = {
        "temperatures.wall": f"{325 + difference / 2} K",
        "temperatures.ambient": f"{325 - difference / 2} K",
    }
    fins = {"tube.fin_pitch": f"{pitch} mm", "tube.emissivity": 0, "tube.fin_conductivity": "1e9 W/m/K"}
    return checked(LONE | ends | fins | {"air": {}}).convection / (6 * difference * simulated)


def pipe_ratios():
    case = make_case(LONE | BARE | {"air": {}, "tube.emissivity": 0.8, "bundle.length": "1 m"})
    for diameter, wall, air, handbook in PIPES:
        keys = {"tube.root_diameter": diameter / 1000, "temperatures.wall": wall + 273.15}
        found = radzone.sweep(radzone.vary(case, keys), {"temperatures.ambient": [air + 273.15]}, workers=1)
        yield (found["convection"][0] + found["loss_zonal"][0]) / handbook


@pytest.mark.parametrize("point", SIMULATED)
def test_a_finned_tube_meets_the_simulated_points(point):
    assert finned_ratio(*point) == pytest.approx(1, abs=0.15)


def test_bare_pipe_meets_the_handbook():
    assert list(pipe_ratios()) == pytest.approx([1] * 105, abs=0.06)


def test_a_tube_at_the_airs_temperature_convects_nothing():
    assert checked(LONE | {"air": {}, "temperatures.wall": "20 C"}).convection == 0


def test_low_fins_are_outside_the_formulas_range():
    assert "Tsubouchi–Masuda" in checked(LONE | {"air": {}, "tube.fin_diameter": "30 mm"}).warnings[0]
