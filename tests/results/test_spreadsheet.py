import csv
import io
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fefrac.results.spreadsheet import as_text, write_csv


def written(table):
    file = io.StringIO(newline="")
    write_csv(file, table)
    return file.getvalue()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1"])
def test_a_formula_is_marked_as_text_in_headings_and_cells(text):
    assert list(csv.reader(io.StringIO(written({text: [text]})))) == [[f"'{text}"]] * 2


def test_numbers_and_plain_text_are_left_alone():
    table = {"cp-850mV": np.array([-1.5, 2]), "a = b": [-3, "x-1"]}
    assert written(table).split("\r\n") == ["cp-850mV,a = b", "-1.5,-3", "2.0,x-1", ""]


@given(st.text("=+-@;,\t\r\n\"' a1", max_size=12), st.sampled_from(",;\t"))
def test_no_cell_starts_a_formula_whatever_the_list_separator(text, separator):
    content = written({"name": [text], "other": [text]})
    cells = [
        c for row in csv.reader(io.StringIO(content, newline=""), delimiter=separator) for c in row
    ]
    assert not any(re.match(r"\s*[=+\-@]", cell) for cell in cells)
    assert as_text(as_text(text)) == as_text(text)
