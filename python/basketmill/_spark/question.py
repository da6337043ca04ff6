"""What is asked of a DataFrame, checked, and how large that is."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import (
    ArrayType,
    BinaryType,
    BooleanType,
    IntegerType,
    MapType,
    StringType,
    StructField,
    StructType,
)

from .._calls import SIDE_TABLES
from .._inputs import (
    NAME_COLUMNS,
    columns_in_use,
    columns_meant,
    expanded,
    is_path,
    kind_of,
    listed,
    names_in,
    side_table,
    to_arrow,
)
from .._node import UsageError
from .._options import PrepareOptions

# Sizes are of the columns in use, as Arrow has them.
MOST_COLLECTED_BYTES = 64 << 20
PARTITION_BYTES = 32 << 20
# A shuffle's blocks grow with the square of the partitions, so beyond these the partitions grow first.
MANY_PARTITIONS = 1000
LARGEST_PARTITION_BYTES = 512 << 20
TASK_MEMORY = "512M"

_OWN_SESSION = "It runs on its own session, with that one's settings."
_ALGORITHM = "Its partitions are mined by SON."
_BINS = "The bins would differ between partitions. Make them in Spark, as with pyspark.ml.feature.Bucketizer."
REFUSED = {
    **dict.fromkeys(["master", "spark_conf", "workers", "retries", "task_timeout"], _OWN_SESSION),
    **dict.fromkeys(["algorithm", "local_miner", "keep_partitions", "buckets", "hash_tables"], _ALGORITHM),
    **dict.fromkeys(["sample", "seed", "verify"], "Take a sample with its method sample."),
    **dict.fromkeys(["bins", "cuts"], _BINS),
    **dict.fromkeys(["join", "join_where"], "Use its method join."),
    "by": "Filter it for each group, or write it as Parquet and pass the path.",
    "value": "Write it as Parquet and pass the path.",
    "limit": "Its baskets have no order. Use its method limit or sample.",
}


class Few(Exception):
    """The baskets are so few that it is quicker to collect them."""


@dataclass(frozen=True)
class Shipped:
    """A file of the driver's, on its way to the tasks."""

    name: str
    content: bytes


def _shipped(value: Any) -> Any:
    if not is_path(value) or not os.path.isfile(path := expanded(value)):
        return value
    return Shipped(Path(path).name, Path(path).read_bytes())


def column(*path: str) -> Column:
    """Whatever dots and backticks its names have."""
    return F.col(".".join(f"`{name.replace('`', '``')}`" for name in path))


def _bytes_of(field: StructField) -> Column:
    cell, is_array = column(field.name), isinstance(field.dataType, ArrayType)
    kind = getattr(field.dataType, "elementType", field.dataType)
    values = F.size(cell) if is_array else F.lit(1)
    if isinstance(kind, StringType):
        return F.octet_length(F.array_join(cell, "") if is_array else cell) + 4 * values
    if isinstance(kind, ArrayType | MapType | StructType | BinaryType):
        return F.octet_length(F.to_json(F.struct(cell)))
    return values * (1 if isinstance(kind, BooleanType) else 4 if isinstance(kind, IntegerType) else 8)


def _paths_in(struct: StructType) -> list[tuple[str, ...]]:
    return [
        (field.name, *path)
        for field in struct
        for path in (_paths_in(field.dataType) if isinstance(field.dataType, StructType) else [()])
    ]


def _check(frame: DataFrame, options: dict[str, Any]) -> None:
    if not hasattr(type(frame), "toArrow"):
        raise UsageError("A Spark DataFrame needs pyspark 4.0 or later. Upgrade it, or pass the frame's toPandas().")
    if frame.isStreaming:
        raise UsageError("A streaming DataFrame has no last basket. Pass each batch, from foreachBatch.")
    for name, value in options.items():
        is_son = name == "algorithm" and value in ("auto", "son")
        if name in REFUSED and value is not False and not is_son:
            raise UsageError(f"The option {name} cannot be used with a Spark DataFrame. {REFUSED[name]}")
    # The engine checks no names in a table without rows, so only the tasks would.
    for given in names_in(options, *NAME_COLUMNS):
        if not columns_meant(given, frame.columns):
            raise UsageError(f'The DataFrame has no column "{given}". Its columns are: {", ".join(frame.columns)}.')


