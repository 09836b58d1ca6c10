"""The cells of one sheet of an xlsx workbook. Formulas are never run: their saved values count."""

import io
import warnings
import zipfile
from datetime import date
from typing import Any

from exacthm.errors import ExactHMError, InputError, LimitError, quoted
from exacthm.formats.delimited import Cells, tidy_rows
from exacthm.formats.text_files import MAX_FILE_BYTES

MAX_CELLS = 20_000_000
_DATE = "(a date)"


def sheet_rows(data: bytes, name: str | None) -> list[Cells]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if sum(item.file_size for item in archive.infolist()) > MAX_FILE_BYTES:
                raise LimitError(f"unpacked, it is over the limit of {MAX_FILE_BYTES} bytes")
            return _chosen(data, name)
    except ExactHMError:
        raise
    except Exception as error:  # openpyxl lets every kind through from a damaged file
        raise InputError(f"it is not an xlsx workbook: {quoted(error, 80)}") from None


def _chosen(data: bytes, name: str | None) -> list[Cells]:
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=saved) for saved in (True, False)
    )
    names = [sheet.title for sheet in values.worksheets]
    if name is not None and name not in names:
        raise InputError(f"it has no sheet {quoted(name)}, only {', '.join(map(quoted, names))}")
    sheets = {title: _cells(values[title]) for title in ([name] if name else names)}
    used = [title for title, rows in sheets.items() if any(map(any, rows))]
    if len(used) > 1:
        raise InputError(f"it has the sheets {', '.join(map(quoted, used))}; choose with --sheet")
    title = (used or list(sheets))[0]
    for line, (saved, written) in enumerate(
        zip(sheets[title], _cells(formulas[title]), strict=False), 1
    ):
        if _DATE in saved and any(cell[:1].isdigit() for cell in saved):
            raise InputError(
                f"row {line} has a date; a spreadsheet makes one of 1/2, so write =1/2"
            )
        if any(
            text.startswith("=") and not value for value, text in zip(saved, written, strict=False)
        ):
            raise InputError(
                f"row {line} has a formula with no saved value; open and save the file"
            )
    rows = tidy_rows(enumerate(sheets[title], 1))
    # A sheet has no ragged rows, but a title may be wider than the table.
    width = max((len(row.cells) for row in rows), default=0)
    return [row._replace(width=width) for row in rows]


def _cells(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # the declared size may be wrong, or vast
    rows, count = [], 0
    for row in sheet.iter_rows(values_only=True):
        if (count := count + len(row) + 1) > MAX_CELLS:
            raise LimitError(f"it is over the limit of {MAX_CELLS} cells")
        rows.append(list(map(_text, row)))
    return rows


def _text(value: object) -> str:
    return "" if value is None else _DATE if isinstance(value, date) else str(value)
