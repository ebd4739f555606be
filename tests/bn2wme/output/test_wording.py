import pytest

from tests.support.cli import run


def said(tmp_path, chances, *options):
    """The table and the notes for a network of one variable, as one line."""
    (tmp_path / "n.uai").write_text(f"BAYES 1 {len(chances.split())} 1 1 0 3 {chances}\n")
    done = run("explain", tmp_path / "n.uai", *options)
    return " ".join((done.out + done.err).split())


@pytest.mark.parametrize("asked", [["--why"], ["--suggest", 1], ["--suggest", 1, "--format=html"]])
@pytest.mark.parametrize(
    ("chances", "options", "advice"),
    [
        ("1 0 0", "", "no other explanation is possible"),
        ("1 0 0", "-k 5", "no other explanation is possible"),
        ("1 0 0", "--threshold 0.5", "no other explanation is possible"),
        ("1 1e-30 0", "", "raise -k to see another"),
        (".6 .3 .1", "-k 5 --threshold 0.5", "; lower the threshold to see another"),
        (".6 .3 .1", "--mass 0.5", "; raise --mass to see another"),
    ],
)
def test_advice_on_a_single_explanation_names_what_would_help(
    tmp_path, asked, chances, options, advice
):
    text = said(tmp_path, chances, *asked, *options.split())
    assert advice in text and ("raise -k" in text) == ("raise -k" in advice)


def test_a_tie_that_the_mass_cut_is_not_blamed_on_k(tmp_path):
    assert "; raise --mass to see them" in said(tmp_path, ".4 .4 .2", "--mass", 0.3)


@pytest.mark.parametrize("kind", ["table", "html"])
def test_suggestions_say_what_their_percentages_assume(tmp_path, kind):
    text = said(tmp_path, ".6 .3 .1", "-k", 2, "--suggest", 1, "--format", kind)
    assert "assume that one of the listed explanations holds" in text
