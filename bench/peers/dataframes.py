"""Mines a Spark DataFrame on a local master, and prints what it measured as JSON. Run it with python, not spark-submit.

speed: basketmill beside MLlib's FPGrowth in one warm session, from a cached DataFrame to the collected itemsets.
memory: the peak of the driver's Python and its engine. The JVM's Python workers and their engines are apart.
"""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mllib_fpgrowth import read_baskets, start_spark
from pyspark.ml.fpm import FPGrowth
from pyspark.sql import DataFrame

import basketmill

WARMUPS = 3


def timed(mine: Callable[[], DataFrame], warmups: int, repeats: int) -> tuple[float, dict[frozenset[str], int]]:
    seconds = []
    for _ in range(warmups + repeats):
        start = time.perf_counter()
        rows = mine().collect()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds[warmups:]), {frozenset(items): count for items, count, *_ in rows}


def speed(baskets: DataFrame, support: float, repeats: int) -> dict[str, Any]:
    baskets.cache().count()
    mllib, expected = timed(lambda: FPGrowth(minSupport=support).fit(baskets).freqItemsets, 1, min(repeats, 3))
    usual, found = timed(lambda: basketmill.mine(baskets, support=support), WARMUPS, repeats)
    distributed, by_son = timed(lambda: basketmill.mine(baskets, support=support, partitions=2), WARMUPS, repeats)
    if not expected == found == by_son:
        sys.exit(f"The answers differ: MLlib has {len(expected)} itemsets, and we {len(found)} and {len(by_son)}.")
    return {"itemsets": len(found), "mllib": mllib, "usual": usual, "distributed": distributed}


def peak_bytes(pid: int | str) -> int:
    return 1024 * int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])


def memory(baskets: DataFrame, support: float, _: int) -> dict[str, Any]:
    start = time.perf_counter()
    found = basketmill.mine(baskets, support=support)
    itemsets, seconds = len(found.collect()), time.perf_counter() - start
    children = [pid for task in Path("/proc/self/task").iterdir() for pid in (task / "children").read_text().split()]
    [engine] = [pid for pid in children if "python.cjs" in Path(f"/proc/{pid}/cmdline").read_text()]
    about = {name: basketmill.summary(found)[name] for name in ["baskets", "partitions"]}
    return {**about, "itemsets": itemsets, "seconds": seconds, "python": peak_bytes("self"), "node": peak_bytes(engine)}


def main(what: str, path: str, support: str, repeats: str, master: str) -> None:
    os.environ["PYSPARK_PYTHON"] = sys.executable
    spark = start_spark(master, ["spark.ui.enabled=false"])
    baskets = spark.read.parquet(path) if path.endswith(".parquet") else read_baskets(spark, path, " ")
    print(json.dumps({"speed": speed, "memory": memory}[what](baskets, float(support), int(repeats))))
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
