"""SON on Spark itself: the counts that the driver's engine needs. src/python/needs.ts is the other end."""

from __future__ import annotations

import json
import re
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .._node import UsageError
from . import tasks
from .dealing import dealt
from .question import Question

# Below this count in a partition, chance alone makes candidates.
LEAST_LOCAL_COUNT = 10
# With more itemsets than this in one, it pays to merge partitions.
MOST_LOCAL_ITEMSETS = 1_000_000
LARGEST_MERGED_BYTES = 1 << 30
# The itemsets to count travel inside the task's function, and Spark Connect limits the size of a message.
MOST_ITEMS_A_PASS = 4_000_000
# More counts than this are added up by Spark, at the cost of a further stage.
MOST_COLLECTED_COUNTS = 1_000_000


class Changed(Exception):
    """A partition was lost and computed again, and is not what it was. No count so far can be trusted."""


def _placed(remark: str, times: int, partitions: int) -> str:
    if partitions == 1 or (times == partitions and not re.search(r"\d", remark)):
        return remark
    others = f", and alike in {times - 1} more" if times > 1 else ""
    return f"In one of {partitions} partitions{others}: {remark}"


def _merged(remarks: list[list[str]]) -> list[str]:
    """One of each kind. Its numbers are a single partition's."""
    kinds: dict[str, list[str]] = {}
    for remark in (remark for each in remarks for remark in each):
        kinds.setdefault(re.sub(r'\d[\d,]* \w+|".*?"', "", remark), []).append(remark)
    return [_placed(alike[0], len(alike), len(remarks)) for alike in kinds.values()]


