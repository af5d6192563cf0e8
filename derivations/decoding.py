"""Read a user's file, whichever editor or spreadsheet saved it."""

import codecs
import warnings
from pathlib import Path

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_bytes(path: str | Path, *, limit_bytes: int) -> bytes:
    """The content of a file or pipe, of which no more than the limit is ever read."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limit_bytes + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}; check the path") from None
    if len(content) > limit_bytes:
        raise ValueError(
            f"{path} is larger than the limit of {limit_bytes / 1e6:.3g} MB; split or shorten it"
        )
    return content


def read_text(path: str | Path, *, limit_bytes: int) -> str:
    """The text of a file in UTF-8, -16, -32 or a Windows code page, with plain newlines."""
    return decode(read_bytes(path, limit_bytes=limit_bytes), name=str(path))


def decode(content: bytes, *, name: str) -> str:
    """What `read_text` gives for a file of this content; messages call the file `name`."""
    encoding = _evident_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(
                f"{name} is not valid {encoding.upper()} at byte {error.start}; "
                "save it again as UTF-8 text"
            ) from None
        text = _decode_code_page(content, name)
    if "\0" in text:
        raise ValueError(f"{name} is not a text file; save it as UTF-8 text")
    # DOS tools end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    text = text.removesuffix("\x1a").replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero byte beside each ASCII character.
    quarter = len(content) / 4
    even_zeros, odd_zeros = content[0::2].count(0), content[1::2].count(0)
    if odd_zeros > quarter > even_zeros:
        return "utf-16-le"
    if even_zeros > quarter > odd_zeros:
        return "utf-16-be"
    return None


def _decode_code_page(content: bytes, name: str) -> str:
    """Code pages agree on ASCII, so a wrong guess can garble a name but never a number."""
    if b"\0" not in content:
        warnings.warn(
            f"{name} is not UTF-8 and was read as Windows-1252; "
            "if its names look wrong, save it as UTF-8",
            stacklevel=2,
        )
    return content.decode("cp1252", errors="replace")
