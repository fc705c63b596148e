"""Sheets as people have them. Each expected value is the one that the sheet shows, converted by hand."""

import datetime

import openpyxl
import pytest

from radzone import InputError
from radzone.files.sheets.layouts import read_layouts

WALL = {"tube.emissivity": 0.1, "bundle.rows": 4, "temperatures.wall": 373.15}
BOTH = {"tube.emissivity": 0.1, "air.face_velocity": 2.5, "process.inlet": 383.15, "process.h": 3000.0}
ROWS, TUBES, LENGTH = "bundle.rows", "bundle.tubes_per_row", "bundle.length"


def cells(text):
    def cell(typed):
        try:
            return float(typed)
        except ValueError:
            return typed or None

    return [[cell(each.strip()) for each in line.split("|")] for line in text.split("\n")]


@pytest.fixture
def workbook(tmp_path):
    def read(text, base=WALL, *, merged="", hidden="", formats=None, values=None):
        book = openpyxl.Workbook()
        sheet = book.active
        for row in cells(text):
            sheet.append(row)
        for name, value in (values or {}).items():
            sheet[name] = value
        for name, form in (formats or {}).items():
            sheet[name].number_format = form
        for span in merged.split():
            sheet.merge_cells(span)
        for line in hidden.split():
            (
                sheet.row_dimensions[int(line)] if line.isdigit() else sheet.column_dimensions[line]
            ).hidden = True
        book.save(tmp_path / "layouts.xlsx")
        return read_layouts(tmp_path / "layouts.xlsx", base)

    return read


@pytest.fixture(params=["xlsx", ",", ";", "turned xlsx", "turned ;"])
def read(request, workbook, tmp_path):
    """Each sheet is also turned, so that it has a layout in each column."""

    def read(text, base=WALL):
        rows = [[cell.strip() for cell in line.split("|")] for line in text.split("\n")]
        rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
        rows = list(zip(*rows, strict=True)) if "turned" in request.param else rows
        if "xlsx" in request.param:
            return workbook("\n".join(map("|".join, rows)), base)
        (tmp_path / "layouts.csv").write_text("\n".join(map(request.param[-1].join, rows)), encoding="utf-8")
        return read_layouts(tmp_path / "layouts.csv", base)

    return read


@pytest.mark.parametrize("header", ["Emissivity", "Emissivity (%)"])
@pytest.mark.parametrize(
    ("value", "form"),
    [
        *(
            (0.35, form)
            for form in ("0%", "0.0\\ %", "0.0%_)", "0.#%", "%0", "0.00%;[Red]-0.00%;-", "[<1]0%;0")
        ),
        *((35, form) for form in ('0"%"', "0\\%", '0.0" %"')),
    ],
)
def test_every_percent_format(workbook, header, value, form):
    axis, warnings = workbook(f"Tag|{header}\nA|{value}", formats={"B2": form})
    assert (axis.values, warnings) == ({"tube.emissivity": [0.35]}, [])


def test_a_share_under_a_header_in_per_cent_is_warned_of(read):
    axis, (warning,) = read("Tag|Emissivity (%)\nA|0.35\nB|35")
    assert axis.values == {"tube.emissivity": [0.0035, 0.35]}
    assert "is read as 0.0035" in warning


def test_a_unit_in_a_format_is_read_and_a_scaled_number_fails(workbook):
    formats = {"A2": '0.0" ft"', "A4": '0" max"', "A5": "#,##0,", "A6": '# ?/8" ft"'}
    axis, _ = workbook("Length (m)\n20\n20\n20\n20000\n20.5", formats=formats)
    assert axis.values == {LENGTH: [6.096, 20, 20, None, 6.2484]}
    assert "cell A5: holds 20000, which its format shows as 20" in axis.faults[3]


@pytest.mark.parametrize("typed", ["8-May", "08.Mai", "May-08", "5/8/2026", "2026-05-08"])
def test_a_date_in_a_csv_file_is_named(read, typed):
    axis, _ = read(f"Tag|Fin height (in)\nA|{typed}\nB|5/8")
    assert axis.values == {"tube.fin_height": [None, 0.015875]}
    assert "is a date, which the spreadsheet may have made of" in axis.faults[0]


def test_a_date_in_a_workbook_names_the_fraction(workbook):
    axis, _ = workbook("Fin height (in)\n1\n1", values={"A2": datetime.date(2026, 3, 4)})
    assert "cell A2: '2026-03-04' is a date, which the spreadsheet may have made of 3/4" in axis.faults[0]


