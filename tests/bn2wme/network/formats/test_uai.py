import gzip
import math

import pytest

import bn2wme

SCOPES = "MARKOV\n2\n2 2\n2\n1 0\n2 0 1\n"


@pytest.mark.parametrize("name", ["x.LG", "x.lg", "x.uai.LG", "x.LG.gz"])
def test_an_lg_file_holds_natural_logarithms(tmp_path, name):
    data = f"{SCOPES}2 0 1\n4 5 -inf -700 2\n".encode()
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
    found = [each.log10_joint * math.log(10) for each in bn2wme.explain(tmp_path / name, k=4)]
    assert found == pytest.approx([5, 3, -699])


def test_logarithms_of_probabilities_make_a_bayesian_network(tmp_path):
    (tmp_path / "x.LG").write_text(f"BAYES 1 2 1 1 0 2 {math.log(0.2)} {math.log(0.8)}\n")
    network = bn2wme.load(tmp_path / "x.LG")
    assert network.directed and network.tables[0].values == pytest.approx([0.2, 0.8])


@pytest.mark.parametrize(
    ("name", "entry", "words"),
    [
        ("x.LG", "-800", "line 8: .*logarithm -800"),
        ("x.LG", "800", "line 8: .*logarithm 800"),
        ("x.LG", "nan", "line 8: .*logarithm nan"),
        ("x.uai", "-1", "line 8: .*extension .LG"),
    ],
)
def test_an_entry_that_cannot_be_held_is_refused(tmp_path, name, entry, words):
    (tmp_path / name).write_text(f"{SCOPES}2 0 1\n4 5 {entry} 1 2\n")
    with pytest.raises(bn2wme.NetworkError, match=words):
        bn2wme.load(tmp_path / name)
