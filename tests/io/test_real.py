"""Other people's files, as they saved them."""

import json

import numpy as np
import pytest

import lfjax
from lfjax._core import calendar
from lfjax._io.reader import explain
from tests.support import SHARED, outside_file

LISTING = SHARED / "real" / "expected.json"
EXPECTED = json.loads(LISTING.read_text()) if LISTING.exists() else {"expected.json": {}}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_real_file_reads_as_expected(name):
    path, expected = outside_file(f"real/{name}"), EXPECTED[name]
    reading = explain(path, day_first=expected["hints"].get("day_first"))
    data = reading.data
    assert reading.layout == expected["layout"]
    assert len(data.times) == expected["n_samples"]
    assert data.counts.sum() == expected["total_count"]
    assert data.unit == expected.get("unit_in_file")
    assert reading.empty_samples == expected.get("empty_samples", [])
    assert data.dated == (expected["first_date"] is not None)
    for time, date in ((data.times[0], expected["first_date"]), (data.times[-1], expected["last_date"])):
        assert date is None or calendar.to_date(time).isoformat().startswith(date)
    if expected["binned"]:
        mids = np.linspace(expected["first_mid_length"], expected["last_mid_length"], expected["n_classes"])
        np.testing.assert_allclose(data.midlengths, mids, atol=1e-9)
        np.testing.assert_allclose(np.diff(data.edges), expected["class_width"])
        assert not data.counts[:, np.isin(data.midlengths, expected["missing_classes"])].any()
    else:
        assert data.edges[0] <= expected["min_length"] < data.edges[1]
        assert data.edges[-2] <= expected["max_length"] < data.edges[-1]
    if "count_per_sample" in expected:
        assert data.totals.tolist() == list(expected["count_per_sample"].values())


def test_the_listed_hints_work():
    datras = lfjax.read(
        outside_file("real/datras_hl.csv"),
        length="LngtClass",
        count="HLNoAtLngt",
        raising="SubFactor",
        year="Year",
        quarter="Quarter",
        labels="lower",
    )
    assert datras.counts.sum() == pytest.approx(EXPECTED["datras_hl.csv"]["total_count_raised"])
    assert (datras.sample_size.sum(), datras.midlengths[0], datras.unit) == (20765, 65, "mm")
    trawl = lfjax.read(outside_file("real/trawl_comma.csv"), length="midLengths", count=["m0", "m13"])
    assert trawl.labels == ("m0", "m13")
    urchins = outside_file("real/urchin_raw.csv")
    pooled = lfjax.read(urchins, length="talla_mm", date="fecha", date_format="excel", pool="month")
    assert len(pooled.times) == EXPECTED["urchin_raw.csv"]["n_months"]


def test_dates_that_fit_both_orders_are_refused():
    with pytest.raises(lfjax.InputError, match="--day-first"):
        lfjax.read(outside_file("real/iu2.csv"))
