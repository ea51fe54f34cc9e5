"""Write CSV for spreadsheets. Users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

_LIKE_A_FORMULA = r"'*[=+@-]|\s"


def csv_bytes(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> bytes:
    """The table in UTF-8 with a byte-order mark, without which Excel assumes the local code page."""
    text = io.StringIO()
    csv.writer(text).writerows([columns, *(map(_escaped, row) for row in rows)])
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _escaped(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and re.match(_LIKE_A_FORMULA, cell) else cell


def unescaped(text: str) -> str:
    return re.sub(f"^'(?={_LIKE_A_FORMULA})", "", text)
