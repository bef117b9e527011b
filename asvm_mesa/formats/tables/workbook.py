"""A sheet of an ``.xlsx`` workbook as text, so that it is read as any other table is."""

import io
import warnings
from typing import Any

from asvm_mesa.formats.messages import FilePath, note, option, problem, undecided
from asvm_mesa.formats.options import Options

Rows = list[list[str]]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_as_text(path: FilePath, data: bytes, options: Options) -> tuple[str, str, str | None]:
    """The name of the sheet, a line for each of its rows, and their delimiter if it is known."""
    found = sheets(path, data, options.sheet)
    tables = [name for name, rows in found.items() if _has_columns(rows)]
    if len(found) > 1 != len(tables):
        raise undecided(path, "it has several sheets", {option(sheet=name): "" for name in found})
    if len(found) > 1:
        note(path, f"read the sheet {tables[0]!r}, as no other has two columns")
    text, delimiter = as_text(found[name := [*tables, *found][0]])
    return name, text, delimiter or options.delimiter


def sheets(path: FilePath, data: bytes, wanted: str | None = None) -> dict[str, Rows]:
    """The cells of the wanted sheet, or else of all that are shown and not empty."""
    cells = _cells(path, data, wanted, computed=False)
    if any(value.startswith("=") for rows in cells.values() for row in rows for value in row):
        formulas, cells = cells, _cells(path, data, wanted, computed=True)
        for name, rows in formulas.items():
            _check_computed(path, rows, cells[name])
    if found := {name: rows for name, rows in cells.items() if any(map(any, rows))}:
        return found
    raise problem(path, "the workbook is empty" if wanted is None else f"{wanted!r} is empty")


def as_text(rows: Rows) -> tuple[str, str | None]:
    if not _has_columns(rows):  # whole lines, pasted into the first column
        return "\n".join("".join(row) for row in rows), None
    width = max(map(len, rows))
    return "\n".join(_line(row + [""] * (width - len(row))) for row in rows), "\t"


def _has_columns(rows: Rows) -> bool:
    return len({place for row in rows for place, cell in enumerate(row) if cell}) > 1


def _line(row: list[str]) -> str:
    if row[0].startswith(("#", "%")):
        return "\t".join(row)
    return "\t".join('"' + cell.replace('"', '""') + '"' if cell else "" for cell in row)


def _cells(path: FilePath, data: bytes, wanted: str | None, computed: bool) -> dict[str, Rows]:
    try:
        import openpyxl
    except ImportError:
        remedy = 'run pip install ".[xlsx]" in the folder of asvm-mesa, or save the sheet as CSV'
        raise problem(path, f"reading a workbook needs openpyxl: {remedy}") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
            found = {
                sheet.title: _rows(sheet)
                for sheet in book.worksheets
                if sheet.title == wanted or (wanted is None and sheet.sheet_state == "visible")
            }
    except MemoryError:
        raise
    except Exception as error:  # on a bad file, openpyxl raises whatever it runs into
        raise problem(path, f"the workbook is damaged ({error!r:.200})") from None
    if wanted is not None and not found:
        raise problem(path, f"it has no sheet {wanted!r}, only {book.sheetnames}")
    return found


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # some programs state a size that would cut the sheet short
    return [[_spelled(cell) for cell in row] for row in sheet.iter_rows()]


def _spelled(cell: Any) -> str:
    value = cell.value
    if value is None:
        return " " if cell.data_type == "str" else ""  # a formula may give the empty text
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # 7, shown as 007
    return str(value).replace("\r", "").replace("\n", " ")


def _check_computed(path: FilePath, formulas: Rows, values: Rows) -> None:
    for line, rows in enumerate(zip(formulas, values, strict=True), start=1):
        for formula, value in zip(*rows, strict=True):
            if formula.startswith("=") and not value:
                remedy = "open the workbook in a spreadsheet program and save it"
                raise problem(path, f"the formula {formula} has no stored value: {remedy}", line)
