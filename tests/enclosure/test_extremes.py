"""A scene's highest and lowest temperatures, against the limit in a wedge's apex."""

import math
from pathlib import Path

import pytest
from scipy.optimize import brentq

import radzone
from radzone import Convection, Scene, Shape, Surface
from radzone.constants import STEFAN_BOLTZMANN

SCENES = Path(__file__).parents[1] / "inputs" / "scenes"
OUTSIDE = STEFAN_BOLTZMANN * 300**4


def groove(half_width, **conditions):
    shape = Shape.line([(-half_width, 0.1), (0, 0), (half_width, 0.1)])
    scene = Scene([Surface("groove", shape, emissivity=0.8, **conditions)], surroundings=300)
    return radzone.enclosure(scene).surfaces["groove"], half_width**2 / (half_width**2 + 0.01)


def test_the_apex_of_a_heated_groove(cli):
    found = cli("enclosure", SCENES / "hot_spot_v_groove.toml", "--format", "json").json()["surfaces"][
        "groove"
    ]
    assert found["highest_temperature"] == pytest.approx(657.3, abs=0.05)


def test_the_apex_of_a_cooled_groove_is_its_lowest_point():
    found, opening = groove(0.05, flux=-50)
    assert found.lowest_temperature == pytest.approx(
        ((OUTSIDE - 50 / opening - 50 / 4) / STEFAN_BOLTZMANN) ** 0.25
    )


def test_the_apex_of_a_groove_that_a_fluid_heats():
    found, opening = groove(0.02, convection=Convection(h=2, temperature=700))
    apex = brentq(
        lambda t: STEFAN_BOLTZMANN * t**4 - OUTSIDE - 2 * (700 - t) * (1 / opening + 1 / 4), 300, 700
    )
    assert found.highest_temperature == pytest.approx(apex)


@pytest.mark.parametrize("facing", ["left", "both"])
def test_the_errors_cover_a_shield_whose_extremes_have_closed_forms(facing):
    """Beside a hot black wall, a reradiating one sees half of it in the corner, and less at its far end."""
    wall = Surface("wall", Shape.line([(0, 1), (0, 0)]), emissivity=1, temperature=800)
    shield = Surface("shield", Shape.line([(0, 0), (2, 0)]), facing=facing, emissivity=1, flux=0)
    found = radzone.enclosure(Scene([wall, shield], surroundings=0)).surfaces["shield"]
    lowest, highest = (800 * (view / len(shield.faces)) ** 0.25 for view in ((1 - 2 / math.sqrt(5)) / 2, 0.5))
    assert abs(found.lowest_temperature - lowest) < found.lowest_temperature_error < 0.01 * lowest
    assert abs(found.highest_temperature - highest) < found.highest_temperature_error + 1e-9 < 0.01 * highest


def test_a_heated_tube_on_a_wall_has_a_singular_point(cli):
    found = cli("enclosure", SCENES / "heated_tube_on_wall.toml", "--format", "json").json()
    assert (
        "'heater' and 'floor' at (0, 0) m is singular, and has no finite temperature" in found["warnings"][0]
    )
    assert [surface["highest_temperature"] for surface in found["surfaces"].values()] == [None, None]
    assert "limit" not in str(found["warnings"])


def test_a_tube_on_a_wall_of_given_temperature_has_none():
    tube = Surface("tube", Shape.circle((0, 1), 1), emissivity=0.5, flux=1000)
    floor = Surface("floor", Shape.line([(-9, 0), (9, 0)]), emissivity=1, temperature=500)
    found = radzone.enclosure(Scene([tube, floor], surroundings=300)).surfaces["tube"]
    assert found.highest_temperature == pytest.approx((500**4 + 2000 / STEFAN_BOLTZMANN) ** 0.25)


def test_commas_part_view2ds_fields_and_are_never_decimals(tmp_path):
    factors = radzone.view_factors(radzone.read_scene(SCENES / "commas.vs2"))
    assert (factors.names, factors.matrix[0, 1]) == (["floor", "roof"], pytest.approx(math.sqrt(2) - 1))
    for line in "V 1 0,5 0", "V 1 0 0,5", "S 1 1 2 0 0 0 0,9 floor":
        (path := tmp_path / "decimals.vs2").write_text(f"G 2\n{line}\n")
        with pytest.raises(radzone.InputError, match="line 2: has both blanks and commas"):
            radzone.read_scene(path)
