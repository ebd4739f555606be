"""The HTML report, in headless Chromium."""

import itertools
import shutil

import pytest

import bn2wme
from tests.support.networks import ASIA, MACHINE, chain, grid, named

HOSTILE = "</script><script>document.title='run'</script><img src=x>"


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs Chromium and its driver (Debian: chromium, chromium-driver)")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (
        "headless",
        "no-sandbox",
        "disable-dev-shm-usage",
        "disable-background-networking",
    ):
        options.add_argument(f"--{flag}")  # its sandbox cannot start as root or in a container
    options.add_argument("--window-size=1300,900")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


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
