"""What an executor's engine does with a partition."""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._calls import Call, calling
from .._engine import Hooks
from .._node import UsageError
from .._saving import save
from .dealing import Batches, Hand, packed, unpacked, windows
from .question import Shipped

# A partition as it is cached: a row of notes, rows of items with counts, and parcels of baskets. All have its stamp.
STORED = {"stamp": pa.int64(), "notes": pa.string(), "item": pa.string(), "count": pa.int64(), "baskets": pa.binary()}
STORED_IN_SPARK = "stamp long, notes string, item string, count long, baskets binary"
FOUND_IN_SPARK = "items array<int>, count long, baskets long"
COUNTED_IN_SPARK = "place int, count long"
ITEMSETS = pa.list_(pa.int32())
# In place of an item or a place, so that they pass through the sums. An error would have Spark try the task again.
CHANGED, CROWDED = -1, -2
SILENT: Hooks = {"warning": lambda _: None}


def received(call: Call, value: Any) -> Any:
    if not isinstance(value, Shipped):
        return value
    path = call.folder / os.urandom(4).hex() / value.name
    path.parent.mkdir()
    path.write_bytes(value.content)
    return path


@contextlib.contextmanager
def task_call(options: dict[str, Any]) -> Iterator[Call]:
    """Its files go where Spark's own do. Its warnings are in its summary, and nobody would read them in a log."""
    disk = os.environ.get("SPARK_LOCAL_DIRS", "").split(",")[0]
    with calling({**options, "work_dir": disk if os.path.isdir(disk) else None}, SILENT) as call:
        call.engine.post("lend")
        call.options = {name: received(call, value) for name, value in call.options.items()}
        yield call


def as_stream(batches: Iterable[pa.RecordBatch], schema: pa.Schema) -> pa.RecordBatchReader | pa.Table:
    """`schema` is for want of any batch."""
    first = next(rest := iter(batches), None)
    if first is None:
        return schema.empty_table()
    return pa.RecordBatchReader.from_batches(first.schema, chain([first], rest))


def results(call: Call) -> Iterator[pa.RecordBatch]:
    with pa.OSFile(str(call.folder / "result")) as file:
        yield from pa.ipc.open_stream(file)


def _stored(stamp: int, **columns: Any) -> pa.RecordBatch:
    rows = len(next(iter(columns.values())))
    columns["stamp"] = np.full(rows, stamp)
    return pa.record_batch([columns.get(name, pa.nulls(rows, STORED[name])) for name in STORED], pa.schema(STORED))


def read(schema: pa.Schema, options: dict[str, Any], parcels: Batches) -> Iterator[pa.RecordBatch]:
    """Groups and cleans the rows, so that no later pass has to."""
    hand, longest, size = Hand(parcels), 0, 0
    with task_call(options) as call:
        sent, _ = call.send_data(as_stream(hand, schema), call.options)
        if (stamp := hand.stamp) is None:
            return
        try:
            about = call.ask("baskets", input=sent)
        except UsageError as error:
            # With its own stamp, a partition that fails when it is computed again would pass for an empty one.
            yield _stored(~stamp, notes=[json.dumps({"error": str(error)})])
            return
        for window in windows(batch.select([batch.num_columns - 1]) for batch in results(call)):
            [lists] = window[0].chunks
            items, lengths = lists.flatten().dictionary_encode(), lists.value_lengths().to_numpy()
            baskets = pa.ListArray.from_arrays(np.append(0, lengths.cumsum()), items)
            longest, size = max(longest, int(lengths.max())), size + baskets.nbytes
            yield _stored(stamp, baskets=[packed(pa.table({"items": baskets}))])
            if len(items) > 0:
                yield _stored(stamp, item=items.dictionary, count=np.bincount(items.indices))
    notes = {name: about[name] for name in ["baskets", "skipped_rows", "warnings", "assumed"]}
    yield _stored(stamp, notes=[json.dumps({**notes, "longest": longest, "bytes": size})])


@dataclass(frozen=True)
class Pass:
    """One pass over the stored baskets, in which an item goes by its place in `items`, and all others are left out."""

    stamp: int
    items: pa.Array
    running: dict[str, Any]

    def _send(self, call: Call, stored: Batches) -> int | None:
        """Returns the number of the baskets, or None if they are not those that the first pass saw."""
        baskets, schema = 0, pa.schema({"items": pa.list_(pa.dictionary(pa.int32(), pa.string()))})
        with pa.ipc.new_stream(str(call.folder / "the data"), schema) as file:
            for batch in stored:
                if (batch["stamp"].to_numpy() != self.stamp).any():
                    return None
                for [lists] in (each.columns for each in unpacked(batch["baskets"])):
                    places = pc.index_in(lists.values.dictionary, self.items).cast(pa.string()).fill_null("")
                    items = pa.DictionaryArray.from_arrays(lists.values.indices, places, safe=False)
                    file.write_batch(pa.record_batch([pa.ListArray.from_arrays(lists.offsets, items)], schema))
                    baskets += len(lists)
        return baskets

    def mine(self, options: dict[str, Any], min_count: int, total: int, stored: Batches) -> Iterator[pa.RecordBatch]:
        """Round one of SON: a partition with n of the N baskets is mined at ⌈min_count * n / N⌉."""

        def found(items: Any, counts: Any) -> pa.RecordBatch:
            columns = [items.cast(ITEMSETS), pa.array(counts, pa.int64()), np.full(len(counts), baskets or 0)]
            return pa.record_batch(columns, ["items", "count", "baskets"])

        with task_call({**options, **self.running, "items": "items", "sort": False}) as call:
            if (baskets := self._send(call, stored)) is None:
                yield found(pa.array([[CHANGED]]), [0])
            if not baskets:
                return
            call.options["min_count"] = -(-min_count * baskets // total)
            try:
                call.ask("mine", input=call.folder / "the data")
            except UsageError as error:
                if error._code != "TOO_MANY":
                    raise
                yield found(pa.array([[CROWDED]]), [0])
                return
            yield from (found(batch["items"], batch["count"].to_numpy()) for batch in results(call))

    def count(self, itemsets: pa.Array, stored: Batches) -> Iterator[pa.RecordBatch]:
        """Round two. It gives the places of the itemsets that any basket has."""
        with task_call({**self.running, "items": "items"}) as call:
            places, counts = np.array([CHANGED]), np.array([0])
            if self._send(call, stored) is not None:
                call.options["itemsets"] = save(pa.table({"items": itemsets}), call.folder / "the itemsets")
                call.ask("count", input=call.folder / "the data")
                counts = np.concatenate([batch["count"].to_numpy() for batch in results(call)])
                places, counts = np.flatnonzero(counts), counts[counts > 0]
            yield pa.record_batch([places.astype(np.int32), counts.astype(np.int64)], ["place", "count"])
