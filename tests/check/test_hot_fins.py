"""The balance's fins against zones in the gap, each with its own temperature and radiosity."""

import math
import re

import numpy as np
import pytest
from scipy.optimize import fsolve

from radzone.constants import STEFAN_BOLTZMANN
from tests.check.cases import LONE, checked
from tests.fins.helpers import gap_zones

RINGS = 80


def coupled_zones(case):
    """A lone tube's loss in W."""
    tube, emissivity, ambient = case.tube, case.finish.emissivity, case.air.temperature
    edges = tube.root_diameter / 2 + tube.fin_height * np.sin(np.linspace(0, np.pi / 2, RINGS + 1)) ** 2
    gap = gap_zones(edges, np.linspace(0, tube.gap_width / 2, 9))
    radii = np.r_[edges[0], (edges[1:] + edges[:-1]) / 2]
    links = 2 * math.pi * case.fin_conductivity * tube.fin_thickness / np.diff(np.log(radii))
    radiosities = np.linalg.inv(np.diag(gap.areas) - (1 - emissivity) * gap.between) * emissivity * gap.areas

    def radiated(rings):
        power = STEFAN_BOLTZMANN * (np.r_[rings, [case.wall] * 8] ** 4 - ambient**4)
        net = (np.diag(gap.areas) - gap.between) @ radiosities @ power
        net[RINGS - 1] += emissivity * tube.tip_area * tube.fin_pitch * power[RINGS - 1]
        return net

    def imbalance(rings):
        conducted = -links * np.diff(np.r_[case.wall, rings])
        convected = case.air.h * gap.areas[:RINGS] * (rings - ambient)
        return -np.diff(np.r_[conducted, 0]) - convected - radiated(rings)[:RINGS]

    return radiated(fsolve(imbalance, np.full(RINGS, 0.9 * case.wall))).sum() / tube.fin_pitch * case.length


def lone_tube(pitch, emissivity, conductivity, h, celsius):
    fins = {"tube.fin_pitch": f"{pitch} mm", "tube.fin_conductivity": f"{conductivity} W/m/K"}
    conditions = {"air.h": f"{h} W/m2K", "temperatures.wall": f"{celsius} C"}
    result = checked(LONE | fins | conditions | {"tube.emissivity": emissivity})
    return result, 1 - result.methods["converged"].loss / coupled_zones(result.case)


@pytest.mark.parametrize("tube", [(2.54, 0.1, 205, 40, 100), (2.54, 0.9, 205, 5, 200), (8, 0.8, 50, 3, 100)])
def test_ordinary_fins_agree(tube):
    result, shortfall = lone_tube(*tube)
    assert abs(shortfall) < 0.003
    assert result.warnings == ()


@pytest.mark.parametrize("tube", [(2.54, 0.8, 15, 3, 400), (2.54, 0.8, 50, 3, 800), (8, 0.8, 15, 40, 400)])
def test_hot_poor_conductors_are_warned_of_with_the_size_of_the_error(tube):
    result, shortfall = lone_tube(*tube)
    warned = float(re.search(r"too low by up to about (\d+) %", result.warnings[0])[1]) / 100
    assert 0.02 < shortfall < warned < 3 * shortfall


def test_a_guessed_h_that_cannot_be_solved_leaves_the_fixed_wall_its_result():
    glowing = {"tube.emissivity": 1, "tube.fin_conductivity": "0.2 W/m/K", "temperatures.wall": "3000 K"}
    result = checked(LONE | glowing)
    assert result.loss == pytest.approx(result.methods["converged"].loss, rel=0.02)
    assert result.plausible_shares == ()
