"""How arguments cross to the engine: options as JSON, and tables and lists as Arrow."""

import contextlib
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from datetime import datetime
from itertools import islice
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ._events import event_rows, with_readable_times
from ._node import UsageError
from ._saving import evened
from ._streams import Stream, is_stream, opened

MOST_DENSE_CELLS = 1 << 24
NAME_COLUMNS = ("items", "basket", "weight", "where", "by", "value", "sequence", "time")
# Among the options with which a table is sent, it says that the table holds sequences.
IN_ORDER = "in order"
# With any of these, a table is more than its filled cells.
READ_CELLS = {*NAME_COLUMNS, IN_ORDER, "against", "ignore", "missing", "at_least", "categorical", "header", "split"}
NO_TABLES = (
    "Each basket must be a list of items, not a table. Join the tables first, as with concat, "
    "or stream them with pyarrow.RecordBatchReader.from_batches."
)


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_url(path: object) -> bool:
    return isinstance(path, str) and re.match(r"[a-z][a-z0-9+.-]+://", path, re.IGNORECASE) is not None


def expanded(path: Any) -> str:
    """A URL stays as it is."""
    if isinstance(path, PurePath) and re.match(r"(s3a?|https?|file):/(?!/)", path.as_posix()):
        raise UsageError("A pathlib.Path cannot hold a URL, since it drops a slash. Give the URL as a str.")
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
    if (spark := sys.modules.get("pyspark.sql")) and isinstance(data, spark.DataFrame):
        return "spark"
    return "arrow" if is_stream(data) or isinstance(data, pa.Array) else None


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


def _array(values: "pd.Series[Any] | pd.Index[Any]", has_events: bool = False) -> pa.Array:
    """Mixed types go as text, and so do intervals, periods and items that are tuples, which Arrow would take apart."""
    if has_events and values.dtype == object and any(is_list(cell) and any(map(is_list, cell)) for cell in values):
        return _with_events(values)
    if values.dtype == object and len(values) > 0 and isinstance(next(iter(values)), frozenset):
        # As mlxtend has them. Their own order changes from one Python to the next.
        values = pd.Series([sorted(cell, key=str) if is_list(cell) else cell for cell in values], dtype=object)
    with contextlib.suppress(pa.ArrowException, TypeError, OverflowError):
        array = pa.array(values.to_numpy() if isinstance(values.dtype, pd.SparseDtype) else values, from_pandas=True)
        inner = getattr(array.type, "value_type", array.type)
        if not isinstance(inner, pa.BaseExtensionType | pa.ListType):
            return array
    return pa.array([[_text(each) for each in cell] if is_list(cell) else _text(cell) for cell in values])


def _with_events(cells: Iterable[Any]) -> pa.Array:
    """Lists of lists, in which an item that stands alone is an event too."""
    sequences = [list(cell) if is_list(cell) else [] for cell in cells]
    events = [list(event) if is_list(event) else [event] for sequence in sequences for event in sequence]
    offsets = np.append(0, np.cumsum([len(sequence) for sequence in sequences]))
    return pa.LargeListArray.from_arrays(offsets, _array(pd.Series(events, dtype=object)))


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


def columns_meant(given: str, names: list[str]) -> set[str]:
    """In any case, as the start of a path like `lines.sku`, or several with `,` or `*`. Empty if one is unknown."""
    path = f"{given.strip().lower()}."
    found = {given} if given in names else {name for name in names if path.startswith(f"{name.strip().lower()}.")}
    several = re.split("[,*]", given)
    if found or len(several) == 1:
        return found
    parts = [columns_meant(part, names) for part in several]
    return set().union(*parts) if all(parts) else set()


def columns_in_use(names: list[str], options: dict[str, Any]) -> set[str]:
    """All, unless the options name theirs. The engine then finds them, or says which there are."""
    if "items" not in options:
        return set(names)
    found = [columns_meant(given, names) for given in names_in(options, *NAME_COLUMNS)]
    return set().union(*found) if found and all(found) else set(names)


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
    used = columns_in_use(names, options)
    arrays = [_array(values, IN_ORDER in options) for name, values in zip(names, columns, strict=True) if name in used]
    return pa.table(arrays, [name for name in names if name in used])


def _from_polars(data: Any, options: dict[str, Any]) -> Any:
    polars = sys.modules["polars"]
    lazy = (data.to_frame(data.name or "items") if hasattr(data, "to_frame") else data).lazy()
    used = columns_in_use(names := lazy.collect_schema().names(), options)
    lazy = lazy.select(polars.selectors.by_name([name for name in names if name in used]))
    # Arrow would get the addresses of Python's objects.
    objects = [name for name, kind in lazy.collect_schema().items() if kind == polars.Object]
    can_stream = isinstance(data, polars.LazyFrame) and not objects and hasattr(lazy, "collect_batches")
    if can_stream and is_stream(batches := lazy.collect_batches(lazy=True)):
        return batches
    frame = lazy.collect()
    plain = [polars.Series(name, _array(pd.Series(frame[name].to_list(), dtype=object))) for name in objects]
    # Its own stream would copy all chunks into one.
    return frame.with_columns(plain).to_arrow(compat_level=polars.CompatLevel.newest())


