"""These tests need the package installed, and DMBP_BUILT set to Cargo's folder with the command and the C library."""

import json
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def built():
    return Path(os.environ["DMBP_BUILT"])


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(built):
    """Runs the command that Cargo built, and returns its lines of JSON."""

    def run(line):
        done = subprocess.run([built / "dmbp", *line.split(), "--json"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return [json.loads(each) for each in done.stdout.splitlines()]

    return run
