"""What a data sheet gives: the air's flow, the site, the gauge, the bundles, and further resistances."""

import math
from pathlib import Path

import pytest

import radzone
from radzone import InputError
from radzone.constants import STEFAN_BOLTZMANN
from tests.check.cases import BARE, LONE, PROCESS, case_text, checked, make_case

pytestmark = pytest.mark.filterwarnings("ignore::radzone.RadzoneWarning")

INPUTS = Path(__file__).parents[1] / "inputs"
FACE, DENSITY, CFM = 30 * 6 * 0.0635, 101325 / 287.053 / 293.15, 0.3048**3 / 60
SKY = {"temperatures.above": "sky", "air.face_velocity": "2 m/s"}
COOLING = PROCESS | {
    "process.temperature": None,
    "process.inlet": "90 C",
    "process.heat_capacity": "4 kJ/kg/K",
}


@pytest.mark.parametrize(
    ("flow", "kilograms"),
    [
        ("25 kg/s", 25),
        ("200000 lb/h", 25.2),
        ("20 m³/s", 20 * DENSITY),
        ("72000 Am3/h", 20 * DENSITY),
        ("50,000.0 ACFM", 50_000 * CFM * DENSITY),
        ("50000 cfm", 50_000 * CFM * DENSITY),
        ("50000 SCFM", 3750 * 0.45359237 / 60),
        ("72000 Nm³/h", 20 * 101325 / 287.053 / 273.15),
        ("20 Sm3/s", 20 * 101325 / 287.053 / 288.15),
    ],
)
def test_the_airs_flow_by_mass_or_by_volume(flow, kilograms):
    air = checked({"air.flow": flow}, tolerance=0.1).air
    assert (air.flow, air.face_velocity) == pytest.approx((kilograms, kilograms / DENSITY / FACE), rel=1e-4)


def test_a_volume_flow_is_swept_from_a_table_and_from_a_sheet(tmp_path):
    case = make_case({"air.flow": "1 kg/s"})
    expected = checked({"air.face_velocity": f"{20 / FACE} m/s"}).methods["zonal"].loss
    for number, text in enumerate(
        ["Air flow (m3/s)\n20\n", "Air flow\nm3/h\n72000\n", "air.flow\n20 m3/s\n"]
    ):
        (path := tmp_path / f"{number}.csv").write_text(text)
        assert radzone.sweep(case, layouts=path)["loss_zonal"][0] == pytest.approx(expected, rel=1e-9)
    assert radzone.sweep(case, {"air.flow": "10:20:10 m^3/s"})["loss_zonal"][1] == pytest.approx(
        expected, rel=1e-9
    )


def test_headers_of_the_first_release_keep_their_meaning(tmp_path):
    keys = COOLING | {"process.flow": "5 kg/s", "air.flow": "20 kg/s", "air.fouling": "0.001 m2K/W"}
    keys |= {"headers.height": "0.3 m", "headers.depth": "0.2 m", "headers.emissivity": 0.9}
    (path := tmp_path / "sheet.csv").write_text(
        "Point,Flow (kg/s),Fouling (m2K/W),Emissivity\nA,6,0.0002,0.3\n"
    )
    found = list(radzone.sweep(make_case(keys), layouts=path))
    assert found[:4] == ["Point", "process.flow", "process.fouling", "tube.emissivity"]
    path.write_text("Rows,Height (mm)\n4,12\n")
    with pytest.raises(InputError, match=r"may mean tube\.fin_height"):
        radzone.sweep(make_case(keys), layouts=path)


@pytest.mark.parametrize(
    "notes",
    [
        {"Face velocity [m/s]": 2, "Air flow [kg/s]": 27},
        {"Wall thickness [mm]": 2.11, "Gauge": 14},
        {"Rows": 4, "Wall gauge (SWG)": 14},
        {"Passes": 2, "Rows per pass": 2},
        {"Rows": 4, "Fan efficiency": 75},
        {"Rows": 4, "Latitude": 52},
        {"Rows": 4, "Header height [mm]": 300},
        {"Rows": 4, "Air flow": "forced"},
        {"Rows": 4, "Site elevation": 1500},
        {"Rows": 4, "Plume": "visible"},
    ],
    ids=lambda notes: [*notes][1],
)
def test_a_column_that_the_first_release_carried_as_a_note_stops_no_sheet(tmp_path, notes):
    (path := tmp_path / "sheet.csv").write_text(f"{','.join(notes)}\n{','.join(map(str, notes.values()))}\n")
    found = radzone.sweep(make_case(PROCESS | {"air.face_velocity": "2 m/s"}), layouts=path)
    assert (list(found["status"]), [*notes][1] in found) == (["ok"], True)