@pytest.mark.parametrize("bad", ["TBA", "n/a", "#REF!", "?", "4 or 6", "4.5"])
def test_one_bad_cell_fails_one_layout(read, bad):
    axis, warnings = read(f"Tag|Rows|Length (m)\nA|3|6\nB|{bad}|7\nC|5|9")
    assert (axis.values, warnings) == ({ROWS: [3, None, 5], LENGTH: [6, 7, 9]}, [])
    assert list(axis.faults) == [1]
    assert axis.faults[1].startswith(("bundle.rows: cell B3: ", "bundle.rows: cell C2: "))


def test_merged_values_reach_all_their_cells_and_a_merged_note_none(workbook):
    text = "Tag|Rows|S1 (mm)|S2 (mm)\nA|6|70\nB||75|65\nC||80\nPrices as of May"
    axis, warnings = workbook(text, merged="B2:B4 C2:D2 D3:D4 A5:D5", hidden="2")
    assert list(axis.values.values()) == [[6, 6], [0.075, 0.08], [0.065, 0.065]]
    assert len(warnings) == 2
    assert workbook(text, merged="C2:D2")[0].values["bundle.longitudinal_pitch"][0] == 0.07


def test_a_form_whose_every_cell_is_merged(workbook):
    text = "Item||E-1||E-2\nRows||4\nTube length (m)||9||12"
    axis, warnings = workbook(text, merged="A1:B1 C1:D1 E1:F1 A2:B2 C2:F2 A3:B3 C3:D3 E3:F3")
    assert (axis.values, axis.labels, warnings) == (
        {ROWS: [4, 4], LENGTH: [9, 12]},
        {"Item": ["E-1", "E-2"]},
        [],
    )


def test_a_data_sheet_with_a_title_and_merged_headings(workbook):
    text = """Air-cooled exchangers

    ||Unit|E-1|E-2
    |Service||Lube oil|Water
    Air|Inlet|K|300|305
    |Face velocity|m/s|3
    Process|Inlet|K|380|390
    Fin|Height|mm|16|12
    |Material||Al|Cu"""
    axis, warnings = workbook(text, BOTH, merged="A1:E1 A5:A6 D6:E6 A8:A9")
    assert (list(axis.values.items()), warnings) == (
        [
            ("air.temperature", [300, 305]),
            ("air.face_velocity", [3, 3]),
            ("process.inlet", [380, 390]),
            ("tube.fin_height", [0.016, 0.012]),
            ("tube.material", ["Al", "Cu"]),
        ],
        [],
    )


def test_a_heading_ends_with_its_merged_cells(workbook):
    text = "Offers\nTag|Fin|||Rows\n|Height|Thickness|Length|\n|mm|mm|m\nA|16|0.4|9|4"
    axis, warnings = workbook(text, merged="A1:E1 A2:A4 B2:C2 E2:E4")
    assert (list(axis.values.values()), warnings) == ([[0.016], [0.0004], [9], [4]], [])


