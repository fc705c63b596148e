import csv
import io
import pickle
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest

from radzone import InputError, RadzoneWarning
from radzone.studies.tube import falling_film, flat_oval_tube, insert_tube, round_tube, vapour_shear

WATER = "--pr 2.9 --viscosity 4.6e-7 --density 982 --surface-tension 0.066"
VAPOUR = (
    "--vapour-velocity 40 --vapour-density 0.3 --vapour-viscosity 3.8e-5 --diameter 28mm --roughness 0.2mm "
    "--heat-flux 30kW/m2 --latent-heat 2300kJ/kg"
)
RIBS = "--tube-diameter 0.016 --channel-diameter 0.032 --rib-height 0.0005 --rib-spacing 0.01"


@pytest.fixture
def tube(cli):
    return lambda line, *more: cli("tube", *line.split(), *more)


def test_flat_oval(tube):
    run = tube("flat-oval --re 20000 --format json")
    result = run.json()
    assert (result["nusselt"], result["friction"]) == pytest.approx(
        (0.028 * 20000**0.78, 0.512 * 20000**-0.244), 1e-14
    )
    assert (result["warnings"], run.err) == ([], "")


def test_film(tube):
    result = tube(f"film --model 3 --re 10000 {WATER} --format json").json()
    assert result["nusselt"] == pytest.approx(0.0038 * 10000**0.4 * 2.9**0.65, rel=0.1)
    assert (result["model"], result["film_model"], result["warnings"]) == ("film", "3", [])


def test_a_film_under_a_vapour_given_with_units(tube):
    result = tube(f"film --re 1000 {WATER} {VAPOUR} --format json").json()
    assert result["vapour_stress"] == pytest.approx(result["vapour_friction"] * 60 + 0.69 * 30e3 * 40 / 2.3e6)
    assert (
        result["nusselt"]
        == tube(f"film --re 1000 {WATER} --shear {result['shear']} --format json").json()["nusselt"]
    )
    assert "Pa\n" in tube(f"film --re 1000 {WATER} {VAPOUR}").out


def test_a_model_leaves_out_what_it_does_not_give(tube):
    ribbed, insert = (tube(f"{line} --re 5000 --format json").json() for line in (f"ribbed {RIBS}", "insert"))
    assert "nusselt" not in ribbed
    assert (ribbed["reattachment"], ribbed["friction"] > 0) == (7, True)
    assert "nusselt" not in insert
    assert insert["nusselt_low"] < insert["nusselt_high"]
    fitted = tube("insert --re 900 --re-exponent 0,5 --pr-exponent 0 --format json").json()
    assert fitted["nusselt"] == pytest.approx(0.586 * 30)


@pytest.mark.parametrize("form", ["text", "csv", "json"])
@pytest.mark.parametrize(
    ("line", "limits"),
    [
        ("round --re 1e7 --pr 5", "2,300 to 5,000,000"),
        ("flat-oval --re 5000,20000", "10,500 to 55,000"),
        ("insert --re 9000", "300 to 5,500"),
        (f"ribbed --re 3000 {RIBS}", "4,000 to 400,000"),
        (f"film --re 50000 {WATER}", "250 to 20,000"),
        (f"film --re 1000 {WATER} {VAPOUR} --vapour-velocity 70", "0 to 60 m/s"),
    ],
)
def test_a_warning_reaches_every_format_and_standard_error(tube, tmp_path, form, line, limits):
    run = tube(f"{line} --format {form} --output", tmp_path / "result")
    assert (run.code, run.out, run.err.count(limits)) == (0, "", 1)
    assert limits in (tmp_path / "result").read_text(encoding="utf-8")