def test_a_sheet_compares_fans_off_with_fans_on(tmp_path):
    (path := tmp_path / "sheet.csv").write_text("Rows,Air flow,Draught height [m]\n4,,2\n4,60000 ACFM,\n")
    found = radzone.sweep(make_case({"air.face_velocity": "2 m/s"}), layouts=path)["convection"]
    assert found == pytest.approx(
        [checked(each).convection for each in ({"air.draught_height": "2 m"}, {"air.flow": "60000 ACFM"})],
        rel=1e-3,
    )


def test_elevation_is_the_altitude(cli):
    air = cli("check", INPUTS / "elevation.toml", "--format", "json").json()["air"]
    assert air["flow"] == pytest.approx(2.5 * FACE * DENSITY * 84_560 / 101_325, rel=1e-4)
    assert radzone.vary(radzone.read_case(INPUTS / "elevation.toml"), {"air.elevation": 9}).air.altitude == 9


@pytest.mark.parametrize("wall", [{"tube.wall_thickness": "13 BWG"}, {"tube.gauge": 13}])
def test_a_wall_by_its_gauge(wall):
    assert make_case(wall).inner_diameter == pytest.approx(0.0254 * (1 - 2 * 0.095))


def test_bundles_in_parallel_share_the_flows():
    keys = COOLING | {"headers.height": "0.3 m", "headers.depth": "0.2 m", "headers.emissivity": 0.9}
    one = checked(keys | {"air.flow": "20 kg/s", "process.flow": "4 kg/s"})
    three = checked(keys | {"air.flow": "60 kg/s", "process.flow": "12 kg/s", "bundle.in_parallel": 3})
    assert (three.duty, three.loss, three.air.fan_power) == pytest.approx(
        (3 * one.duty, 3 * one.loss, 3 * one.air.fan_power)
    )
    assert three.process.outlet_temperature == pytest.approx(one.process.outlet_temperature)


def test_rows_that_alternate_have_the_data_sheets_count():
    area = make_case({"bundle.rows": 5, "bundle.alternating": True}).areas["bare"]
    assert area == pytest.approx((30 + 29 + 30 + 29 + 30) * 6 * math.pi * 0.0254)


def test_fouling_and_a_bond_are_in_series_with_the_rest():
    keys = {"air.h": "50 W/m2K", "air.fouling": "0.004 m2K/W", "tube.bond_resistance": "0.002 m2K/W"}
    keys |= LONE | BARE | {"tube.emissivity": 0}
    area, fixed, cooled = math.pi * 0.0254 * 6, checked(keys), checked(keys | PROCESS)
    assert (fixed.duty, fixed.rows[0].wall_temperature) == pytest.approx((80 * area / 0.026, 373.15))
    assert (cooled.duty, cooled.overall_u["bare"]) == pytest.approx((80 * area / 0.027, 1 / 0.027))


def test_an_h_without_a_flow_is_warned_of_and_can_have_one():
    case = radzone.read_case(INPUTS / "given-h.toml")
    assert "the air never warms" in radzone.check(case).warnings[0]
    both = radzone.check(radzone.vary(case, {"air.h": 46.18, "air.face_velocity": 2.5}))
    by_fans = radzone.check(radzone.vary(case, {"air.face_velocity": 2.5}))
    assert (both.air.source, both.warnings, by_fans.air.source) == ("given", (), "Briggs–Young")
    assert both.duty == pytest.approx(by_fans.duty, rel=0.002)


