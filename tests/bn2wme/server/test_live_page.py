"""The server's page, in headless Chromium."""

import json
import re

import pytest

import bn2wme
from bn2wme._query.evidence import read_file
from bn2wme._search.faults.run import TURNS
from bn2wme._server.access import access_rules
from tests.support.cli import run
from tests.support.networks import chain, named
from tests.support.servers import LOOPBACK, PUMP, serving, until

pytest.importorskip("selenium")

from selenium.webdriver import Keys

from tests.support.live_page import Page

IN_VIEW = ".drawing:not([hidden])"

# Holds back the next reply until `release` is called, and keeps it from being aborted meanwhile.
HOLD_NEXT_REPLY = """
const real = fetch;
window.release = null;
window.fetch = async (path, options) => {
  window.fetch = real;
  window.heldSignal = options.signal;
  const chunks = [await (await real(path, { ...options, signal: null })).arrayBuffer()];
  await new Promise((resolve) => (window.release = resolve));
  const read = async () => ({ done: !chunks.length, value: chunks.pop() });
  return { ok: true, body: { getReader: () => ({ read }) } };
};
"""


# Lets the first line of the next reply through, and holds the rest back until `release` is called.
# `release("")` ends the reply without them.
HOLD_LATER_LINES = """
const real = fetch;
window.release = null;
window.fetch = async (...request) => {
  window.fetch = real;
  const [first, ...rest] = (await (await real(...request)).text()).split(/(?<=\\n)/);
  const released = new Promise((resolve) => (window.release = resolve));
  return new Response(new ReadableStream({
    async start(stream) {
      stream.enqueue(new TextEncoder().encode(first));
      stream.enqueue(new TextEncoder().encode((await released) ?? rest.join("")));
      stream.close();
    },
  }));
};
"""


def state(variable, index, kind="is"):
    return f".variable[aria-label='{variable}'] .choices span:nth-child({index + 1}) .{kind}"


def click_until_tests_are_awaited(page, selector):
    page.run(HOLD_LATER_LINES)
    page.find(selector).click()
    until(lambda: page.run("return document.querySelector('.awaits-tests.stale') !== null"))


def opacity(page, selector):
    return float(page.find(selector).value_of_css_property("opacity"))


def first_fault(evidence):
    """The likeliest fault of the pump and its posterior, as the command line's table has them."""
    posterior, _, name = run("diagnose", PUMP, "-e", evidence).out.splitlines()[1].split()
    return name, posterior


@pytest.fixture
def page(browser):
    """No script may fail or break the policy. A refused request is logged, and is no failure."""
    yield Page(browser)
    browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def test_a_whole_diagnosis_of_the_pump_and_back(page, pump, tmp_path):
    page.open(pump.url)
    page.click(state("flow", 1))
    page.click(state("pressure", 1))
    assert page.first_fault() == first_fault("flow=low,pressure=low")
    assert page.texts("#explanations .abnormal")[:2] == ["fault_strainer=1", "fault_impeller=1"]
    assert page.texts("#tests b")[0] == "noise"
    page.click("#tests .answers button:nth-child(3)")
    assert page.first_fault() == first_fault("flow=low,pressure=low,noise=crackling")
    assert "noise" not in page.texts("#tests b")
    page.click(state("vibration", 2, "is-not"))
    evidence = "flow=low,pressure=low,noise=crackling,vibration!=high"
    assert page.browser.current_url == f"{pump.url}#{evidence.replace(',', '&')}"

    case = page.saved("#save-case", tmp_path / "case.json")
    assert (
        run("diagnose", PUMP, "--evidence-file", case).out
        == run("diagnose", PUMP, "-e", evidence).out
    )
    report = page.saved("#save-report", tmp_path / "report.html").read_text(encoding="utf-8")
    assert report == run("diagnose", PUMP, "-e", evidence, "--format", "html").out

    page.back()
    page.back()
    assert page.findings() == ["flow = low", "pressure = low"]
    assert page.texts("[aria-pressed=true]") == ["low", "low"]
    assert page.first_fault() == first_fault("flow=low,pressure=low")
    page.click("#explanations li:nth-child(2)")
    assert page.texts(".box.present title") == ["fault_impeller"]
    loaded = page.run("return performance.getEntriesByType('resource').map((each) => each.name)")
    assert loaded and all(url.startswith(pump.url) for url in loaded)


