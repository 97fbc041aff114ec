"""A short list of cases in which every pair of values occurs, for factors of a few values each."""

import random
from collections import Counter
from itertools import combinations, product


def pairs_of(case):
    return {frozenset(pair) for pair in combinations(case.items(), 2)}


def all_pairs(factors):
    """Return each pair of values of two factors, as a case of those two alone."""
    return [
        {first: one, second: other}
        for first, second in combinations(factors, 2)
        for one, other in product(factors[first], factors[second])
    ]


def covering_cases(factors, is_possible, seed):
    """Return cases that cover each possible pair, chosen greedily.

    A factor takes its first possible value unless another covers more new pairs, so list the
    cheapest value first. `is_possible` is asked about cases that lack some factors too.
    """
    starts = [pair for pair in all_pairs(factors) if is_possible(pair)]
    uncovered = set().union(*map(pairs_of, starts))
    random.Random(seed).shuffle(starts)
    # The pairs of the largest factors need the most cases, and the others fit in beside them.
    starts.sort(key=lambda pair: -len(list(product(*(factors[name] for name in pair)))))

    cases = []
    for start in starts:
        if not pairs_of(start) & uncovered:
            continue
        case = dict(start)
        for name in [name for name in factors if name not in start]:
            values = [value for value in factors[name] if is_possible(case | {name: value})]
            gains = [
                sum(frozenset([(name, value), item]) in uncovered for item in case.items())
                for value in values
            ]
            case[name] = values[gains.index(max(gains))]
        uncovered -= pairs_of(case)
        cases.append({name: case[name] for name in factors})
    return _made_cheaper(cases, factors, is_possible)


def _made_cheaper(cases, factors, is_possible):
    """Give a factor its first value wherever other cases cover the pairs of the value it has."""
    times_covered = Counter(pair for case in cases for pair in pairs_of(case))
    for case, (name, values) in product(cases, factors.items()):
        cheaper = case | {name: values[0]}
        lost = pairs_of(case) - pairs_of(cheaper)
        if is_possible(cheaper) and all(times_covered[pair] > 1 for pair in lost):
            times_covered.subtract(lost)
            times_covered.update(pairs_of(cheaper) - pairs_of(case))
            case[name] = values[0]
    return cases
