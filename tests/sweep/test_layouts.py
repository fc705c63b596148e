import datetime

import openpyxl
import pytest

from radzone import InputError
from radzone.files.sheets import grid, workbook
from radzone.files.sheets.layouts import read_layouts

BASE = {"tube.emissivity": 0.1, "tube.fin_diameter": 0.05715, "bundle.rows": 4}
PLAIN = "Tag,rows,transverse_pitch [mm],emissivity\nA,4,63.5,0.1\n=1+1,3,1270.125,0.35\n"
VALUES = {
    "bundle.rows": [4, 3],
    "bundle.transverse_pitch": [0.0635, 1.270125],
    "tube.emissivity": [0.1, 0.35],
}
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")
CELLS = [
    ["Tag", "rows", "transverse_pitch [mm]", "emissivity"],
    ["A", 4, 63.5, 0.1],
    ["B", 3, 1270.125, 0.35],
]


@pytest.fixture
def read(tmp_path):
    def read(content, base=BASE, **options):
        path = tmp_path / "layouts.csv"
        if isinstance(content, dict):
            path, workbook = tmp_path / "layouts.xlsx", openpyxl.Workbook()
            for title, rows in content.items():
                sheet = workbook.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            workbook.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_layouts(path, base, **options)

    return read


SAVED = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "Windows line ends": PLAIN.replace("\n", "\r\n"),
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": SEMICOLONS,
    "quoted decimal commas": '"' + SEMICOLONS.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "thousands points": SEMICOLONS.replace("1270", "1.270"),
    "separator line": "sep=;\n" + SEMICOLONS,
    "title and blank rows": "Rows\nCoolers, second try\n\n" + PLAIN.replace("\n", "\n,,,\n"),
    "spaces and capitals": PLAIN.replace("transverse_pitch [mm]", "TRANSVERSE  Pitch(mm) ").replace(
        ",", ", "
    ),
    "dotted keys": PLAIN.replace("rows", "bundle.rows").replace("emissivity", "Tube emissivity (-)"),
    "unit after an underscore": PLAIN.replace(" [mm]", "_mm"),
    "unit after a comma": SEMICOLONS.replace(" [mm]", ", mm"),
    "other names": PLAIN.replace("rows", "Number of rows (pcs)").replace("transverse_pitch", "S1"),
    "row of units": PLAIN.replace(" [mm],emissivity\n", ",emissivity\n,-,[mm],\n"),
    "row of dashes": PLAIN.replace("emissivity\n", "emissivity\n,-,-,[-]\n"),
    "units in cells": PLAIN.replace("63.5", "2 1/2 in").replace("0.35", "35 %"),
    "full-width digits": PLAIN.replace("63.5", "６３．５").replace("A,4", "A,4.0"),
    "trailing separators": PLAIN.replace("\n", ",\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_numbers(read, way):
    axis, warnings = read(SAVED[way])
    assert (axis.values, axis.labels, warnings) == (VALUES, {"Tag": ["A", "=1+1"]}, [])


@pytest.mark.parametrize(("page", "tag"), [("cp1252", "Kühler Süd"), ("cp1251", "Охолоджувач")])
def test_windows_code_pages(read, caplog, page, tag):
    content = PLAIN.replace("A,", f"{tag},").encode(page)
    assert read(content)[0].values == VALUES
    assert "is not in UTF-8" in caplog.text
    assert read(content, encoding=page)[0].labels["Tag"][0] == tag


def test_a_workbook_with_notes_a_title_and_numbers_as_text(read):
    rows = [["Coolers"], [], *([None, *row] for row in CELLS[:2]), [None, "=1+1", "3", "1270,125", "0,35"]]
    axis, _ = read({"notes": [["Read me"]], "data": rows})
    assert (axis.values, axis.labels) == (VALUES, {"Tag": ["A", "=1+1"]})


def test_of_two_sheets_of_layouts_one_must_be_named(read):
    sheets = {"old": CELLS[:2], "new": CELLS}
    with pytest.raises(InputError, match="'old', 'new' all hold layouts; choose one with --sheet"):
        read(sheets)
    with pytest.raises(InputError, match="has no sheet 'newer'"):
        read(sheets, sheet="newer")
    assert read(sheets, sheet="new")[0].values == VALUES


def test_a_cell_formatted_as_a_percentage_is_divided_once(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["Emissivity (%)"], [0.35], [35]):
        workbook.active.append(row)
    workbook.active["A2"].number_format = "0%"
    workbook.save(tmp_path / "layouts.xlsx")
    assert read_layouts(tmp_path / "layouts.xlsx", BASE)[0].values == {"tube.emissivity": [0.35, 0.35]}


def test_inches_and_fahrenheit(read):
    axis, _ = read("Transverse pitch (in);Wall temperature (°F);fin density 1/in\n2,375;212;10\n2,5;32;8\n")
    assert axis.values["bundle.transverse_pitch"] == [0.060325, 0.0635]
    assert axis.values["temperatures.wall"] == [373.15, 273.15]
    assert axis.values["tube.fin_density"] == pytest.approx([10 / 0.0254, 8 / 0.0254])


@pytest.mark.parametrize(
    ("headers", "key", "value"),
    [
        ("Tubes/row|No. of tubes per row|Tubes / Row (pcs)", "bundle.tubes_per_row", 1),
        ("No. of rows|# of rows|Nr. of tube rows|Rows deep|N rows", "bundle.rows", 1),
        (
            "FPI|FPI (-)|Fins per inch|Fins/in.|No. of fins per inch|Fins (1/in)",
            "tube.fin_density",
            1 / 0.0254,
        ),
        ("Fins per inch (FPI)|Fin density (fins/in)|Fin density per inch", "tube.fin_density", 1 / 0.0254),
        ("Fins/m|Fins per metre|Fin density 1/m", "tube.fin_density", 1),
        ("eps|ε|Emiss.", "tube.emissivity", 1),
        ("Tube OD (in)|Tube O.D., in|Root dia. [in]", "tube.root_diameter", 0.0254),
        ("Fin dia (mm)|Fin OD mm|Fin outer diameter (mm)", "tube.fin_diameter", 0.001),
        ("Trans. pitch (mm)", "bundle.transverse_pitch", 0.001),
        ("Face velocity (fpm)|Face velocity, fpm", "air.face_velocity", 0.00508),
    ],
)
def test_the_names_on_data_sheets(read, headers, key, value):
    for header in headers.split("|"):
        axis, warnings = read(f"Tag;{header}\nA;1\n")
        assert (axis.values, warnings) == ({key: [pytest.approx(value)]}, []), header


def test_h_is_that_of_the_one_table_that_the_case_has(read):
    assert read("h (W/m2K)\n20\n", BASE | {"air.h": 5})[0].values == {"air.h": [20]}


@pytest.mark.parametrize(
    "content",
    [
        "No.,Item no,Tag,Remark,Date,rows\n1,10,101,2nd try,2024-05-02,4\n2,20,E-102,,2024-05-03,3\n",
        "#,rows\n1,4\n2,3\n",
        "rows,length [m]\n4,6.000\n",
        "emissivity;length [m]\n0.1;6.000\n",
    ],
)
def test_tags_remarks_and_clear_decimal_points_bring_no_warning(read, content):
    assert read(content)[1] == []


def test_one_column_with_decimal_commas(read):
    assert read("emissivity\n0,1\n0,25\n")[0].values == {"tube.emissivity": [0.1, 0.25]}


def test_columns_of_the_users_own_are_carried_unchanged(read):
    axis, _ = read("Tag;rows;Model;Cost;Cost;\n007;4;X1;-5;1.10\n12;3;;2.5;1;spare\n")
    assert axis.labels == {
        "Tag": ["007", "12"],
        "Model": ["X1", None],
        "Cost": [-5, 2.5],
        "Cost (column E)": ["1.10", "1"],
        "column F": [None, "spare"],
    }


def test_a_material_beside_an_emissivity_is_a_note(read):
    axis, _ = read("Material,Emissivity\nAlMg3,0.15\n")
    assert (axis.values, axis.labels) == ({"tube.emissivity": [0.15]}, {"Material": ["AlMg3"]})


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("Tag,length,Coating\n,m,um\na,6,50\n", {"bundle.length": [6]}),
        ("Tag,rows,Coating\na,2,epoxy\nnote,,see the order\n", {"bundle.rows": [2]}),
        ("Tube material,Emissivity\nstainless steel,0.3\n", {"tube.emissivity": [0.3]}),
        ("Tube material,Emissivity\nstainless steel,0.3\ncopper,\n", {"tube.emissivity": [0.3, 0.1]}),
    ],
)
def test_a_column_that_is_not_of_the_fins_finish_is_a_note_and_says_so(read, content, values):
    axis, warnings = read(content)
    assert axis.values == values
    assert any("is only a note" in warning for warning in warnings)


