import csv
import io
import random

import pytest

import bn2wme
from bn2wme._batch.files import open_cases, source
from tests.support.batches import ASIA

# Several differ only in their last byte, at or just past the end of a word of eight.
PLAIN = ["", " ", "\xa0", "?", "yes", "é", "日本", "\u2028"] + [
    "x" * size + last for size in (7, 8, 16, 47) for last in "ab"
]
CELLS = {"plain": PLAIN, "long": [*PLAIN, "y" * 49], "quoted": [*PLAIN * 4, "a,b", 'a"', "a\r\nb"]}


@pytest.mark.parametrize("kind", CELLS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("run", [1, 50, 1 << 16])
def test_cells_and_lines_are_those_of_the_csv_module(tmp_path, monkeypatch, kind, line_end, run):
    monkeypatch.setattr(source, "_RUN_CHARACTERS", run)
    rng, text = random.Random(run), io.StringIO(newline="")
    rows = [rng.choices(CELLS[kind], k=rng.choice([3] * 9 + [0, 2])) for _ in range(200)]
    csv.writer(text, lineterminator=line_end).writerows([["asia", "xray", "id"], *rows])
    (tmp_path / "cases.csv").write_bytes(text.getvalue().encode())

    reader = csv.reader(io.StringIO(text.getvalue(), newline=""))
    next(reader)
    expected, short, line = [], {}, 2
    for row in reader:
        if "".join(row).strip():
            if len(row) < 3:
                short[len(expected)] = f"line {line}"
            expected.append([*row, ""][:3])
        line = reader.line_num + 1

    with open_cases(bn2wme.load(ASIA), str(tmp_path / "cases.csv"), keep_blank_rows=False) as cases:
        (block,) = cases.blocks(0)
    assert block.frame.to_numpy().tolist() == expected
    assert {at: fault.split(" has ")[0] for at, fault in block.faults.items()} == short


@pytest.mark.parametrize("first_row", [0, 1, 7, 39, 40])
@pytest.mark.parametrize("run", [1, 50, 1 << 16])
def test_blocks_go_on_from_any_row_and_keep_their_lines(tmp_path, monkeypatch, first_row, run):
    monkeypatch.setattr(source, "_RUN_CHARACTERS", run)
    monkeypatch.setattr(source, "_BLOCK_ROWS", 7)
    # Two empty lines follow each row, and every third row lacks its last cell.
    rows = [f"{row},yes{',no' if row % 3 else ''}\n\n\n" for row in range(40)]
    (tmp_path / "cases.csv").write_text("id,asia,xray\n" + "".join(rows))

    with open_cases(bn2wme.load(ASIA), str(tmp_path / "cases.csv"), keep_blank_rows=False) as cases:
        blocks = list(cases.blocks(first_row))
    names = [name for block in blocks for name in block.frame.iloc[:, 0]]
    faults = {
        block.first_row + at: fault.split(" has ")[0]
        for block in blocks
        for at, fault in block.faults.items()
    }
    assert names == [str(row) for row in range(first_row, 40)]
    assert faults == {row: f"line {2 + 3 * row}" for row in range(first_row, 40) if row % 3 == 0}
