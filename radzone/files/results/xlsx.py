"""A table as an Excel workbook of one sheet.

openpyxl reads workbooks for radzone, but its writer rounds numbers to 16 digits and stamps the time on the
file. This one keeps every bit, and gives the same bytes for the same table.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

from radzone.files.results.tables import Table, spell_rows
from radzone.files.sheets.spreadsheet import column_letters

MOST_ROWS = 1_048_575  # below the header
# A sheet with more cells than this may pass 2 GB, which the plain zip format cannot hold.
_MOST_CELLS_IN_PLAIN_ZIP = 20_000_000
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_SHEET = "xl/worksheets/sheet1.xml"


def _relationship(kind: str, target: str) -> str:
    return (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_RELATION}/{kind}" Target="{target}"/></Relationships>'
    )


_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_CONTENT}.sheet.main+xml"/>'
        f'<Override PartName="/{_SHEET}" ContentType="{_CONTENT}.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _relationship("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
        '<sheets><sheet name="sweep" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": _relationship("worksheet", "worksheets/sheet1.xml"),
}


def write_xlsx(path: Path, table: Table) -> None:
    is_huge = table.row_count * len(table.columns) > _MOST_CELLS_IN_PLAIN_ZIP
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in _FIXED_PARTS.items():
            archive.writestr(_undated(name), _DECLARATION + content)
        with archive.open(_undated(_SHEET), "w", force_zip64=is_huge) as sheet:
            for chunk in _sheet_chunks(table):
                sheet.write(chunk.encode())


def _undated(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def _sheet_chunks(table: Table) -> Iterator[str]:
    widths = "".join(
        f'<col min="{place}" max="{place}" width="{max(len(name) + 2, 12)}" customWidth="1"/>'
        for place, name in enumerate(table.columns, 1)
    )
    yield (
        f'{_DECLARATION}<worksheet xmlns="{_MAIN}">'
        f'<dimension ref="A1:{column_letters(len(table.columns) - 1)}{table.row_count + 1}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData><row>{''.join(map(_text_cell, table.columns))}</row>"
    )
    for block in table.blocks:
        rows = spell_rows(block, text=_text_cell, missing="<c/>", number="<c><v>{!r}</v></c>".format)
        yield "".join(f"<row>{''.join(row)}</row>" for row in rows)
    yield "</sheetData></worksheet>"


def _text_cell(text: str) -> str:
    """An inline string, which a spreadsheet never runs as a formula."""
    if not text:
        return "<c/>"
    encoded = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{encoded}</t></is></c>'
