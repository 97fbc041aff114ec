"""The manual's recipes for other plotting libraries draw the fitted shapes."""

import numpy as np
import shapely

from tests.test_manual import ROOT, python_blocks


def test_plotly_plotnine_and_altair_get_every_bag_and_loop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = {}
    exec("".join(python_blocks(ROOT / "docs/export.md")), page)
    expected = [shape for fit in page["fits"].values() for shape in fit.shapes().values()]

    def assert_drawn(rings):
        assert len(rings) == len(expected) == 6
        for shape in expected:
            assert any(shapely.Polygon(ring).equals(shape) for ring in rings)

    assert_drawn([np.c_[t.x, t.y] for t in page["figure"].data if t.fill == "toself"])
    assert_drawn([p.vertices for p in page["plot"].draw().axes[0].collections[0].get_paths()])
    layer, rows = page["chart"].to_dict()["layer"][0], page["chart"].layer[0].data
    x, y, ring, order = (layer["encoding"][name]["field"] for name in ("x", "y", "detail", "order"))
    assert_drawn([own[[x, y]].to_numpy() for _, own in rows.sort_values(order).groupby(ring)])
