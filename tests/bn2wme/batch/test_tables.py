"""Each kind of table in memory gives the rows that the equivalent pandas frame does."""

import math
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from bn2wme import EvidenceError, Explainer, Network
from tests.support import networks
from tests.support.batches import ASIA, random_cases
from tests.support.cli import ROOT


def structured(columns):
    cells = [[cell if cell is not None else "" for cell in each] for each in columns.values()]
    return np.rec.fromarrays(cells, names=list(columns))


def records(columns):
    """The first has every key, which fixes the order of the columns. The others omit theirs."""
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return rows[:1] + [{k: v for k, v in row.items() if v is not None} for row in rows[1:]]


def in_chunks(columns):
    table = pa.table(columns)
    parts = (table.slice(0, 3), table.slice(3))
    return pa.concat_tables(
        pa.table({name: part[name].dictionary_encode() for name in columns}) for part in parts
    )


def categories(columns):
    return pl.DataFrame(columns).cast({pl.String: pl.Categorical})


KINDS = {
    "polars": (pl.DataFrame, pl.DataFrame),
    "polars categories": (categories, pl.DataFrame),
    "polars categories as arrow": (lambda columns: categories(columns).to_arrow(), pa.Table),
    "polars categories as a stream": (lambda columns: pa.table(categories(columns)), pa.Table),
    "lazy polars": (pl.LazyFrame, pl.LazyFrame),
    "arrow": (pa.table, pa.Table),
    "arrow in chunks": (in_chunks, pa.Table),
    "arrow stream": (lambda columns: pa.table(columns).to_reader(), pa.Table),
    "records": (records, pd.DataFrame),
    "columns": (dict, pd.DataFrame),
    "polars columns": (lambda columns: pl.DataFrame(columns).to_dict(), pd.DataFrame),
    "structured array": (structured, pd.DataFrame),
}


def cells(result):
    """Each column as a list with None for a gap, under the name that a file would give it."""
    if isinstance(result, pl.DataFrame | pl.LazyFrame):
        return result.lazy().collect().to_dict(as_series=False)
    if isinstance(result, pa.Table):
        return result.to_pydict()
    return {
        "=".join(filter(None, map(str, name))) if isinstance(name, tuple) else name: [
            None if pd.isna(cell) else cell for cell in column.tolist()
        ]
        for name, column in result.items()
    }


@pytest.mark.parametrize("seed", networks.seeds(6))
def test_every_kind_gives_the_rows_of_the_pandas_frame(seed):
    explainer = Explainer(networks.random_network(np.random.default_rng(seed)))
    frame = random_cases(explainer.network, 12, seed, share=0.5)
    frame.iloc[5, 0] = "no such state"
    frame.insert(1, "case", [f"{row:03}" for row in range(12)])
    drop = ("unknown", "impossible") if seed % 2 else None
    for method in (partial(explainer.explain_batch, k=3), explainer.marginals_batch):
        ask = partial(method, drop=drop)
        expected = cells(ask(frame))
        for kind, (make, returned) in KINDS.items():
            result = ask(make(frame.to_dict("list")))
            assert isinstance(result, returned), kind
            assert list(cells(result).items()) == list(expected.items()), kind


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "structured array"])
def test_numbers_and_truth_values_keep_their_meaning_beside_a_gap(kind):
    long = 2**60
    states = {"code": [long, long + 1], "flag": [False, True], "dose": [0.5, 1.5]}
    tables = {"code": [0.9, 0.1], "flag": [0.8, 0.2], "dose": [0.7, 0.3]}
    columns = {"code": [long + 1, None] * 2, "flag": [True, None] * 2, "dose": [1.5, None] * 2}
    found = cells(Explainer(Network(states, tables)).explain_batch(KINDS[kind][0](columns)))
    assert [10**each for each in found["log10_evidence"]] == pytest.approx([0.006, 1] * 2)
    assert (found["code"], found["flag"]) == ([long + 1, long] * 2, [True, False] * 2)
    assert found["dose"] == [1.5, 0.5] * 2


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
def test_strict_tables_get_text_for_odd_states_and_distinct_names(make):
    states = {"bin": pd.interval_range(0, 2), "mixed": ["one", 2], "gap": ["a", None]}
    states[7] = ["x", "y"]
    explainer = Explainer(Network(states, {name: [0.6, 0.4] for name in states}))
    found = cells(explainer.explain_batch(make({"mixed": ["#1"], "status": [3]})))
    assert [found[name] for name in ("bin", "mixed", "gap", "7")] == [
        ["(0, 1]"],
        ["2"],
        ["a"],
        ["x"],
    ]
    assert (found["status_"], found["status"]) == ([3], ["complete"])


