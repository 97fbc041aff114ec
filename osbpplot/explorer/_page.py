"""The page that `explore` returns."""

import html
import os
from pathlib import Path

# The style sheet hides this notice. An untrusted notebook removes both the frame and the style
# sheet, so there the notice shows.
_UNTRUSTED = (
    '<p class="osbpplot-untrusted">The interactive map is hidden because this notebook is not '
    "trusted, or its viewer runs no scripts. Trust the notebook, or run the cell again.</p>"
    "<style>iframe[srcdoc] + .osbpplot-untrusted { display: none !important }</style>"
)


class Explorer:
    """An interactive page of clusters, as returned by `explore`.

    A notebook shows it when it is a cell's last value. It needs no server and no running kernel.
    """

    def __init__(self, document: str, *, title: str, height: int, clusters: int) -> None:
        self._document = document
        self._title = title
        self._height = height
        self._clusters = clusters

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page as one HTML file, which works offline.

        Parameters
        ----------
        path : str or path-like
            The file to write. One that exists is replaced.
        """
        Path(path).expanduser().write_text(self._document, encoding="utf-8")

    def to_html(self) -> str:
        """Return the page as a whole HTML document, for example to serve it.

        Returns
        -------
        str
        """
        return self._document

    def __repr__(self) -> str:
        return f"Explorer(title={self._title!r}, clusters={self._clusters})"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and its Bokeh apart from the notebook's.
        return (
            f'<iframe title="{html.escape(self._title)}" style="width: 100%; '
            f"height: {self._height}px; box-sizing: border-box; border: 1px solid #8884; "
            f'border-radius: 8px" srcdoc="{html.escape(self._document)}"></iframe>'
            f"{_UNTRUSTED}"
        )
