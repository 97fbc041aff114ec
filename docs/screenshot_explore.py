"""Save docs/images/explore.png, a screenshot of the gallery's page as it opens.

Run ``python -m docs.screenshot_explore`` in the repository's root, with Chromium on the PATH.
"""

import contextlib
import runpy
import tempfile
from pathlib import Path

from tests.explorer.browser import Tab, chromium

from .render_images import GALLERY, IMAGES

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch), chromium() as browser:
        runpy.run_path(str(GALLERY / "explore_ames.py"))
        tab = Tab(browser, Path("ames.html"), viewport={"width": 1120, "height": 720})
        tab.page.screenshot(path=IMAGES / "explore.png")
