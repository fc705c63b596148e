"""A case as a data sheet spells it, and all of a file's faults in one run."""

from pathlib import Path

import pytest

from radzone import InputError, check, read_case, sweep, vary
from radzone.files.units.series import read_series
from tests.check.cases import PROCESS, SUN, WATER, checked, make_case

DATA_SHEET = Path(__file__).parents[1] / "inputs" / "data-sheet.toml"
POUND, FOOT = 0.45359237, 0.3048
STANDARD_FLUX = 550 * 0.075 * POUND / FOOT**2 / 60  # kg/(m² s) in 550 SFPM
pytestmark = pytest.mark.filterwarnings("ignore::radzone.RadzoneWarning")


def test_the_data_sheet_is_read():
    case = read_case(DATA_SHEET)
    assert (case.length, case.bundle.layout) == (10.9728, "staggered")
    assert case.inner_diameter == pytest.approx(0.0254 * (1 - 2 * 0.095))
    assert case.process.inputs["flow"] == pytest.approx(250_000 * POUND / 3600)
    assert check(case, tolerance=0.05).air.flow == pytest.approx(STANDARD_FLUX * 30 * 0.0635 * 10.9728)


@pytest.mark.parametrize(
    "air",
    [
        {"air.temperature": "45 C", "air.altitude": "1500 m"},
        {"air.pressure": "80 kPa"},
        {"air.density": "1 kg/m3"},
    ],
)
def test_a_standard_face_velocity_is_a_mass_flux_in_any_air(air):
    result = checked({"air.face_velocity": "550 SFPM"} | air, tolerance=0.05)
    assert result.air.flow == pytest.approx(STANDARD_FLUX * 30 * 0.0635 * 6, rel=1e-9)


def test_the_mass_flux_stays_as_the_air_warms():
    cold = make_case({"air.face_velocity": "550 SFPM"})
    warm = vary(cold, {"temperatures.ambient": 313.15})
    assert warm.air.face_velocity / cold.air.face_velocity == pytest.approx(313.15 / 293.15)


def test_a_volume_flow_of_the_process_needs_its_density():
    flow = make_case(WATER | {"process.flow": "150 gpm"}).process.inputs["flow"]
    assert flow == pytest.approx(150 * 3.785411784e-3 / 60 * 965)
    with pytest.raises(InputError, match=r"process\.density: is missing, and a flow by volume"):
        make_case(PROCESS | {"process.flow": "30 m3/h"})


@pytest.mark.parametrize(
    ("names", "metal"),
    [
        ("Al|ALU|Al-1100|AA1060|1100 aluminum", "aluminium"),
        ("Cu", "copper"),
        ("carbon steel|C.S.|Mild steel", "oxidised steel"),
        ("HDG|galvanized|hot-dip galvanized carbon steel", "galvanised steel"),
        ("SS|SS304|316L SS|stainless|Stainless steel 316", "stainless steel"),
    ],
)
def test_the_names_of_metals(names, metal):
    assert {make_case({"tube.material": name}).finish.material for name in names.split("|")} == {metal}


@pytest.mark.parametrize("name", ["steel", "Al 5083", "CuNi"])
def test_a_metal_that_may_conduct_or_radiate_otherwise_is_refused(name):
    with pytest.raises(InputError, match="is unknown"):
        make_case({"tube.material": name})


@pytest.mark.parametrize("gauge", [14, "14", "14 BWG", "BWG 14", "14bwg"])
def test_a_gauge(gauge):
    assert make_case({"tube.gauge": gauge}).inner_diameter == pytest.approx(0.0254 * (1 - 2 * 0.083))


@pytest.mark.parametrize(
    ("text", "pounds"),
    [
        ("250,000 lb/h", [250_000]),
        ("100,200 lb/h", [100, 200]),
        ("10,000:30,000:10,000 lb/h", [10_000, 20_000, 30_000]),
        ("250,000 lb/h, 300,000 lb/h", [250_000, 300_000]),
        ("250,000, 312,500 lb/h", [250_000, 312_500]),
    ],
)
def test_thousands_in_a_series(text, pounds):
    values = read_series("process.flow", text, numbers_are_si=False).values()
    assert values == pytest.approx([each * POUND / 3600 for each in pounds])


def test_thousands_in_a_series_are_never_items_of_a_list():
    with pytest.raises(InputError, match="ambiguous"):
        read_series("air.duty", "1,000 kW, 2,000 kW", numbers_are_si=False)


def keys_at_fault(action):
    with pytest.raises(InputError) as caught:
        action()
    lines = [
        caught.value.key,
        *(line.strip().partition(":")[0] for line in caught.value.reason.split("\n")[1:]),
    ]
    return sorted(lines)


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        (
            {
                "tube.fin_pitch": "2 kg",
                "tube.emissivity": 3,
                "bundle.rows": 0,
                "bundle.length": None,
                "tube.fin_height": "9 mm",
            },
            ["bundle.length", "bundle.rows", "tube.emissivity", "tube.fin_height", "tube.fin_pitch"],
        ),
        (
            {"bundle.transverse_pitch": "50 mm", "tube.material": "wood", "temperatures.ambient": None},
            ["bundle.transverse_pitch", "temperatures.ambient", "tube.material"],
        ),
        (
            SUN | PROCESS | {"sun.azimuth": None, "sun.absorptance": None, "process.h": None},
            ["process.h", "sun.absorptance", "sun.azimuth"],
        ),
        # Nothing that only follows from another fault is told.
        ({"tube.fin_pitch": None, "tube.fin_pitsh": "2 mm"}, ["tube.fin_pitsh"]),
        ({"bundle.layout": "zigzag", "bundle.longitudinal_pitch": "50 mm"}, ["bundle.layout"]),
        ({"air.face_velocity": "3 kg", "air.correlation": "esdu"}, ["air.face_velocity"]),
        ({"tube.fin_diameter": None, "tube.fin_height": "9"}, ["tube.fin_height"]),
        (WATER | {"process.flow": "9 gpm", "process.density": "heavy"}, ["process.density"]),
    ],
)
def test_all_of_a_files_faults_are_told_in_one_run(case_file, changes, keys):
    assert keys_at_fault(lambda: read_case(case_file(changes))) == keys


def test_a_sweep_tells_the_faults_of_its_case_in_one_run(case_file):
    path = case_file({"bundle.rows": None, "bundle.length": None, "tube.emissivity": 3})
    assert keys_at_fault(lambda: sweep(path, {"bundle.rows": [1, 2]})) == ["bundle.length", "tube.emissivity"]
