"""The encodings of the files that commands read."""

import pytest

import bn2wme
from tests.support.cli import run

NETWORK = (
    "variable кран { type discrete [2] { цел, течь }; } probability ( кран ) { table .9, .1; }"
)
FILES = {
    "n.bif": NETWORK,
    "e.txt": "кран=течь\n",
    "cost.csv": "кран,течь,5\n",
    "cases.csv": "\n".join(["кран", "течь"]),
    "cases.jsonl": '{"кран": "течь"}\n',
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_bytes(text.encode("cp1251"))
    (tmp_path / "utf8.bif").write_bytes(NETWORK.encode())
    (tmp_path / "marked.bif").write_bytes(NETWORK.encode("utf-8-sig"))


@pytest.mark.parametrize(
    "words",
    [
        "info n.bif",
        "explain n.bif --evidence-file e.txt --cost cost.csv",
        "explain marked.bif --evidence-file e.txt",
        "batch n.bif cases.csv --evidence-file e.txt --cost cost.csv",
        "batch n.bif cases.jsonl",
    ],
)
def test_the_encoding_holds_for_every_file_without_a_mark(words):
    done = run(*words.split(), "--encoding", "cp1251")
    assert (done.code, done.err) == (0, "") and "течь" in done.out


@pytest.mark.parametrize(
    ("words", "code", "noted"),
    [
        ("explain n.bif --evidence-file e.txt --cost cost.csv", 0, 3),
        ("encode n.bif --evidence-file e.txt", 0, 2),
        ("batch n.bif cases.csv", 0, 2),
        ("explain utf8.bif --evidence-file e.txt", 2, 1),
        ("explain utf8.bif --cost cost.csv", 2, 1),
        ("batch utf8.bif cases.csv", 2, 1),
    ],
)
def test_each_guess_gets_a_note_even_beside_an_error(words, code, noted):
    done = run(*words.split())
    assert (done.code, done.err.count("--encoding")) == (code, noted)


def test_load_takes_an_encoding():
    assert bn2wme.load("n.bif", encoding="cp1251").variables == ("кран",)
    with pytest.warns(bn2wme.InputWarning, match="looks like UTF-8"):
        bn2wme.load("utf8.bif", encoding="cp1251")
    for name, words in [("utf-8", "not in the encoding"), ("nope", "unknown"), ("hex", "unknown")]:
        with pytest.raises(bn2wme.NetworkError, match=words):
            bn2wme.load("n.bif", encoding=name)


@pytest.mark.parametrize("command", ["solve", "cubes", "count"])
def test_formulas_and_their_weights_take_an_encoding_too(tmp_path, command):
    (tmp_path / "f.cnf").write_bytes("c 、\np cnf 1 0\n".encode("shift_jis"))
    (tmp_path / "w.txt").write_bytes("c 、\n1 0.5\n".encode("shift_jis"))
    assert "--encoding" in run(command, "f.cnf", "--weights", "w.txt").err
    assert run(command, "f.cnf", "--weights", "w.txt", "--encoding", "shift_jis").code == 0
