"""Questions as a notebook asks them: CASE INPUT OUTPUT [ARGUMENT...].

It writes what it found as `a b (7)`, and the seconds that count to standard error.
"""

import importlib
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

import pandas as pd

Found = list[tuple[Iterable[Any], int]]
WARM_UPS = 5
CALLS = 25


def timed(work: Callable[..., Any], *args: Any, **options: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    result = work(*args, **options)
    return time.perf_counter() - started, result


def itemsets_in(frame: pd.DataFrame) -> Found:
    return list(zip(frame["items"], frame["count"], strict=True))


def lines_of(path: str, limit: str) -> list[list[str]]:
    with open(path, encoding="utf-8") as file:
        return [[item for cell in line.split(",") if (item := cell.strip())] for line in islice(file, int(limit))]


def thresholds(path: str, how: str, supports: str) -> tuple[float, Found]:
    """The mean of a call for each threshold: on `prepared` baskets, or else `cold` on the file."""
    import basketmill

    layout: Any = {"basket": "basket", "items": "item", "workers": 2}
    data, options = (basketmill.prepare(pd.read_parquet(path), **layout), {}) if how == "prepared" else (path, layout)
    calls = {support: timed(basketmill.mine, data, support=support, **options) for support in supports.split(",")}
    found: Found = [((support, *items), n) for support, (_, frame) in calls.items() for items, n in itemsets_in(frame)]
    return statistics.mean(seconds for seconds, _ in calls.values()), found


def warm(path: str, library: str, limit: str, support: str) -> tuple[float, Found]:
    """The median of calls on lists, once the library has been used."""
    lists = lines_of(path, limit)

    def by_mlxtend() -> pd.DataFrame:
        encoder = importlib.import_module("mlxtend.preprocessing").TransactionEncoder().fit(lists)
        table = pd.DataFrame(encoder.transform(lists), columns=encoder.columns_)
        fpgrowth = importlib.import_module("mlxtend.frequent_patterns").fpgrowth
        return fpgrowth(table, min_support=float(support), use_colnames=True)

    def by_basketmill() -> pd.DataFrame:
        return importlib.import_module("basketmill").mine(lists, support=float(support))

    calls = [timed(by_mlxtend if library == "mlxtend" else by_basketmill) for _ in range(WARM_UPS + CALLS)]
    frame = calls[-1][1].rename(columns={"itemsets": "items"})
    counted = frame.assign(count=(frame["support"] * len(lists)).round().astype(int))
    return statistics.median(seconds for seconds, _ in calls[WARM_UPS:]), itemsets_in(counted)


def first(path: str, limit: str, support: str) -> tuple[float, Found]:
    """A process's first call, which starts the engine."""
    import basketmill

    seconds, frame = timed(basketmill.mine, lines_of(path, limit), support=float(support))
    return seconds, itemsets_in(frame)


def carts(path: str, how: str, min_count: str, confidence: str) -> tuple[float, Found]:
    """The median for a cart: through a `recommender`, or else by `recommend`."""
    import basketmill

    rules = basketmill.rules(path, min_count=int(min_count), confidence=float(confidence))
    print(f"rules {len(rules)}", file=sys.stderr)
    suggest = basketmill.recommender(rules) if how == "recommender" else lambda cart: basketmill.recommend(rules, cart)
    calls = [timed(suggest, cart) for cart in lines_of(path, f"{WARM_UPS + CALLS}")]
    found: Found = [
        ((f"cart-{cart}", f"rank-{rank}", row.item), row.count)
        for cart, (_, frame) in enumerate(calls)
        for rank, row in enumerate(frame.itertuples())
    ]
    return statistics.median(seconds for seconds, _ in calls[WARM_UPS:]), found


case, source, output, *arguments = sys.argv[1:]
taken, rows = {"thresholds": thresholds, "warm": warm, "first": first, "carts": carts}[case](source, *arguments)
print(f"seconds {taken}", file=sys.stderr)
with open(output, "w", encoding="utf-8") as out:
    for members, count in rows:
        spelled = (f'"{item}"' if " " in str(item) else str(item) for item in members)
        out.write(f"{' '.join(spelled)} ({count})\n")
