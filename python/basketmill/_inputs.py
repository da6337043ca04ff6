"""How arguments cross to the engine: options as JSON, and tables and lists as Arrow."""

import contextlib
import os
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

BATCH_ROWS = 1 << 18
SAMPLED_ROWS = 1 << 10
MOST_DENSE_CELLS = 1 << 24
# How often values must come again for their hashing to pay.
LEAST_REPEATS = {pa.string().id: 2, pa.large_string().id: 2, pa.int32().id: 8, pa.int64().id: 8}
NAME_COLUMNS = ("items", "basket", "weight", "where")
# With any of these, a table is more than its filled cells.
READ_CELLS = {"items", "weight", "where", "ignore", "missing", "at_least", "categorical", "header", "split"}


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def expanded(path: Any) -> str:
    return str(os.path.expanduser(path))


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


def to_json(value: Any) -> Any:
    """An option's value. A long id goes as text, which JavaScript cannot round, and a time as its cell would read."""
    if isinstance(value, Mapping):
        return {str(key): to_json(each) for key, each in value.items()}
    if is_list(value):
        return [to_json(each) for each in value]
    if pd.isna(value):
        return None
    if isinstance(value, datetime | np.datetime64):
        moment = pd.to_datetime(value, utc=True).tz_localize(None).isoformat()
        return moment.rstrip("0") if "." in moment else moment.removesuffix("T00:00:00")
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value if np.isfinite(value) else {"$infinity": np.sign(value)}
    return (
        value if isinstance(value, int) and abs(value) < 2**53 else os.fspath(value) if is_path(value) else str(value)
    )


def _text(value: Any) -> str | None:
    return None if pd.isna(value) is True else str(value)


def _array(values: "pd.Series[Any] | pd.Index[Any]") -> pa.Array:
    """Mixed types go as text, and so do intervals, periods and items that are tuples, which Arrow would take apart."""
    if values.dtype == object and len(values) > 0 and isinstance(next(iter(values)), frozenset):
        # As mlxtend has them. Their own order changes from one Python to the next.
        values = pd.Series([sorted(cell, key=str) if is_list(cell) else cell for cell in values], dtype=object)
    with contextlib.suppress(pa.ArrowException, TypeError, OverflowError):
        array = pa.array(values.to_numpy() if isinstance(values.dtype, pd.SparseDtype) else values, from_pandas=True)
        inner = getattr(array.type, "value_type", array.type)
        if not isinstance(inner, pa.BaseExtensionType | pa.ListType):
            return array
    return pa.array([[_text(each) for each in cell] if is_list(cell) else _text(cell) for cell in values])


def labels_of(frame: pd.DataFrame) -> list[Any]:
    """Without the level that unstack leaves above them, and with the ids that pandas made floats as integers."""
    labels: Any = frame.columns
    while labels.nlevels > 1 and labels.get_level_values(0).nunique() == 1:
        labels = labels.droplevel(0)
    plain = [str(label) if isinstance(label, tuple) else "" if pd.isna(label) else label for label in labels]
    return [int(label) if isinstance(label, float) and label.is_integer() else label for label in plain]


def _is_sparse(column: Any) -> bool:
    return isinstance(column.dtype, pd.SparseDtype) and not np.nan_to_num(column.array.fill_value)


def _filled_cells(column: Any, takes_amounts: bool) -> tuple[Any, Any] | None:
    """The rows that have the item of a one-hot column, and their values. None if it is no such column."""
    values = column.array.sp_values if _is_sparse(column) else column.to_numpy()
    if values.dtype.kind not in "biuf":
        return None
    filled = np.flatnonzero(np.nan_to_num(values) if values.dtype.kind == "f" else values)
    if not takes_amounts and (values[filled] != 1).any():
        return None
    return column.array.sp_index.indices[filled] if _is_sparse(column) else filled, values[filled]


def _are_plain_amounts(values: Any, filled_rows: int) -> bool:
    """Other numbers may be returns, hours, ids or totals, which the engine must see."""
    return bool((values == 1).all() or (2 * len(values) <= filled_rows and (values > 0).all()))


