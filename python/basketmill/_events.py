"""What a table of sequences may hold and the engine does not read: durations, times of day, and lists of events."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._saving import evened
from ._streams import Stream

KEY = "its row"


def _readable(column: pa.Array) -> pa.Array:
    """The engine would take their ticks for numbers. A duration goes as the moment so long after 1970."""
    if pa.types.is_duration(column.type):
        return column.view(pa.timestamp(column.type.unit))
    return column.cast(pa.string()) if pa.types.is_time(column.type) else column


def with_readable_times(stream: Stream, names: set[str]) -> Stream:
    def converted(batch: pa.RecordBatch) -> pa.RecordBatch:
        own = batch.schema.names
        return pa.record_batch([_readable(batch[name]) if name in names else batch[name] for name in own], own)

    if not any(pa.types.is_duration(kind) or pa.types.is_time(kind) for kind in stream.schema.types):
        return stream
    return Stream(converted(pa.RecordBatch.from_pylist([], stream.schema)).schema, map(converted, stream.batches))


def _holds_events(field: pa.Field) -> bool:
    return hasattr(field.type, "value_field") and hasattr(field.type.value_type, "value_field")


def _exploded(batch: pa.RecordBatch, name: str, first_row: int) -> pa.RecordBatch:
    sizes = pc.list_value_length(batch[name]).fill_null(0).to_numpy()
    # A sequence without events keeps a row, so that it counts.
    rows = np.repeat(np.arange(len(batch)), np.maximum(sizes, 1))
    is_filled = sizes[rows] > 0
    events = pc.list_flatten(batch[name]).take(pa.array(is_filled.cumsum() - 1, mask=~is_filled))
    columns = [events if own == name else batch[own].take(rows) for own in batch.schema.names]
    return pa.record_batch([*columns, pa.array(first_row + rows)], [*batch.schema.names, KEY])


def event_rows(stream: Stream, options: dict[str, Any]) -> Stream:
    """Lists of lists, as Spark's PrefixSpan takes them, become a row for each event, and the options say so."""
    nested = [field.name for field in stream.schema if _holds_events(field)]
    if len(nested) != 1 or "sequence" in options or options.get("items", nested[0]) not in (nested[0], nested):
        return stream
    options |= {"sequence": KEY, "items": nested[0]}
    # Arrow cannot take rows from views, and these batches have none.
    stream = evened(stream)

    def batches() -> Iterator[pa.RecordBatch]:
        rows = 0
        for batch in stream.batches:
            yield _exploded(batch, nested[0], rows)
            rows += len(batch)

    return Stream(_exploded(pa.RecordBatch.from_pylist([], stream.schema), nested[0], 0).schema, batches())