def test_a_conflict_and_a_suspect_are_marked(page, pump):
    page.open(f"{pump.url}#flow=low&trip=1&oil=clear&temp_alarm=0")
    assert page.findings(".blamed") == ["trip = 1", "temp_alarm = 0"] and not page.texts("#faults")
    page.click("#conflict button")
    assert page.findings() == ["flow = low", "oil = clear", "temp_alarm = 0"]
    assert page.texts("#faults") and not page.findings(".blamed")
    page.open(f"{pump.url}#flow=low&pressure=low&noise=normal&vibration=low&current=high")
    assert page.findings(".suspect") == ["current = high"]


def test_the_keyboard_is_enough_and_keeps_its_place(page, pump):
    page.open(pump.url)
    page.press("/", "flow", Keys.ENTER, Keys.RIGHT, Keys.RIGHT, Keys.SPACE)
    assert page.findings() == ["flow = low"] and page.focused() == page.find(state("flow", 1))
    page.press(Keys.RIGHT, Keys.SPACE)
    assert page.findings() == ["flow ≠ low"]
    page.press(Keys.SPACE)
    assert page.findings() == []

    page.press(Keys.TAB, Keys.TAB)  # The first stop is the fold below the faults.
    assert page.focused() == page.find("#tests button")
    page.press(Keys.ENTER)
    page.press(Keys.ENTER)
    assert len(page.findings()) == 2 and page.focused() == page.find("#tests button")
    page.find("#findings button").send_keys(Keys.ENTER)
    page.settle()
    assert page.focused() == page.find("#findings button")
    page.press(Keys.ENTER)
    assert page.findings() == [] and page.focused() == page.find("#search")


def test_a_slow_earlier_reply_never_replaces_a_later_one(page, pump):
    page.open(pump.url)
    page.run(HOLD_NEXT_REPLY)
    page.find(state("flow", 1)).click()
    until(lambda: page.run("return release !== null"))
    until(lambda: opacity(page, "#answer") < 0.5)
    assert page.texts("#status") == ["Updating…"]
    page.click(state("noise", 1))
    assert page.run("return heldSignal.aborted")
    page.browser.execute_async_script("release(); setTimeout(arguments[0])")
    assert page.first_fault() == first_fault("flow=low,noise=grinding") != first_fault("flow=low")


def test_the_faults_come_first_and_old_tests_look_out_of_date_meanwhile(page, pump):
    page.open(f"{pump.url}#flow=low&pressure=low")
    old_tests = page.texts("#tests b")
    click_until_tests_are_awaited(page, "#tests button")
    evidence = "flow=low,pressure=low,noise=normal"
    assert page.first_fault() == first_fault(evidence)
    assert page.texts("#tests b") == old_tests and page.texts("#status") == ["Updating…"]
    assert opacity(page, "#answer") == 1 and opacity(page, "#tests") < 0.5

    page.run("release()")
    page.settle()
    ranked = json.loads(run("diagnose", PUMP, "-e", evidence, "--format", "json").out)["tests"]
    assert page.texts("#tests b")[:3] == [test["variable"] for test in ranked[:3]]
    assert page.focused() == page.find("#tests button") and page.texts(".stale") == []


def test_the_focus_reaches_the_tests_after_a_conflict_or_a_problem(page, pump):
    for fragment, way_out in [("trip=1&temp_alarm=0", "#conflict"), ("oil=murky", "#problem")]:
        page.open(f"{pump.url}#{fragment}")
        page.click(f"{way_out} button")
        assert page.focused() == page.find("#tests button")


def test_the_drawing_of_the_best_is_not_passed_off_as_that_of_another(page):
    with serving(chain(100), defaults={"faults": ["x10", "x90"]}) as client:
        page.open(f"{client.url}#x11=b&x91=b&x50=a")
        click_until_tests_are_awaited(page, "#findings li:last-child button")
        assert page.find(IN_VIEW).is_displayed()
        page.find("#explanations li:nth-child(2)").click()
        assert not page.find(IN_VIEW).is_displayed()
        page.run("release()")
        until(lambda: len(page.texts(".drawing")) > 1)
        assert page.find(IN_VIEW).is_displayed() and page.texts("#chosen") == ["Rank 2"]


