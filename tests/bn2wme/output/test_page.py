"""The HTML report, in headless Chromium."""

import itertools

import pytest

import bn2wme
from tests.support.cli import run
from tests.support.networks import ASIA, DATASETS, MACHINE, chain, grid, joint, named

PUMP = DATASETS / "machine.xdsl"
HOSTILE = "</script><script>document.title='run'</script><img src=x>"


@pytest.fixture
def show(browser, tmp_path):
    """Open a page, and return a function that finds its elements. It must log no error."""

    def opened(html):
        path = tmp_path / "report.html"
        path.write_text(html, encoding="utf-8")
        browser.get(path.as_uri())
        return lambda selector: browser.find_elements("css selector", selector)

    yield opened
    assert browser.get_log("browser") == []


def boxes(find, kind):
    found = find(f".drawing:not([hidden]) .{kind} text")
    texts = [each.get_attribute("textContent") for each in found]
    return dict(zip(texts[::2], texts[1::2], strict=True))


def changes(result, index):
    return dict(result[index].assignment.items() - result[0].assignment.items())


def test_clicking_shows_an_explanations_states_and_differences(show):
    result = bn2wme.explain(ASIA, {"xray": "yes"}, k=5)
    find = show(result.to_html(why=True, suggest=2))
    assert (boxes(find, "observed"), boxes(find, "changed")) == ({"xray": "yes"}, {})
    find("#explanations li")[3].click()
    assert boxes(find, "explained") == result[3].assignment
    assert boxes(find, "changed") == changes(result, 3)
    assert {row.text.split()[0] for row in find("#states tr.changed")} == set(changes(result, 3))
    assert [why.text[:10] for why in find(".why") if why.text] == ["Why rank 4"]
    assert f"{100 * (1 - sum(e.posterior for e in result)):.1f}%" in find("#left-over")[0].text


def test_the_keyboard_moves_through_the_list(show, browser):
    from selenium.webdriver import Keys

    result = bn2wme.explain(ASIA, {"dysp": "yes"}, k=4)
    find = show(result.to_html())
    for key, index in [(Keys.DOWN, 1), (Keys.END, 3), (Keys.DOWN, 3), (Keys.UP, 2), (Keys.HOME, 0)]:
        browser.switch_to.active_element.send_keys(key)
        assert find("[aria-selected=true]") == [find("#explanations li")[index]]
        assert boxes(find, "explained") == result[index].assignment


def test_markup_in_names_stays_text(show, browser):
    network = named(HOSTILE, "b", "<b>", states=("<script>", HOSTILE))
    result = bn2wme.explain(network, {"b": HOSTILE}, k=4)
    find = show(result.to_html(why=True, suggest=2))
    assert (len(find("script")), find("img"), browser.title) == (
        2,
        [],
        "Most probable explanations",
    )
    assert boxes(find, "explained")["<b>"] == "<script>"
    assert HOSTILE in find("#states")[0].text
    find = show(result._repr_html_())
    assert find("script, img") == []
    assert "<b>=<script>" in find("table")[0].text


def test_a_large_network_shows_the_neighbourhood_of_the_differences(show):
    result = bn2wme.explain(chain(500), k=6)
    find = show(result.to_html())
    find("#explanations li")[5].click()
    assert boxes(find, "changed") == changes(result, 5)
    assert len(changes(result, 5)) < len(boxes(find, "box")) < 30
    find("#filter")[0].send_keys("x499")
    assert len(find("#states tbody tr")) == 1


@pytest.mark.parametrize("network", [MACHINE, grid(3)], ids=["directed", "markov"])
def test_boxes_do_not_overlap(show, network):
    find = show(bn2wme.explain(network, k=2).to_html())
    rectangles = [each.rect for each in find(".box rect")]
    assert len(rectangles) == len(bn2wme.load(network).variables)
    for a, b in itertools.combinations(sorted(rectangles, key=lambda each: each["x"]), 2):
        assert a["x"] + a["width"] <= b["x"] or abs(a["y"] - b["y"]) >= a["height"]


def test_the_same_result_gives_the_same_page():
    result = bn2wme.explain(MACHINE, k=3)
    assert len({result.to_html() for _ in range(5)}) == 1


