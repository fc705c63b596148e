"""The process circuit, against ht's closed forms and against thin slices."""

import math
from pathlib import Path

import ht
import numpy as np
import pytest

import radzone
from radzone.constants import STEFAN_BOLTZMANN
from tests.check.cases import BARE, LONE, PROCESS, WATER, checked
from tests.check.random_coolers import energy_error

INPUTS = Path(__file__).parents[1] / "inputs"
CIRCUIT = PROCESS | {"process.temperature": None, "process.inlet": "100 degC"}
# Bare tubes with no wall, no radiation and fixed properties, so that UA and both capacity rates are known.
PLAIN = CIRCUIT | BARE
PLAIN |= {"tube.emissivity": 0, "process.h": "2000 W/m2K", "air.h": "500 W/m2K", "air.flow": "10 kg/s"}
PLAIN |= {"air.heat_capacity": "1 kJ/kg/K", "process.heat_capacity": "1 kJ/kg/K"}
ROW_UNITS = 400 * math.pi * 0.0254 * 180 / 10_000  # on the air's side
HEADERS = {"headers.height": "300 mm", "headers.depth": "200 mm", "headers.emissivity": 0.9}
HEADER_AREA = 2 * (1.905 * 0.3 + 2 * 1.905 * 0.2 + 2 * 0.3 * 0.2)


def thin_slices(shares, flow, slices=400):
    """The fluid's outlet and its coldest value, from 1 toward air at 0. `shares` is by pass and row.

    Each pass is marched in turn through the air that the last round left, until nothing changes.
    """
    passes, rows = shares.shape
    fluid, taken = np.ones((passes, rows, slices)), -math.expm1(-ROW_UNITS)
    for _ in range(200):
        air, before, header, coldest = np.zeros((rows, slices)), fluid.copy(), 1.0, 1.0
        for row in range(1, rows):
            air[row] = air[row - 1] + taken * (shares[:, row - 1] @ fluid[:, row - 1] - air[row - 1])
        for number, own in enumerate(shares):
            step, now = taken * 10 / flow * own.sum() / slices, np.full(rows, header)
            for place in range(slices)[:: (-1) ** number]:
                fluid[number, :, place] = (now + step / 2 * air[:, place]) / (1 + step / 2)
                now = 2 * fluid[number, :, place] - now
            header, coldest = own @ now / own.sum(), min(coldest, now[own > 0].min())
        if np.abs(fluid - before).max() < 1e-9:
            return header, coldest
    raise AssertionError("the slices do not settle")


@pytest.mark.parametrize("flow", [2, 10, 60])
@pytest.mark.parametrize(("rows", "passes"), [(1, 1), (4, 1), (5, 1), (4, 2), (2, 2), (3, 3), (5, None)])
def test_the_outlet_meets_hts_closed_forms(rows, passes, flow):
    result = checked(PLAIN | {"bundle.rows": rows, "process.passes": passes, "process.flow": f"{flow} kg/s"})
    of_air = ht.temperature_effectiveness_air_cooler(10 / flow, rows * ROW_UNITS, rows, passes or rows)
    assert result.process.outlet_temperature == pytest.approx(373.15 - 80 * of_air * 10 / flow, abs=80 * 1e-6)
    assert result.air.outlet_temperature == pytest.approx(293.15 + 80 * of_air, abs=80 * 1e-6)


@pytest.mark.parametrize(
    ("passes", "shares"),
    [
        ({"process.rows_per_pass": [2, 1, 1]}, [[0, 0, 1, 1], [0, 1, 0, 0], [1, 0, 0, 0]]),
        ({"process.passes": 4}, np.eye(4)[::-1]),
        ({"bundle.rows": 3, "process.passes": 2}, [[0, 0.5, 1], [1, 0.5, 0]]),
        ({"bundle.rows": 1, "process.passes": 2}, [[0.5], [0.5]]),
    ],
)
def test_other_circuits_meet_thin_slices(passes, shares):
    result = checked(PLAIN | passes | {"process.flow": "8 kg/s"})
    outlet, _ = thin_slices(np.array(shares, dtype=float), 8)
    assert result.process.outlet_temperature == pytest.approx(293.15 + 80 * outlet, abs=80 * 1e-5)


