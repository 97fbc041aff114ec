"""Save the figure of gallery scripts as docs/images/<name>.png.

``python docs/render_images.py [name ...]`` renders the named scripts, or renews every image that
has a script. The name ``recipes`` stands for the figures that the pages in `RECIPES` save.
"""

import contextlib
import re
import runpy
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt

IMAGES = Path(__file__).resolve().parent / "images"
GALLERY = IMAGES.parent.parent / "gallery"
RECIPES = ("recipes.md", "counts-and-scales.md")


def render(name: str) -> None:
    with plt.rc_context(), tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        runpy.run_path(str(GALLERY / f"{name}.py"), run_name="__main__")
        plt.gcf().savefig(IMAGES / f"{name}.png", dpi=110)
    plt.close("all")


def render_recipes() -> None:
    pages = "".join((IMAGES.parent / name).read_text(encoding="utf-8") for name in RECIPES)
    namespace = {}
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for block in re.findall(r"^```python\n(.*?)^```", pages, re.MULTILINE | re.DOTALL):
            exec(block, namespace)
            plt.close("all")
        for figure in Path().glob("*.png"):
            shutil.copy(figure, IMAGES)


if __name__ == "__main__":
    plt.switch_backend("Agg")
    warnings.filterwarnings("ignore", ".*non-interactive")
    existing = [
        path.stem for path in GALLERY.glob("*.py") if (IMAGES / f"{path.stem}.png").exists()
    ]
    for name in sys.argv[1:] or [*sorted(existing), "recipes"]:
        if name == "recipes":
            render_recipes()
        else:
            render(name)