def test_abnormal_targets_have_a_badge_as_well_as_a_colour(show):
    result = bn2wme.explain(PUMP, "flow=low,pressure=low,fault_fan=1", k=3, target_faults=True)
    find = show(result.to_html())
    for option, explanation in zip(find("#explanations li"), result, strict=True):
        option.click()
        present = {name: state for name, state in explanation.assignment.items() if state == "1"}
        assert boxes(find, "present") == present
        assert sum(badge.is_displayed() for badge in find(".badge")) == len(present)
        assert all(f"{name}=1" in option.text for name in present) and "=0" not in option.text


def test_a_diagnosis_opens_with_bars_that_mark_the_priors(show):
    network, evidence = bn2wme.load(ASIA), {"xray": "yes", "dysp": "yes"}
    find = show(bn2wme.Explainer(network).diagnose(evidence, faults="tub,lung,bronc").to_html())
    assert find("section")[0].get_attribute("id") == "faults"
    assert len(find("#faults tbody tr")) == 3
    for row in find("#faults tbody tr"):
        whole, bar, tick = (
            row.find_element("css selector", each).rect for each in (".bar", ".bar span", ".prior")
        )
        fault = {row.text.partition("=")[0]: "yes"}
        posterior = joint(network, evidence | fault).sum() / joint(network, evidence).sum()
        assert bar["width"] / whole["width"] == pytest.approx(posterior, abs=0.02)
        prior = (tick["x"] + 1 - whole["x"]) / whole["width"]
        assert prior == pytest.approx(joint(network, fault).sum(), abs=0.02)
    assert "smoke" not in find("#tests")[0].text and find(".unfinished") == []


def test_a_suspect_is_named_and_marked_in_the_drawing(show):
    right = [[0.999, 0.001], [0.001, 0.999]]
    states = dict.fromkeys(["fault", "a", "b", "c", "d"], ("no", "yes"))
    network = bn2wme.Network(states, {"fault": [0.7, 0.3]} | {("fault", s): right for s in "abcd"})
    find = show(bn2wme.Explainer(network).diagnose("a=no,b=no,c=no,d=yes").to_html())
    assert "d=yes has probability 0.100%" in find("#suspects")[0].text
    assert boxes(find, "suspect") == {"d": "yes"}
    assert "no fault (fault=no)" in find("#all-clear")[0].text


def test_the_parts_that_a_limit_cut_short_are_marked(show):
    done = run("diagnose", PUMP, "-e", "flow=low,oil=dark", "--memory-limit=1K", "--format=html")
    find = show(done.out)
    assert done.code == 4 and "memory limit" in find(".remark")[0].text
    for part in ("faults", "ranking", "suspects", "tests"):
        assert find(f"#{part} h2")[0].text.endswith("not finished")


def test_a_diagnosis_of_impossible_evidence_shows_the_conflict(show):
    done = run("diagnose", PUMP, "-e", "trip=1,temp_alarm=0", "--format=html")
    find = show(done.out)
    assert done.code == 3 and find("#faults") == []
    assert boxes(find, "blamed") == {"trip": "1", "temp_alarm": "0"}


def test_markup_in_a_diagnosis_and_its_reasons_stays_text(show, browser):
    same, names = [[0.9999, 0.0001], [0.0001, 0.9999]], [f"{HOSTILE}{i}" for i in range(5)]
    tables = {names[0]: [0.6, 0.4]} | {(names[0], name): same for name in names[1:]}
    explainer = bn2wme.Explainer(
        bn2wme.Network(dict.fromkeys(names, ("<img>", HOSTILE)), tables, name=HOSTILE)
    )
    evidence = {names[1]: "<img>", names[2]: "<img>", names[3]: HOSTILE}
    diagnosis, result = (
        explainer.diagnose(evidence),
        explainer.explain(evidence, 2, targets=names[0]),
    )
    assert diagnosis.suspects and diagnosis.tests
    pages = [diagnosis.to_html(), result.to_html(why=True, suggest=2)]
    for html in [*pages, *(each._repr_html_() for each in (diagnosis, result, result.why()))]:
        find = show(html)
        assert (len(find("script")), find("img")) == (2 * (html in pages), [])
        assert browser.title != "run" and HOSTILE in find("body")[0].text
