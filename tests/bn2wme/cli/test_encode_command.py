import json
import math
import re

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import bn2wme
from tests.support.cli import ROOT, run
from tests.support.networks import brute_force

ASIA = ROOT / "datasets" / "asia.bif"
STORED = ROOT / "tests" / "data" / "lawn-format-1.cnf"
LAWN = """
network lawn {}
variable sky { type discrete [3] {clear, cloudy, rain}; }
variable lawn { type discrete [2] {dry, wet}; }
probability (sky) { table 0.5, 0.3, 0.2; }
probability (lawn | sky) { (clear) 0.9, 0.1; (cloudy) 0.75, 0.25; (rain) 0, 1; }
"""


def state_map(path):
    lines = re.findall(r"^[c*] state (-?\d+) (.*)$", path.read_text("ascii"), re.MULTILINE)
    return {int(literal): tuple(json.loads(names)) for literal, names in lines}


def explanations(path):
    states = state_map(path)
    return {
        frozenset(states[x] for x in model["literals"] if x in states): model["log10_weight"]
        for model in run("solve", path, "--format", "json").json["models"]
    }


def test_the_models_of_the_cnf_are_the_explanations(tmp_path):
    assert run("encode", ASIA, "-e", "xray=yes", "-o", tmp_path / "f.cnf").code == 0
    expected = brute_force(bn2wme.load(ASIA), {"xray": "yes"})
    found = explanations(tmp_path / "f.cnf")
    assert {key - {("xray", "yes")}: x for key, x in found.items()} == pytest.approx(expected)


def test_a_file_in_format_1_is_still_read_and_written(tmp_path):
    assert explanations(STORED) == {
        frozenset({("sky", sky), ("lawn", "wet")}): pytest.approx(math.log10(p))
        for sky, p in [("rain", 0.2), ("cloudy", 0.075), ("clear", 0.05)]
    }
    (tmp_path / "lawn.bif").write_text(LAWN)
    assert run("encode", tmp_path / "lawn.bif", "-e", "lawn=wet").out == STORED.read_text()


def test_rc2_finds_our_optimum_in_the_wcnf(tmp_path):
    path = tmp_path / "f.wcnf"
    run("encode", ASIA, "-e", "xray=yes,smoke=no,dysp=yes", "-o", path)
    evidence = {"xray": "yes", "smoke": "no", "dysp": "yes"}
    best = next(iter(brute_force(bn2wme.load(ASIA), evidence)))
    states = state_map(path)
    with RC2(WCNF(from_file=str(path))) as peer:
        assert {states[x] for x in peer.compute() if x in states} == best | set(evidence.items())


@pytest.mark.parametrize("kind", ["cnf", "wcnf", "opb"])
def test_any_name_survives_in_the_map(tmp_path, kind):
    names = ["a\n1 0", 'é "x" \\', "p\u2028q %"]
    outcomes = "".join(f"<OUTCOME>{name}</OUTCOME>" for name in names)
    (tmp_path / "n.xml").write_text(
        f'<BIF VERSION="0.3"><NETWORK><NAME>n</NAME><VARIABLE><NAME>c p weight</NAME>{outcomes}'
        "</VARIABLE><DEFINITION><FOR>c p weight</FOR><TABLE>0.5 0.3 0.2</TABLE></DEFINITION>"
        "</NETWORK></BIF>",
        encoding="utf-8",
    )
    assert run("encode", tmp_path / "n.xml", "-o", tmp_path / f"f.{kind}").code == 0
    assert list(state_map(tmp_path / f"f.{kind}").values()) == [("c p weight", x) for x in names]
