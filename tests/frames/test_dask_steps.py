"""Lazy answers equal those of pandas after ordinary steps, however Dask's optimizer moves them."""

import numpy as np
import pandas as pd
import pytest

import osbpplot as op

dask = pytest.importorskip("dask")
dd = pytest.importorskip("dask.dataframe")

FIT = {"x": "x", "y": "y", "hue": "g", "kind": "ellipse", "coverage": 0.8}
LABELS = pd.DataFrame({"k": range(40), "label": np.arange(40) % 7})

STEPS = {
    "none": lambda f: f,
    "astype": lambda f: f.astype({"x": "float32"}),
    "astype twice": lambda f: f.astype({"x": "int64"}).astype({"x": "float64"}),
    "astype of groups": lambda f: f.assign(g=f.k % 2).astype({"g": str}),
    "categories": lambda f: f.astype({"g": "category"}),
    "filter": lambda f: f[f.g != "a"],
    "filter by or": lambda f: f[(f.g == "b") & (f.k > 5) | (f.g == "b") & (f.x > 0)],
    "filter and astype": lambda f: f[f.k > 9].astype({"y": "float32"})[["id", "y", "x", "g"]],
    "reset_index": lambda f: f.reset_index(),
    "reset_index, drop": lambda f: f[f.k > 9].reset_index(drop=True),
    "groupby": lambda f: (
        f.groupby(["k", "g"]).agg({"x": "mean", "y": "max", "id": "min"}).reset_index()
    ),
    "groupby, indexed": lambda f: f.groupby(["k", "g"]).agg({"x": "max", "y": "max", "id": "min"}),
    "assign": lambda f: f.assign(x=f.x * f.k),
    "merge": lambda f: f.merge(LABELS, on="k"),
    "merge by shuffle": lambda f: f.merge(dd.from_pandas(LABELS, 2), on="k", broadcast=False),
    "dropna": lambda f: f.assign(x=f.x.where(f.k > 3)).dropna(),
    "rename": lambda f: f.rename(columns={"x": "y", "y": "x"}),
    "sort_values": lambda f: f.sort_values("y"),
    "set_index": lambda f: f.set_index("k"),
    "set_index on hue": lambda f: f.set_index("g"),
    "set_index on x": lambda f: f.set_index("x"),
    "shuffle": lambda f: f.shuffle("k"),
    "repartition": lambda f: f.repartition(npartitions=2),
    "concat": lambda f: dd.concat([f, f.assign(id=f.id + 1000, x=f.x + 1)]),
    "sample": lambda f: f.sample(frac=0.7, random_state=0),
    "partitions": lambda f: f.partitions[1:],
    "persist": lambda f: f.astype({"x": "float32"}).persist(),
}


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set({"scheduler": "sync", "dataframe.shuffle.method": "tasks"}):
        yield


def make_table(n=300):
    rng = np.random.default_rng(0)
    x, y = 3 * rng.standard_t(4, (2, n))
    columns = {"x": x, "y": y, "g": rng.choice(list("cab"), n), "k": rng.integers(40, size=n)}
    return pd.DataFrame(columns | {"id": range(n)}, index=np.arange(n) // 2)


def ids(frame):
    return sorted(frame.id.compute())


def assert_as_pandas(frame, thorough=False):
    rows = frame.compute()
    expected = op.fit(rows, **FIT)
    wanted = sorted(rows.id[expected.outliers.to_numpy()])
    fits = op.fit(frame, **FIT)
    assert sorted(frame[fits.outliers].compute().id) == wanted != []
    scored = frame.assign(score=fits.score(frame)).compute().sort_values("id")
    np.testing.assert_allclose(scored.score, expected.score().iloc[rows.id.argsort()])
    if thorough:
        assert ids(frame[fits.outliers]) == wanted
        assert ids(frame[fits.score() > 1]) == wanted
        assert sorted(frame[~fits.contains(frame)].compute().id) == wanted
        assert ids(frame.loc[fits.outliers, ["id"]]) == wanted
        assert ids(frame[(frame.id > 50) & fits.outliers]) == [i for i in wanted if i > 50]
        assert fits.outliers.sum().compute() == len(wanted)


@pytest.mark.parametrize("step", STEPS)
def test_after_a_step(step):
    # Dask's time goes by the partition, and only steps that change their number need over two.
    parts = 4 if "set_index" in step or "partition" in step else 2
    assert_as_pandas(STEPS[step](dd.from_pandas(make_table(), parts)))


@pytest.mark.parametrize("step", ["none", "filter and astype", "groupby", "set_index on hue"])
def test_every_use_after_a_step_on_parquet_files(step, tmp_path):
    dd.from_pandas(make_table(), 4).to_parquet(tmp_path)
    frame = dd.read_parquet(tmp_path, columns=["id", "g", "k", "y", "x"], filters=[("k", ">", 2)])
    assert_as_pandas(STEPS[step](frame), thorough=True)


def test_after_dask_has_made_text_of_objects():
    table = make_table()
    table["g"] = (table.k % 2).astype(object)
    assert_as_pandas(dd.from_map(lambda i: table.iloc[i::2], [0, 1]), thorough=True)


# For `len`, Dask joins any two filters with `&`, and pandas 2 warns that their indexes differ.
@pytest.mark.filterwarnings("ignore:Operation between non boolean Series:FutureWarning")
def test_counting_the_outliers_of_a_filtered_frame():
    table = make_table().sample(frac=1, random_state=0).reset_index(drop=True)
    frame = STEPS["filter"](dd.from_pandas(table, 4))
    assert (
        len(frame[op.fit(frame, **FIT).outliers]) == op.fit(frame.compute(), **FIT).outliers.sum()
    )
