"""The sheets in `inputs/sheets`, which the first release misread, from the command and from Python."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from radzone import InputError, sweep

SHEETS = Path(__file__).parents[1] / "inputs" / "sheets"
pytestmark = pytest.mark.filterwarnings("ignore::radzone.RadzoneWarning")
ROWS, TUBES, LENGTH, PITCH = (
    f"bundle.{name}" for name in ("rows", "tubes_per_row", "length", "transverse_pitch")
)


def run(sheet, case="wall", **options):
    return sweep(SHEETS / f"{case}.toml", layouts=SHEETS / sheet, workers=1, **options)


@pytest.mark.parametrize(
    ("sheet", "case", "shown", "warning"),
    [
        ("percent.xlsx", "wall", {"tube.emissivity": [0.35] * 6}, None),
        ("tube-material.csv", "air", {ROWS: [4]}, "'Tube material' is only a note"),
        (
            "two-headers.xlsx",
            "process",
            {ROWS: [4, 6], "air.temperature": [308.15, 313.15], "air.face_velocity": [2.5, 3]},
            None,
        ),
        (
            "two-headers-fin.xlsx",
            "wall",
            {
                ROWS: [4, 6],
                LENGTH: [9, 12],
                "tube.fin_height": [0.0159, 0.0127],
                "tube.fin_thickness": [4e-4, 3e-4],
            },
            None,
        ),
        (
            "merged.xlsx",
            "wall",
            {ROWS: [6] * 3, PITCH: [0.0635, 0.07, 0.075], "tube.emissivity": [0.1, 0.3, 0.3]},
            None,
        ),
        (
            "hidden-row.xlsx",
            "wall",
            {ROWS: [4, 5], PITCH: [0.0635, 0.075], "tube.emissivity": [0.1, 0.3]},
            "left out: 3",
        ),
        ("total.xlsx", "wall", {ROWS: [4, 6], TUBES: [30, 40]}, "left out: 4"),
        (
            "transposed.xlsx",
            "wall",
            {ROWS: [4, 6], TUBES: [40, 50], LENGTH: [9, 12], PITCH: [0.0635, 0.07]},
            None,
        ),
    ],
)
def test_each_layout_is_the_one_that_the_sheet_shows(sheet, case, shown, warning):
    result = run(sheet, case)
    assert {key: result[key].tolist() for key in result.headers} == shown
    of_the_sheet = [text for text in result.warnings if sheet in text]
    assert [warning in text for text in of_the_sheet] == ([True] if warning else [])
    first = sweep(SHEETS / f"{case}.toml", {key: values[:1] for key, values in shown.items()}, workers=1)
    assert result["loss_zonal"][0] == pytest.approx(first["loss_zonal"][0], rel=1e-9)


def test_the_tubes_steel_leaves_the_fins_aluminium():
    assert round(run("tube-material.csv", "air")["loss_zonal"][0]) == 6477


@pytest.mark.parametrize(
    ("sheet", "failed", "words"),
    [
        (
            "fraction-as-date.xlsx",
            0,
            "cell C2: '2026-05-08' is a date, which the spreadsheet may have made of 5/8",
        ),
        ("tba.xlsx", 1, "cell C3: 'TBA'"),
    ],
)
def test_a_bad_cell_fails_its_layout_alone(sheet, failed, words):
    result = run(sheet)
    assert words in result["status"][failed]
    assert np.flatnonzero(result["status"] != "ok").tolist() == [failed]
    assert np.flatnonzero(np.isnan(result["loss_zonal"])).tolist() == [failed]


def test_a_bad_cell_fails_its_layout_at_every_combination():
    result = sweep(SHEETS / "wall.toml", {TUBES: [10, 20]}, layouts=SHEETS / "tba.xlsx", workers=1)
    assert (result["status"] == "ok").tolist() == [True, True, False, False, True, True]


def test_a_velocity_may_be_either():
    with pytest.raises(
        InputError, match=r"'Velocity \(m/s\)' may mean air.face_velocity or process.velocity"
    ):
        run("velocity.csv", "water")


def test_the_summary_says_which_column_became_which_key(cli):
    shown = cli("sweep", SHEETS / "process.toml", "--layouts", SHEETS / "two-headers.xlsx", "--format", "csv")
    assert "'Air / Inlet (°C)' as air.temperature" in shown.err


def test_a_workbook_of_results_shows_its_units_and_reads_back(tmp_path):
    result = run("transposed.xlsx", output=tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert list(book["units"].values)[1:] == [
        (LENGTH, "m"),
        (PITCH, "m"),
        ("loss_mean", "W"),
        ("loss_zonal", "W"),
    ]
    assert [cell.number_format for cell in book.active[2]][2:6] == [
        "General",
        *['General" m"'] * 2,
        'General" W"',
    ]
    table = pd.read_excel(tmp_path / "out.xlsx")
    assert (list(table), table["loss_zonal"].tolist()) == (list(result), result["loss_zonal"].tolist())
    assert run(tmp_path / "out.xlsx")["loss_zonal"].tolist() == result["loss_zonal"].tolist()
