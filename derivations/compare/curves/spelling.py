"""The ways in which a number is written, and the one way in which it is read."""

import re
from collections.abc import Iterable

_LOOKALIKES = str.maketrans(
    {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # full-width ASCII
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ")
)
_NUMBER = re.compile(
    r"[+-]?(?:(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d{1,4})?|nan|inf|infinity)", re.I | re.A
)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_LONGEST = 1000


def plain(text: str) -> str:
    """The text with typographic minus signs, spaces and full-width forms as ASCII."""
    return text if text.isascii() else text.translate(_LOOKALIKES)


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST and _NUMBER.fullmatch(cell) is not None


def evident_marks(cells: Iterable[str]) -> frozenset[str]:
    """The decimal marks that the cells use where no thousands separator could stand."""
    marks: set[str] = set()
    for cell in cells:
        mark = _mark(cell)
        if mark and mark not in marks and is_number(cell) and not _MAYBE_THOUSANDS.fullmatch(cell):
            marks.add(mark)
    return frozenset(marks)


def _mark(cell: str) -> str:
    return "." if "." in cell else "," if "," in cell else ""


def standard(cell: str, *, evident: frozenset[str], stated: str | None) -> str:
    """The cell as Python spells numbers, with every digit kept.

    `evident` holds the decimal marks seen elsewhere in the file; `stated` is the user's word.
    """
    if not is_number(cell):
        raise ValueError(f"{cell[:40]!r} is not a number; mend it, or start the line with #")
    mark = _mark(cell)
    if mark and _MAYBE_THOUSANDS.fullmatch(cell):
        whole = cell.replace(mark, "")
        if stated and stated != mark:
            return whole
        if not stated and (evident or {"."}) != {mark}:
            raise ValueError(
                f"{cell!r} is either {cell.replace(',', '.')} or {whole}; "
                "give --decimal point or --decimal comma"
            )
    return cell.replace(",", ".").replace("d", "e").replace("D", "e")
