import html
import os
import re
import shutil

import pytest

import fefrac

PLATE = {
    "title": '<img src=x onerror="document.title=1"> & {{ 7 * 7 }} </script>',
    "body": {"kind": "plate", "wall": 25.4, "width": 200, "length": 300},
    "crack": {"depth": 5.08, "half_length": 8},
    "load": {"tension": "20 ksi"},
    "growth": {"law": {"kind": "paris", "c": 5.21e-13, "m": 3}, "stop_depth": 7},
}


@pytest.fixture(scope="session")
def plate():
    return fefrac.load_case(PLATE)


@pytest.fixture(scope="session")
def grown(plate, tmp_path_factory):
    """A short finite-element growth, and its folder. Tests that write take `folder`."""
    folder = tmp_path_factory.mktemp("grown")
    return fefrac.grow(plate, accuracy="draft", out=folder), folder


@pytest.fixture
def folder(grown, tmp_path):
    return shutil.copytree(grown[1], tmp_path / "plate-grow")


@pytest.fixture
def text_of():
    """Gives the words that a reader sees in a report."""

    def text_of(report):
        page = re.sub(r"<(script|style).*?</\1>|</?sub>", "", report.read_text("utf-8"), flags=re.S)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())

    return text_of


@pytest.fixture(scope="session")
def program():
    """Finds a program that `scripts/test` installs on Debian."""

    def find(*names):
        found = next(filter(None, map(shutil.which, names)), None)
        if found is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
        return found

    return find