def test_a_blank_keeps_the_cases_value_unless_a_rival_is_given(read):
    axis, warnings = read("rows,fin_diameter [mm],fin_height [mm]\n,50,\n2,,10\n")
    assert axis.values == {
        "bundle.rows": [4, 2],
        "tube.fin_diameter": [0.05, None],
        "tube.fin_height": [None, 0.01],
    }
    assert [warning.partition(": ")[2] for warning in warnings] == [
        "bundle.rows is taken from the case where it is blank: cell A2"
    ]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (PLAIN + "Prices as of May\nTotal,7,1333.625,0.45\n", "are left out: 4, 5"),
        ("Layout ID,rows,Nozzle (mm)\nA,4,none\n", "'Nozzle (mm)' names no key"),
        ("rows,D/d\n4,2.25\n", "'D/d' names no key"),
        ("rows,Fans\n4,1\n4,2\n4,3\n", "'Fans' names no key"),
        ("rows,Gap\n4,6 mm\n", "'Gap' names no key"),
        ("rows,Plug material\n4,steel\n", "'Plug material' names no key"),
        ("rows,\n4,0.9\n", "'column B' names no key"),
        ("rows,h (mm)\n4,16\n", "'h (mm)' names no key"),
        ("rows,Duty (MW)\n4,2\n", "has no effect; to use it, head it air.duty"),
        ("S1 [mm],S1/d\n63.5,2.5\n", "'S1/d' names no key"),
        ({"data": [["rows", "k"], [4, 205]]}, "'k' names no key"),
        (
            "rows;length [mm]\n3;6.000\n4;12.000\n",
            "'6.000' (bundle.length) is read as a decimal point; write 6000",
        ),
        ("length [mm]\n6.000\n", "write 6000 if it marks thousands"),
        ("rows;transverse_pitch [in]\n4;2,375\n", "'2,375' is read as 2.375, since semicolons"),
    ],
)
def test_what_is_assumed_is_said(read, content, warning):
    (said,) = read(content)[1]
    assert warning in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "has no header"),
        ("Tag,Coating\na,epoxy\n", "has no header"),
        ("rows\n", "has no layouts"),
        ("rows,transverse_pitch\n4,63.5\n", r"cell B2 \(bundle.transverse_pitch\): '63.5' has no unit"),
        ("rows,transverse_pitch [kg]\n4,63.5\n", "cell B1: 'kg' is not the unit of a length"),
        ("rows,emissivity [mm]\n4,0.5\n", "cell B1: tube.emissivity takes no unit"),
        ("rows,transverse_pitch [mm]\n,in\n4,2\n", "cell B2: gives the unit 'in'"),
        ("rows,transverse pich [mm]\n4,63.5\n", "cell B1: .* may mean bundle.transverse_pitch"),
        ("rows,Pitch (mm)\n4,63.5\n", "may mean tube.fin_pitch or bundle.transverse_pitch or"),
        ("rows,h (W/m2K)\n4,20\n", "cell B1: .* may mean air.h or process.h; write the key in full"),
        ("rows,Tube dia. (in)\n4,1\n", "may mean tube.root_diameter or tube.fin_diameter"),
        ("rows,Tube/row\n4,10\n", "may mean bundle.tubes_per_row;"),
        ("rows,S1/d\n4,2.5\n", "cell B1: .* give bundle.transverse_pitch as a length"),
        ("S1 [mm],S2 / D (-)\n64,1\n", "give bundle.longitudinal_pitch as a length"),
        ("rows,Pitch ratio\n4,2.5\n", "give bundle.transverse_pitch or bundle.longitudinal_pitch"),
        (
            "air.duty [W];length [mm]\n1.200.000;6.000\n",
            "'6.000' is ambiguous in a sheet with decimal commas",
        ),
        (
            "air.duty [W];length [mm]\n1,200,000;6,000\n",
            "'6,000' is ambiguous in a sheet with decimal points",
        ),
        ("rows,Bundle rows\n4,4\n", "both name bundle.rows"),
        ("rows,layout\n4,diagonal\n", "cell B2 .*one of staggered, inline"),
        ("rows\n2.5\n", "cell A2 .*whole number"),
        ("rows,emissivity\n4,NaN\n", "cell B2 .*'NaN'"),
        ("rows,emissivity\n4,0,1\n", "row 2: has more cells than the header"),
        ('rows,note\n4,"open\n3,x\n', "row 2: a quotation mark"),
        ('rows,length [mm]\n4,"1,500"\n', "'1,500' is ambiguous; write 1500, or 1,5000"),
        ("emissivity;length [mm]\n0,1;1.500\n", "'1.500' is ambiguous in a sheet with decimal commas"),
        ("emissivity;length [mm]\n0.1;1,500\n", "'1,500' is ambiguous in a sheet with decimal points"),
        ("rows" + ",x" * 200 + "\n4\n", "more than 200 columns"),
        (b"PK\x03\x04 cut short", "cannot be read as an .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0 old", "save it as plain .xlsx"),
        ({"data": [["rows"], ["=2*2"]]}, "cell A2 .*the formula '=2\\*2' has no value"),
        ({"data": [["length [m]"], [datetime.date(2024, 5, 2)]]}, "cell A2 .*2024-05-02"),
    ],
)
def test_a_fault_is_refused_with_its_file_and_cell(read, content, message):
    with pytest.raises(InputError, match=r"layouts\.(csv|xlsx): .*" + message):
        read(content)


def test_limits_of_size(read, monkeypatch):
    monkeypatch.setattr(grid, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="more than 2 rows"):
        read(PLAIN)
    monkeypatch.setattr(workbook, "_MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read({"data": CELLS})


def test_a_csv_file_has_no_sheets(read):
    with pytest.raises(InputError, match="is not a workbook"):
        read(PLAIN, sheet="data")
