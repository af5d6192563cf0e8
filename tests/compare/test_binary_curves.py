import h5py
import numpy as np
import pytest
from scipy.io import savemat

from derivations.compare.curves import Selection, limits, read_curve

SNR_DB = np.array([0.0, 4, 8, 12])
VALUES = np.exp(-SNR_DB - 1)
TABLE = np.column_stack([SNR_DB, VALUES])


def read(path, **selection):
    return read_curve(path, Selection(metric="bler", **selection))


def assert_is_the_curve(curve):
    assert np.array_equal(np.column_stack([curve.snr_db, curve.values]), TABLE)


@pytest.mark.parametrize(
    "array", [TABLE, TABLE.T, TABLE + 0j, np.rec.fromarrays([VALUES, SNR_DB], names="pe,snr")]
)
def test_npy(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    assert_is_the_curve(read(tmp_path / "a.npy"))


def test_npz(tmp_path):
    np.savez_compressed(tmp_path / "a.npz", bler=VALUES, snr_db=SNR_DB)
    assert_is_the_curve(read(tmp_path / "a.npz"))


@pytest.mark.parametrize(
    ("workspace", "selection"),
    [
        ({"result": TABLE, "N": 4}, {}),
        ({"y": VALUES, "SNRdB": SNR_DB[:, None], "SNR": 10 ** (SNR_DB / 10), "J": np.eye(3)}, {}),
        ({"run": {"bler": VALUES, "snr": SNR_DB, "label": "text"}}, {}),
        ({"snr_db": SNR_DB, "bler": np.array([VALUES / 2, VALUES])}, {"column": "bler(2,:)"}),
        ({"a": VALUES, "b": SNR_DB}, {"column": "a", "snr_column": "b"}),
    ],
)
def test_mat(tmp_path, workspace, selection):
    savemat(tmp_path / "a.mat", workspace, do_compression=True)
    assert_is_the_curve(read(tmp_path / "a.mat", **selection))


def test_mat_v73_cells_and_text(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file["snr_db"] = SNR_DB[:, None]
        file["#refs#/a"] = VALUES[:, None]
        file["curves"] = np.array([[file["#refs#/a"].ref]], dtype=h5py.ref_dtype)
        file["name"] = np.array([[66], [76], [69], [82]], dtype="u2")
        file["name"].attrs["MATLAB_class"] = np.bytes_("char")
    assert_is_the_curve(read(tmp_path / "a.mat"))


def test_single_precision_is_allowed_its_rounding(tmp_path):
    np.save(tmp_path / "a.npy", TABLE.astype(np.float32))
    curve = read(tmp_path / "a.npy")
    assert (abs(curve.values - VALUES) <= curve.rounding).all()
    assert (curve.rounding < 2e-7 * VALUES).all()


def test_pickles_are_not_loaded(tmp_path):
    np.save(tmp_path / "a.npy", TABLE.astype(object))
    with pytest.raises(ValueError, match="more than plain arrays"):
        read(tmp_path / "a.npy")


def test_complex_values_are_refused(tmp_path):
    np.save(tmp_path / "a.npy", VALUES + 1j)
    with pytest.raises(ValueError, match=r"element 1.*is not a number"):
        read(tmp_path / "a.npy", snr_db=SNR_DB)


@pytest.mark.parametrize("name", ["workspace_v5.mat", "struct_v73.mat"])
def test_a_cut_file_is_refused(tmp_path, sample_data, name):
    (tmp_path / name).write_bytes((sample_data / "curves" / name).read_bytes()[:-9])
    with pytest.raises(ValueError, match="damaged"):
        read(tmp_path / name)


def test_the_limit_applies_to_unpacked_content(tmp_path, monkeypatch):
    zeros = np.zeros(100_000)
    savemat(tmp_path / "v5.mat", {"a": zeros, "b": zeros}, do_compression=True)
    np.savez_compressed(tmp_path / "a.npz", a=zeros, b=zeros)
    with h5py.File(tmp_path / "v73.mat", "w") as file:
        file.create_dataset("never_written", shape=(10**12,), dtype=float, chunks=(1000,))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    for name in ("v5.mat", "a.npz", "v73.mat"):
        with pytest.raises(ValueError, match="unpacks to more than the limit of 1 MB"):
            read(tmp_path / name)
