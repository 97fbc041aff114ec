"""Headless Chromium, and a page in it as a user meets it. The benchmark uses these too."""

import io
import re
import shutil
from contextlib import contextmanager

from PIL import Image

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_OFFLINE = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # No name can be looked up, so not even the browser's own requests leave the machine.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
LAPTOP = {"width": 1280, "height": 760}
PHONE = {"width": 390, "height": 800}

# The page answers an event within two frames. Bokeh paints the new data in the two after those.
_FRAMES_TO_ANSWER = 2
_FRAMES_TO_PAINT = 4
_WAIT = """async frames => {
  for (let i = 0; i < frames; i++) await new Promise(requestAnimationFrame);
}"""
SETTLE = f"() => ({_WAIT})({_FRAMES_TO_PAINT})"


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """A saved page, opened in a browser. It keeps the page's complaints and its requests.

    Every request is aborted, except those to the test's own `server`.
    """

    def __init__(self, browser, path, server=None, **settings):
        settings = {"viewport": LAPTOP, "reduced_motion": "reduce"} | settings
        self._viewport = settings["viewport"]
        self.page = page = browser.new_page(**settings)
        self.complaints, self.requests = [], []
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        page.on("console", self._note)
        page.route(re.compile("^(?!file:)"), self._screen)
        self.open(path, server)

    def open(self, path, server=None):
        """Load a file. In a tab that has shown it before, its scripts are already compiled."""
        self._server = server
        if self.page.viewport_size != self._viewport:
            self.page.set_viewport_size(self._viewport)
        self.page.mouse.move(-1, -1)
        self.page.goto(path.resolve().as_uri())
        self.enter(self.page.frames[-1])

    def enter(self, frame):
        """Turn to one of several pages in a notebook."""
        self.frame = frame
        if frame.parent_frame:
            frame.frame_element().scroll_into_view_if_needed()
        frame.wait_for_selector("body.ready")
        self.settle()

    def _note(self, message):
        if message.type in ("error", "warning"):
            self.complaints.append(message.text)

    def _screen(self, route):
        self.requests.append(url := route.request.url)
        if self._server and url.startswith(f"{self._server}/"):
            route.continue_()
        else:
            route.abort()

    def settle(self):
        """Wait until the page has answered the last event, and Bokeh has painted."""
        self.frame.evaluate(SETTLE)

    def _await_answer(self):
        self.frame.evaluate(_WAIT, _FRAMES_TO_ANSWER)

    def press(self, selector):
        self.frame.click(selector)
        self._await_answer()

    def fill(self, selector, text):
        self.frame.fill(selector, text)
        self.frame.press(selector, "Tab")
        self._await_answer()

    def texts(self, selector):
        return self.frame.locator(selector).all_text_contents()

    def layer(self, name):
        """Return what Bokeh draws for "outer", "inner", "lines", "points", "centers"."""
        return self.frame.evaluate("name => Bokeh.documents[0].get_model_by_name(name).data", name)

    def ranges(self):
        """Return the left, right, bottom and top of the view, in the plot's coordinates."""
        return self.frame.evaluate(
            """() => {
              const { x_range: x, y_range: y } = Bokeh.documents[0].get_model_by_name("plot");
              return [x.start, x.end, y.start, y.end];
            }"""
        )

    def pixel(self, x, y):
        """Return where a place of a plot with linear axes is in the window."""
        left, right, bottom, top = self.ranges()
        box = self.frame.locator("#frame").bounding_box()
        return (
            box["x"] + box["width"] * (x - left) / (right - left),
            box["y"] + box["height"] * (top - y) / (top - bottom),
        )

    def hover(self, x, y):
        self.page.mouse.move(*self.pixel(x, y))
        self._await_answer()

    def click(self, x, y):
        self.page.mouse.click(*self.pixel(x, y))
        self._await_answer()

    def color(self, x, y):
        """Return the red, green and blue that the user sees at a place."""
        self.settle()
        left, top = self.pixel(x, y)
        picture = self.page.screenshot(clip={"x": left, "y": top, "width": 1, "height": 1})
        return Image.open(io.BytesIO(picture)).convert("RGB").getpixel((0, 0))