def test_a_reply_that_ends_before_its_tests_is_a_failure(page, pump):
    page.open(pump.url)
    click_until_tests_are_awaited(page, "#tests button")
    page.browser.execute_async_script("release(''); setTimeout(arguments[0])")
    assert "cut off" in page.find("#problem").text
    assert page.texts("#answer") == page.texts("#status") == [""]


def test_the_tests_do_not_jump_under_a_remark_about_them(page, monkeypatch):
    monkeypatch.setitem(TURNS, "tests", (1e-12, 0))
    with serving(PUMP) as client:
        page.open(f"{client.url}#flow=low")
        place = page.find("#tests").location
        click_until_tests_are_awaited(page, "#clear")
        assert page.find("#tests").location == place and opacity(page, "#remarks") < 0.5
        page.run("release()")
        page.settle()
        assert "Not finished: the ranking of the tests" in page.find("#remarks").text
        assert page.texts("#status") == ["Stopped at a limit."] and opacity(page, "#remarks") == 1


def test_saving_a_report_does_not_make_a_pending_answer_look_finished(page, pump, tmp_path):
    page.open(pump.url)
    click_until_tests_are_awaited(page, "#tests button")
    folder = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior", folder)
    page.find("#save-report").click()
    until((tmp_path / "report.html").exists)
    assert page.texts("#status") == ["Updating…"]


def test_a_failure_takes_the_old_answer_away(page, pump):
    page.open(pump.url)
    page.run("const real = fetch; fetch = () => { fetch = real; return Promise.reject(); }")
    page.click(state("flow", 1))
    assert page.texts("#answer") == [""] and "did not answer" in page.find("#problem").text
    page.click("#problem button")
    assert page.first_fault() == first_fault("flow=low") and not page.find("#problem").text


def test_a_link_that_does_not_fit_says_why_and_offers_a_way_out(page, pump):
    page.open(f"{pump.url}#flow=low&%3Cimg%3E=1&oil=murky&100%&flow=normal")
    message = page.find("#problem").text
    assert all(each in message for each in ("“<img>”", "“murky”", "“100%”", "more than once"))
    assert page.texts("#answer") == [""] and not page.find("#save-case").is_enabled()
    page.click("#problem button")
    assert page.browser.current_url == f"{pump.url}#flow=low"
    assert page.texts("#faults")


def test_any_name_stays_text_and_survives_the_url(page, tmp_path):
    names = ["__proto__", "a=b,c&d!", "<img src=x>", "token:%41 é#+"]
    states = ("<script>", "</script><img src=x>", "!=&,", *"abcd")
    rows = [[0.1] * 6 + [0.4], [0.4] + [0.1] * 6]
    tables = {"<b>": [0.6, 0.4]} | {("<b>", name): rows for name in names}
    network = bn2wme.Network(
        {"<b>": ("no", "<script>")} | dict.fromkeys(names, states), tables, name="<i>"
    )
    with serving(network) as client:
        page.open(client.url)
        assert page.texts("#tests button")[0].startswith("<script> (")
        page.click("#tests button")
        page.click("#tests button.plain")
        page.press(*[Keys.RIGHT] * 4, Keys.ENTER, Keys.ESCAPE, Keys.BACKSPACE)
        for name, index, kind in [(names[2], 1, "is"), (names[3], 0, "is-not")]:
            page.click(f".variable[aria-label='{name}'] .unfold")
            page.click(state(name, index, kind))
        page.open(page.browser.current_url)
        assert page.findings() == [
            "__proto__ = <script>",
            "a=b,c&d! = !=&,",
            "<img src=x> = </script><img src=x>",
            "token:%41 é#+ ≠ <script>",
        ]
        assert page.texts(".box.observed title") == names[:3]
        assert page.first_fault()[0] == "<b>=<script>" and page.browser.title == "Diagnosis: <i>"
        assert page.texts("body img, body script:not(#data)") == []
        case = page.saved("#save-case", tmp_path / "case.json")
    assert list(json.loads(case.read_bytes())) == names
    saved = read_file(network, case)
    assert (saved.observed, saved.excluded) == ({1: 0, 2: 2, 3: 1}, {4: {0}})


