"""Where this version differs from a release on purpose. docs/upgrading.md explains each entry.

An entry stands under the last release that had the fault, and holds for earlier ones too. Its key
is a pattern for the paths that the check prints, such as "quel/ties/*" or "*/geojson/*", and its
value says what was wrong. New attributes and columns need no entry.
"""

# The same call now gives other numbers.
NEW_FITS: dict[str, dict[str, str]] = {
    "0.1.0": {
        "ellipse/of/*": "The ellipse of the mean had the chi-square radius, which is too small.",
        "hull/descriptives/*/ellipse": "So had the ellipse of the mean in a chplot.",
        "vacuum/split/*": "The cluster was joined to its strays.",
        "*/heap/group/0/degenerate": "A fence that ties had left no area was not degenerate.",
    },
    "0.2.0": {
        "hdr/modes/*": "The kernel was stretched between separate modes.",
    },
}

# A fit that the release pickled now gives other answers. An entry above does not excuse that.
STORED_FITS: dict[str, dict[str, str]] = {
    "0.1.0": {},
    "0.2.0": {},
}