@pytest.mark.parametrize(
    ("air", "dew_point", "cloud", "emissivity"),
    [
        (-10, -15, 0, 0.758 - 0.521 * 0.15 + 0.625 * 0.15**2),
        (10, 0, 0.5, 0.758 * (1 + 0.112 - 0.0875 + 0.035)),
        (30, 28, 1, 1),
        (-40, -60, 0, 0.758 - 0.521**2 / 2.5),
    ],
)
def test_the_sky(air, dew_point, cloud, emissivity):
    weather = {"temperatures.ambient": f"{air} C", "air.dew_point": f"{dew_point} C", "air.cloud": cloud}
    result, kelvin = checked(SKY | weather), (air + 273.15) * emissivity**0.25
    assert result.sky_temperature == pytest.approx(kelvin)
    assert result.loss == pytest.approx(checked(SKY | weather | {"temperatures.above": f"{kelvin} K"}).loss)
    assert ("the formula for the sky turns" in "".join(result.warnings)) == (dew_point < -42)


def test_the_sky_and_the_plume_can_be_swept(cli, tmp_path):
    keys = {"air.draught_height": "0 m", "air.dew_point": "0 C", "temperatures.above": "sky"}
    table = (
        f'[sweep]\n"temperatures.above" = ["sky", "{293.15 * 0.758**0.25} K"]\n"air.plume" = [true, false]\n'
    )
    (path := tmp_path / "case.toml").write_text(case_text(keys) + table)
    found = cli("sweep", path, "--format", "json", "--plot", tmp_path / "plot.png").json()
    assert [row["air.plume"] for row in found] == ["true", "false"] * 2
    assert found[0]["loss_zonal"] == pytest.approx(found[2]["loss_zonal"])
    assert found[0]["convection"] > found[1]["convection"]


def test_the_skys_error_is_among_the_causes():
    result = checked(SKY | {"air.dew_point": "0 C", "tube.emissivity": 1, "air.face_velocity": "0.1 m/s"})
    (sky,) = (each for each in result.uncertainty if "sky" in each.cause)
    assert sky.high - sky.low == pytest.approx(4 * 13 * FACE, rel=0.03)
    assert result.sky_temperature**4 * STEFAN_BOLTZMANN == pytest.approx(0.758 * 418.8, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"air.flow": "9 kg/s", "air.draught_height": "1 m"}, "air.draught_height: cannot be given together"),
        ({"air.flow": "9 m"}, "is not the unit of a flow of air"),
        ({"air.flow": "0 kg/s"}, "air.flow: must be greater than 0"),
        ({"air.flow": "9 cfm", "air.volume_flow": "9 cfm"}, "cannot be given together with air.flow"),
        ({"air.draught_height": "-1 m"}, "air.draught_height: must be 0 or more"),
        ({"air.h": "9 W/m2K", "air.loss_coefficient": 3}, "air.loss_coefficient: has no effect"),
        (SKY | {"air.h": "9 W/m2K", "air.correlation": "esdu"}, "air.correlation: has no effect beside h"),
        (SKY | {"air.altitude": "20 km"}, "air.altitude: must lie between"),
        (SKY | {"air.altitude": "1 km", "air.pressure": "1 bar"}, "cannot be given together"),
        (SKY, 'air.dew_point: is missing, and above = "sky" needs it'),
        (SKY | {"air.dew_point": "25 C"}, "air.dew_point: is 5 K above the air's temperature"),
        (LONE | {"air.draught_height": "1 m"}, "air.draught_height: needs a bundle's face"),
        ({"tube.inner_diameter": "14 BWG"}, "tube.inner_diameter: '14 BWG' is a thickness"),
        ({"tube.gauge": 40}, "tube.gauge: must be a whole number from 1 to 36"),
        ({"bundle.alternating": True, "bundle.tubes_per_row": 1}, "rows with no tube"),
        ({"headers.height": "1 m"}, "headers.depth: is missing"),
        (COOLING | {"process.flow": "900 SCFM"}, "is a standard volume, which only air.flow takes"),
        (COOLING | {"process.flow": "1 kg/s", "process.heat_capacity": None}, "heat_capacity: is missing"),
        (PROCESS | {"process.rows_per_pass": [2, 1]}, "makes 3 rows, and the bundle has 4"),
        (PROCESS | {"process.rows_per_pass": [4, 0]}, "rows_per_pass: must be a whole number"),
        (PROCESS | {"process.passes": 121}, "process.passes: must be a whole number from 1 to 120"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, case_file, changes, words):
    run = cli("check", case_file(changes))
    assert (run.code, run.out) == (2, "")
    assert words in run.err
