import csv
import io
import json
import time
import zipfile

import numpy as np
import openpyxl
import pyarrow.parquet
import pytest

from radzone.files.results.records import to_csv
from radzone.files.results.tables import Table, csv_chunks, json_chunks, write_parquet
from radzone.files.results.xlsx import write_xlsx

COLUMNS = {"tag": str, "rows": int, "100% loss": float}
ROWS = [
    ["=1+1", 1, 0.1 + 0.2],
    ['a "b", <c> & d', None, 1 / 3],
    ["Größe\n2", 3, None],
    [None, 4, -1e-300],
    ["007", 5, 2.0],
]


def table(rows=ROWS):
    def block(part):
        tags, counts, losses = zip(*part, strict=True)
        columns = np.array(tags, object), np.array(counts, object), np.array(losses, float)
        return dict(zip(COLUMNS, columns, strict=True))

    return Table(COLUMNS, len(rows), [block(rows[start : start + 2]) for start in range(0, len(rows), 2)])


def test_csv_in_blocks_is_the_csv_of_every_other_command():
    text = "".join(csv_chunks(table()))
    assert text == to_csv(list(COLUMNS), ROWS)
    assert list(csv.reader(io.StringIO(text)))[1] == ["'=1+1", "1", "0.30000000000000004"]


def test_json_is_a_list_of_records_with_null_for_missing():
    assert json.loads("".join(json_chunks(table()))) == [dict(zip(COLUMNS, row, strict=True)) for row in ROWS]


def test_parquet_keeps_types_and_nulls(tmp_path):
    write_parquet(tmp_path / "table.parquet", table())
    read = pyarrow.parquet.read_table(tmp_path / "table.parquet")
    assert [list(record.values()) for record in read.to_pylist()] == ROWS
    assert [str(field.type) for field in read.schema] == ["string", "int64", "double"]


@pytest.mark.parametrize("read_only", [False, True])
def test_xlsx_keeps_every_bit_and_a_formula_stays_text(tmp_path, read_only):
    write_xlsx(tmp_path / "table.xlsx", table())
    workbook = openpyxl.load_workbook(tmp_path / "table.xlsx", read_only=read_only)
    assert [list(row) for row in workbook.active.values] == [list(COLUMNS), *ROWS]
    assert workbook.active["A2"].data_type == "s"
    workbook.close()


def test_xlsx_escapes_what_xml_cannot_hold(tmp_path):
    write_xlsx(tmp_path / "table.xlsx", table([["\x1b[0m _x0041_", 1, 1.0], ["", 1, 1.0]]))
    assert openpyxl.load_workbook(tmp_path / "table.xlsx").active["A3"].value is None
    with zipfile.ZipFile(tmp_path / "table.xlsx") as archive:
        assert b"_x001B_[0m _x005F_x0041_" in archive.read("xl/worksheets/sheet1.xml")


def test_xlsx_does_not_depend_on_the_clock(tmp_path, monkeypatch):
    write_xlsx(tmp_path / "now.xlsx", table())
    monkeypatch.setattr(time, "time", lambda: 4e9)
    write_xlsx(tmp_path / "later.xlsx", table())
    assert (tmp_path / "now.xlsx").read_bytes() == (tmp_path / "later.xlsx").read_bytes()
