"""Batches of any size as a file for the engine. Only a few of them are in memory at a time."""

import contextlib
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._streams import Stream

BATCH_ROWS = 1 << 18
BATCH_BYTES = 1 << 25
# Shorter batches are joined, but no more of them than this at a time, since each has a cost of its own.
LEAST_ROWS = 1 << 16
MOST_JOINED = 1 << 12
MOST_THREADS = 8
SAMPLED_ROWS = 1 << 10
# How often values must come again for their hashing to pay.
LEAST_REPEATS = {pa.string().id: 2, pa.large_string().id: 2, pa.int32().id: 8, pa.int64().id: 8}
WITHOUT_VIEWS = {"string_view": pa.large_string(), "binary_view": pa.large_binary()}


def _without_views(field: pa.Field) -> pa.Field:
    """A slice of views would be stored with the text of the whole."""
    kind = field.type
    inner = [_without_views(kind.field(place)) for place in range(kind.num_fields)]
    if all(each == kind.field(place) for place, each in enumerate(inner)):
        return field.with_type(WITHOUT_VIEWS.get(str(kind), kind))
    if pa.types.is_map(kind):
        return field.with_type(pa.map_(*inner[0].type))
    if isinstance(kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType):
        return field.with_type(pa.large_list(inner[0]))
    return field.with_type(pa.struct(inner)) if pa.types.is_struct(kind) else field


def _size(batch: pa.RecordBatch) -> Any:
    try:
        return batch.nbytes
    except pa.ArrowTypeError:  # Older versions cannot tell it for a dictionary of views.
        return batch.get_total_buffer_size()


def _slices(batch: pa.RecordBatch, rows: int) -> Iterable[pa.RecordBatch]:
    return [batch] if 0 < len(batch) <= rows else (batch.slice(start, rows) for start in range(0, len(batch), rows))


def _joined(batches: list[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    # Their dictionaries may not go into one.
    with contextlib.suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
        batches = pa.Table.from_batches(batches).combine_chunks().to_batches() if len(batches) > 1 else batches
    for batch in batches:
        yield from _slices(batch, max(1, len(batch) * 2 * BATCH_BYTES // (_size(batch) or 1)))


def evened(stream: Stream) -> Stream:
    """In batches that are neither tiny nor huge."""
    schema = pa.schema(map(_without_views, stream.schema))
    has_views = schema != stream.schema

    def batches() -> Iterator[pa.RecordBatch]:
        held, rows, size = [], 0, 0
        for batch in chain.from_iterable(_slices(each, BATCH_ROWS) for each in stream.batches):
            held.append(batch.cast(schema) if has_views else batch)
            rows, size = rows + len(batch), size + _size(held[-1])
            if rows >= LEAST_ROWS or size >= BATCH_BYTES or len(held) >= MOST_JOINED:
                yield from _joined(held)
                held, rows, size = [], 0, 0
        yield from _joined(held)

    return Stream(schema, batches())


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


def save(table: pa.Table | Stream, path: Path) -> Path:
    """Ids that repeat go as a dictionary for each batch, which is smaller and quicker to read."""
    schema, batches = evened(table if isinstance(table, Stream) else Stream(table.schema, table.to_batches()))
    if (first := next(batches, None)) is None:
        first = pa.record_batch([pa.nulls(0, kind) for kind in schema.types], schema.names)
    coded = [_repeats(column) for column in first.columns]

    def pack(batch: pa.RecordBatch) -> pa.RecordBatch:
        columns = [_as_dictionary(each) if coded[place] else each for place, each in enumerate(batch.columns)]
        return pa.record_batch(columns, schema.names)

    first, threads = pack(first), min(pa.cpu_count(), MOST_THREADS)
    packing: deque[Future[pa.RecordBatch]] = deque()
    with ThreadPoolExecutor(threads) as pool, pa.ipc.new_stream(str(path), first.schema) as file:
        file.write_batch(first)
        for batch in batches:
            packing.append(pool.submit(pack, batch))
            if len(packing) > threads:
                file.write_batch(packing.popleft().result())
        for each in packing:
            file.write_batch(each.result())
    return path