def _as_lists(names: list[Any], columns: Iterable[Any], height: int, options: dict[str, Any]) -> pa.Table | None:
    """Only the filled cells of a one-hot table cross, since it may have billions of others."""
    if READ_CELLS & options.keys() or len(names) < 2:
        return None
    cells, are_sparse = [], True
    for column in columns:
        if (found := _filled_cells(column, bool(options.get("one_hot")))) is None:
            return None
        cells.append(found)
        are_sparse = are_sparse and _is_sparse(column)
    if len(cells) < len(names):
        return None
    rows = np.concatenate([rows for rows, _ in cells])
    sizes = np.bincount(rows, minlength=height)
    must_stay_sparse, filled_rows = are_sparse and height * len(names) > MOST_DENSE_CELLS, int((sizes > 0).sum())
    if not (must_stay_sparse or all(_are_plain_amounts(values, filled_rows) for _, values in cells)):
        return None
    options.pop("one_hot", None)
    places = np.repeat(np.arange(len(names)), [len(values) for _, values in cells])
    items = _array(pd.Index([None if name == "" else name for name in names], dtype=object))
    offsets = np.append(0, sizes.cumsum())
    return pa.table({"items": pa.LargeListArray.from_arrays(offsets, items.take(places[rows.argsort()]))})


def _columns_in_use(names: list[str], options: dict[str, Any]) -> set[str]:
    """All, unless the options name theirs exactly. The engine then finds them, or says which there are."""
    named = set(names_in(options, *NAME_COLUMNS))
    return named if "items" in options and named <= set(names) else set(names)


def _from_pandas(frame: pd.DataFrame, options: dict[str, Any]) -> pa.Table:
    labels = labels_of(frame)
    if labels[-1:] == ["All"] and list(frame.index[-1:]) == ["All"]:
        frame, labels = frame.iloc[:-1, :-1], labels[:-1]  # The margins of a cross table
    if (lists := _as_lists(labels, (column for _, column in frame.items()), len(frame), options)) is not None:
        return lists
    named = {name.lower() for name in names_in(options, *NAME_COLUMNS)}
    levels: list[Any] = [name for name in frame.index.names if str(name).lower() in named and name not in labels]
    columns: list[Any] = [*map(frame.index.get_level_values, levels), *(column for _, column in frame.items())]
    names = [str(name) for name in [*levels, *labels]]
    used = _columns_in_use(names, options)
    arrays = [_array(values) for name, values in zip(names, columns, strict=True) if name in used]
    return pa.table(arrays, [name for name in names if name in used])


def _from_polars(data: Any, options: dict[str, Any]) -> Any:
    polars = sys.modules["polars"]
    lazy = (data.to_frame(data.name or "items") if hasattr(data, "to_frame") else data).lazy()
    used = _columns_in_use(names := lazy.collect_schema().names(), options)
    frame = lazy.select(polars.selectors.by_name([name for name in names if name in used])).collect()
    # Arrow would get the addresses of Python's objects.
    objects = [column for column in frame if column.dtype == polars.Object]
    plain = [polars.Series(column.name, _array(pd.Series(column.to_list(), dtype=object))) for column in objects]
    return frame.with_columns(plain).to_arrow()


def _is_table(value: Any) -> bool:
    return len(getattr(value, "shape", ())) > 1


def _from_baskets(baskets: list[Any], options: dict[str, Any]) -> pa.Table:
    # Plain lists need no look at each.
    are_plain = set(map(type, baskets)) == {list}
    if stray := [] if are_plain else [place for place, basket in enumerate(baskets) if not is_list(basket)][:1]:
        raise TypeError(f"Each basket must be a list of items, and number {stray[0]} is {baskets[stray[0]]!r}.")
    first = baskets[0] if baskets else []
    # Spark's Rows and named tuples are a table's rows, if the options or a list among their cells say so.
    fields = getattr(first, "__fields__", getattr(first, "_fields", None)) if isinstance(first, tuple) else None
    if fields and ({"one_hot", *READ_CELLS} & options.keys() or any(map(is_list, first))):
        return _from_pandas(pd.DataFrame(map(tuple, baskets), columns=list(fields), dtype=object), options)
    lists = baskets if are_plain else [basket if _is_table(basket) else list(basket) for basket in baskets]
    # A groupby gives pairs of a key and a table.
    if set(map(type, lists)) - {list} or any(map(kind_of, lists[0] if lists else [])):
        raise TypeError("Each basket must be a list of items, not a table. Join the tables first, as with concat.")
    array = _array(pd.Series(lists, dtype=object))
    if array.type == pa.list_(pa.bool_()):
        raise TypeError("The data must be a data frame if it is one-hot, so that its columns have names.")
    return pa.table({"items": array if baskets else pa.array([], pa.list_(pa.string()))})


