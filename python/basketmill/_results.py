"""The engine's tables, in which items and keys are text, as the caller's kind of table with the caller's types."""

import contextlib
import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._inputs import is_url, labels_of, names_in

ITEM_COLUMNS = {"items", "events", "antecedent", "consequent", "item"}
# With any of these, the items of the result are not the cells of the input.
RESPELL = ["names", "hierarchy", "categorical", "tokenize"]
CELL_TYPES = {"text": pa.string(), "items": pa.list_(pa.string()), "integer": pa.int64(), "double": pa.float64()}


def schema_of(path: str, copy_footer: Callable[[str], Path]) -> pa.Schema:
    """Of a Parquet or Arrow file. The items of any other are text."""
    # A signed link goes on after the file's name.
    suffix = Path(path.partition("?")[0] if is_url(path) else path).suffix
    if suffix in (".arrow", ".feather", ".parquet", ".pq"):
        local = str(copy_footer(path)) if is_url(path) else path
        with contextlib.suppress(OSError, pa.ArrowException):
            if suffix in (".arrow", ".feather"):
                return pa.ipc.open_file(local).schema
            from pyarrow.parquet import ParquetDataset

            return ParquetDataset(local).schema
    return pa.schema([])


def type_at(fields: Any, path: str) -> pa.DataType | None:
    """The type of the single values under a column's name, or under a path such as `lines.sku`."""
    for field in sorted(fields, key=lambda field: field.name != path):
        found = field.type
        while hasattr(found, "value_type"):
            found = found.value_type
        if path.strip().lower() == field.name.strip().lower():
            return found
        if path.lower().startswith(f"{field.name.lower()}.") and pa.types.is_struct(found):
            return type_at(found, path[len(field.name) + 1 :])
    return None


def item_type(data: Any, schema: pa.Schema, options: dict[str, Any]) -> pa.DataType | None:
    """The type of the items, if they are numbers."""
    lists = [] if options.get("one_hot") else [field.name for field in schema if hasattr(field.type, "value_field")]
    named = names_in(options, "items") or lists
    left_out = names_in(options, "ignore", "weight", "by")
    others = (type_at([field], field.name) for field in schema if field.name not in left_out)
    types = {type_at(schema, name) for name in named} or set(others)
    if any(options.get(name, False) is not False for name in RESPELL):
        return None
    if not named and not options.get("header"):
        # Under numbered columns, flags and numbers both give items that are numbers.
        are_numbered = isinstance(data, pd.DataFrame) and pd.Index(set(labels_of(data)) - {""}).dtype.kind in "iu"
        return pa.int64() if are_numbered and all(_is_number(each) or each == pa.bool_() for each in types) else None
    return None if not all(map(_is_number, types)) else types.pop() if len(types) == 1 else pa.int64()


def _is_number(kind: pa.DataType | None) -> bool:
    return kind is not None and (pa.types.is_integer(kind) or pa.types.is_floating(kind))


def _holding(shape: pa.DataType, item: pa.DataType) -> pa.DataType:
    return pa.list_(_holding(shape.value_type, item)) if hasattr(shape, "value_field") else item


def _as_type(column: pa.ChunkedArray, wanted: pa.DataType | None) -> pa.ChunkedArray:
    """It stays text if that would change an item, as from the alias 007."""
    if isinstance(wanted, pa.TimestampType | pa.DurationType):
        return column.cast(pa.int64() if pa.types.is_duration(wanted) else pa.timestamp(wanted.unit)).cast(wanted)
    # pandas stores whole numbers as floats when some are missing.
    for each in [] if wanted is None else [pa.int64(), wanted] if pa.types.is_floating(wanted) else [wanted]:
        with contextlib.suppress(pa.ArrowException):
            cast = column.cast(_holding(column.type, each))
            if not pa.types.is_integer(each) or cast.cast(column.type).equals(column):
                return cast
    return column


def read_result(path: Path) -> pa.Table:
    return pa.ipc.open_stream(pa.py_buffer(path.read_bytes())).read_all()


def result_of_cells(columns: list[tuple[str, str, list[Any]]]) -> pa.Table:
    """From JSON, in which numbers are text."""
    return pa.table({name: pa.array(cells).cast(CELL_TYPES[kind]) for name, kind, cells in columns})


def with_types(table: pa.Table, items: Any, keys: dict[str, pa.DataType | None], own: list[str]) -> pa.Table:
    """Only the `keys` and the user's `own` columns are not put in snake case."""
    names, columns = [], []
    for name, column in zip(table.column_names, table.columns, strict=True):
        is_key, base = name.lower() in keys, re.sub(r"_\d+$", "", name)
        if base == "item" and not is_key:
            column = pc.if_else(pc.equal(column, ""), None, column)
        names.append(name if is_key or name in own else re.sub("[A-Z]", lambda letter: f"_{letter[0].lower()}", name))
        columns.append(_as_type(column, keys[name.lower()] if is_key else items if base in ITEM_COLUMNS else None))
    return pa.table(columns, names)


def _tuples(column: pa.ChunkedArray) -> Any:
    """Unlike the arrays that pandas would get, tuples can be compared, grouped and joined on."""
    tuples: list[tuple[Any, ...]] = []
    for chunk in column.chunks:
        are_events = hasattr(chunk.values.type, "value_field")
        inner = _tuples(pa.chunked_array([chunk.values])) if are_events else chunk.values.to_numpy(zero_copy_only=False)
        items = tuple(inner.tolist())
        tuples += [items[start:end] for start, end in pairwise(chunk.offsets.to_numpy().tolist())]
    return np.fromiter(tuples, object, len(tuples))


def _values(column: pa.ChunkedArray) -> Any:
    """An array, since pandas takes longer to make and align series than the engine takes for a small question."""
    if hasattr(column.type, "value_field"):
        return _tuples(column)
    if _is_number(column.type) and not column.null_count:
        return column.to_numpy()
    return column.to_pandas(types_mapper=lambda kind: _nullable(kind) if column.null_count else None).array


def _nullable(kind: pa.DataType) -> Any:
    return pd.api.types.pandas_dtype(str(kind).title().replace("Ui", "UI")) if pa.types.is_integer(kind) else None


def as_kind(table: pa.Table, kind: str | None) -> Any:
    if kind == "arrow":
        return table
    if kind == "polars":
        import polars

        return polars.from_arrow(table)
    return pd.DataFrame({name: _values(table[name]) for name in table.column_names})
