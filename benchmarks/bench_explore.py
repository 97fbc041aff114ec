"""The page at the scale of the vacuum hull paper: 751 clusters with 30,000 points."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import osbpplot as op
from tests.explorer.browser import CHROMIUM, LAPTOP, SETTLE, chromium

from .harness import Row, seconds

CLUSTERS, POINTS, CROWD = 751, 30_000, 66_000
CASE = f"`explore`, {CLUSTERS} clusters, {POINTS:,} points"

# The milliseconds until the frame after the one in which the map's pixels change. With a selector,
# they count from a click on that element; with none, from the start of the page's loading.
REPAINT = """async (selector) => {
  const frame = () => new Promise(requestAnimationFrame);
  const canvases = (root) => [...root.querySelectorAll("*")].flatMap((node) =>
    node.shadowRoot ? canvases(node.shadowRoot) : node.tagName === "CANVAS" ? [node] : []);
  const thumbnail = new OffscreenCanvas(96, 96).getContext("2d", { willReadFrequently: true });
  const pixels = () => {
    thumbnail.clearRect(0, 0, 96, 96);
    for (const canvas of canvases(document)) {
      if (canvas.width && canvas.height) thumbnail.drawImage(canvas, 0, 0, 96, 96);
    }
    return thumbnail.getImageData(0, 0, 96, 96).data.reduce((sum, value) => sum + value);
  };
  const [before, start] = selector ? [pixels(), performance.now()] : [0, 0];
  if (selector) document.querySelector(selector).click();
  do await frame();
  while (!document.body.matches(".ready") || pixels() === before);
  await frame();
  return performance.now() - start;
}"""


def city() -> pd.DataFrame:
    """Return named, scored places in elongated clusters of 40 categories, denser downtown."""
    rng = np.random.default_rng(CLUSTERS)
    sizes = 5 + rng.multinomial(POINTS - 5 * CLUSTERS, rng.dirichlet(np.full(CLUSTERS, 2)))
    cluster = np.repeat(np.arange(CLUSTERS), sizes)
    middle = rng.normal(size=(CLUSTERS, 2)) @ [3000, 2500j]
    heading = np.exp(2j * np.pi * rng.random(CLUSTERS)) * np.sqrt(sizes)
    metres = middle[cluster] + heading[cluster] * (rng.normal(size=(POINTS, 2)) @ [25, 12j])
    return pd.DataFrame(
        {
            "lon": -71.06 + metres.real / 82_000,
            "lat": 42.36 + metres.imag / 111_000,
            "cluster": cluster,
            "category": [f"Category {code}" for code in rng.integers(40, size=CLUSTERS)[cluster]],
            "name": [f"Place of interest no. {row}" for row in range(POINTS)],
            "score": rng.random(CLUSTERS)[cluster] * rng.uniform(0.8, 1, POINTS),
        }
    )


def rows() -> Iterator[Row]:
    places = city()
    columns = {"x": "lon", "y": "lat", "units": "cluster", "hue": "category", "geographic": True}
    fitting = seconds(lambda: op.fit(places, kind="vacuum", **columns), repeats=2)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "city.html")
        making = seconds(
            lambda: op.explore(places, names="name", relevance="score", **columns).save(path),
            repeats=2,
            budget=10,
        )
        yield Row(f"{CASE}: make and save", making, "`op.fit` alone", fitting)
        yield Row(f"{CASE}: file", path.stat().st_size / 1e6, target=8, unit="MB")
        if CHROMIUM is not None:
            yield from _in_the_browser(path)
            yield _selecting_a_crowd(Path(folder, "crowd.html"))


def _in_the_browser(path: Path) -> Iterator[Row]:
    """Time three openings with an empty cache, and ten filters that redraw nearly every shape."""
    openings = []
    with chromium() as browser:
        for visit in range(3):
            page = browser.new_page(viewport=LAPTOP)
            page.goto(path.as_uri())
            openings.append(page.evaluate(REPAINT, None) / 1000)
            if visit < 2:
                page.close()
        answers = []
        for _ in range(10):
            time.sleep(0.2)
            answers.append(page.evaluate(REPAINT, "#categories [type=checkbox]"))
    yield Row(f"{CASE}: open and draw, slowest of 3", max(openings), target=3)
    yield Row(f"{CASE}: answer a filter, slowest of 10", max(answers), target=200, unit="ms")


def _selecting_a_crowd(path: Path) -> Row:
    """Time three clicks on one large group, each until the page is at rest again."""
    op.explore(np.random.default_rng(CROWD).normal(size=(CROWD, 2)), kind="osbp").save(path)
    clicks = []
    with chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.goto(path.as_uri())
        page.wait_for_selector("body.ready")
        for _ in range(3):
            page.keyboard.press("Escape")
            page.evaluate(SETTLE)
            start = time.perf_counter()
            page.click("#map")
            page.wait_for_selector("#cluster-points li")
            page.evaluate(SETTLE)
            clicks.append(time.perf_counter() - start)
    return Row(f"`explore`, select a group of {CROWD:,}, slowest of 3", max(clicks), target=1)
