"""Find the names of a table's columns in the lines above it."""

import re

from derivations.compare.curves.lines import WHITESPACE, Line, split_cells
from derivations.compare.curves.spelling import is_number

_UNIT = re.compile(r"|-+|%|db|lin(ear)?|bpcu|(bits?|nats?|bps)(/.*)?|[\[(].*[\])]", re.I)
_TITLE = re.compile(r"\b(vs|versus|against)\b", re.I)
_WORD_WITH_UNIT = re.compile(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])])*")
_HEADER_LINES = 10


def column_names(above: list[Line], width: int, separator: str) -> list[tuple[str, int]]:
    """Each column's name, and the number of its dataset where datasets stand side by side."""
    # A comment supplies the names only if no plain line does.
    nearest = sorted(above[-_HEADER_LINES:], key=lambda line: not line.is_comment)
    rows = [cells for line in nearest if (cells := _names_in(line, width, separator))]
    units = ("",) * width
    if len(rows) > 1 and all(_UNIT.fullmatch(cell) for cell in rows[-1]):
        units = rows.pop()
    if not rows:
        return [("", 0)] * width
    names = [
        f"{name} {unit.strip('-')}".strip() for name, unit in zip(rows[-1], units, strict=True)
    ]
    datasets = _dataset_numbers(names)
    if datasets[-1] and len(rows) > 1:
        names = _with_dataset_titles(names, datasets, rows[-2])
    return list(zip(names, datasets, strict=True))


def _names_in(line: Line, width: int, separator: str) -> tuple[str, ...] | None:
    """The line as one name a column, if it can be read so."""
    if line.is_blank or all(is_number(cell) for cell in line.cells if cell):
        return None
    cells = line.cells
    if separator != WHITESPACE and len(cells) >= width and not any(cells[width:]):
        is_title = width > 1 and not any(cells[1:]) and not _UNIT.fullmatch(cells[0])
        return None if is_title else cells[:width]
    text = line.text.strip()
    readings = [
        tuple(re.split(r"\s{2,}|\t", text)),
        split_cells(text, ","),
        split_cells(text, WHITESPACE),
        tuple(_WORD_WITH_UNIT.findall(text[:10_000])),
    ]
    fitting = [reading for reading in readings if len(reading) == width]
    return fitting[0] if fitting and not _TITLE.search(text) else None


def _dataset_numbers(names: list[str]) -> list[int]:
    """A dataset starts wherever the first name comes round again, as in X, Y, X, Y."""
    numbers, current = [], -1
    for index, name in enumerate(names):
        current += index == 0 or (bool(name) and name.casefold() == names[0].casefold())
        numbers.append(current)
    return numbers


def _with_dataset_titles(names: list[str], datasets: list[int], row: tuple[str, ...]) -> list[str]:
    titles: dict[int, str] = {}
    for dataset, title in zip(datasets, row, strict=True):
        titles[dataset] = titles.get(dataset) or title
    return [f"{titles[d]} {name}".strip() for name, d in zip(names, datasets, strict=True)]
