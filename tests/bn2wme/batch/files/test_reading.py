import gzip
import io
import json
import sys

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import bn2wme
from bn2wme._batch.files import open_cases, source
from tests.support.batches import ASIA, records, run_batch
from tests.support.cli import run

CLEAN = "name,asia,xray\nZoë,yes,no\n007,,yes\n€5,no,\n"

NUMBERED = """network n {}
variable 0 { type discrete [3] { 0, 1, 1.5 }; }
variable 1 { type discrete [2] { False, True }; }
probability (0) { table 0.5, 0.3, 0.2; }
probability (1) { table 0.9, 0.1; }
"""

SAVED_AS = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "declared delimiter": "sep=:\n" + CLEAN.replace(",", ":"),
    "spaces": CLEAN.replace(",", ", "),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows-1252": CLEAN.encode("windows-1252"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "title": "Patients, March\n\n" + CLEAN,
    "padded title": "Patients;;\n;;\n" + CLEAN.replace(",", ";"),
    "title that is a variable": "Asia\n" + CLEAN,
    "title that holds a variable": "Network,asia,\n" + CLEAN,
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "spare columns": CLEAN.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.split()),
    "spare delimiter in the header": CLEAN.replace("\n", ",\n", 1),
    "spare delimiter in the rows": CLEAN.replace("\n", ",\n").replace(",\n", "\n", 1),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.split()),
    "other spellings": "name,ASIA, xray \nZoë,TRUE,0.0\n007,NA,1\n€5,No,?\n",
    "json lines": '{"name": "Zoë", "asia": true, "xray": "no"}\n\n{"xray": 1, "name": "007"}\n'
    '{"name": "€5", "asia": "no", "xray": null}\n',
}


def test_a_clean_file_is_read_as_written(tmp_path):
    lines = records(run_batch(tmp_path, CLEAN).out)
    assert [line["name"] for line in lines] == ["Zoë", "007", "€5"]
    chances = [10 ** float(line["log10_evidence"]) for line in lines]
    either = 1 - 0.95 * 0.945  # given a visit to Asia
    assert chances == pytest.approx([0.01 * (0.95 - 0.93 * either), 0.11029004, 0.99])


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_saved_another_way_gives_the_same_result(tmp_path, way):
    outcome = run_batch(tmp_path, SAVED_AS[way])
    assert (outcome.code, outcome.out) == (0, run_batch(tmp_path, CLEAN).out)
    assert ("Windows-1252" in outcome.err) == (way == "windows-1252")


def test_standard_input_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert run("batch", ASIA, "-").out == run_batch(tmp_path, CLEAN).out


def test_numbers_and_truth_values_are_matched_by_meaning(tmp_path):
    network = tmp_path / "numbered.bif"
    network.write_text(NUMBERED)
    text = ";0;1\n0;1.0;TRUE\n1;1,5;0\n2;1,0;1\n3;1,000;\n"
    lines = records(run_batch(tmp_path, text, network=network).out)
    found = [(line["column_1"], line["0"], line["1"]) for line in lines]
    assert found == [("0", "1", "True"), ("1", "1.5", "False"), ("2", "1", "True"), ("3", "", "")]


def test_a_row_that_names_variables_is_not_taken_for_the_header(tmp_path):
    lines = records(run_batch(tmp_path, ",smoke,guess\nlung,yes,bronc\n").out)
    assert [(line["column_1"], line["smoke"], line["guess"]) for line in lines] == [
        ("lung", "yes", "bronc")
    ]


