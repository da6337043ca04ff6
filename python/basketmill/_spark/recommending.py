"""Recommendations grow with the baskets, so they stay in Spark, which computes them when they are used."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import from_arrow_schema

from .._calls import summaries, table_of, with_summary
from .._node import UsageError
from .._notices import warn
from .._results import type_at, with_types
from .dealing import Batches, Hand, dealt, map_rows
from .question import Question, column
from .tasks import SILENT, as_stream, received, results, task_call

# Of monotonically_increasing_id, below the partition's number.
PLACE_BITS = 33


@dataclass(frozen=True)
class Recommending:
    """An executor's part."""

    rules: Any
    options: dict[str, Any]
    data: pa.Schema
    result: pa.Schema

    def _tables(self, rows: Batches) -> Iterator[pa.Table]:
        with task_call(self.options) as call:
            sent, origin = call.send_data(as_stream(rows, self.data), call.options)
            call.ask("recommend", input=sent, rules=call.send_rules(received(call, self.rules))[0])
            for batch in results(call):
                table = with_types(pa.table(batch), None, origin.keys, [])
                yield table.rename_columns(self.result.names).cast(self.result)

    def for_keys(self, parcels: Batches) -> Iterator[pa.RecordBatch]:
        for table in self._tables(iter(Hand(parcels))):
            yield from table.to_batches()

    def for_rows(self, firsts: Any, batches: Batches) -> Iterator[pa.RecordBatch]:
        """The last column has the rows' ids. `firsts` numbers each partition's first row, and then counts all."""
        numbers = [np.zeros(0, np.int64)]

        def rows() -> Iterator[pa.RecordBatch]:
            for batch in batches:
                parts, places = np.divmod(batch[-1].to_numpy(), 1 << PLACE_BITS)
                numbers.append(firsts.take(parts, mode="clip") + places)
                if (numbers[-1] >= firsts.take(parts + 1, mode="clip")).any():
                    raise UsageError("The DataFrame's rows have moved since they were numbered. Name a key in basket.")
                yield batch.select(range(batch.num_columns - 1))

        for table in self._tables(rows()):
            numbers[:] = [np.concatenate(numbers)] if len(numbers) > 1 else numbers
            yield from table.set_column(0, "row", [numbers[0][table["row"].to_numpy() - 1]]).to_batches()


def _result_schema(question: Question, empty: pa.Table, keys: list[tuple[str, ...]]) -> pa.Schema:
    """It is fixed before any row is known, so items are numbers only if all of the rules' are."""
    types = dict(zip(empty.column_names, empty.schema.types, strict=True))
    for name, path in zip(empty.column_names, keys, strict=False):
        types[name] = type_at(question.empty.schema, ".".join(path))
    item, (left, right) = empty.column_names[max(1, len(keys)) + 1], empty.column_names[-2:]
    if types[item] != pa.string():
        layout = {name: value for name, value in question.options.items() if name in ("basket", "items")}
        counted = table_of("count", question.empty, {**layout, "rules": question.rules}, hooks=SILENT)
        types[left], types[right] = counted["antecedent"].type, counted["consequent"].type
        types[item] = types[right].value_type
    return pa.schema(types)


def _key_order(field: pa.Field) -> list[Column]:
    """As the engine's: digits alone by their length first."""
    key = column(field.name)
    text = key.cast("string")
    if pa.types.is_floating(field.type):
        text = F.when(key % 1 == 0, F.format_string("%.0f", key)).otherwise(text)
    return [F.when(text.rlike("^[0-9]*$"), F.length(text)).asc_nulls_last(), text]


def recommendations(question: Question) -> DataFrame:
    frame = question.frame
    empty = table_of("recommend", question.empty, question.options, question.rules, hooks=SILENT)
    partitions, keys = question.partitions(), question.keys()
    schema = _result_schema(question, empty, keys)
    options = question.reading("top", "sort_by", "names", "name_column")
    task = Recommending(question.shipped_rules(), options, question.empty.schema, schema)
    in_spark = from_arrow_schema(schema)
    if keys:
        *fields, rank = list(schema)[: len(keys) + 1]
        result = dealt(frame, keys, partitions).mapInArrow(task.for_keys, in_spark)
        result = result.orderBy(*(each for field in fields for each in _key_order(field)), column(rank.name))
    else:
        # Reading the same columns keeps the plan, and so its partitions, as alike as can be.
        sized = frame.select(
            F.spark_partition_id().alias("part"),
            F.length(F.to_json(F.struct("*"))).alias("row"),
        )
        rows = {part: rows for part, rows, _ in sized.groupBy("part").agg(F.count("*"), F.max("row")).collect()}
        firsts = np.cumsum([0, *(rows.get(part, 0) for part in range(max(rows, default=0) + 1))])
        numbered = frame.select("*", F.monotonically_increasing_id())
        result = map_rows(numbered, partial(task.for_rows, firsts), in_spark)
    about = summaries[id(empty)]
    warnings = [text for text in about["warnings"] if text.startswith("There are no rules")]
    for text in warnings:
        warn(text)
    with_summary(result, {"rules": about["rules"], "warnings": warnings})
    return result
