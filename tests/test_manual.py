"""Everything that the README, the manual and the gallery show is run."""

import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

import osbpplot as op
from osbpplot.frames._methods import METHODS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
SCRIPTS = sorted(ROOT.glob("gallery/*.py"))


def python_blocks(page):
    """Return each block, padded so that a traceback gives its line in the page."""
    text = page.read_text(encoding="utf-8")
    blocks = re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, block.start(1)) + block[1] for block in blocks]


def draw_open_figures():
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)


@pytest.mark.parametrize("page", [*filter(python_blocks, PAGES)], ids=lambda page: page.name)
def test_code_in_a_page_runs(page):
    namespace = {}
    for block in python_blocks(page):
        exec(compile(block, page, "exec"), namespace)
        draw_open_figures()
        plt.close("all")  # as a notebook does after each cell
    assert "op" in namespace


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_each_recipe_is_short_and_has_its_own_imports():
    for block in python_blocks(ROOT / "docs/recipes.md"):
        assert len(block.strip().splitlines()) < 15
        assert "import osbpplot as op" in block


@pytest.mark.parametrize("kind", METHODS)
def test_fit_lists_the_options_of_each_kind(kind):
    entry = re.search(rf'^``"{kind}"``.*((?:\n .*)*)', op.fit.__doc__, re.MULTILINE)[1]
    assert re.findall(r"(\w+)=", entry) == list(METHODS[kind].options)


def test_the_citation_has_the_current_version():
    assert f"\nversion: {op.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


def test_every_image_is_shown():
    text = "".join(path.read_text(encoding="utf-8") for path in PAGES)
    images = (ROOT / "docs/images").iterdir()
    assert [image.name for image in images if f"images/{image.name}" not in text] == []


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_gallery_script_makes_one_figure_or_page(script, tmp_path):
    runpy.run_path(str(script), run_name="__main__")
    draw_open_figures()
    assert len(plt.get_fignums()) + len(list(tmp_path.glob("*.html"))) == 1


def code_cell(source, *tags):
    return nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})


def test_the_tour_shows_each_figure_and_page_once_and_nothing_else(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "gallery/tour.ipynb", as_version=4)
    # A kernel is slow to start, so this one also tries a bare import and two more pages.
    importing = code_cell("import sys, osbpplot\nassert 'bokeh' not in sys.modules")
    pages = {
        title: code_cell(f"op.explore([0, 1, 0], [0, 0, 1], title={title!r})", "page")
        for title in ("One", "Two")
    }
    notebook.cells = [importing, *notebook.cells, *pages.values()]
    NotebookClient(notebook, timeout=300).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            shown = [
                next(
                    (kind for kind in ("image/png", "text/html") if kind in output.get("data", {})),
                    output,
                )
                for output in cell.outputs
                # On a slow machine a call is long enough for a progress bar.
                if not output.get("text", "").startswith("\r")
            ]
            # A cell's tag says what it is meant to show.
            expected = {"figure": "image/png", "table": "text/html", "page": "text/html"}
            assert shown == [expected[tag] for tag in cell.metadata.get("tags", [])], cell.source
    for title, cell in pages.items():
        assert cell.outputs[-1].data["text/html"].startswith(f'<iframe title="{title}"')
