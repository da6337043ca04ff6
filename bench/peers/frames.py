"""From a pandas frame of an item a row to a frame of itemsets: MINER ROWS.parquet MIN_COUNT OUTPUT.

It writes the itemsets as `a b (7)`, and the seconds between the two frames to standard error.
"""

import importlib
import sys
import time
from collections.abc import Iterable
from typing import Any

import pandas as pd

Found = Iterable[tuple[Iterable[Any], float]]


def by_basketmill(module: Any, rows: pd.DataFrame) -> Found:
    found = module.mine(rows, basket="basket", items="item", min_count=min_count, workers=2)
    return zip(found["items"], found["support"], strict=True)


def by_rusket(module: Any, rows: pd.DataFrame) -> Found:
    found = module.mine(module.from_transactions(rows, "basket", "item"), min_support=support, use_colnames=True)
    return zip(found["itemsets"], found["support"], strict=True)


def by_mlxtend(module: Any, rows: pd.DataFrame) -> Found:
    lists = rows.groupby("basket")["item"].agg(list).tolist()
    encoder = importlib.import_module("mlxtend.preprocessing").TransactionEncoder().fit(lists)
    # It takes a sparse table only if the names are text.
    names = [str(item) for item in encoder.columns_]
    table = pd.DataFrame.sparse.from_spmatrix(encoder.transform(lists, sparse=True), columns=names)
    found = module.fpgrowth(table, min_support=support, use_colnames=True)
    return zip(found["itemsets"], found["support"], strict=True)


MINERS = {
    "basketmill": ("basketmill", by_basketmill),
    "rusket": ("rusket", by_rusket),
    "mlxtend": ("mlxtend.frequent_patterns", by_mlxtend),
}

name, path, count, output = sys.argv[1:]
frame = pd.read_parquet(path)
min_count, baskets = int(count), frame["basket"].nunique()
# Half a basket less keeps floating point from moving the threshold.
support = (min_count - 0.5) / baskets
library, mine = importlib.import_module(MINERS[name][0]), MINERS[name][1]

started = time.perf_counter()
itemsets = mine(library, frame)
print(f"seconds {time.perf_counter() - started}", file=sys.stderr)

with open(output, "w", encoding="utf-8") as out:
    for items, share in itemsets:
        spelled = (f'"{item}"' if " " in str(item) else str(item) for item in items)
        out.write(f"{' '.join(spelled)} ({round(share * baskets)})\n")