def side_to_arrow(table: Any, keys: list[str]) -> pa.Table:
    """Names and the like. Their key is in the index of a series, and may be in that of a frame."""
    if isinstance(table, Mapping | pd.Series):
        table = pd.DataFrame(list(table.items()), columns=["key", "value"]) if keys else list(table)
    if not kind_of(table):
        table = pd.DataFrame({"word": list(table)})
    if isinstance(table, pd.DataFrame) and table.index.names[0] is not None and not set(keys) & set(labels_of(table)):
        table = table.reset_index()
    return to_arrow(table, {"header": True})


def to_arrow(data: Any, options: dict[str, Any]) -> pa.Table:
    """A pandas index is no column, unless an option names it."""
    kind = kind_of(data)
    if kind == "pandas":
        frame = data.to_frame("items" if data.name is None else data.name) if isinstance(data, pd.Series) else data
        return _from_pandas(frame, options)
    if kind == "polars":
        data = _from_polars(data, options)
    if kind:
        table = pa.table({"items": data} if isinstance(data, pa.Array | pa.ChunkedArray) else data)
        flags = (column.to_pandas() for column in table.columns if column.type == pa.bool_())
        used = _columns_in_use(names := table.column_names, options)
        lists = _as_lists(names, flags, len(table), options)
        return table.select([place for place, name in enumerate(names) if name in used]) if lists is None else lists
    # A matrix could be one-hot, and has no names for its columns.
    if getattr(data, "ndim", 1) != 1 or not is_list(data):
        raise TypeError(f"The data must be a path, a list of baskets or a data frame, not {type(data).__name__}.")
    return _from_baskets(list(data), options)


def _ends_of_runs(values: pa.Array) -> Any:
    changes = pc.indices_nonzero(pc.not_equal(values[1:], values[:-1]))
    return np.append(changes.to_numpy().astype(np.int64), len(values) - 1)


def _is_grouped(values: pa.Array) -> bool:
    is_whole = values.null_count == 0 and len(values) >= SAMPLED_ROWS
    return is_whole and 2 * len(_ends_of_runs(values[:SAMPLED_ROWS])) <= SAMPLED_ROWS


def _repeats(values: pa.Array) -> bool:
    times = LEAST_REPEATS.get(values.type.id)
    return times is not None and (_is_grouped(values) or times * len(values.unique()) < len(values))


def _as_dictionary(values: pa.Array) -> pa.DictionaryArray:
    """Where rows are grouped, comparing neighbours takes half the time of hashing them."""
    if not _is_grouped(values):
        return values.dictionary_encode()
    ends = _ends_of_runs(values)
    codes = np.arange(len(ends), dtype=np.int32).repeat(np.diff(ends, prepend=-1))
    return pa.DictionaryArray.from_arrays(codes, values.take(ends), safe=False)


def save(table: pa.Table, path: Path) -> Path:
    """Ids that repeat go as a dictionary for each batch, which is smaller and quicker to read."""
    batches = table.to_batches(BATCH_ROWS) or [
        pa.record_batch([pa.nulls(0, kind) for kind in table.schema.types], table.column_names)
    ]
    coded = [_repeats(column) for column in batches[0].columns]

    def pack(batch: pa.RecordBatch) -> pa.RecordBatch:
        columns = [_as_dictionary(each) if coded[place] else each for place, each in enumerate(batch.columns)]
        return pa.record_batch(columns, table.column_names)

    with ThreadPoolExecutor(pa.cpu_count()) as pool, pa.ipc.new_stream(str(path), pack(batches[0][:0]).schema) as file:
        for batch in pool.map(pack, batches) if len(batches) > 1 else map(pack, batches):
            file.write_batch(batch)
    return path
