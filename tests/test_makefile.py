import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")


def make(folder, python):
    shutil.copy(Path(__file__).parent.parent / "Makefile", folder)
    return subprocess.run(
        ["make", "python", f"PYTHON={python}"], cwd=folder, capture_output=True, text=True, check=False
    )


def test_too_old_a_python_is_named_and_leaves_nothing(tmp_path):
    result = make(tmp_path, "false")
    assert (result.returncode, (tmp_path / ".venv").exists()) == (2, False)
    assert "Python 3.11 or later is needed" in result.stderr


def test_an_environment_of_too_old_a_python_is_made_anew(tmp_path):
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    (tmp_path / ".venv" / "bin" / "python").symlink_to(shutil.which("false"))
    (tmp_path / ".venv" / ".lab").touch()
    assert make(tmp_path, sys.executable).returncode == 0
    assert not (tmp_path / ".venv" / ".lab").exists()
