"""Python's tables and lists, as Arrow."""

import os
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

BATCH_ROWS = 1 << 18
NAME_COLUMNS = ("items", "basket", "weight", "where")
# With any of these, a sparse table is more than its filled cells.
READ_CELLS = {"items", "weight", "where", "ignore", "missing", "at_least", "categorical", "skip_bad_rows"}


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


def _filled_cells(frame: pd.DataFrame, options: dict[str, Any]) -> pa.Array | None:
    """The baskets of a sparse one-hot table, which could be far too large with its gaps filled in."""
    is_sparse = [isinstance(each, pd.SparseDtype) and each.subtype.kind in "biuf" for each in frame.dtypes]
    if not any(is_sparse) or not all(is_sparse) or READ_CELLS & options.keys():
        return None
    columns: list[Any] = [column.array for _, column in frame.items()]
    if any(pd.notna(column.fill_value) and column.fill_value != 0 for column in columns):
        return None
    if not options.get("one_hot") and not all(np.isin(column.sp_values, (0, 1)).all() for column in columns):
        return None
    rows_of = [column.sp_index.indices[np.nan_to_num(column.sp_values) != 0] for column in columns]
    rows, codes = np.concatenate(rows_of), np.repeat(np.arange(len(columns), dtype="i4"), [len(r) for r in rows_of])
    items = _array(frame.columns).take(codes[rows.argsort(kind="stable")])
    options.pop("one_hot", None)
    return pa.LargeListArray.from_arrays(np.append(0, np.bincount(rows, minlength=len(frame)).cumsum()), items)


def _columns_in_use(names: list[str], options: dict[str, Any]) -> list[str]:
    """All, unless the options name theirs exactly. The engine then finds them, or says which there are."""
    named = names_in(options, *NAME_COLUMNS)
    return named if "items" in options and set(named) <= set(names) else names


def _from_pandas(frame: pd.DataFrame, options: dict[str, Any], with_index: bool) -> pa.Table:
    if (baskets := _filled_cells(frame, options)) is not None:
        return pa.table({"items": baskets})
    named = {name.lower() for name in names_in(options, *NAME_COLUMNS)}
    levels: list[Any] = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns: list[tuple[str, Any]] = [
        *(
            (str(name), frame.index.get_level_values(name))
            for name in levels
            if with_index or str(name).lower() in named
        ),
        *((str(name), column) for name, column in frame.items()),
    ]
    used = set(_columns_in_use([name for name, _ in columns], options))
    columns = [(name, values) for name, values in columns if name in used]
    return pa.table([_array(values) for _, values in columns], [name for name, _ in columns])


def to_arrow(data: Any, options: dict[str, Any], with_index: bool = False) -> pa.Table:
    """A pandas index is no column, unless an option names it or it is asked for."""
    kind = kind_of(data)
    if kind == "pandas":
        frame = data.to_frame("items" if data.name is None else data.name) if isinstance(data, pd.Series) else data
        return _from_pandas(frame, options, with_index)
    if kind == "polars":
        lazy = (data.to_frame(data.name or "items") if hasattr(data, "to_frame") else data).lazy()
        used = _columns_in_use(lazy.collect_schema().names(), options)
        return lazy.select(sys.modules["polars"].selectors.by_name(set(used))).collect().to_arrow()
    if kind == "arrow":
        table = pa.table({"items": data} if isinstance(data, pa.Array | pa.ChunkedArray) else data)
        used = _columns_in_use(table.column_names, options)
        return table.select([place for place, name in enumerate(table.column_names) if name in used])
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
