"""Drives the server's page in a browser. Each action waits until the page is up to date."""

from selenium.webdriver import ActionChains

from tests.support.servers import until

SETTLED = """
const poll = () =>
  document.getElementById("answer").ariaBusy === "false" ? arguments[0]() : setTimeout(poll, 5);
poll();
"""


class Page:
    def __init__(self, browser):
        self.browser, self.run = browser, browser.execute_script

    def open(self, url):
        if self.browser.current_url.startswith("http"):  # A new fragment alone loads nothing.
            self.browser.get("about:blank")
        self.browser.get(url)
        self.settle()

    def settle(self):
        self.browser.execute_async_script(SETTLED)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return [" ".join(text.split()) for text in self.run(script, selector)]

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def click(self, selector):
        self.find(selector).click()
        self.settle()

    def press(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()
        self.settle()

    def back(self):
        before = self.findings()
        self.browser.back()
        until(lambda: self.findings() != before)
        self.settle()

    def findings(self, kind=""):
        return self.texts(f"#findings li{kind} span")

    def first_fault(self):
        name, _, posterior, _ = self.texts("#faults tbody tr:first-child td")[:4]
        return name, posterior

    def focused(self):
        return self.browser.switch_to.active_element

    def saved(self, button, path):
        folder = {"behavior": "allow", "downloadPath": str(path.parent)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", folder)
        self.click(button)
        until(lambda: path.exists() and path.stat().st_size)
        return path