def test_each_of_several_res_has_its_own_record(tube):
    records = tube("round --re 1000:5000:2000 --pr 5 --format json").json()
    rows = list(csv.DictReader(io.StringIO(tube("round --re 1000:5000:2000 --pr 5 --format csv").out)))
    assert [(record["re"], len(record["warnings"])) for record in records] == [
        (1000, 0),
        (3000, 1),
        (5000, 0),
    ]
    assert [float(row["nusselt"]) for row in rows] == [record["nusselt"] for record in records]
    assert ["1,000", "3.66", "0.064"] in map(str.split, tube("round --re 100,1000 --pr 5").out.splitlines())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("flat-oval --re -5", "--re: must be greater than 0, not -5"),
        ("flat-oval --re 0", "--re: must be greater than 0"),
        ("flat-oval --re nan", "--re: must be a finite number"),
        ("flat-oval --re 1e200", "--re: must lie between"),
        ("flat-oval --re 10,500", "--re: the comma in 10,500 is ambiguous"),
        ("flat-oval --re 120,000", "--re: the comma in 120,000 is ambiguous"),
        ("flat-oval --re 1:1e9:1", "--re: the range"),
        ("round --re 1e4", "--pr"),
        ("round --re 1e4 --pr inf", "--pr: 'inf'"),
        ("round --re 1e4 --pr 5 --length-ratio 0", "--length-ratio: must be greater than 0"),
        ("insert --re 1000 --perforation mesh", "--perforation: must be one of slots, holes"),
        ("insert --re 1000 --re-exponent 0.5", "--pr-exponent: is missing"),
        ("insert --re 1000 --re-exponent 5 --pr-exponent 0.4", "--re-exponent: must lie between 0 and 1"),
        (
            f"ribbed --re 1e4 {RIBS} --rib-height 8mm",
            "--rib-height: is 0.008 m, and must be less than the gap",
        ),
        (f"ribbed --re 1e4 {RIBS} --channel-diameter 0.01", "--channel-diameter: is 0.01 m"),
        (f"ribbed --re 1e4 {RIBS} --rib-spacing 0.0009", "--rib-spacing: is 0.0009 m"),
        (f"ribbed --re 1e4 {RIBS} --expansion -1", "--expansion: must be 0 or more"),
        (f"ribbed --re 1e4 {RIBS} --rib-height 1kg", "--rib-height: in '1kg'"),
        ("film --re 1e4 --pr 3", "--viscosity: is missing"),
        (f"film --re 1e4 {WATER} --model 4", "--model: must be one of"),
        (f"film --re 1e4 {WATER} --density -1", "--density: must be greater than 0"),
        (f"film --re 1e4 {WATER} --viscosity 0.45cP", "is not the unit of a kinematic viscosity"),
        (f"film --re 1e4 {WATER} --shear -1", "--shear: must be 0 or more"),
        (f"film --re 1e4 {WATER} --vapour-velocity 5", "--vapour-density: is missing"),
        (f"film --re 1e4 {WATER} {VAPOUR} --shear 5", "--shear: cannot be given together"),
        (f"film --re 1e4 {WATER} {VAPOUR} --roughness 0.2", "--roughness: is 0.2 m"),
        (f"film --re 1e4 {WATER} {VAPOUR} --vapour-density 1000", "--vapour-density: is 1000 kg/m³"),
        ("oval --re 1e4", "flat-oval"),
    ],
)
def test_input_without_meaning_exits_with_2(tube, line, message):
    run = tube(line)
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_the_public_models_raise_their_warnings_at_the_callers_line():
    with pytest.warns(RadzoneWarning, match="10,500 to 55,000") as raised:
        flow = flat_oval_tube(100)
    assert [(str(each.message), each.filename) for each in raised] == [(flow.warnings[0], __file__)]


def test_the_public_models_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(vapour_shear)) is vapour_shear


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (round_tube, {}),
        (insert_tube, {"re_exponent": 0.5, "pr_exponent": 0.4}),
        (falling_film, {"model": 1, "shear": 3}),
        (flat_oval_tube, {}),
    ],
)
@pytest.mark.filterwarnings("ignore::radzone.RadzoneWarning")
def test_arrays_broadcast_and_numbers_stay_floats(model, options):
    grid, single = asdict(model([500, 5000], [[0.7], [3], [9]], **options)), asdict(model(5000, 3, **options))
    for name in set(grid) - {"warnings"}:
        assert type(single[name]) is float
        assert (np.shape(grid[name]), grid[name][1, 1]) == ((3, 2), pytest.approx(single[name]))


@pytest.mark.parametrize(
    ("re", "pr", "message"),
    [
        ([1e4, -1], 5, "re: must be greater than 0, not -1"),
        ("fast", 5, "re: must be a number"),
        (1e4, None, "pr: must be a number"),
        ([[1], [1, 2]], 5, "re: must be a number"),
        ([1, 2, 3], [1, 2], r"do not match: re \(3,\), pr \(2,\)"),
    ],
)
def test_bad_arrays_are_refused(re, pr, message):
    with pytest.raises(InputError, match=message):
        round_tube(re, pr)


@pytest.mark.parametrize(
    ("modules", "absent"),
    [
        ("radzone.cli.tube", ("radzone.convection", "ht", "fluids")),
        (
            "radzone.studies.tube, radzone.convection.air_side.forced, radzone.convection.fins",
            ("scipy", "ht", "fluids"),
        ),
    ],
)
def test_libraries_load_only_when_a_model_runs(modules, absent):
    script = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert set(absent).isdisjoint(loaded.split())