def _is_table(value: Any) -> bool:
    return len(getattr(value, "shape", ())) > 1 or (isinstance(value, Iterator) and is_stream(value))


def listed(data: Any) -> Any:
    """An iterator of tables is refused at its first, and not once it has filled the memory."""
    if not isinstance(data, Iterator) or kind_of(data):
        return data
    first = list(islice(data, 1))
    if any(map(_is_table, first)):
        raise TypeError(NO_TABLES)
    return [*first, *data]


def _from_baskets(baskets: list[Any], options: dict[str, Any]) -> pa.Table:
    # Plain lists need no look at each.
    are_plain = set(map(type, baskets)) == {list}
    if stray := [] if are_plain else [place for place, basket in enumerate(baskets) if not is_list(basket)][:1]:
        raise TypeError(f"Each basket must be a list of items, and number {stray[0]} is {baskets[stray[0]]!r}.")
    if IN_ORDER in options and any(isinstance(basket, Set) for basket in baskets):
        raise UsageError("A set has no order. Give each sequence as a list, whose events may be sets.")
    first = baskets[0] if baskets else []
    # Spark's Rows and named tuples are a table's rows, if the options or a list among their cells say so.
    fields = getattr(first, "__fields__", getattr(first, "_fields", None)) if isinstance(first, tuple) else None
    if fields and ({"one_hot", *READ_CELLS} & options.keys() or any(map(is_list, first))):
        return _from_pandas(pd.DataFrame(map(tuple, baskets), columns=list(fields), dtype=object), options)
    lists = baskets if are_plain else [basket if _is_table(basket) else list(basket) for basket in baskets]
    # A groupby gives pairs of a key and a table.
    if set(map(type, lists)) - {list} or any(map(kind_of, lists[0] if lists else [])):
        raise TypeError(NO_TABLES)
    array = _array(pd.Series(lists, dtype=object), IN_ORDER in options)
    if array.type == pa.list_(pa.bool_()):
        raise TypeError("The data must be a data frame if it is one-hot, so that its columns have names.")
    return pa.table({"items": array if baskets else pa.array([], pa.list_(pa.string()))})


def side_table(table: Any, keys: list[str]) -> Any:
    """Names and the like. Their key is in the index of a series, and may be in that of a frame."""
    if isinstance(table, Mapping | pd.Series):
        table = pd.DataFrame(list(table.items()), columns=["key", "value"]) if keys else list(table)
    if not kind_of(table):
        table = pd.DataFrame({"word": list(table)})
    if isinstance(table, pd.DataFrame) and table.index.names[0] is not None and not set(keys) & set(labels_of(table)):
        table = table.reset_index()
    return table


def _source_of(data: Any, options: dict[str, Any]) -> Any:
    """A pandas index is no column, unless an option names it."""
    kind = kind_of(data)
    if kind == "pandas":
        frame = data.to_frame("items" if data.name is None else data.name) if isinstance(data, pd.Series) else data
        return _from_pandas(frame, options)
    if kind == "polars":
        return _from_polars(data, options)
    if kind == "spark":
        return data.toArrow()
    if kind:
        return pa.table({"items": data}) if isinstance(data, pa.Array | pa.ChunkedArray) else data
    # A matrix could be one-hot, and has no names for its columns.
    if getattr(data, "ndim", 1) != 1 or not is_list(data):
        raise TypeError(
            f"The data must be a path, a list of baskets, a data frame or an Arrow stream, not {type(data).__name__}."
        )
    return _from_baskets(list(data), options)


def _flags_as_lists(stream: Stream, options: dict[str, Any]) -> Stream:
    def lists_of(batch: pa.RecordBatch) -> Any:
        flags = (pd.Series(column.fill_null(False).to_numpy(False), copy=False) for column in batch.columns)
        return _as_lists(batch.schema.names, flags, len(batch), options)

    if set(stream.schema.types) != {pa.bool_()}:
        return stream
    if (empty := lists_of(pa.RecordBatch.from_pylist([], stream.schema))) is None:
        return stream
    return Stream(empty.schema, (each for batch in evened(stream).batches for each in lists_of(batch).to_batches()))


@contextlib.contextmanager
def stream_of(data: Any, options: dict[str, Any], called: str) -> Iterator[Stream]:
    """The columns in use of any table or list of baskets."""
    with opened(_source_of(data, options), lambda names: columns_in_use(names, options), called) as stream:
        if IN_ORDER not in options:
            yield _flags_as_lists(stream, options)
        else:
            times = [columns_meant(given, stream.schema.names) for given in names_in(options, "time")]
            yield event_rows(with_readable_times(stream, set().union(*times)), options)


def to_arrow(data: Any, options: dict[str, Any], called: str = "the data") -> pa.Table:
    """For what the engine holds in memory too."""
    with stream_of(data, options, called) as (schema, batches):
        return pa.Table.from_batches(batches, schema)