def test_a_double_click_or_a_held_key_answers_only_one_test(page, pump):
    page.open(pump.url)
    page.click("#tests button")
    page.run(
        "document.activeElement.dispatchEvent(new MouseEvent('click', {bubbles: 1, detail: 2}))"
    )
    enter = {"type": "keyDown", "key": "Enter", "text": "\r", "windowsVirtualKeyCode": 13}
    for is_held, count in [(True, 1), (False, 2)]:
        page.browser.execute_cdp_cmd("Input.dispatchKeyEvent", enter | {"autoRepeat": is_held})
        page.settle()
        assert len(page.findings()) == count


def test_names_that_differ_in_case_are_not_mixed_up(page):
    tables = {
        "fault": [0.5, 0.5],
        ("fault", "t"): [[0.2] * 5] * 2,
        ("fault", "T"): [[0.6] + [0.1] * 4, [0.1] * 4 + [0.6]],
    }
    states = {"fault": ("no", "yes")} | dict.fromkeys("tT", tuple("abcde"))
    with serving(bn2wme.Network(states, tables)) as client:
        page.open(client.url)
        page.click("#tests button.plain")
        page.press(Keys.ENTER)
        assert page.findings() == ["T = a"]
        page.press("/", "t", Keys.ENTER, Keys.ENTER, "/", "T", Keys.ENTER, Keys.ENTER)
        assert page.findings() == ["t = a"]


def sign_of_a_fault(states):
    tables = {"fault": [0.9, 0.1], ("fault", "sign"): [[0.8, 0.2], [0.1, 0.9]]}
    return bn2wme.Network({"fault": ("no", "yes"), "sign": states}, tables)


def test_a_page_that_outlives_its_server_takes_up_the_new_network(page):
    with serving(sign_of_a_fault(("low", "high"))) as first:
        page.open(f"{first.url}#sign=low")
    with serving(sign_of_a_fault(("high", "low")), port=first.port):
        page.find("#clear").click()
        until(lambda: page.texts("#tests button"))
        assert page.texts("#tests button")[0].startswith("high")
        page.click("#tests button")
        assert page.findings() == ["sign = high"]


def test_each_combination_in_a_large_network_gets_its_own_drawing(page):
    with serving(chain(100), defaults={"faults": ["x10", "x90"]}) as client:
        page.open(f"{client.url}#x11=b&x91=b")
        for rank, row in enumerate(page.texts("#explanations .abnormal")[:3], 1):
            page.click(f"#explanations li:nth-child({rank})")
            present = re.findall(r"(x\d+)=b", row) if "no fault" not in row else []
            until(lambda present=present: page.texts(f"{IN_VIEW} .present title") == present)
        assert len(page.texts(".drawing")) > 1 and page.texts("#chosen") == ["Rank 3"]


def test_a_narrow_screen_needs_no_sideways_scrolling(page, pump):
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        page.open(f"{pump.url}#flow=low")
        page.click("#tests button")
        assert len(page.findings()) == 2
        assert page.run("return document.documentElement.scrollWidth") <= 360
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_token_comes_from_the_link_or_a_form_and_stays_out_of_the_url(page):
    token = "0123456789abcdef"
    with serving(named("a", "b"), access=access_rules(LOOPBACK, LOOPBACK, token=token)) as client:
        page.open(f"{client.url}#token:{token}")
        assert page.browser.current_url == client.url and page.texts("#faults")
        page.run("localStorage.clear()")
        page.open(f"{client.url}#a=yes")
        page.press("wrong é", Keys.ENTER)
        assert "needs its token" in page.find("#problem").text
        page.press(token, Keys.ENTER)
        assert page.browser.current_url == f"{client.url}#a=yes" and page.texts("#faults")
        page.run("localStorage.clear()")
