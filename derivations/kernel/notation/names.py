"""Users' names and text in LaTeX."""

import re
import unicodedata

_GREEK = re.compile(
    "alpha|beta|gamma|delta|(var)?epsilon|zeta|eta|(var)?theta|iota|kappa|lambda|mu|nu|xi|pi|rho"
    "|sigma|tau|upsilon|(var)?phi|chi|psi|omega"
    "|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)
_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def escaped(text: str) -> str:
    """Text that LaTeX prints as it stands, on one line."""
    return "".join(_character(c) for c in " ".join(text.split()) if c.isprintable())


def _character(character: str) -> str:
    letter = _letter(character)  # pdflatex cannot read Greek letters as text
    return rf"\ensuremath{{{letter}}}" if "\\" in letter else _ESCAPES.get(character, character)


def latex_name(name: str) -> str:
    """A symbol's name: gammabar, L_tot, x1 and tprime get their usual looks."""
    if name.endswith("prime") and name != "prime":
        stem = re.sub("(?<=.)(prime)+$", "", name)
        return latex_name(stem) + "'" * name[len(stem) :].count("prime")
    if scripted := re.fullmatch(r"([^_]+)_(.+)|([^_0-9]+)([0-9]+)", name):
        stem, script = filter(None, scripted.groups())
        scripts = (_word(part, r"\mathrm") for part in script.split("_"))
        return f"{_word(stem)}_{{{','.join(scripts)}}}"
    return _word(name)


def _word(word: str, font: str = r"\mathit") -> str:
    accented = re.fullmatch("(.+)(bar|hat|tilde|\N{COMBINING MACRON})", word)
    if accented and (letter := _letter(accented[1])):
        return rf"\{accented[2] if accented[2].isascii() else 'bar'}{{{letter}}}"
    if word.isdecimal():
        return word
    letters = (_letter(c) or _ESCAPES.get(c, c) for c in re.sub(r"\W", "", word))
    spelled = "".join(f"{{{letter}}}" if letter[1:] else letter for letter in letters)
    return _letter(word) or f"{font}{{{spelled}}}"


def _letter(word: str) -> str:
    """The LaTeX for one Latin or Greek letter, or "" for anything else."""
    if len(word) == 1:
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(word, ""))
        if not greek:
            return word if word.isalpha() else ""
        spelled = greek[2].lower().replace("lamda", "lambda")
        spelled = spelled if greek[1] == "SMALL" else spelled.capitalize()
        return f"\\{spelled}" if _GREEK.fullmatch(spelled) else word
    return f"\\{word}" if _GREEK.fullmatch(word) else ""