@pytest.mark.parametrize("text", ["asia,xray\nyes,\n,\nno,\n", 'asia\nyes\n""\nno\n'])
def test_blank_rows_are_skipped_with_a_note_or_kept(tmp_path, text):
    skipped, kept = run_batch(tmp_path, text), run_batch(tmp_path, text, "--keep-blank-rows")
    assert len(records(skipped.out)) == 2 and "--keep-blank-rows" in skipped.err
    chances = [10 ** float(line["log10_evidence"]) for line in records(kept.out)]
    assert chances == pytest.approx([0.01, 1, 0.99])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("n,asia,xray\na,yes,no\nb,yes\nc,no,no\n", "line 3 has 2 cells below 3 headings"),
        ('n,asia,xray\n"a\na",yes,no\nb,1,yes,\nc,no,no\n', "line 4 has 4 cells"),
        ('{"asia": "yes"}\n{"asia": \n{"asia": "no"}\n', "line 2 is not a valid JSON object"),
        ('{"asia": "yes"}\n[1]\n{}\n', "another kind of value"),
        ('{"asia": "yes"}\n{"asia": 1, "asia": 0}\n{}\n', "'asia' appears twice"),
        ('{"asia": "yes"}\n' + "[" * 200_000 + "\n{}\n", "line 2"),
    ],
    ids=range(6),
)
def test_a_malformed_row_is_bad_and_the_rest_are_answered(tmp_path, monkeypatch, text, words):
    monkeypatch.setattr(source, "_BLOCK_ROWS", 2)
    lines = records(run_batch(tmp_path, text).out)
    assert [line["status"] for line in lines] == ["complete", "bad_evidence", "complete"]
    assert [line["row"] for line in lines] == ["0", "1", "2"]
    assert words in lines[1]["message"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("yes,no\nno,no\n", "no header names a variable"),
        ("smoker,x\nyes,1\n", "did you mean 'smoke'"),
        ("a,b\nlung,yes\n", "line 1 looks like a header"),
        ("asia,a;xray\nyes,1;no\n", "could be separated by"),
        ("asia,xray\n1,yes,no\n2,no,no\n", "no row fits the header"),
        ('n,asia\n"a,yes\nb,no\n', "line 2: unexpected end"),
        ("asia\n" + "yes\n" * 100 + "n\0\n", "line 102 holds zero bytes"),
        ('[{"asia": "yes"}]', "JSON Lines"),
        ('{"name": 1}\n', "none of its columns"),
        (b"PK\x03\x04....", "save the sheet as CSV"),
        (b"PAR1 and no more", "damaged or cut off"),
        (gzip.compress(CLEAN.encode())[:-9], "cut off"),
    ],
    ids=range(13),
)
def test_an_unreadable_or_ambiguous_file_is_refused(tmp_path, content, words):
    outcome = run_batch(tmp_path, content)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err and "cases" in outcome.err


def test_parquet_columns_of_any_type_are_read_and_carried(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "_BLOCK_ROWS", 2)
    carried = {
        "big": pa.array([2**60 + 1, None, 3]),
        "when": pa.array(pd.to_datetime(["2020-01-01", None, "2021-01-01"], utc=True)),
        "tags": pa.array([["a"], None, []]),
        "site": pa.array(["x", None, "y"]).dictionary_encode(),
    }
    evidence = {
        "asia": pa.array(["yes", None, "no"]).dictionary_encode(),
        "smoke": pa.array([True, None, False]),
        "tub": pa.nulls(3),
        "xray": pa.array([float("nan"), None, None]),
    }
    pq.write_table(pa.table(carried | evidence), tmp_path / "in")
    assert run("batch", ASIA, tmp_path / "in", "-o", tmp_path / "out.parquet").code == 0
    table = pq.read_table(tmp_path / "out.parquet")
    for name, cells in carried.items():
        assert (table[name].type, table[name].to_pylist()) == (cells.type, cells.to_pylist())
    chances = [10**log10 for log10 in table["log10_evidence"].to_pylist()]
    assert chances == pytest.approx([0.005, 1, 0.495])
    first = json.loads(run("batch", ASIA, tmp_path / "in", "--format", "jsonl").out.split("\n")[0])
    assert (first["big"], first["tags"], first["site"]) == (2**60 + 1, ["a"], "x")


def test_a_refusal_escapes_the_control_characters_that_the_csv_module_quotes(tmp_path):
    path = tmp_path / "cases"
    path.write_text('xray\tname\nyes\t"a"b\n')
    opened = open_cases(bn2wme.load(ASIA), str(path), keep_blank_rows=False)
    with pytest.raises(bn2wme.EvidenceError, match=r"line 2: '\\t' expected"), opened:
        pass
