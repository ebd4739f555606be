import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import bn2wme
from tests.support.batches import ASIA, records
from tests.support.cli import run

NAN = float("nan")
# For each column: its first cell, its type, and that cell in JSON. The second cell is null.
COLUMNS = {
    "view": ("x", pa.string_view(), "x"),
    "views": (["x"], pa.list_(pa.string_view()), ["x"]),
    "bytes": (b"x\xff", pa.binary(), "x\\xff"),
    "single": (0.1, pa.float32(), 0.1),
    "infinite": (float("inf"), pa.float64(), None),
    "list": ([NAN, 1.5], pa.list_(pa.float64()), [None, 1.5]),
    "record": (
        {"NaN": -float("inf"), "b": 'say "NaN"'},
        pa.struct([("NaN", pa.float64()), ("b", pa.string())]),
        {"NaN": None, "b": 'say "NaN"'},
    ),
    "map": ([(1, NAN)], pa.map_(pa.int32(), pa.float64()), [[1, None]]),
    "large": (2**64 - 1, pa.uint64(), 2**64 - 1),
    "decimal": (Decimal("1.50"), pa.decimal128(5, 2), 1.5),
    "far": (3_000_000, pa.date32(), "10183-09-21"),
    "category": ("x", pa.dictionary(pa.int32(), pa.string()), "x"),
    "nothing": (None, pa.null(), None),
}


def batch(folder, output, *options, network=ASIA):
    done = run("batch", network, folder / "in.parquet", "-o", folder / output, *options)
    assert done.code == 0, done.err
    return folder / output


@pytest.mark.parametrize("name", COLUMNS)
def test_a_carried_column_keeps_its_type_and_makes_valid_text(tmp_path, name):
    cell, kind, in_json = COLUMNS[name]
    try:
        table = pa.table({"xray": ["yes", "no"], name: pa.array([cell, None], kind)})
        pq.write_table(table, tmp_path / "in.parquet")
    except pa.ArrowNotImplementedError:
        pytest.skip("this version of pyarrow cannot write the type")
    given = pq.read_table(tmp_path / "in.parquet")[name]
    found = pq.read_table(batch(tmp_path, "out.parquet", "-k", 2))[name]
    assert found.type == given.type and found.is_null().to_pylist()[2:] == [True, True]
    assert str(found.slice(1, 1).combine_chunks()) == str(given.slice(0, 1).combine_chunks())
    lines = batch(tmp_path, "out.jsonl").read_text().splitlines()
    assert [json.loads(x, parse_constant=pytest.fail)[name] for x in lines] == [in_json, None]
    assert records(batch(tmp_path, "out.csv").read_text())[1][name] == ""


def test_pandas_gets_its_own_types_back(tmp_path):
    carried = pd.DataFrame(
        {
            "month": pd.PeriodIndex(["2020-01", None], freq="M"),
            "span": pd.interval_range(0, 2),
            "count": pd.array([2**60 + 1, None], "Int64"),
            "flag": pd.array([True, None], "boolean"),
            "grade": pd.Categorical(["b", "a"], ["b", "a"], ordered=True),
            "when": pd.to_datetime(["2020-01-01", None], utc=True),
            "status": pd.array([1, None], "Int8"),
        }
    )
    carried.assign(xray="yes").to_parquet(tmp_path / "in.parquet")
    expected = pd.read_parquet(tmp_path / "in.parquet")[list(carried)]
    expected = expected.rename(columns={"status": "status_"})
    found = pd.read_parquet(batch(tmp_path, "out.parquet"))
    pd.testing.assert_frame_equal(found[list(expected)], expected)
    first = records(batch(tmp_path, "out.csv").read_text())[0]
    assert (first["month"], first["span"]) == ("2020-01", "(0, 1]")


DOSES = bn2wme.Network({"dose": ["0.3", "0.1"]}, {"dose": [0.6, 0.4]})


@pytest.mark.parametrize(
    "kind", ["float32", "Float32", "float16", "float32[pyarrow]", "halffloat[pyarrow]", "category"]
)
def test_a_narrow_float_is_the_state_that_it_prints_as(kind):
    narrow = np.float16 if "16" in kind or "half" in kind else np.float32
    frame = pd.DataFrame({"dose": pd.Series(np.array([0.1, NAN], narrow)).astype(kind)})
    assert bn2wme.Explainer(DOSES).explain_batch(frame)["dose"].tolist() == ["0.1", "0.3"]
    if narrow is np.float32:
        assert bn2wme.explain(DOSES, frame.iloc[0]).evidence == {"dose": "0.1"}


def test_a_double_that_is_only_near_a_state_is_refused():
    with pytest.raises(bn2wme.EvidenceError):
        bn2wme.explain(DOSES, {"dose": 0.100000001490116})


@pytest.mark.parametrize("kind", [pa.float32(), pa.string_view(), pa.binary(), pa.decimal128(3, 2)])
def test_evidence_in_parquet_may_have_any_type(tmp_path, kind):
    network = tmp_path / "n.bif"
    network.write_text(
        "variable dose { type discrete [2] { 0.3, 0.1 }; } probability ( dose ) { table .6, .4; }"
    )
    try:
        pq.write_table(
            pa.table({"dose": pa.array(["0.1", None]).cast(kind)}), tmp_path / "in.parquet"
        )
    except pa.ArrowNotImplementedError:
        pytest.skip("this version of pyarrow cannot write the type")
    lines = records(batch(tmp_path, "out.csv", network=network).read_text())
    assert [line["dose"] for line in lines] == ["0.1", "0.3"]


def test_whatever_pandas_takes_for_missing_is_not_observed():
    words = sorted(pd._libs.parsers.STR_NA_VALUES)
    result = bn2wme.Explainer(DOSES).explain_batch(pd.DataFrame({"dose": words}))
    assert result["dose"].tolist() == ["0.3"] * len(words)