class Miner:
    """Its baskets are cached from `read` until the end of its `with`."""

    _stored: DataFrame | None = None

    def __init__(self, question: Question) -> None:
        self._question = question

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._stored is not None:
            self._stored.unpersist()

    def supply(self, need: dict[str, Any]) -> Any:
        self._folder = Path(need["folder"])
        return getattr(self, need["name"])(**need["request"])

    def read(self) -> dict[str, Any]:
        question = self._question
        self._partitions = question.partitions()
        hands = dealt(question.frame, question.keys(), self._partitions)
        read = partial(tasks.read, question.empty.schema, question.reading())
        self._stored = hands.mapInArrow(read, tasks.STORED_IN_SPARK).persist()
        rows = self._select("stamp", "notes").dropna().collect()
        notes = [json.loads(row["notes"]) for row in rows]
        if errors := [each["error"] for each in notes if "error" in each]:
            raise UsageError(f"{errors[0]} Rows are counted within a partition of the DataFrame's rows, mixed anew.")
        stamps = {row["stamp"] for row in rows}
        if len(stamps) > 1:
            raise Changed
        self._stamp = stamps.pop() if stamps else 0
        self._baskets, self._bytes, skipped = (
            sum(each[name] for each in notes) for name in ["baskets", "bytes", "skipped_rows"]
        )
        # The driver's engine says how many rows were skipped in all.
        warnings = [[text for text in each["warnings"] if not text.startswith("Skipped ")] for each in notes]
        return {
            "baskets": self._baskets,
            "skippedRows": skipped,
            "hasPairs": any(each["longest"] > 1 for each in notes),
            "warnings": _merged(warnings),
            "assumed": _merged([each["assumed"] for each in notes]),
        }

    def items(self, min_count: int, among: list[str | None] | None = None) -> list[tuple[str, int]]:
        counted = self._select("stamp", "item", "count")
        is_changed = F.col("stamp") != self._stamp
        if among is not None:
            listed = pa.table({"wanted": pc.unique(pa.array(among, pa.string()))})
            wanted = counted.sparkSession.createDataFrame(listed, "wanted string")
            counted = counted.join(F.broadcast(wanted), F.col("item") == F.col("wanted"), "left")
            counted = counted.where(F.col("wanted").isNotNull() | is_changed)
        counted = counted.select(
            is_changed.alias("is_changed"), F.when(~is_changed, F.col("item")).alias("item"), "count"
        )
        is_wanted = F.col("is_changed") | (F.col("count") >= min_count)
        found = self._summed(counted, ["is_changed", "item"], ["count"]).where(is_wanted).toArrow()
        if pc.any(found["is_changed"]).as_py():
            raise Changed
        return list(zip(found["item"].to_pylist(), found["count"].to_pylist(), strict=True))

    def mine(
        self, items: list[str], required: list[int], min_count: int, max_size: int, target: str, most: int
    ) -> dict[str, Any]:
        """Partitions are merged if their threshold would be low, and further if they still find too much."""
        fewest = min(self._partitions, 1 + self._bytes // LARGEST_MERGED_BYTES)
        first = max(fewest, min(self._partitions, min_count // LEAST_LOCAL_COUNT))
        for parts in sorted({first, fewest}, reverse=True):
            # One partition sees all supersets, so its search can prune.
            is_condensed = parts == 1 and target != "all"
            options = {
                "containing": required or None,
                "max_size": min(max_size, len(items)),
                "max_results": most if parts == fewest else min(most, MOST_LOCAL_ITEMSETS),
                **({target: True} if is_condensed else {}),
            }
            if (candidates := self._candidates(items, options, min_count, parts, most)) is not None:
                self._keep_frequent(items, candidates, min_count)
                return {"partitions": parts, "candidates": len(candidates), "condensed": is_condensed}
        return {"partitions": fewest}

    def count(self, items: list[str]) -> None:
        offsets, places = (np.fromfile(self._folder / name, np.int32) for name in ["offsets", "items"])
        self._write(counts=self._counts(items, pa.ListArray.from_arrays(offsets, places)))

    def _select(self, *columns: str) -> DataFrame:
        assert self._stored is not None
        return self._stored.select(*columns)

    def _summed(self, frame: DataFrame, keys: list[str], columns: list[str]) -> DataFrame:
        """A key seldom comes twice in a partition, and Spark's usual 200 reducers cost more than a small pass."""
        grouped = frame.repartition(self._partitions, *keys).groupBy(*keys)
        return grouped.agg(*(F.sum(name).alias(name) for name in columns))

    def _pass(self, items: list[str]) -> tasks.Pass:
        return tasks.Pass(self._stamp, pa.array(items, pa.string()), self._question.running())

    def _write(self, **arrays: Any) -> None:
        for name, values in arrays.items():
            np.asarray(values, np.uint32).tofile(self._folder / name)

    def _candidates(
        self, items: list[str], options: dict[str, Any], min_count: int, parts: int, most: int
    ) -> pa.Table | None:
        """With their counts in the partitions that found them, and the baskets of those. None if they are too many."""
        mine = partial(self._pass(items).mine, options, min_count, self._baskets)
        found = self._select("stamp", "baskets").coalesce(parts).mapInArrow(mine, tasks.FOUND_IN_SPARK)
        found = found.withColumn("items", F.array_sort("items"))
        if parts > 1:
            found = self._summed(found, ["items"], ["count", "baskets"])
        candidates = (found.limit(most + 1) if parts * options["max_results"] > most else found).toArrow()
        signals = pc.list_flatten(candidates["items"]).to_numpy()
        if (signals == tasks.CHANGED).any():
            raise Changed
        return None if len(candidates) > most or (signals == tasks.CROWDED).any() else candidates

    def _keep_frequent(self, items: list[str], candidates: pa.Table, min_count: int) -> None:
        """A candidate that every partition found has its count already."""
        itemsets, counts = candidates["items"].combine_chunks(), candidates["count"].to_numpy().copy()
        is_open = candidates["baskets"].to_numpy() < self._baskets
        counts[is_open] = self._counts(items, itemsets.filter(is_open))
        frequent = itemsets.filter(counts >= min_count)
        offsets = np.append(0, frequent.value_lengths().to_numpy().cumsum())
        self._write(offsets=offsets, items=frequent.flatten(), counts=counts[counts >= min_count])

    def _counts(self, items: list[str], itemsets: pa.Array) -> Any:
        totals = np.zeros(len(itemsets), np.int64)
        step = max(1, len(itemsets) * MOST_ITEMS_A_PASS // (len(itemsets) + len(itemsets.values) + 1))
        for start in range(0, len(itemsets), step):
            # A slice would be pickled with all that it is cut from.
            some = pa.concat_arrays([itemsets[start : start + step]])
            count = partial(self._pass(items).count, some)
            counted = self._select("stamp", "baskets").mapInArrow(count, tasks.COUNTED_IN_SPARK)
            if self._partitions * len(some) > MOST_COLLECTED_COUNTS:
                counted = self._summed(counted, ["place"], ["count"])
            places, counts = (each.to_numpy() for each in counted.toArrow().columns)
            if (places == tasks.CHANGED).any():
                raise Changed
            np.add.at(totals, start + places, counts)
        return totals
