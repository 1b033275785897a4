"""What all results share: printing, dicts, frames and CSV."""

import dataclasses
import json
import pickle

import numpy as np
import pytest

from lfjax import Caution, Growth, InputError
from lfjax._cli.options.common import parse_named, parse_pair
from lfjax._cli.output import warn
from lfjax._core.files import csv_text
from lfjax._core.result import Result

FEW = Caution("Few fish.", "few_fish", "minor")
FLAT = Caution("No peak.", "growth_undetermined", "serious")


@dataclasses.dataclass(frozen=True)
class Line(Result):
    growth: Growth
    se: dict
    warnings: tuple = ()


class Series(Result):
    def __init__(self, line):
        self.line, self.years, self.warnings, self._hidden = line, np.array([1.0, np.nan]), (FLAT,), 1


LINE = Line(Growth(50, 0.5), {"k": 0.123456}, (FEW,))


def test_any_result_becomes_strict_json_with_the_codes_of_nested_warnings():
    found = json.loads(json.dumps(Series(LINE).to_dict(), allow_nan=False))
    assert list(found) == ["line", "years", "warnings", "warning_details"]
    assert (found["years"], found["warnings"]) == ([1, None], ["No peak."])
    assert found["line"]["warning_details"] == [{"code": "few_fish", "severity": "minor", "message": FEW}]
    assert type(LINE.to_dict()["warnings"][0]) is str


def test_a_frame_holds_the_arrays_or_else_one_flat_row():
    assert list(Series(LINE).to_pandas()) == ["years"]
    frame = LINE.to_pandas()
    assert (frame["growth_linf"][0], frame["se_k"][0]) == (50, 0.123456)
    assert frame.attrs["warnings"][0].code == "few_fish"


def test_a_dataclass_keeps_the_short_line():
    assert repr(LINE).endswith("se={'k': 0.1235}, 1 in .warnings)")


def test_codes_survive_pickling():
    (warning,) = pickle.loads(pickle.dumps(LINE)).warnings
    assert (warning, warning.code, warning.severity) == ("Few fish.", "few_fish", "minor")


def test_a_limit_keeps_the_most_serious_warnings(capsys):
    warn([FEW, "Plain.", None, FLAT, FEW], limit=1)
    assert (
        capsys.readouterr().err
        == "warning: No peak.\nWarnings not shown: 2. Add --all-warnings to see them.\n"
    )


def test_csv_keeps_numbers_whole_and_text_as_text():
    row = ["=1+1", "a;@b", -0.1 - 0.2, np.float32("nan"), None]
    assert csv_text([row]) == "'=1+1,a;'@b,-0.30000000000000004,,\n"


def test_names_and_values():
    assert parse_named("--fix", ["CV-k = 0", "where=a=b"]) == {"cv_k": "0", "where": "a=b"}
    assert parse_pair("--where", "Sex-Code=F") == ("Sex-Code", "F")
    for bad in (["z"], ["=1"], ["z=1", "Z=2"]):
        with pytest.raises(InputError, match="--fix"):
            parse_named("--fix", bad)
