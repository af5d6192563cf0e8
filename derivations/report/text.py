"""Make users' text safe to print on a terminal."""


def printable(text: str) -> str:
    """Spell out control characters, so that text cannot move the cursor or change colours."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def one_line(text: str) -> str:
    """The text, printable and on a single line."""
    return printable(" ".join(text.split()))
