"""Draw the six main plots and the explorer with an installed package, away from the checkout."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import osbpplot as op

package = Path(op.__file__).parent
assert package.is_relative_to(sys.prefix), f"{package} is not the installed copy"
assert (package / "py.typed").exists()

x, y = np.random.default_rng(0).normal(size=(2, 300))
columns = {"x": x, "y": y, "hue": np.where(x + y > 0, "high", "low")}
for plot in (op.osbpplot, op.bagplot, op.quelplot, op.chplot, op.vacuumhull, op.summaryplot):
    plt.figure()
    ax = plot(y=y, hue=columns["hue"]) if plot is op.summaryplot else plot(**columns)
    ax.figure.savefig(f"{plot.__name__}.png")
    assert len(ax.findobj(op.artists.StatsArtist)) == 2, plot.__name__

op.explore(**columns).save("page.html")
assert "high" in Path("page.html").read_text(encoding="utf-8")
print("osbpplot", op.__version__, "works")