def test_a_serpentine_of_many_passes_is_one_long_tube():
    result = checked(PLAIN | {"bundle.rows": 1, "process.passes": 30, "process.flow": "3 kg/s"})
    left = math.exp(10 / 3 * math.expm1(-ROW_UNITS))
    assert result.process.outlet_temperature == pytest.approx(293.15 + 80 * left, abs=80 * 1e-4)


@pytest.mark.parametrize("flow", [0.3, 20])
def test_the_coldest_wall_of_one_pass_is_at_the_bottom_rows_exit(flow):
    result = checked(PLAIN | {"process.passes": 1, "process.flow": f"{flow} kg/s"})
    taken = -math.expm1(-ROW_UNITS)
    fluid = 80 * math.exp(-4 * taken * 10 / flow)
    wall = result.coldest_wall
    assert wall.temperature == pytest.approx(293.15 + fluid * (1 - 400 / 2000 * taken / ROW_UNITS), abs=2e-3)
    assert flow < 1 or (wall.row, wall.position, wall.margin) == (0, 6.0, None)


def test_a_fluid_that_only_radiates_cools_as_the_inverse_cube_root():
    glowing = {"process.inlet": "1200 K", "temperatures.ambient": "0 K", "tube.emissivity": 1}
    flow = {"process.flow": "0.01 kg/s", "process.heat_capacity": "1 kJ/kg/K", "process.h": "1e12 W/m2K"}
    result = checked(CIRCUIT | LONE | BARE | glowing | flow, tolerance=0.001)
    outlet = (1200**-3 + 3 * STEFAN_BOLTZMANN * math.pi * 0.0254 * 6 / 10) ** (-1 / 3)
    assert result.methods["converged"].loss == pytest.approx(10 * (1200 - outlet), rel=1e-6)


@pytest.mark.parametrize("air", [{"air.face_velocity": "2 m/s"}, {"air.draught_height": "1 m"}, {}])
def test_a_solved_outlet_when_given_brings_its_flow_back(air):
    both = CIRCUIT | HEADERS | air | {"process.passes": 2}
    solved = checked(both | {"process.flow": "0.6 kg/s", "process.heat_capacity": "4 kJ/kg/K"})
    given = checked(both | {"process.outlet": f"{solved.process.outlet_temperature!r} K"})
    assert given.process.capacity_rate == pytest.approx(2400, rel=1e-3)
    assert max(energy_error(solved), energy_error(given)) < 1e-9


def test_the_bottom_row_of_one_pass_freezes(cli):
    found = cli("check", INPUTS / "one-pass.toml", "--format", "json").json()
    assert [row["fluid_temperature"] - 273.15 for row in found["rows"]] == pytest.approx(
        [36, 39, 42, 44], abs=1
    )
    assert found["coldest_wall"]["temperature"] == pytest.approx(271.15, abs=0.5)
    assert (found["coldest_wall"]["row"], found["coldest_wall"]["position"]) == (0, 6)
    assert "where water would freeze" in found["warnings"][-1]


def test_the_examples_say_whether_a_tube_freezes(cli):
    safe, frozen = (cli("check", radzone.example_path(name)) for name in ("fan-failure", "freezing-night"))
    assert "over the critical temperature" in safe.out
    assert safe.err == ""
    assert "under the critical temperature of 0.0 °C" in frozen.err


def test_an_outlet_under_the_air_keeps_equal_steps_and_names_the_cause(cli):
    found = cli("check", INPUTS / "outlet-below-air.toml", "--format", "json").json()
    assert [row["fluid_temperature"] - 273.15 for row in found["rows"]] == pytest.approx(
        [22.5, 47.5, 72.5, 97.5]
    )
    assert "it is colder than the air, which arrives at 20.0 °C" in found["warnings"][0]


def test_an_unmet_outlet_still_bounds_the_coldest_wall():
    assert checked(PLAIN | {"process.outlet": "10 C"}).coldest_wall.temperature < 283.15


