import math

import pytest

from radzone import InputError
from radzone.convection.tube_side.film import falling_film
from radzone.convection.tube_side.models import MODEL_INPUTS, tube_side
from radzone.convection.tube_side.smooth import round_tube
from radzone.convection.tube_side.vapour import vapour_shear
from radzone.files.units.symbols import parse_unit
from radzone.model.conditions.process import TUBE_SIDE_KEYS
from radzone.model.kinds import Kind

WATER = {"density": 982, "viscosity": 4.6e-4, "conductivity": 0.65, "heat_capacity": 4185}
AIR = {"density": 1.1, "viscosity": 2e-5, "conductivity": 0.028, "heat_capacity": 1008}
FILM = {**WATER, "flow_per_tube": 0.05, "surface_tension": 0.066}
VAPOUR = {
    "vapour_velocity": 30,
    "vapour_density": 0.2,
    "roughness": 0,
    "heat_flux": 2e4,
    "latent_heat": 2.3e6,
}
WATER_PR = 4.6e-4 * 4185 / 0.65


def solve(model, inputs, diameter=0.02):
    return tube_side(model, inputs, inner_diameter=diameter, length=6.0)


@pytest.mark.parametrize("velocity", [0.02, 1.5])
def test_a_round_tube_from_its_velocity_or_its_mass_flow(velocity):
    re = 982 * velocity * 0.02 / 4.6e-4
    h = round_tube(re, WATER_PR, length_ratio=300).nusselt * 0.65 / 0.02
    for flow in ({"velocity": velocity}, {"flow_per_tube": 982 * velocity * math.pi * 0.01**2}):
        side = solve("round", WATER | flow)
        assert (side.h, side.re, side.pr) == pytest.approx((h, re, WATER_PR))
        assert (side.h_range, side.warnings) == (None, ())


def test_the_tested_flat_oval_tube():
    perimeter, area = 0.030 + math.pi * 0.011, 0.015 * 0.011 + math.pi * 0.0055**2
    hydraulic = 4 * area / perimeter
    h = 0.028 * (1.1 * 20 * hydraulic / 2e-5) ** 0.78 * 0.028 / hydraulic
    for flow in ({"velocity": 20}, {"flow_per_tube": 1.1 * 20 * area}):
        assert solve("flat-oval", AIR | flow, perimeter / math.pi).h == pytest.approx(h)


def test_an_insert_gives_a_range_and_says_which_end_is_used():
    smooth = solve("round", AIR | {"velocity": 4.5}).h
    side = solve("insert", AIR | {"velocity": 4.5, "perforation": "holes"})
    assert (side.h, *side.h_range) == pytest.approx((1.37 * smooth, 1.37 * smooth, 1.685 * smooth))
    assert "the low end is used" in side.warnings[0]


def test_an_insert_with_exponents_gives_one_h():
    side = solve("insert", AIR | {"velocity": 4.5, "re_exponent": 0.5, "pr_exponent": 0})
    assert side.h == pytest.approx(0.586 * 4950**0.5 * 0.028 / 0.02)
    assert (side.h_range, side.warnings) == (None, ())


def test_a_laminar_film_conducts_across_its_thickness():
    thickness = (3 * 4.6e-4 * 1e-4 / (math.pi * 0.02) / (982**2 * 9.80665)) ** (1 / 3)
    assert solve("film", WATER | {"flow_per_tube": 1e-4, "film_model": "laminar"}).h == pytest.approx(
        0.65 / thickness
    )


def test_a_film_takes_its_shear_from_the_vapour():
    liquid = {"viscosity": 4.6e-4 / 982, "density": 982}
    shear = vapour_shear(**VAPOUR, **liquid, vapour_viscosity=1.1e-5 / 0.2, diameter=0.02).shear
    side = solve("film", FILM | VAPOUR | {"vapour_viscosity": 1.1e-5})
    film = falling_film(
        0.2 / (math.pi * 0.02 * 4.6e-4), WATER_PR, **liquid, surface_tension=0.066, shear=shear
    )
    assert side.h == pytest.approx(film.nusselt * 0.65 * (9.80665 / liquid["viscosity"] ** 2) ** (1 / 3))
    assert side == solve("film", FILM | {"shear": shear})


def test_a_film_that_fills_much_of_the_tube_warns():
    assert "diameters thick" in solve("film", FILM | {"flow_per_tube": 0.01}, diameter=0.004).warnings[0]


@pytest.mark.parametrize(
    ("model", "inputs", "message"),
    [
        ("ribbed", {}, "model: the ribbed model gives drag only"),
        ("square", {}, "model: must be one of round, flat-oval, insert, film"),
        ("round", WATER, "flow_per_tube: is missing"),
        ("round", {"velocity": 1}, "density: is missing"),
        ("round", WATER | {"velocity": -1}, "velocity: must be greater than 0"),
        ("round", WATER | {"velocity": 1, "flow_per_tube": 1}, "velocity: cannot be given together"),
        ("round", FILM, "surface_tension: is no input of the round model"),
        ("film", FILM | {"film_model": 4}, "film_model: must be one of"),
        ("film", WATER | {"flow_per_tube": 0.05}, "surface_tension: is missing"),
        ("film", FILM | VAPOUR, "vapour_viscosity: is missing"),
        ("film", FILM | VAPOUR | {"shear": 1}, "shear: cannot be given together"),
    ],
)
def test_refusals_name_the_input(model, inputs, message):
    with pytest.raises(InputError, match=message):
        solve(model, inputs)


def test_every_input_has_an_si_unit_that_files_can_read():
    assert {key.name for key in TUBE_SIDE_KEYS} - {
        "process.flow",
        "process.passes",
        "process.rows_per_pass",
    } == {f"process.{key}" for keys in MODEL_INPUTS.values() for key in keys}
    assert {parse_unit(key.holds.si).scale for key in TUBE_SIDE_KEYS if isinstance(key.holds, Kind)} == {1}
