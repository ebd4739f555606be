import pytest

from bn2wme import EvidenceError
from bn2wme._query.evidence import read_file
from tests.support.evidence import CASE, FILES, NETWORK, uniform


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n\n"])
def test_every_kind_of_file_gives_the_same_case(kind, encoding, line_end):
    data = FILES[kind].replace("\n", line_end).encode(encoding)
    assert read_file(NETWORK, data).observed == CASE


@pytest.mark.parametrize(
    ("text", "observed"),
    [
        ("0", {}),
        ("1\n0\n", {}),
        ("{}", {}),
        ("1 0 1", {0: 1}),
        ("1\n2 1\n", {2: 1}),
        ("1\n1 2 5", {2: 5}),
        ("CO2=>=7.5", {3: 1}),
        ("CO2,>=7.5", {3: 1}),
        ("xray\nno", {0: 1}),
        ("xray,CO2\nno,>=7.5", {0: 1, 3: 1}),
        ("xray,no\nCO2,>=7.5", {0: 1, 3: 1}),
        ("size, cm=(5,9]", {4: 1}),
    ],
)
def test_short_files_are_told_apart(text, observed):
    assert read_file(NETWORK, text.encode()).observed == observed


@pytest.mark.parametrize(
    "text",
    [FILES["json"], FILES["evid"], FILES["evid-cases"], "1 0 1\n", "1\n0 1\n", "1\n2 0 1 1 0\n"],
)
def test_a_cut_file_that_knows_its_length_is_refused_or_right(text):
    data = text.encode()
    for length in range(len(data)):
        try:
            evidence = read_file(NETWORK, data[:length])
        except EvidenceError:
            continue
        assert evidence == read_file(NETWORK, data)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n", "empty"),
        ("xray=no\n\nlevle=1\n", "line 3: .*did you mean 'level'"),
        ("xray=no\nxray=yes\n", "line 2: .*both"),
        ("xrya=no\nlevel,1\n", "line 1: .*did you mean 'xray'"),
        ("xray: no\nlevel\n1\n", "2 rows below the header"),
        ("xray,levle\nno,1\n", "did you mean 'level'"),
        ("xray,no\nlevel,99\nCO2,#0\n", "line 2: 'level' has no state '99'"),
        ("xray,level\nno,1\nyes,2\n", "bn2wme batch"),
        ("xray,level,CO2\n", "0 rows"),
        ("xray,level,CO2\nno,1\n", "2 cells below 3 headings"),
        ('{"xray": "no", "xray": "yes"}', "both"),
        ('{"xray": "no",\n', "line 2: the JSON is malformed or cut off"),
        ('{"evidence": {"xray": "no"}}', "object within an object"),
        ('[{"xray": "no"}, {"xray": "yes"}]', "bn2wme batch"),
        ("[" * 10**5, "nested too deeply"),
        ("1000000000000 0 1\n", "promises"),
        ("9" * 5000, "too large"),
        ("1 9 0\n", "no variable 9"),
        ("1 0 2\n", "'xray' has no state 2"),
        ("2\n1 0 1\n1 0 0\n", "more than one case"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_file_is_refused(text, cause):
    with pytest.raises(EvidenceError, match=cause):
        read_file(NETWORK, text.encode())


def test_a_square_that_reads_both_ways_is_refused():
    network = uniform({name: ["a", "b", "c"] for name in "abc"})
    with pytest.raises(EvidenceError, match="by rows or by columns"):
        read_file(network, b"a,b\nc,a\n")