def _layout(schema: StructType, options: dict[str, Any]) -> dict[str, Any]:
    """The columns' types must tell it. From their cells, each partition would make a guess of its own."""
    if any(options.get(name, False) is not False for name in ["items", "basket", "one_hot", "categorical"]):
        return {}
    lists = [field.name for field in schema if isinstance(field.dataType, ArrayType)]
    if len(lists) == 1 and "ignore" not in options:
        return {"items": lists[0]}
    if all(isinstance(field.dataType, BooleanType) for field in schema):
        return {"one_hot": True}
    raise UsageError(
        "Say where the DataFrame's items are: with items for an array column, with basket and items for an item a row, "
        f"or with one_hot or categorical. Its columns are: {', '.join(schema.names)}."
    )


def _held(name: str, value: Any, options: dict[str, Any]) -> Any:
    """A table is sent more than once, which a stream could not be."""
    if is_path(value):
        return value
    if name in SIDE_TABLES:
        keys = [] if name == "stopwords" else names_in(options, "items") or [""]
        return to_arrow(side_table(value, keys), {"header": True}, f"the table of {name}")
    is_table = name == "itemsets" or (name == "rules" and kind_of(value))
    return to_arrow(listed(value), {}, f"the {name}") if is_table else value


class Question:
    def __init__(self, name: str, frame: DataFrame, given: dict[str, Any], rules: Any) -> None:
        options = {option: value for option, value in given.items() if value is not None}
        _check(frame, options)
        options |= _layout(frame.schema, options)
        used = columns_in_use(frame.columns, options)
        self.name = name
        self.frame = frame.select([column(each) for each in frame.columns if each in used])
        self.options = {option: _held(option, value, options) for option, value in options.items()}
        self.rules = _held("rules", rules, options)
        self.empty: pa.Table = self.frame.limit(0).toArrow()

    def partitions(self) -> int:
        """How many to deal the rows into. Whoever gives their number wants to see them at work."""
        if "partitions" in self.options:
            return int(self.options["partitions"])
        of_row = sum((F.coalesce(_bytes_of(field), F.lit(0)) for field in self.frame.schema), F.lit(4).cast("long"))
        size: int = self.frame.select(F.sum(of_row)).collect()[0][0] or 0
        if size <= MOST_COLLECTED_BYTES:
            raise Few
        return 1 + max(min(size // PARTITION_BYTES, MANY_PARTITIONS), size // LARGEST_PARTITION_BYTES)

    def keys(self) -> list[tuple[str, ...]]:
        """The paths of the columns that `basket` names."""
        paths = _paths_in(self.frame.schema)
        named = {".".join(path).strip().lower(): path for path in paths} | {".".join(path): path for path in paths}

        def find(name: str) -> tuple[str, ...] | None:
            return named.get(name) or named.get(name.strip().lower())

        names = [
            part for name in names_in(self.options, "basket") for part in ([name] if find(name) else name.split(","))
        ]
        if unknown := [name for name in names if not find(name)]:
            raise UsageError(f"The DataFrame has no column {unknown[0]} of single values. Name one in basket.")
        return [path for path in map(find, names) if path]

    def running(self) -> dict[str, Any]:
        """The options of a task's engine, which has one core, and shares its machine with others."""
        return {"workers": 1, "memory": self.options.get("memory", TASK_MEMORY)}

    def reading(self, *also: str) -> dict[str, Any]:
        """The options with which a task reads its rows, and `also` these."""
        wanted = PrepareOptions.__annotations__.keys() - {"partitions", "work_dir", "names", "name_column"} | set(also)
        chosen = {name: value for name, value in self.options.items() if name in wanted}
        return {name: _shipped(each) if name in SIDE_TABLES else each for name, each in chosen.items()} | self.running()

    def shipped_rules(self) -> Any:
        return _shipped(self.rules)
