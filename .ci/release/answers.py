"""All that a user can ask of a `Fits` or a result, as plain values that can be compared.

As a program, it stores the pickles and the answers of the matching cases in the file that is named.
"""

import pickle
import sys
import warnings
from collections.abc import Mapping
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from calls import cases
from sklearn.base import clone

import osbpplot as op


def questions(subject, new_data):
    """Yield the name of each public attribute and query, and a function that gets its answer."""
    if type(subject).__name__ == "FenceDetector":
        yield from detector_questions(subject, new_data)
        return
    for name in dir(subject):
        endless = name == "planar"  # a result's `planar` is its own `planar`
        if not (name.startswith("_") or endless or callable(getattr(type(subject), name, None))):
            yield name, lambda name=name: getattr(subject, name)
    for name in "contains", "score":
        if hasattr(subject, name) and new_data is not None:
            yield name, lambda name=name: getattr(subject, name)(new_data)
    for name in "to_frame", "to_vertices", "overlap", "shapes":
        if hasattr(subject, name):
            yield name, getattr(subject, name)
    if isinstance(subject, op.Fits):
        yield "keys", lambda: repr(list(subject))
        yield "group", lambda: dict(enumerate(subject.values()))
        yield "geojson", lambda: subject.__geo_interface__
        yield "overlap_inner", lambda: subject.overlap("inner")
        yield "contains_detail", lambda: subject.contains(new_data, detail=True)
        if isinstance(new_data, pd.DataFrame):
            yield "contains_ungrouped", lambda: subject.contains(new_data.drop(columns="g"))


def detector_questions(detector, new_data):
    for name in "predict", "score_samples", "decision_function":
        yield name, lambda name=name: getattr(detector, name)(new_data)
    for name in "result_", "offset_", "n_features_in_", "feature_names_in_":
        yield name, lambda name=name: getattr(detector, name)
    yield "parameters", lambda: detector.get_params() | {"kind": None}  # a function has an address
    yield "refitted", lambda: clone(detector).fit(new_data).score_samples(new_data)


def answers(path, value, new_data=None):
    """Yield (path, array or geometry) for everything within a value."""
    if type(value).__module__.startswith("osbpplot") and not isinstance(value, tuple):
        for name, ask in questions(value, new_data):
            try:
                answer = ask()
            except ValueError:  # such as the overlap of inner shapes, where there are none
                continue
            yield from answers(f"{path}/{name}", answer)
    elif isinstance(value, pd.DataFrame | pd.Series):
        yield f"{path}/index", np.array(repr((value.index.names, value.index.tolist())))
        for name, column in pd.DataFrame(value).items():
            yield from answers(f"{path}/{name}", column.to_numpy())
    elif isinstance(value, Mapping):
        if "coordinates" in value or "geometries" in value:
            yield path, shapely.geometry.shape(value)
        else:
            for key, item in value.items():
                yield from answers(f"{path}/{key}", item)
    elif isinstance(value, tuple | list):
        yield f"{path}/length", np.array(len(value))
        for place, item in enumerate(value):
            yield from answers(f"{path}/{place}", item)
    elif isinstance(value, shapely.Geometry):
        yield path, value
    elif hasattr(value, "ppf"):
        yield path, value.ppf([0.1, 0.5])
    else:
        array = np.asarray(value)
        yield path, array if array.dtype.kind in "biuf" else array.astype(str)


def store(pattern, target):
    """Write, for each case that matches, its pickles and its answers."""
    assert Path(op.__file__).is_relative_to(Path.cwd()), "This is not the release."
    warnings.simplefilter("ignore", op.DataWarning)
    stored = {}
    for name, call, new_data in cases(op.__version__):
        if fnmatchcase(name, pattern):
            result = call()
            unused = pickle.dumps(result)
            found = dict(answers(name, result, new_data))
            # Answering fills caches, which are pickled too. Both states must open.
            pickles = {"unused": unused, "used": pickle.dumps(result)}
            stored[name] = pickles, found
    Path(target).write_bytes(pickle.dumps(stored))


if __name__ == "__main__":
    store(*sys.argv[1:])