@pytest.mark.parametrize("air", [{"air.duty": "900 kW"}, {"air.h": "2 W/m2K"}])
def test_the_coldest_wall_in_air_that_never_warms_is_warned_of(air):
    assert "the coldest wall is colder" in "".join(checked(PROCESS | air).warnings)


def test_a_flat_ovals_velocity_is_in_its_flattened_bore():
    oval = {"process.model": "flat-oval", "process.flow": None, "process.velocity": "1 m/s"}
    # The tested bore, 26 by 11 mm, scaled to the round one's perimeter.
    area = (15 * 11 + math.pi * 11**2 / 4) * (math.pi * 0.021 / (30 + math.pi * 11)) ** 2
    result = checked(WATER | oval | {"process.temperature": None, "process.inlet": "100 C"})
    assert result.process.capacity_rate == pytest.approx(30 * area * 965 * 4200)


@pytest.mark.parametrize(
    ("outlet", "words"), [("20 C", "no warmer than the air"), ("120 C", "farther than the inlet")]
)
def test_other_outlets_that_no_flow_meets(outlet, words):
    assert words in checked(PLAIN | {"process.outlet": outlet}).warnings[0]


def test_an_outlet_at_the_inlet_is_a_fluid_at_one_temperature():
    uniform = checked(PLAIN | {"process.inlet": None, "process.temperature": "100 C"})
    result = checked(PLAIN | {"process.outlet": "100 C"})
    assert (result.duty, result.warnings) == (pytest.approx(uniform.duty, rel=1e-10), uniform.warnings)


def test_a_trickle_is_warned_of_and_still_gives_up_all_its_heat():
    result = checked(PLAIN | {"bundle.rows": 1, "process.flow": "1e-4 kg/s"})
    assert result.duty == pytest.approx(0.1 * 80, rel=1e-3)
    assert "is not resolved" in "".join(result.warnings)


def test_headers_radiate_from_five_faces_and_are_no_part_of_the_loss():
    plain, result = checked({}), checked(HEADERS | {"temperatures.above": "250 K"})
    flux = STEFAN_BOLTZMANN * (373.15**4 - (250**4 + 293.15**4) / 2)
    assert result.headers.loss == pytest.approx(0.9 * HEADER_AREA * flux)
    assert checked(HEADERS).loss == plain.loss
    assert checked(HEADERS).headers.loss / plain.loss == pytest.approx(0.2, abs=0.03)


def test_the_headers_of_one_pass_are_at_its_inlet_and_outlet():
    result = checked(PLAIN | HEADERS | {"process.passes": 1, "process.flow": "20 kg/s"})
    ends = np.array([373.15, result.process.outlet_temperature])
    expected = 0.9 * HEADER_AREA * STEFAN_BOLTZMANN * (ends**4 - 293.15**4).mean()
    assert result.headers.loss == pytest.approx(expected, rel=2e-3)
    assert result.duty == pytest.approx(result.convection + expected, rel=1e-5)


@pytest.mark.parametrize(
    "by_h", [{}, {"process.model": None, "process.conductivity": None, "process.h": "9 W/m2K"}]
)
def test_the_tube_sides_drop_is_poiseuilles_in_each_pass(by_h):
    oil = {"process.viscosity": "0.05 Pa s", "process.passes": None, "process.rows_per_pass": [3, 1]}
    speeds = 9 / 965 / (math.pi * 0.021**2 / 4) / np.array([90, 30])
    expected = (32 * 0.05 * 6 * speeds / 0.021**2 + 1.5 * 965 * speeds**2 / 2).sum()
    assert checked(WATER | oil | by_h).process.pressure_drop == pytest.approx(expected)


@pytest.mark.parametrize("flow", [{"process.flow_per_tube": "0.3 kg/s"}, {"process.velocity": "0.89756 m/s"}])
def test_a_flow_in_one_tube_solves_the_outlet_too(flow):
    water = WATER | {"process.temperature": None, "process.inlet": "100 C", "air.face_velocity": "2 m/s"}
    assert checked(water | flow | {"process.flow": None}).process.capacity_rate == pytest.approx(
        9 * 4200, rel=1e-4
    )
