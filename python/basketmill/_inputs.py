"""Python's tables and lists, as Arrow."""

import os
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

BATCH_ROWS = 1 << 18
NAME_COLUMNS = ("items", "basket", "weight", "where")
# With any of these, a table is more than its filled cells.
READ_CELLS = {"items", "weight", "where", "ignore", "missing", "at_least", "categorical", "header", "split"}


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def names_in(options: dict[str, Any], *wanted: str) -> list[str]:
    given = [options[option] for option in wanted if option in options]
    return [str(name) for each in given for name in (each if is_list(each) or isinstance(each, Mapping) else [each])]


def kind_of(data: object) -> str | None:
    """The library whose table it is. Whatever else speaks Arrow counts as Arrow."""
    if isinstance(data, pd.DataFrame | pd.Series):
        return "pandas"
    if (polars := sys.modules.get("polars")) and isinstance(data, polars.DataFrame | polars.LazyFrame | polars.Series):
        return "polars"
    return "arrow" if hasattr(data, "__arrow_c_stream__") or isinstance(data, pa.Array) else None


def _text(cell: Any) -> Any:
    return [_text(each) for each in cell] if is_list(cell) else None if pd.isna(cell) else str(cell)


def _array(values: "pd.Series[Any] | pd.Index[Any]") -> pa.Array:
    """Mixed types go as text, and so do intervals and periods, which Arrow would store as numbers."""
    try:
        array = pa.array(values.to_numpy() if isinstance(values.dtype, pd.SparseDtype) else values, from_pandas=True)
        if not isinstance(getattr(array.type, "value_type", array.type), pa.BaseExtensionType):
            return array
    except (pa.ArrowException, TypeError, OverflowError):
        pass
    return pa.array([_text(cell) for cell in values])


def _filled_rows(column: Any, takes_amounts: bool) -> Any:
    """The rows that have the item of a one-hot column. None if it is no such column."""
    is_sparse = isinstance(column.dtype, pd.SparseDtype) and not np.nan_to_num(column.array.fill_value)
    values = column.array.sp_values if is_sparse else column.to_numpy()
    if values.dtype.kind not in "biuf":
        return None
    filled = np.flatnonzero(np.nan_to_num(values) if values.dtype.kind == "f" else values)
    if not (is_sparse and takes_amounts) and (values[filled] != 1).any():
        return None
    return column.array.sp_index.indices[filled] if is_sparse else filled


def _as_lists(names: Any, columns: Iterable[Any], height: int, options: dict[str, Any]) -> pa.Table | None:
    """Only the filled cells of a one-hot table cross, since it may have billions of others."""
    if READ_CELLS & options.keys() or len(names) < 2:
        return None
    found = (_filled_rows(column, bool(options.get("one_hot"))) for column in columns)
    if len(rows_of := list(takewhile(lambda rows: rows is not None, found))) < len(names):
        return None
    rows, places = np.concatenate(rows_of), np.repeat(np.arange(len(names)), [len(each) for each in rows_of])
    offsets = np.append(0, np.bincount(rows, minlength=height).cumsum())
    options.pop("one_hot", None)
    return pa.table({"items": pa.LargeListArray.from_arrays(offsets, _array(names).take(places[rows.argsort()]))})


def _columns_in_use(names: list[str], options: dict[str, Any]) -> set[str]:
    """All, unless the options name theirs exactly. The engine then finds them, or says which there are."""
    named = set(names_in(options, *NAME_COLUMNS))
    return named if "items" in options and named <= set(names) else set(names)


def _from_pandas(frame: pd.DataFrame, options: dict[str, Any], is_side: bool) -> pa.Table:
    cells = (column for _, column in frame.items() if not is_side)
    if (lists := _as_lists(frame.columns, cells, len(frame), options)) is not None:
        return lists
    named = {name.lower() for name in names_in(options, *NAME_COLUMNS)}
    levels: list[Any] = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns: list[tuple[str, Any]] = [
        *((str(name), frame.index.get_level_values(name)) for name in levels if is_side or str(name).lower() in named),
        *((str(name), column) for name, column in frame.items()),
    ]
    used = _columns_in_use([name for name, _ in columns], options)
    columns = [(name, values) for name, values in columns if name in used]
    return pa.table([_array(values) for _, values in columns], [name for name, _ in columns])


def to_arrow(data: Any, options: dict[str, Any], is_side: bool = False) -> pa.Table:
    """A pandas index is no column, unless an option names it or this is a side table, such as that of names."""
    kind = kind_of(data)
    if kind == "pandas":
        frame = data.to_frame("items" if data.name is None else data.name) if isinstance(data, pd.Series) else data
        return _from_pandas(frame, options, is_side)
    if kind == "polars":
        lazy = (data.to_frame(data.name or "items") if hasattr(data, "to_frame") else data).lazy()
        used = _columns_in_use(lazy.collect_schema().names(), options)
        data = lazy.select(sys.modules["polars"].selectors.by_name(used)).collect().to_arrow()
    if kind:
        table = pa.table({"items": data} if isinstance(data, pa.Array | pa.ChunkedArray) else data)
        flags = (column.to_pandas() for column in table.columns if column.type == pa.bool_())
        used = _columns_in_use(names := table.column_names, options)
        lists = _as_lists(pd.Index(names), flags, len(table), options)
        return table.select([place for place, name in enumerate(names) if name in used]) if lists is None else lists
    # A matrix could be one-hot, and has no names for its columns.
    if getattr(data, "ndim", 1) != 1 or not is_list(data):
        raise TypeError(f"The data must be a path, a list of baskets or a data frame, not {type(data).__name__}.")
    baskets = list(data)
    if stray := [place for place, basket in enumerate(baskets) if not is_list(basket)][:1]:
        raise TypeError(f"Each basket must be a list of items, and number {stray[0]} is {baskets[stray[0]]!r}.")
    array = _array(pd.Series([basket if type(basket) is list else list(basket) for basket in baskets], dtype=object))
    return pa.table({"items": array if baskets else pa.array([], pa.list_(pa.string()))})


def _repeats(values: pa.Array) -> bool:
    is_text = values.type in (pa.string(), pa.large_string())
    return is_text and 2 * len(values.unique()) < len(values)


def save(table: pa.Table, path: os.PathLike[str]) -> None:
    """Text that repeats goes as a dictionary for each batch, which saves most of the bytes."""
    batches = table.to_batches(BATCH_ROWS) or [pa.RecordBatch.from_pylist([], table.schema)]
    coded = [_repeats(column) for column in batches[0].columns]

    def pack(batch: pa.RecordBatch) -> pa.RecordBatch:
        columns = [each.dictionary_encode() if coded[place] else each for place, each in enumerate(batch.columns)]
        return pa.record_batch(columns, table.column_names)

    with ThreadPoolExecutor(pa.cpu_count()) as pool, pa.ipc.new_stream(str(path), pack(batches[0][:0]).schema) as file:
        for batch in pool.map(pack, batches):
            file.write_batch(batch)
