"""Sequences that are lists of events, as Spark's PrefixSpan takes them, become a row for each event."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._saving import evened
from ._streams import Stream

KEY = "its row"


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
    """Any other table stays as it is. For this kind, the options are changed to those that read its rows."""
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
