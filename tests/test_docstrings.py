"""The examples in the docstrings are run, with the names that the reference says they assume."""

import doctest

import numpy as np
import pytest

import osbpplot as op
from tests.support import dataset

EXAMPLES = {
    name: test
    for module in (op, op.stats, op.artists)
    for name in module.__all__
    if callable(value := getattr(module, name))
    and (test := doctest.DocTestParser().get_doctest(value.__doc__, {}, name, None, 0)).examples
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    test = EXAMPLES[name]
    test.globs = {"op": op, "np": np}
    test.globs["penguins"] = dataset("palmerpenguins", "penguins").dropna(subset="body_mass_g")
    if not hasattr(op, name):
        test.globs[name] = getattr(op.stats, name, None) or getattr(op.artists, name)
    assert doctest.DocTestRunner().run(test) == (0, len(test.examples))
