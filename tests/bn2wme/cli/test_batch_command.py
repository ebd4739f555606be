import io
import sys

import pytest

from bn2wme._batch.files import source
from bn2wme._cli import main
from tests.support.batches import ASIA, records, run_batch
from tests.support.cli import run


@pytest.mark.parametrize(
    "options",
    [
        ["-k", 3, "--strategy", "cb"],
        ["--threshold", "5%"],
        ["--joint-threshold", "1e-3", "--no-posterior"],
        ["--mass", 0.9, "--target", "lung", "--target", "bronc"],
        ["-k", 2, "--likelihood", "dysp=0.1,0.7", "-e", "smoke=no", "--time-limit", 100],
    ],
)
def test_each_option_means_what_it_does_to_explain(tmp_path, options):
    lines = records(run_batch(tmp_path, "xray\nyes\n", "-j", 2, *options).out)
    single = records(run("explain", ASIA, "-e", "xray=yes", "--format", "csv", *options).out)
    assert len(lines) == len(single) > 1
    for line, expected in zip(lines, single, strict=True):
        for name in ("log10_joint", "posterior"):
            assert float(line[name] or 0) == pytest.approx(float(expected.pop(name) or 0))
        assert expected.items() <= line.items()


def test_costs_give_each_rows_pareto_front(tmp_path):
    costs = tmp_path / "costs.csv"
    costs.write_text("lung,yes,100\nbronc,yes,5\ntub,yes,30\n")
    lines = records(run_batch(tmp_path, "xray,cost\nyes,mine\n", "--cost", costs).out)
    single = run("explain", ASIA, "-e", "xray=yes", "--cost", costs, "--format", "csv")
    assert [line["cost"] for line in lines] == [line["cost"] for line in records(single.out)]
    assert len(lines) > 1 and {line["cost_"] for line in lines} == {"mine"}


def test_the_size_of_a_block_does_not_change_the_output(tmp_path, monkeypatch):
    text = "xray,dysp\n" + "yes,\nno,yes\nmaybe,\n,no\n" * 5
    expected = run_batch(tmp_path, text, "-k", 2)
    monkeypatch.setattr(source, "_BLOCK_ROWS", 3)
    assert run_batch(tmp_path, text, "-k", 2, "-j", 2) == expected


@pytest.mark.parametrize(
    ("rows", "options", "code", "summary"),
    [
        ("yes,\nyes,no\n", [], 0, "1 complete, 1 impossible_evidence"),
        ("yes,no\n", [], 3, "1 impossible_evidence"),
        ("yes,no\nx,\n", [], 2, "1 bad_evidence"),
        ("yes,\nx,\n", ["--memory-limit", "1b"], 4, "1 memory_limit, 1 bad_evidence"),
    ],
)
def test_the_exit_code_and_a_note_sum_up_the_rows(tmp_path, rows, options, code, summary):
    outcome = run_batch(tmp_path, "lung,either\n" + rows, *options)
    assert outcome.code == code and summary in outcome.err
    assert len(records(outcome.out)) == rows.count("\n")


def test_a_terminal_gets_a_progress_bar_and_no_control_characters(tmp_path, monkeypatch):
    class Terminal(io.TextIOWrapper):
        def isatty(self):
            return True

    cases = tmp_path / "cases.csv"
    cases.write_text("note,xray\n\x1b[2J,yes\nb,no\n")
    out, err = Terminal(io.BytesIO()), Terminal(io.BytesIO())
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    main(["batch", str(ASIA), str(cases)])
    main(["batch", str(ASIA), str(cases), "-o", str(tmp_path / "out.csv")])
    assert b"\\x1b[2J" in out.buffer.getvalue() and b"\x1b" not in out.buffer.getvalue()
    assert b"2/2" in err.buffer.getvalue()


def test_an_output_that_cannot_be_written_is_refused(tmp_path):
    for options, words in [
        (["-o", tmp_path / "cases"], "is an input"),
        (["-o", tmp_path / "no" / "out.csv"], "folder does not exist"),
        (["--format", "parquet"], "needs a file"),
    ]:
        outcome = run_batch(tmp_path, "xray\nyes\n", *options)
        assert outcome.code == 2 and words in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["xray\nyes\n"]


@pytest.mark.parametrize(
    ("library", "module", "extra", "options"),
    [
        ("pyarrow.parquet", "files.parquet", "parquet", ["-o", "out.parquet"]),
        ("distributed", "cluster", "dask", ["--scheduler", "inproc://unused"]),
    ],
)
def test_a_missing_extra_is_named(tmp_path, monkeypatch, library, module, extra, options):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.delitem(sys.modules, f"bn2wme._batch.{module}", raising=False)
    outcome = run_batch(tmp_path, "xray\nyes\n", *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert f"pip install 'bn2wme[{extra}]'" in outcome.err
