"""Fold long lines of text and formulas to the width of a terminal."""

import re
from itertools import accumulate

_NARROWEST = 40
_HANG = 2
_LEAD = re.compile(r"^ *(?:\d+\. (?:[<=>!]+ +)?)?")  # the indent, a step's number, its operator

# Where a row may end, best first among places that are equally deep in brackets.
_SEAMS = [
    re.compile(r"(?<=;) | +(?=<=> )"),
    re.compile(r"(?<=[,:]) |(?<=[\w.)])(?<!real)(?<!integer) (?=[\w(])"),
    re.compile(r" (?=(?:[<>=]|[<>=!]=) )"),
    re.compile(r" (?=[-+] )"),
    re.compile(r"(?<!\*)\*|(?<![-+<>=]) "),
]


def folded(text: str, width: int | None) -> str:
    """Lines of at most `width`, indented under their start. Only a longer word sticks out."""
    if width is None:
        return text
    return "\n".join(_fold(line, max(width, _NARROWEST)) for line in text.split("\n"))


def _fold(line: str, width: int) -> str:
    [lead] = _LEAD.findall(line)
    indent = " " * min(len(lead) + _HANG, width // 2)
    rest, rows = line[len(lead) :], []
    while len(lead + rest) > width and (end := _best_break(rest, width - len(lead))):
        rows.append(lead + rest[:end].rstrip())
        lead, rest = indent, rest[end:].lstrip()
    return "\n".join([*rows, lead + rest])


def _best_break(text: str, room: int) -> int:
    """The last of the best seams that follow a bracket or a quarter of the row; 0 if none does."""
    depths = list(accumulate((c in "([") - (c in ")]") for c in text[: room + 1]))
    seams = [
        (depths[place], rank, -place)
        for place in range(1, len(depths))
        if place >= room // 4 or depths[place] < 0
        for rank, seam in enumerate(_SEAMS)
        if seam.match(text, place)
    ]
    return -min(seams)[-1] if seams else max(text.find(" ", room // 4), 0)
