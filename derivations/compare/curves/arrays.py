"""The numeric variables of a NumPy or MATLAB file, by the names their owner would type."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from derivations.compare.curves import limits

Variables = Iterator[tuple[str, np.ndarray]]

_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_V5_HEADER_BYTES = 128
_V5_COMPRESSED = 15
_NUMERIC_KINDS = "iufc"


class _Refusal(ValueError):
    """A reason that needs no translation, unlike the errors of the libraries."""


def read_arrays(content: bytes, path: Path) -> dict[str, np.ndarray] | None:
    """The file's numeric arrays, or None if it is not in a binary format known here."""
    reader = _reader_for(content, path)
    if reader is None:
        return None
    try:
        arrays = {name: array for name, array in reader(content) if array.size}
    except _Refusal as refusal:
        raise ValueError(f"{path} {refusal}") from None
    except Exception as error:  # The libraries raise many types on a damaged file.
        raise ValueError(
            f"{path} is damaged or holds more than plain arrays ({error}); save the numbers again"
        ) from None
    if not arrays:
        raise ValueError(f"{path} holds no numeric array; save plain vectors, not tables or text")
    return arrays


def _reader_for(content: bytes, path: Path) -> Callable[[bytes], Variables] | None:
    if content.startswith(b"\x93NUMPY"):
        return _npy
    if content.startswith(b"PK\x03\x04"):
        return _npz
    if content.startswith(_HDF5_MARK) or content.startswith(_HDF5_MARK, 512):
        return _mat_v73
    is_v4 = path.suffix.lower() == ".mat" and content[:4].count(0) > 2
    if is_v4 or content[124:_V5_HEADER_BYTES] in (b"\0\1IM", b"\1\0MI"):
        return _mat
    return None


def _require_small(unpacked_bytes: int) -> None:
    if unpacked_bytes > limits.UNPACKED_BYTES:
        raise _Refusal(
            f"unpacks to more than the limit of {limits.UNPACKED_BYTES // 10**6} MB; "
            "save only the variables that are needed"
        )


def _flatten(name: str, value: Any) -> Variables:
    """The numeric arrays inside structs, cells and record arrays."""
    if isinstance(value, dict):
        for field, item in value.items():
            yield from _flatten(f"{name}.{field}" if name else field, item)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        for index, item in enumerate(value, start=1):
            yield from _flatten(f"{name}{{{index}}}", item)
    elif isinstance(value, np.ndarray | np.number | int | float | complex):
        array = np.asarray(value)
        if array.dtype.names:
            yield from _flatten(name, {field: array[field] for field in array.dtype.names})
        elif array.dtype.kind in _NUMERIC_KINDS:
            yield name, array


def _npy(content: bytes) -> Variables:
    return _flatten("", np.load(io.BytesIO(content), allow_pickle=False))


def _npz(content: bytes) -> Variables:
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    if not all(member.filename.endswith(".npy") for member in members):
        raise _Refusal("is a workbook or an archive; save the table as CSV")
    _require_small(sum(member.file_size for member in members))
    return _flatten("", dict(np.load(io.BytesIO(content), allow_pickle=False)))


def _mat(content: bytes) -> Variables:
    from scipy.io import loadmat

    _require_small(_v5_unpacked_bytes(content))
    workspace = loadmat(io.BytesIO(content), simplify_cells=True)
    return _flatten("", {k: v for k, v in workspace.items() if not k.startswith("__")})


def _v5_unpacked_bytes(content: bytes) -> int:
    """The size of the compressed variables, counted no further than the limit."""
    order = "<" if content[126:_V5_HEADER_BYTES] == b"IM" else ">"
    total, position = 0, _V5_HEADER_BYTES
    while position + 8 <= len(content) and total <= limits.UNPACKED_BYTES:
        kind, size = struct.unpack_from(f"{order}II", content, position)
        position += 8 + size
        if kind == _V5_COMPRESSED:
            packed, room = content[position - size : position], limits.UNPACKED_BYTES - total
            total += len(zlib.decompressobj().decompress(packed, room + 1))
    return total


def _mat_v73(content: bytes) -> Variables:
    try:
        import h5py
    except ImportError:
        raise _Refusal(
            "is a MATLAB 7.3 file, which needs h5py: pip install 'fas-verify[matlab]'"
        ) from None
    unpacked_bytes = 0

    def load(node: Any) -> Any:
        nonlocal unpacked_bytes
        if isinstance(node, h5py.Group):
            # Other kinds of link, like external datasets below, can lead out of the file.
            own = [key for key in node if isinstance(node.get(key, getlink=True), h5py.HardLink)]
            return {key: load(node[key]) for key in own if not key.startswith("#")}
        if node.external or node.is_virtual or not _holds_numbers(node.attrs):
            return None
        unpacked_bytes += node.nbytes
        _require_small(unpacked_bytes)
        array = np.asarray(node[()]).T  # MATLAB stores columns first.
        if h5py.check_ref_dtype(node.dtype):
            return [load(node.file[reference]) for reference in array.flat]
        if array.dtype.names == ("real", "imag"):
            return array["real"] + 1j * array["imag"]
        return array

    with h5py.File(io.BytesIO(content), "r") as file:
        return _flatten("", load(file))


def _holds_numbers(attributes: Any) -> bool:
    """MATLAB 7.3 also stores text, objects and the shapes of empty arrays as integers."""
    return attributes.get("MATLAB_class") not in (b"char", b"logical") and not any(
        mark in attributes for mark in ("MATLAB_empty", "MATLAB_object_decode")
    )
