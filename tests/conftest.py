import subprocess
import sys
import tomllib

import pytest
from hypothesis import settings

import fefrac

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def riser():
    """The riser example's tables, to edit."""
    return tomllib.loads(fefrac.example("riser"))


@pytest.fixture
def run(tmp_path):
    """Runs the program in a scratch folder, as a user would."""

    def run(*arguments):
        command = [sys.executable, "-m", "fefrac", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)

    return run
