"""Deals a DataFrame's rows into partitions that are equal and mixed, whatever its own were.

Rows travel in parcels of Arrow, which cost Spark next to nothing to shuffle and to cache.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyspark import TaskContext
from pyspark.sql import DataFrame

WINDOW_BYTES = 16 << 20
PARCELS = pa.schema({"label": pa.int32(), "rows": pa.binary(), "digest": pa.binary()})

Batches = Iterator[pa.RecordBatch]


def windows(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    held, size = [], 0
    for batch in filter(len, batches):
        held.append(batch)
        size += batch.nbytes
        if size >= WINDOW_BYTES:
            yield pa.Table.from_batches(held).combine_chunks()
            held, size = [], 0
    if held:
        yield pa.Table.from_batches(held).combine_chunks()


def map_rows(frame: DataFrame, function: Callable[[Batches], Batches], schema: Any) -> DataFrame:
    """As `mapInArrow`, which cannot take a column with a dot in its name."""
    names = frame.columns

    def with_names(batches: Batches) -> Batches:
        return function(pa.record_batch(batch.columns, names) for batch in batches)

    return frame.toDF(*map(str, range(len(names)))).mapInArrow(with_names, schema)


def packed(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    return bytes(sink.getvalue())


def unpacked(parcels: pa.Array) -> Iterator[pa.RecordBatch]:
    for parcel in parcels.drop_null():
        yield from pa.ipc.open_stream(parcel.as_buffer())


def _labels(parts: int) -> Any:
    """For each partition, a number that Spark's hash, Murmur3 with the seed 42, sends there. Others would collide."""

    def rotated(words: Any, bits: int) -> Any:
        return words << bits | words >> 32 - bits

    words = rotated(np.arange(32 * parts, dtype=np.uint32) * 0xCC9E2D51, 15) * 0x1B873593
    words = (rotated(words ^ 42, 13) * 5 + 0xE6546B64) ^ 4
    for shift, factor in [(16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)]:
        words = (words ^ words >> shift) * factor
    return np.unique(words.view(np.int32) % parts, return_index=True)[1]


def _hashes(keys: pa.Array) -> Any:
    """Keys that the engine cleans into one, as "7" and "7 ", get one hash. So do a few others, which does no harm."""
    if pa.types.is_integer(keys.type):
        return pd.util.hash_array(keys.fill_null(0).to_numpy())
    coded = keys.dictionary_encode(null_encoding="encode")
    texts = coded.dictionary
    if not pa.types.is_binary(texts.type) and not pa.types.is_large_binary(texts.type):
        texts = pc.replace_substring_regex(pc.utf8_normalize(texts.cast(pa.string()), "NFD"), r"[^\pL\pN]", "")
    plain = texts.fill_null("").to_numpy(zero_copy_only=False)
    return pd.util.hash_array(plain, categorize=False)[coded.indices.to_numpy()]


def _places(window: pa.Table, keys: list[tuple[str, ...]], parts: int, random: np.random.Generator) -> Any:
    """By chance and not in turn, since rows may come in turns themselves, as from two shops."""
    if not keys:
        return (random.permutation(len(window)) + random.integers(parts)) % parts
    cells = (reduce(pc.struct_field, fields, window[name]).combine_chunks() for name, *fields in keys)
    return reduce(lambda first, second: pd.util.hash_array(first) + second, map(_hashes, cells)) % parts


def _deal(keys: list[tuple[str, ...]], parts: int, batches: Batches) -> Iterator[pa.RecordBatch]:
    """Last of all, every partition is sent a digest of what all were sent."""
    context = TaskContext.get()
    assert context
    labels, sender = _labels(parts), context.partitionId()
    random, digest = np.random.default_rng(sender), hashlib.sha256(str(sender).encode())
    for window in windows(batches):
        places = _places(window, keys, parts, random).astype(np.min_scalar_type(parts))
        ordered, sizes = window.take(places.argsort(kind="stable")), np.bincount(places, minlength=parts)
        parcels = [packed(ordered[start:end]) for start, end in pairwise([0, *sizes[sizes > 0].cumsum()])]
        for parcel in parcels:
            digest.update(parcel)
        yield pa.record_batch([labels[sizes > 0], parcels, [None] * len(parcels)], schema=PARCELS)
    yield pa.record_batch([labels, [None] * parts, [digest.digest()[:8]] * parts], schema=PARCELS)


def dealt(frame: DataFrame, keys: list[tuple[str, ...]], parts: int) -> DataFrame:
    """The rows of one key come together. Each partition is to be read as a `Hand`."""
    parcels = map_rows(frame, partial(_deal, keys, parts), "label int, rows binary, digest binary")
    return parcels.repartition(parts, "label")


class Hand:
    """The rows that one partition was dealt."""

    def __init__(self, parcels: Batches) -> None:
        self._parcels = parcels
        self._digests: set[bytes] = set()

    def __iter__(self) -> Iterator[pa.RecordBatch]:
        for batch in self._parcels:
            self._digests.update(batch["digest"].drop_null().to_pylist())
            yield from unpacked(batch["rows"])

    @property
    def stamp(self) -> int | None:
        """Once they are read. Hands with one stamp are of one deal, so each row is in just one of them.

        A sender that is run again may deal otherwise, if its rows or only their order are not deterministic.
        A partition that nothing was sent to has none.
        """
        if not self._digests:
            return None
        return int.from_bytes(hashlib.sha256(b"".join(sorted(self._digests))).digest()[:8], signed=True)
