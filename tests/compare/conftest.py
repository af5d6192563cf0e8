import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest


@pytest.fixture(scope="session")
def sample_data():
    return Path(__file__).parents[1] / "data"


@pytest.fixture(scope="session")
def user(sample_data):
    return SimpleNamespace(**runpy.run_path(str(sample_data / "user_code.py")))


@pytest.fixture
def saved(tmp_path):
    """Write columns as `numpy.savetxt` does, and return the path."""

    def save(*columns, fmt="%.5g"):
        np.savetxt(tmp_path / "curve.csv", np.column_stack(columns), fmt=fmt, delimiter=",")
        return tmp_path / "curve.csv"

    return save
