import json
import shutil

import pytest

from derivations.cli import main

LINK = "--metric bler --ports 4 --aperture 2"

NOISY = """
import os
from neighbour import sound_bler
print("loading")

def bler(snr_db, N, W):
    print("called")
    os.write(1, b"called from C")
    return sound_bler(snr_db, N, W)

if __name__ == "__main__":
    raise SystemExit("run as a script")
"""


@pytest.fixture
def run(capfd, tmp_path, sample_data, monkeypatch):
    shutil.copytree(sample_data / "curves", tmp_path, dirs_exist_ok=True)
    shutil.copy(sample_data / "user_code.py", tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(arguments):
        status = main(["compare", *arguments.split()])
        return status, *capfd.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        ("matlab_csvwrite.csv", 0, "agrees"),
        ("numpy_savetxt_y_only.txt --snr-db 0:4:20", 0, "agrees"),
        ("workspace_v5.mat --column bler_sim --samples 1e6", 0, "agrees"),
        ("gnuplot_commented.dat --samples blocks", 0, "agrees"),
        ("wpd_datasets.csv --column N=4 --snr-tolerance 0.2", 0, "agrees"),
        ("matlab_csvwrite.csv --rtol 1e-9", 1, "differs"),
        ("matlab_csvwrite.csv --channel ports --delay 20", 1, "differs"),
        ("numpy_savetxt_fixed6.txt --samples 100", 3, "undecided"),
        ("user_code.py:true_q_bler --snr-db 0:4:20", 1, "differs"),
    ],
)
def test_exit_status_and_json(run, arguments, status, verdict):
    actual, out, _ = run(f"{arguments} {LINK} --json")
    result = json.loads(out)
    assert (actual, result["verdict"], result["points"]) == (status, verdict, 6)


def test_nan_stays_out_of_the_json(run):
    status, out, _ = run("user_code.py:printed_rate --metric rate --json")
    finding = json.loads(out, parse_constant=pytest.fail)["findings"][0]
    assert (status, finding["problem"], finding["value"]) == (1, "NaN", None)


def test_what_the_function_prints_goes_to_standard_error(run, tmp_path):
    (tmp_path / "user_code.py").rename(tmp_path / "neighbour.py")
    (tmp_path / "noisy.py").write_text(NOISY)
    status, out, err = run(f"noisy.py:bler {LINK} --json")
    assert (status, json.loads(out)["verdict"]) == (0, "agrees")
    assert all(text in err for text in ("loading", "called\n", "called from C"))


def test_users_text_cannot_steer_the_terminal(run, tmp_path):
    (tmp_path / "bad.py").write_text("def f(snr_db):\n    raise OSError('\\x1b[2J')")
    status, out, _ = run(f"bad.py:f {LINK}")
    assert status == 1
    assert "raised OSError: \\x1b[2J" in out


@pytest.mark.parametrize(
    ("target", "name", "start"),
    [
        ("user_code.py:printed_bler", "a.png", b"\x89PNG"),
        ("numpy_savetxt_fixed6.txt", "a.pdf", b"%PDF"),
        ("wild.csv", "a.svg", b"<?xml"),
    ],
)
def test_plot(run, tmp_path, target, name, start):
    (tmp_path / "wild.csv").write_text("0,1e308\n4,-1e308\n8,nan\n12,inf\n16,1e-320\n")
    run(f"{target} {LINK} --plot {name}")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"missing.csv {LINK}", "cannot read missing.csv"),
        (f"workspace_v5.mat {LINK}", "'bler_ana', variable 3 'bler_sim'; give --column"),
        ("matlab_csvwrite.csv --metric bler", "as in --ports 4"),
        ("matlab_csvwrite.csv --ports 4", "--metric"),
        (f"matlab_csvwrite.csv {LINK} --plot a.doc", "end it in .png"),
        (f"matlab_csvwrite.csv {LINK} --time-limit 1", "only to functions"),
        (f"user_code.py:sound_bler {LINK} --column 2", "only to saved curves"),
        (f"user_code.py {LINK}", "name a function"),
        (f"user_code.py:bler {LINK}", "no function 'bler'; it defines eigenvalues, ramp"),
        (f"exits.py:f {LINK}", "failed to load, with SystemExit"),
        (f"broken.py:f {LINK}", "SyntaxError"),
    ],
)
def test_bad_input_gets_one_line(run, tmp_path, arguments, message):
    (tmp_path / "exits.py").write_text("raise SystemExit(0)")
    (tmp_path / "broken.py").write_text("def f(:")
    status, out, err = run(arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
