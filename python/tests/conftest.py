import csv
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the command line, and returns what it prints."""

    def run(arguments):
        line = [sys.executable, "-m", "scldpc", *arguments.split()]
        return subprocess.run(line, check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture
def read_csv():
    def read(path):
        with open(path, newline="") as file:
            return list(csv.DictReader(file))

    return read
