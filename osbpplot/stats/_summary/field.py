"""Moments of many samples at each element of a grid or mesh, taken chunk by chunk."""

import itertools
import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.checks import as_floats
from ..._core.progress import advance
from ..._core.types import Floats
from ..._core.warnings import warn
from .._base.frozen import FrozenArrays
from .._base.result import short_repr
from .._numeric.covariance import blocks
from .moments import TALLY_ROWS, describe, merge, tally

# Values read at a time: few enough to stay in the processor's cache through all five powers.
_CHUNK_VALUES = 2**17
# Merging costs as much as tallying some tens of samples, so a chunk should hold many more.
_CHUNK_SAMPLES = 256
# Tallies are merged as soon as there are this many, so that memory does not grow with the samples.
_MOST_TALLIES = 32


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SummaryFieldResult(FrozenArrays):
    """The moments at each element of a domain.

    Each attribute has the domain's shape, (ny, nx) or (nodes,), and is NaN where not defined.

    Attributes
    ----------
    n : ndarray of int
        The number of finite samples.
    minimum, maximum : ndarray
        The lowest and highest sample.
    mean, std : ndarray
        The mean, and the standard deviation with divisor n.
    skew, kurtosis, tail : ndarray
        As in `Summary`; `kurtosis` is the excess over 3.
    """

    n: NDArray[np.int64]
    minimum: Floats
    maximum: Floats
    mean: Floats
    std: Floats
    skew: Floats
    kurtosis: Floats
    tail: Floats

    def __post_init__(self) -> None:
        self._freeze_arrays()

    def __repr__(self) -> str:
        return short_repr(self, {"shape": self.mean.shape, "n": int(self.n.max())})


def summary_field(samples: Any) -> SummaryFieldResult:
    """Compute the moments at each element of a grid or mesh, without loading all samples.

    Parameters
    ----------
    samples : array-like of shape (samples, ny, nx) or (samples, nodes)
        An array, or anything with a ``shape`` that can be sliced like one, such as a
        `numpy.memmap` or an HDF5 dataset, which is read a small chunk at a time. A Dask array,
        bare or inside an xarray ``DataArray``, is reduced by Dask on the current scheduler.
        NaN and masked samples are left out, element by element; so are infinite ones, with a
        warning.

    Returns
    -------
    SummaryFieldResult

    Examples
    --------
    >>> summary_field([[1, 10], [2, 20], [3, 60]]).mean
    array([ 2., 30.])
    """
    samples = as_samples(samples)
    total = _tally_with_dask(samples) if _is_dask(samples) else _tally_in_chunks(samples)
    infinite, *_ = total
    if infinite.any():
        warn(f"Dropped {int(infinite.sum())} infinite values from `samples`")
    return SummaryFieldResult(**describe(total))


def blank_field(shape: tuple[int, ...]) -> SummaryFieldResult:
    """Return the result for a domain that has no samples."""
    return SummaryFieldResult(**describe(tally(np.empty((0, *shape)))))


def as_samples(samples: Any) -> Any:
    """Return `samples` as something to slice, with its shape checked and nothing read."""
    if hasattr(samples, "dims") and _is_dask(getattr(samples, "data", None)):
        samples = samples.data
    if not (hasattr(samples, "shape") and hasattr(samples, "dtype")):
        samples = as_floats(samples, "samples")
    shape = tuple(samples.shape)
    if len(shape) not in (2, 3):
        raise ValueError(
            f"`samples` must have shape (samples, ny, nx) or (samples, nodes), not {shape}."
        )
    if 0 in shape:
        raise ValueError(f"`samples` is empty: its shape is {shape}.")
    if any(map(math.isnan, shape[1:])):
        raise ValueError("`samples` has a domain of unknown size: call `compute_chunk_sizes()`.")
    return samples


def _is_dask(samples: Any) -> bool:
    # Whoever has a Dask array has imported Dask.
    return "dask.array" in sys.modules and isinstance(samples, sys.modules["dask.array"].Array)


def _tally_in_chunks(samples: Any) -> Floats:
    count, *domain = samples.shape
    if 0 in samples.shape:
        return tally(np.empty(samples.shape))  # Dask can make empty blocks
    # A chunk is `depth` samples of a rectangular tile of the domain. Make the tile as long as
    # possible along the last axis first, as that is contiguous in memory and on disk.
    room = _CHUNK_VALUES // min(count, _CHUNK_SAMPLES)
    sides: list[int] = []
    for size in reversed(domain):
        sides.insert(0, min(size, room))
        room //= sides[0]
    depth = _CHUNK_VALUES // math.prod(sides)

    total = np.empty((TALLY_ROWS, *domain))
    for tile in itertools.product(*map(blocks, domain, sides)):
        tallies: list[Floats] = []
        for rows in blocks(count, depth):
            chunk = as_floats(samples[rows, *tile], "samples")
            tallies.append(tally(chunk))
            advance(chunk.size / math.prod(samples.shape))
            if len(tallies) == _MOST_TALLIES:
                tallies = [merge(tallies)]
        total[:, *tile] = merge(tallies) if len(tallies) > 1 else tallies[0]
    return total


def _tally_with_dask(samples: Any) -> Floats:
    reduced = sys.modules["dask.array"].reduction(
        samples,
        chunk=lambda block, axis, keepdims: _tally_in_chunks(block),
        aggregate=_merge_blocks,
        axis=0,
        keepdims=True,
        dtype=np.float64,
        output_size=TALLY_ROWS,
        meta=np.empty((0,) * samples.ndim),
    )
    return np.asarray(reduced.compute())


def _merge_blocks(joined: Floats, axis: Any, keepdims: bool) -> Floats:
    """Merge the tallies of several blocks, which Dask has joined end to end."""
    return merge(joined.reshape(len(joined) // TALLY_ROWS, TALLY_ROWS, *joined.shape[1:]))