def test_carried_columns_keep_their_types_and_empty_tables_their_columns():
    frame = pl.DataFrame(
        {"tags": [["a"], None], "big": [2**60 + 1, None], "xray": ["yes", "no"]}
    ).with_columns(when=pl.datetime(2020, 1, 1, time_zone="UTC"), tub=None)
    explainer, carried = Explainer(ASIA), ["tags", "big", "when"]
    result = explainer.explain_batch(frame, 2)
    assert result[carried].equals(frame[carried][[0, 0, 1, 1]])
    assert result.schema["lung"] == pl.Enum(["yes", "no"])
    assert explainer.explain_batch(frame[:0]).schema == result.schema
    table = frame.to_arrow()
    result = explainer.marginals_batch(table)
    assert result.select(carried).equals(table.select(carried))
    assert explainer.marginals_batch(table[:0]).schema == result.schema
    assert explainer.explain_batch([]).empty


def coded(texts, index_type, nulls="mask"):
    array = pa.array(texts, pa.string()).dictionary_encode(nulls)
    return pa.DictionaryArray.from_arrays(array.indices.cast(index_type), array.dictionary)


@pytest.mark.parametrize("in_pandas", [False, True])
@pytest.mark.parametrize(
    "chunks",
    [
        [coded(["s1", None, "s0"], pa.uint32())],
        [coded(texts, pa.int32(), "encode") for texts in (["s1", None], [None, "s0"])],
        [coded([f"s{at}" for at in range(start, start + 100)], pa.int8()) for start in (0, 100)],
    ],
    ids=["unsigned indices", "null in the dictionaries", "too many for the indices"],
)
def test_any_arrow_dictionary_is_evidence_or_is_carried(chunks, in_pandas):
    states = {"x": [f"s{at}" for at in range(200)], "y": ["a"]}
    explainer = Explainer(Network(states, [(["x"], np.full(200, 0.005)), (["y"], [1.0])]))
    cells = pa.chunked_array(chunks)
    table = pa.table({"x": cells, "id": cells})
    names = ["x"] if in_pandas else ["x", "id"]  # pandas cannot itself take rows of such chunks
    given = table.to_pandas(types_mapper=pd.ArrowDtype)[names] if in_pandas else table
    result = explainer.explain_batch(given, targets=["y"])
    for name in names:
        assert pa.array(result[name]).to_pylist() == cells.to_pylist()


def test_arrays_may_hold_bytes_masks_and_either_byte_order():
    array = np.ma.array([(b"yes", 1), (b"no", 0)], [("asia", "S3"), ("smoke", ">i4")])
    array["smoke"][1] = np.ma.masked
    found = Explainer(ASIA).marginals_batch(array)["log10_evidence"]
    assert found.tolist() == pytest.approx([math.log10(0.005), math.log10(0.99)])


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
def test_binary_cells_are_read_as_text(make):
    found = cells(Explainer(ASIA).marginals_batch(make({"asia": [b"yes", b"", None]})))
    assert found["log10_evidence"] == pytest.approx([-2, 0, 0])


def test_a_key_that_a_dict_lacks_is_not_the_state_none():
    explainer = Explainer(Network({"a": ["x", None]}, {"a": [0.9, 0.1]}))
    found = explainer.marginals_batch([{"a": None}, {}])["log10_evidence"]
    assert found.tolist() == pytest.approx([-1, 0])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (np.array([["yes"]]), "names of the array's columns"),
        ([["yes"]], "row 0 is a list"),
        ({"xray": "yes"}, "'xray' is not a column"),
        ({"xray": ["yes"], "tub": []}, "'tub' has 0 cells"),
        ({"xray": pd.Series(["yes"]), "tub": pd.Series(["no"], [4])}, "different indexes"),
        (pd.Series({"xray": "yes"}), "not a Series"),
        (pl.Series(["yes"]), "not a Series"),
        (pa.chunked_array([["yes"]]), "cannot be read as a table"),
        (np.array(3), "not a ndarray"),
        (None, "not a NoneType"),
    ],
    ids=range(10),
)
def test_what_is_no_table_is_refused(given, words):
    with pytest.raises(EvidenceError, match=words):
        Explainer(ASIA).explain_batch(given)


def test_no_other_library_is_needed_until_its_table_is_given():
    script = f"""
import sys
class WithoutArrow:
    def find_spec(self, name, *_):
        if name == "pyarrow":
            raise ModuleNotFoundError(name=name)
sys.meta_path.insert(0, WithoutArrow())
import bn2wme
model = bn2wme.Classifier({str(ASIA)!r}, "lung")
assert not {{"pandas", "polars", "sklearn", "numpy.typing"}} & set(sys.modules)
model.predict([{{"xray": "yes"}}])
assert not {{"polars", "sklearn"}} & set(sys.modules)
import polars
cases = polars.DataFrame({{"tub": ["yes"]}})
print(bn2wme.Explainer(model.network).explain_batch(cases)["either"][0])
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) == b"yes\n"
