import csv
import io
import json
import math
from pathlib import Path

import numpy as np

from tribocore.files.results import csv_text, json_text


def test_text_stays_text_in_a_spreadsheet_and_numbers_stay_numbers():
    text = csv_text({"=name": ["=1+1", " @x", 'a,"b"\nc'], "value": np.array([-1.5, math.nan, 1e-7])})
    assert list(csv.reader(io.StringIO(text))) == [
        ["'=name", "value"],
        ["'=1+1", "-1.5"],
        ["' @x", ""],
        ['a,"b"\nc', "1e-07"],
    ]


def test_json_is_strict():
    result = {"a": np.array([1.0, math.inf]), "b": np.bool_(True), "c": (np.int64(2), Path("x"))}
    assert json.loads(json_text(result)) == {"a": [1.0, None], "b": True, "c": [2, "x"]}
