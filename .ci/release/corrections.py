"""Where this version differs from the release on purpose. Each has a row in docs/upgrading.md.

A key is a pattern for the paths that the check prints, such as "quel/ties/*" or "*/geojson/*",
and its value says what was wrong. New attributes and columns need no entry.
"""

CORRECTIONS: dict[str, str] = {
    "ellipse/of/*": "The ellipse of the mean had the chi-square radius, which is too small.",
    "hull/descriptives/*/ellipse": "So had the ellipse of the mean in a chplot.",
    "vacuum/split/*": "The cluster was joined to its strays.",
    "*/heap/group/0/degenerate": "A fence that ties had left no area was not called degenerate.",
}
