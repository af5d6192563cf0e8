import pytest

from derivations.decoding import read_text

TEXT = "SNR ±1 dB;BLER\n0;0,5\n"


def read(tmp_path, content, limit_bytes=1000):
    path = tmp_path / "file.txt"
    path.write_bytes(content)
    return read_text(path, limit_bytes=limit_bytes)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_files_read_the_same(tmp_path, encoding, newline):
    assert read(tmp_path, TEXT.replace("\n", newline).encode(encoding)) == TEXT


def test_a_code_page_is_not_guessed_silently(tmp_path):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read(tmp_path, TEXT.encode("cp1252")) == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.encode("utf-16")[:-1], "not valid UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"1" * 1001, "larger than the limit"),
    ],
)
def test_unreadable_content_is_refused(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content)


def test_the_limit_itself_is_allowed(tmp_path):
    assert len(read(tmp_path, b"1" * 1000)) == 1000


@pytest.mark.parametrize("name", ["missing.txt", "."])
def test_a_path_that_is_no_file_is_named(tmp_path, name):
    with pytest.raises(ValueError, match="cannot read"):
        read_text(tmp_path / name, limit_bytes=1000)
