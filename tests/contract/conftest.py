"""One contract for every two-dimensional plot. A plot joins by adding its name to PLOTS."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import osbpplot as op

PLOTS = {
    "osbpplot": "osbp",
    "bagplot": "bag",
    "quelplot": "quel",
    "chplot": "hull",
    "vacuumhull": "vacuum",
    "ellipseplot": "ellipse",
    "mcpplot": "mcp",
    "locohplot": "locoh",
    "rangefinderplot": "rangefinder",
    "trapeziumplot": "trapezium",
    "jointsummaryplot": "joint_summary",
}


@pytest.fixture(params=PLOTS)
def name(request):
    return request.param


@pytest.fixture
def plot(name):
    return getattr(op, name)


@pytest.fixture
def kind(name):
    return PLOTS[name]


@pytest.fixture
def ax():
    return plt.subplots(figsize=(5, 4), dpi=60)[1]


@pytest.fixture
def df():
    """Three groups of 40 positive points, the first row of each far out."""
    rng = np.random.default_rng(7)
    code = np.repeat([0, 1, 2], 40)
    x, noise = rng.normal(size=(2, 120))
    x[::40] = 7
    return pd.DataFrame(
        {
            "a": 10 + x + 2 * code,
            "b": 20 + 0.5 * x + noise - code,
            "g": np.array(["oak", "ash", "elm"])[code],
            "side": np.tile(["left", "right"], 60),
        }
    )
