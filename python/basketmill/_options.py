"""The options of each function, for editors and type checkers. The engine checks them, and docs/ describes them."""

import os
from collections.abc import Collection, Mapping
from typing import Any, Literal, Required, TypedDict

Path = str | os.PathLike[str]
Share = float | str
Item = str | int
Items = Item | Collection[Item]
Table = Any
"""A path or a data frame."""
Miner = Literal["auto", "apriori", "pcy", "fpgrowth", "eclat"]


class InspectOptions(TypedDict, total=False):
    items: Items
    basket: Items
    split: str
    tokenize: Literal["words", "hashtags"]
    one_hot: bool
    at_least: float
    categorical: bool
    bins: int | Mapping[str, int]
    cuts: Mapping[str, Collection[float]]
    weight: str
    missing: Items
    ignore: Items
    where: Mapping[str, Any]
    join: Table
    join_where: Mapping[str, Any]
    names: Table
    name_column: str
    hierarchy: Table
    levels: Items
    exclude: Items
    lowercase: bool
    stopwords: Table
    aliases: Table
    limit: int
    drop_empty: bool
    skip_bad_rows: bool
    separator: str
    header: bool
    quotes: bool
    encoding: str
    verbatim: bool
    sheet: str
    collection: str
    workers: int
    partitions: int
    memory: int | str
    work_dir: Path
    task_timeout: float
    retries: int
    master: str
    spark_conf: Mapping[str, str]


class RecommendOptions(InspectOptions, total=False):
    sort_by: str
    top: int


class _Mining(InspectOptions, total=False):
    top: int
    min_size: int
    max_size: int
    closed: bool
    maximal: bool
    containing: Items
    max_results: int
    algorithm: Miner | Literal["multistage", "multihash", "son", "sample", "toivonen"]
    local_miner: Miner
    buckets: int
    hash_tables: int
    sample: Share
    seed: int
    verify: bool
    report: Path


class MineOptions(_Mining, total=False):
    support: Share
    min_count: int
    sort: bool


class _RuleFilters(TypedDict, total=False):
    min: Mapping[str, float]
    max: Mapping[str, float]
    antecedent: Items
    consequent: Items
    min_antecedent: int
    max_antecedent: int
    min_consequent: int
    max_consequent: int
    left: Items
    right: Items
    significance: Share
    correction: Literal["holm", "bonferroni", "bh", "none"]
    drop_mirrors: bool
    prune_redundant: bool
    sort_by: str


class RuleOptions(MineOptions, _RuleFilters, total=False):
    confidence: Required[Share]
    measures: str | Collection[str]


class EvaluateOptions(_Mining, _RuleFilters, total=False):
    support: Share | Collection[Share]
    min_count: int | Collection[int]
    confidence: Required[Share | Collection[Share]]
    folds: int
