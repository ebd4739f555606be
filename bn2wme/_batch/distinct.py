"""Finds the distinct values of a column, without running Python code for each cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ONE_KIND = ("string", "integer", "floating", "boolean", "empty")
_FEW_VALUES = 256  # what a hash table has room for at first, unless most keys are likely to differ

Codes = np.ndarray[Any, np.dtype[np.integer[Any]]]  # each cell's index into some list of values


def distinct_cells(cells: pd.Series[Any], nulls_differ: bool) -> tuple[Codes, list[Any]]:
    """Each cell's index into the distinct values, where -1 is the last of them.

    Every kind of null becomes NaN, unless the cells are objects and `nulls_differ`.
    """
    dtype = cells.dtype
    values: Any = cells.to_numpy() if isinstance(dtype, np.dtype) else cells.array
    if isinstance(dtype, np.dtype) and dtype.kind == "O":
        return _distinct_objects(values, nulls_differ)
    if isinstance(dtype, pd.StringDtype) and dtype.storage == "python":
        return _distinct_objects(np.asarray(values), nulls_differ=False)
    if isinstance(dtype, pd.StringDtype) or (
        isinstance(dtype, pd.ArrowDtype) and dtype.kind == "U"
    ):
        return _distinct_arrow_texts(values.__arrow_array__())
    if isinstance(dtype, pd.CategoricalDtype) and _has_few_objects(dtype):
        return values.codes, [*dtype.categories, np.nan]
    if isinstance(dtype, pd.ArrowDtype) and dtype.kind == "f":
        # Arrow would widen each value to a double, and so change the digits that it prints.
        values = values.to_numpy(values.dtype.numpy_dtype, na_value=np.nan)
    try:
        return _distinct_values(values)
    except (TypeError, NotImplementedError):  # Arrow's lists and records
        return _distinct_by_kind(cells.tolist())
    except (OverflowError, ValueError):
        # pandas fails on an Arrow dictionary with a null among unsigned indices, as polars writes
        # them, and on chunks whose dictionaries Arrow cannot merge.
        if not (isinstance(dtype, pd.ArrowDtype) and hasattr(dtype.pyarrow_dtype, "index_type")):
            raise
        decoded = cells.astype(pd.ArrowDtype(dtype.pyarrow_dtype.value_type))
        return distinct_cells(decoded, nulls_differ)


def distinct_keys(
    keys: NDArray[Any], expected: int = _FEW_VALUES
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Number some integers in order of appearance, and give the place where each first appears."""
    codes, distinct = pd.factorize(keys, size_hint=expected)
    if len(distinct) == len(keys):
        return codes, codes
    return codes, np.maximum.accumulate(codes).searchsorted(np.arange(len(distinct)))


def distinct_identities(objects: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[Any]]:
    """Each cell's index into some objects, of which it is one. They may still repeat.

    The cells of a column mostly share a few objects, whose addresses are cheaper to hash than their
    contents. The bytes of an array of objects are those addresses.
    """
    addresses = np.frombuffer(objects.tobytes(), np.intp)
    if len(set(addresses[:_FEW_VALUES].tolist())) > _FEW_VALUES // 2:
        return np.arange(len(objects)), objects
    codes, firsts = distinct_keys(addresses)
    return codes, objects[firsts]


def _has_few_objects(dtype: pd.CategoricalDtype) -> bool:
    """Whether the categories can serve as they are, even if some of them are in no cell."""
    return dtype.categories.dtype == object and len(dtype.categories) <= _FEW_VALUES


def _distinct_objects(cells: NDArray[Any], nulls_differ: bool) -> tuple[Codes, list[Any]]:
    places, objects = distinct_identities(cells)
    # pandas takes True for 1 and None for NaN, which may be different states.
    if nulls_differ or pd.api.types.infer_dtype(objects) not in _ONE_KIND:
        codes, values = _distinct_by_kind(objects)
    else:
        codes, values = _distinct_values(objects)
    return codes.take(places), values


def _distinct_arrow_texts(chunks: Any) -> tuple[Codes, list[Any]]:
    """Arrow numbers the nulls along with the texts, which saves pandas' passes to fill them in."""
    if not len(chunks):  # Older versions of Arrow cannot combine no chunks of a dictionary.
        return np.zeros(0, np.int32), []
    encoded = chunks.dictionary_encode("encode").combine_chunks()
    texts = encoded.dictionary.to_numpy(zero_copy_only=False).tolist()
    return encoded.indices.to_numpy(), [np.nan if text is None else text for text in texts]


def _distinct_values(values: Any) -> tuple[Codes, list[Any]]:
    codes, distinct = pd.factorize(values)
    return codes, [*distinct, np.nan]


def _distinct_by_kind(values: Any) -> tuple[Codes, list[Any]]:
    keys = np.array([f"{type(value)}{value!r}" for value in values], object)
    codes, firsts = distinct_keys(pd.factorize(keys)[0])
    return codes, [values[at] for at in firsts]
