import bn2wme
from bn2wme._output.text import columns
from tests.support.networks import chain, named

MARKUP = "<script>alert(1)</script>\x1b[2J"


def test_names_stay_text():
    network = named(MARKUP, f"{MARKUP}2", states=(MARKUP, "no"))
    found = bn2wme.Explainer(network).marginals({MARKUP: MARKUP})
    for html in (found.to_html(), found._repr_html_()):
        assert "<script" not in html and "\x1b" not in html and html.count("&lt;script&gt;") == 4
    assert "\x1b" not in str(found)


def test_bars_are_as_long_as_the_posteriors():
    found = bn2wme.Explainer(chain(1)).marginals()
    for html in (found.to_html(), found._repr_html_()):
        assert "width: 80.0%" in html and "width: 20.0%" in html


def test_a_notebook_gets_only_the_first_variables():
    found = bn2wme.Explainer(chain(150)).marginals()
    assert "first 100 of 150 variables" in found._repr_html_() and "x149" in found.to_html()


def test_the_least_likely_of_many_states_share_an_item():
    chances = [0.01, 0.2, 0.02, 0.3, 0.1, 0.03, 0.14, 0.2]
    found = bn2wme.Explainer(bn2wme.Network({"v": list("abcdefgh")}, {"v": chances})).marginals()
    row = "b (20.0%), d (30.0%), e (10.0%), g (14.0%), h (20.0%), 3 others (6.00%)"
    assert row in found.to_table(width=120) and "to_table(full=True)" in str(found)
    assert "a (1.00%)" in found.to_table(full=True) and "shortened" not in found.to_table(full=True)


def test_long_and_wide_names_keep_to_the_width():
    table = bn2wme.Explainer(named("v" * 130, "温度" * 9, "x")).marginals().to_table(width=60)
    assert max(map(columns, table.splitlines())) <= 60 and "v" * 130 in table.replace("\n", "")
    starts = {columns(line.partition("yes (")[0]) for line in table.splitlines() if "yes (" in line}
    assert len(starts) == 1
