"""A result on its way back to the engine's writers, which know six types of column."""

from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._inputs import IN_ORDER, kind_of, to_arrow, to_json
from ._node import UsageError
from ._saving import save

MOST_EXACT = 2**53


def _text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Spelled as the engine reads such a cell."""
    if pa.types.is_timestamp(column.type) or pa.types.is_duration(column.type) or pa.types.is_nested(column.type):
        column = pa.chunked_array([[None if cell is None else str(to_json(cell)) for cell in column.to_pylist()]])
    return column.cast(pa.large_string()).fill_null("")


def _fits_a_double(number: Decimal) -> bool:
    return Decimal(repr(float(number))) == number


def _events(name: str, column: pa.ChunkedArray) -> pa.ChunkedArray:
    events = pc.list_flatten(column)
    sizes = (pc.min(pc.list_value_length(lists)).as_py() for lists in (column, events))
    if column.null_count or pc.list_flatten(events).null_count or 0 in sizes:
        raise UsageError(f"The column {name} has a pattern, an event or an item that is empty. Drop its row.")
    return column.cast(pa.large_list(pa.large_list(pa.large_string())))


def _typed(name: str, column: pa.ChunkedArray, is_text: bool) -> tuple[str, pa.ChunkedArray]:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    kind = column.type
    if hasattr(kind, "value_field"):
        if pc.list_flatten(column).null_count:
            raise UsageError(f"The column {name} has an item that is missing. Drop it, or give it a name.")
        if hasattr(kind.value_type, "value_field"):
            return "events", _events(name, column)
        return "items", column.cast(pa.large_list(pa.large_string())).fill_null([])
    if pa.types.is_boolean(kind) and not is_text and not column.null_count:
        return "boolean", column
    if pa.types.is_floating(kind) and not is_text:
        return "double", column.cast(pa.float64())
    if pa.types.is_decimal(kind) and not is_text and all(map(_fits_a_double, column.drop_null().unique().to_pylist())):
        # Through text, since Arrow's own cast can miss the nearest double.
        return "double", column.cast(pa.string()).cast(pa.float64())
    if pa.types.is_integer(kind) and not is_text:
        least, most = (bound or 0 for bound in pc.min_max(column).as_py().values())
        if max(-least, most) <= MOST_EXACT:
            return "double" if least < 0 or column.null_count else "integer", column.cast(pa.float64())
    return "text", _text(column)


def _command_of(names: list[str], lists: set[str]) -> tuple[str, list[str]]:
    """Whose result it is, and which columns the command has as text: the keys and the item."""
    # Further right, an item or a rank is a column of the user's own.
    if "item" in names and "antecedent" not in (before := names[: names.index("item")]):
        return "recommend", [*before[: before.index("rank") if "rank" in before else 0], "item"]
    if {"antecedent", "consequent"} <= lists:
        return "rules", []
    if "items" in lists:
        return ("mine", []) if {"count", "support"} & set(names) else ("baskets", names[: names.index("items")])
    return "evaluate" if "hit_rate" in names else "other", []


def _about_events(frame: Any) -> dict[str, Any]:
    """The tuples within a result of sequences are events, and stay in their cells."""
    has_events = isinstance(frame, pd.DataFrame) and {"events", "antecedent"} & set(frame.columns)
    return {IN_ORDER: True, "sequence": []} if has_events else {}


def send_frame(frame: Any, folder: Path) -> dict[str, Any]:
    if not kind_of(frame):
        raise TypeError(f"The first argument must be a data frame, not {type(frame).__name__}.")
    if isinstance(frame, pd.DataFrame | pd.Series):
        # After a groupby, the index is what the rows are about.
        levels = [name for name in frame.index.names if name is not None and name not in getattr(frame, "columns", [])]
        frame = frame.reset_index(levels) if levels else frame
    table = to_arrow(frame, {"header": True, **_about_events(frame)}, "the frame")
    if not (names := table.column_names):
        raise UsageError("The frame has no columns to write.")
    # Without rows, pandas no longer knows that a column held lists.
    sets = {"items", "antecedent", "consequent"}
    columns = [
        pa.chunked_array([], pa.list_(pa.string())) if name in sets and len(table) == 0 else column
        for name, column in zip(names, table.columns, strict=True)
    ]
    lists = {name for name, column in zip(names, columns, strict=True) if hasattr(column.type, "value_field")}
    command, texts = _command_of(names, lists)
    typed = [_typed(name, each, name in texts and name != "row") for name, each in zip(names, columns, strict=True)]
    path = save(pa.table([column for _, column in typed], names), folder / "the frame")
    types = [kind for kind, _ in typed]
    return {"table": str(path), "types": types, "command": "sequences" if "events" in types else command}
