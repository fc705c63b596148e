"""A table as an Excel workbook whose cells show their units, with a second sheet that lists them.

openpyxl reads workbooks for radzone, but its writer rounds numbers to 16 digits and stamps the time on the
file. This one keeps every bit, and gives the same bytes for the same table.
"""

import re
import zipfile
from collections.abc import Collection, Iterator
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from radzone.files.results.tables import Table, spell_rows
from radzone.files.sheets.grid import column_letters
from radzone.files.sheets.workbook import UNITS_HEADER

MOST_ROWS = 1_048_575  # below the header
# A sheet with more cells than this may pass 2 GB, which the plain zip format cannot hold.
_MOST_CELLS_IN_PLAIN_ZIP = 20_000_000
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_SHEETS = {"sweep": "worksheets/sheet1.xml", "units": "worksheets/sheet2.xml"}
_FIRST_OWN_FORMAT = 164  # those before it are Excel's


def _relationships(*kinds_and_targets: tuple[str, str]) -> str:
    each = (
        f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(kinds_and_targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


_PARTS = [*(("worksheet", part) for part in _SHEETS.values()), ("styles", "styles.xml")]
_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(
            f'<Override PartName="/xl/{part}" ContentType="{_CONTENT}.{kind}+xml"/>'
            for kind, part in [("sheet.main", "workbook.xml"), *_PARTS]
        )
        + "</Types>"
    ),
    "_rels/.rels": _relationships(("officeDocument", "xl/workbook.xml")),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews><sheets>'
        + "".join(f'<sheet name="{name}" sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(_SHEETS, 1))
        + "</sheets></workbook>"
    ),
    "xl/_rels/workbook.xml.rels": _relationships(*_PARTS),
}


def write_xlsx(path: Path, table: Table) -> None:
    is_huge = table.row_count * len(table.columns) > _MOST_CELLS_IN_PLAIN_ZIP
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (_FIXED_PARTS | {"xl/styles.xml": _styles(table.units.values())}).items():
            archive.writestr(_undated(name), _DECLARATION + content)
        for part, shown in zip(_SHEETS.values(), [table, _table_of_units(table)], strict=True):
            with archive.open(_undated(f"xl/{part}"), "w", force_zip64=is_huge) as sheet:
                for chunk in _sheet_chunks(shown):
                    sheet.write(chunk.encode())


def _table_of_units(table: Table) -> Table:
    columns = (np.array([*cells], object) for cells in (table.units, table.units.values()))
    block = dict(zip(UNITS_HEADER, columns, strict=True))
    return Table(dict.fromkeys(block, str), len(table.units), [block])


def _styles(units: Collection[str]) -> str:
    """Style 0 is plain, and each after it shows one of the units after the number."""
    codes = {n: quoteattr(f'General" {unit}"') for n, unit in enumerate(units, _FIRST_OWN_FORMAT)}
    formats = "".join(f'<numFmt numFmtId="{n}" formatCode={code}/>' for n, code in codes.items())
    style = '<xf numFmtId="{}" fontId="0" fillId="0" borderId="0"{}/>'.format
    styles = "".join(style(n, ' xfId="0" applyNumberFormat="1"') for n in (0, *codes))
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{formats}</numFmts>'
        '<fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills><borders><border/></borders>'
        f"<cellStyleXfs>{style(0, '')}</cellStyleXfs><cellXfs>{styles}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def _undated(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def _sheet_chunks(table: Table) -> Iterator[str]:
    widths = "".join(
        f'<col min="{place}" max="{place}" width="{max(len(name) + 2, 16)}" customWidth="1"/>'
        for place, name in enumerate(table.columns, 1)
    )
    yield (
        f'{_DECLARATION}<worksheet xmlns="{_MAIN}">'
        f'<dimension ref="A1:{column_letters(len(table.columns) - 1)}{table.row_count + 1}"/>'
        '<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData><row>{''.join('<c' + _text(name) for name in table.columns)}</row>"
    )
    styles = {name: f' s="{number}"' for number, name in enumerate(table.units, 1)}
    row = "<row>" + "".join(f"<c{styles.get(name, '')}%s" for name in table.columns) + "</row>"
    for block in table.blocks:
        rows = spell_rows(block, text=_text, missing="/>", number="><v>{!r}</v></c>".format)
        yield "".join(row % cells for cells in rows)
    yield "</sheetData></worksheet>"


def _text(text: str) -> str:
    """The rest of a cell after its style: an inline string, which a spreadsheet never runs as a formula."""
    if not text:
        return "/>"
    encoded = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text))
    return f' t="inlineStr"><is><t xml:space="preserve">{encoded}</t></is></c>'