def test_a_hidden_sheet_is_read_only_by_its_name(tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in (book.active, 4), (book.create_sheet("old"), 6):
        sheet["A1"], sheet["A2"] = "Rows", rows
    book["old"].sheet_state = "hidden"
    book.save(path := tmp_path / "layouts.xlsx")
    assert [read_layouts(path, WALL, sheet=name)[0].values[ROWS] for name in (None, "old")] == [[4], [6]]


def test_hidden_rows_and_columns_are_left_out_with_a_warning(workbook):
    for text, hidden in [
        ("Tag|Rows|Emissivity\nA|4|0.9\nold|6|0.9\nC|5|0.9", "3 C"),
        ("Tag|A|old|C\nRows|4|6|5\nEmissivity|0.9|0.9|0.9", "3 C"),
    ]:
        axis, warnings = workbook(text, hidden=hidden)
        assert (axis.values, axis.labels) == ({ROWS: [4, 5]}, {"Tag": ["A", "C"]})
        assert "hidden, and are left out: 'Emissivity'" in warnings[0]
        assert "hidden or filtered, and are left out" in warnings[1]


@pytest.mark.parametrize(
    "body",
    [
        "A|4|30\nB|6|40\n|10|70",
        "|10|70\nA|4|30\nB|6|40",
        "Total|10|70\nA|4|30\nB|6|40",
        "A|4|30\nSubtotal|4|30\nB|6|40\nSub-total|6|40\nGrand total|10|70",
        "A|4|30\nB|6|40\nTotal of area 1|10|70\nMean|5|35\nPrices as of May",
        "A|4|30\nB|6|40\n||70",
    ],
)
def test_totals_are_left_out_wherever_they_stand(read, body):
    axis, (warning,) = read(f"Tag|Rows|Tubes per row\n{body}")
    assert axis.values == {ROWS: [4, 6], TUBES: [30, 40]}
    assert "totals or no layout, and are left out" in warning


def test_a_total_may_count_hidden_rows_or_be_a_formula(workbook):
    text = "Tag|Rows\nA|4\nB|6\nold|1\n|11"
    assert workbook(text, hidden="4")[0].values == {ROWS: [4, 6]}
    assert workbook("Rows\n4\n6\n=SUM(A2:A3)\n2")[0].values == {ROWS: [4, 6, 2]}


def test_a_bad_cell_does_not_hide_a_total(read):
    assert read("Tag|Rows|Tubes per row\nA|TBA|30\nB|6|40\n|6|70")[0].values[TUBES] == [30, 40]


def test_a_column_for_each_stream_is_refused(workbook):
    with pytest.raises(InputError, match="one column for the air and one for the process"):
        workbook("Item|Tube side|Air side\nInlet (K)|380|300\nFlow (kg/s)|9|130", BOTH)


def test_a_layout_that_happens_to_be_a_sum_is_run(read):
    assert read("Tag|Rows\nA|1\nB|2\nC|3")[1] == []
    axis, _ = read("Tag|Rows|Emissivity\nA|2|0.2\nB|2|0.3\nC|4|\nTotal Antwerp|5|0.4")
    assert axis.values[ROWS] == [2, 2, 4, 5]
    axis, (warning,) = read("Rows|Tubes per row\n4|30\n6|40\n10|70")
    assert (axis.values[ROWS], "hold the sums of others" in warning) == ([4, 6, 10], True)


@pytest.mark.parametrize(
    ("headers", "keys"),
    [
        ("Tag|Air|Process\n|Inlet (K)|Inlet (K)", ["air.temperature", "process.inlet"]),
        (
            "|Tube side||Air side\nTag|Inlet (K)|Outlet (K)|Inlet (K)",
            ["process.inlet", "process.outlet", "air.temperature"],
        ),
        ("Tag|Air|\n|Flow|Temperature\n|kg/s|K", ["air.flow", "air.temperature"]),
        ("Tag|Fins|\n|Height (m)|Thickness (m)", ["tube.fin_height", "tube.fin_thickness"]),
        (
            "Tag|Pitch (m)|\n|Transverse|Longitudinal",
            ["bundle.transverse_pitch", "bundle.longitudinal_pitch"],
        ),
        ("Tag|Rows|Length|Fin\n||(m)|Height (m)", [ROWS, LENGTH, "tube.fin_height"]),
        ("Tag|Tubes|Transverse\n|per row|pitch (m)", [TUBES, "bundle.transverse_pitch"]),
        ("Tag|Air|Process\n|h|h\n|W/m2K|W/m2K", ["air.h", "process.h"]),
        ("Tag|Rows|Length (m)\n|-|m", [ROWS, LENGTH]),
        ("Fluid:|Air\nTag|Rows|Length (m)", [ROWS, LENGTH]),
        ("Fin data\nTag|Rows|Length (m)|Emissivity", [ROWS, LENGTH, "tube.emissivity"]),
        ("Tag|Pitch (m)|\n|Fin|Transverse", ["tube.fin_pitch", "bundle.transverse_pitch"]),
        ("|Fin||\nTag|Height (m)|Thickness (m)|Rows", ["tube.fin_height", "tube.fin_thickness", ROWS]),
        ("|Air|\n|Conditions|\nTag|Inlet (K)|Flow (kg/s)", ["air.temperature", "air.flow"]),
        ("|Geometry|\nTag|Rows|Length (m)", [ROWS, LENGTH]),
        ("Air coolers\nTag|Rows|Length (m)", [ROWS, LENGTH]),
        ("Bundle data\nTag|Rows|Length (m)", [ROWS, LENGTH]),
    ],
)
def test_two_rows_of_headers(read, headers, keys):
    axis, warnings = read(f"{headers}\nA{'|7' * len(keys)}\nB{'|9' * len(keys)}", BOTH)
    assert (axis.values, axis.labels, warnings) == ({key: [7, 9] for key in keys}, {"Tag": ["A", "B"]}, [])


@pytest.mark.parametrize(
    ("heading", "header", "cell"),
    [
        ("Air", "Outlet (°C)", 60),
        ("Air", "Velocity (m/s)", 3),
        ("Fin", "Length (mm)", 16),
        ("Tube", "Material", "copper"),
        ("Header", "Material", "copper"),
        ("Nozzle", "Velocity (m/s)", 2),
        ("Fan", "Diameter (m)", 3),
        ("Process", "Pressure (bar)", 9),
    ],
)
def test_a_header_under_another_subject_sets_no_key(read, heading, header, cell):
    axis, (warning,) = read(f"||{heading}\nTag|Rows|{header}\nA|4|{cell}\nB|6|{cell}", BOTH)
    assert axis.values == {ROWS: [4, 6]}
    assert header in warning


@pytest.mark.parametrize(
    ("text", "key", "words"),
    [
        ("Tag|Luft\n|Inlet (K)\nA|300", "process.inlet", "the heading 'Luft' is unknown"),
        ("Tag|Inlet (K)\nA|300", "process.inlet", "and not as air.temperature"),
        ("Tag|Flow (ACFM)\nA|300", "process.volume_flow", "and not as air.flow"),
        ("Tag|Pressure (bar)\nA|9", "air.pressure", "if it is the fluid's"),
        ("Tag|Rows|Material\nA|4|Carbon steel", "tube.material", "the fins' metal"),
    ],
)
def test_a_guess_is_warned_of(read, text, key, words):
    axis, (warning,) = read(text, BOTH)
    assert (key in axis.values, words in warning) == (True, True)


def test_a_column_of_notes_under_a_newer_name_stays_one(read):
    axis, warnings = read("Tag|Rows|Air inlet|Tube layout|Fin material\nA|4|top|30 deg|AlMg3", BOTH)
    assert (axis.values, ["is only a note" in each for each in warnings]) == ({ROWS: [4]}, [True] * 3)


def test_the_fins_metal_is_not_the_tubes(read):
    axis, warnings = read("Tag|Rows|Tube material|Material|Fin material\nA|4|SS 316|CS|Al 1100")
    assert (axis.values, len(warnings)) == ({ROWS: [4], "tube.material": ["Al 1100"]}, 2)
    assert read("Tag|Rows|Material|Fin material\nA|4|copper|AlMg3")[0].values == {ROWS: [4]}
    axis, (warning,) = read("Tag|Rows|Material (tube)|Material (fins)\nA|4|CS|Cu")
    assert (axis.values["tube.material"], "'Material (tube)' is only a note" in warning) == (["Cu"], True)
    assert read("Tag|Rows|tube.material\nA|4|copper")[1] == []


DATA_SHEET = """Air cooler data sheet
No.|Item|Unit|E-101|E-102|Remarks
1|Rows|pcs|4|6
2|Fin density|fins/in|10|8|as built
3|Tube length||36'-0"|30'-6"
4|Layout|-|Triangular|Square
5|Wall thickness|BWG|14|12
|Tube side
6|Inlet|°F|212|302
7|Flow|gpm|1,500|900
|Air side
8|Inlet|°F|95|104
9|Face velocity|SFPM|550|600"""


def test_a_data_sheet_with_sections_units_and_remarks(workbook):
    axis, warnings = workbook(DATA_SHEET, BOTH)
    gallons, standard = 231 * 0.0254**3 / 60, 0.075 * 0.45359237 / 0.3048**2 / 60
    assert axis.values == {
        ROWS: [4, 6],
        "tube.fin_density": pytest.approx([10 / 0.0254, 8 / 0.0254]),
        LENGTH: [10.9728, 9.2964],
        "bundle.layout": ["staggered", "inline"],
        "tube.gauge": [14, 12],
        "process.inlet": [373.15, 423.15],
        "process.volume_flow": pytest.approx([1500 * gallons, 900 * gallons]),
        "air.temperature": [308.15, 313.15],
        "air.mass_flux": pytest.approx([550 * standard, 600 * standard]),
    }
    assert (axis.labels, axis.headers["air.temperature"]) == (
        {"Item": ["E-101", "E-102"]},
        "Air side / Inlet",
    )
    assert [warning.partition(": ")[2] for warning in warnings] == [
        "these columns hold no layout, and are left out: F"
    ]


@pytest.mark.parametrize(
    "text", ["Item|A|Unit\nRows|4|\nLength|9|m", "Unit|Item|A\n|Rows|4\nm|Length|9", "Rows|4\nLength|9 m"]
)
def test_a_data_sheets_units_may_stand_anywhere(workbook, text):
    axis, warnings = workbook(text)
    assert (axis.values, warnings) == ({ROWS: [4], LENGTH: [9]}, [])


def test_tags_that_are_names_of_keys_do_not_turn_a_sheet(workbook):
    assert workbook("Tag|Rows\nS1|4\nS2|6")[0].values == {ROWS: [4, 6]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tag|Rows|Length\n||m\nA|4|9\n||ft\nB|4|30", "keep one set of units"),
        ("Tag|Rows|Length (m)\nA|4|9\nTag|Rows|Length (ft)\nB|4|30", "heads a second table|both name"),
    ],
)
def test_rows_that_would_be_read_in_the_wrong_unit_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_decimal_comma_in_a_data_sheet_with_commas_is_refused(tmp_path):
    (tmp_path / "layouts.csv").write_text("Item,A,B\nRows,4,6\nS1 (mm),63,5,70\n")
    with pytest.raises(InputError, match="row 3: has more cells than row 1"):
        read_layouts(tmp_path / "layouts.csv", WALL)
