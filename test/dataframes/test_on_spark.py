"""What only a DataFrame has: partitions, retries, lost executors, a cache, and options that cannot work."""

import os
import random
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from pyspark import TaskContext
from pyspark.ml.fpm import FPGrowth
from pyspark.sql import functions as F

import basketmill
from basketmill._spark import mining, question

ROOT = Path(__file__).parents[2]


def counts(frame, column="count"):
    return {frozenset(row["items"]): row[column] for row in frame.collect()}


def cached_frames(spark):
    return spark.sparkContext._jsc.getPersistentRDDs().size()


@pytest.mark.cluster
def test_groceries_as_mllib_has_them(spark):
    """The data of arules, a basket a line."""
    lines = Path(os.environ["BASKETMILL_GROCERIES"]).read_text().splitlines()
    rows = [([item.strip() for item in line.split(",") if item],) for line in lines]
    frame = spark.createDataFrame(rows, "items array<string>").coalesce(2)
    expected = counts(FPGrowth(minSupport=0.005).fit(frame).freqItemsets, "freq")
    assert len(expected) == 1001
    assert counts(basketmill.mine(frame, support=0.005)) == expected
    assert counts(basketmill.mine(frame, support=0.005, partitions=4)) == expected


def test_a_large_frame_is_never_collected(spark, monkeypatch):
    monkeypatch.setattr(question, "MOST_COLLECTED_BYTES", 100_000)
    monkeypatch.setattr(question, "PARTITION_BYTES", 100_000)
    monkeypatch.setattr(mining, "MOST_COLLECTED_COUNTS", 0)
    monkeypatch.setattr(mining, "MOST_ITEMS_A_PASS", 8)
    frame = spark.range(24_000).select(F.array(F.col("id") % 2, 2 + F.col("id") % 3).alias("items"))
    fetched, to_arrow = [], type(frame).toArrow
    monkeypatch.setattr(type(frame), "toArrow", lambda self: fetched.append(table := to_arrow(self)) or table)
    before = cached_frames(spark)
    found = basketmill.mine(frame, min_count=4000)
    assert sorted(counts(found).values()) == [4000] * 6 + [8000] * 3 + [12_000] * 2
    assert basketmill.summary(found)["partitions"] == 5
    assert max(map(len, fetched)) < 20
    assert cached_frames(spark) == before


def test_sorted_and_tiny_partitions_make_no_more_candidates(spark):
    """Each of the frame's own partitions has a long basket 50 times over, and so 2^30 itemsets of its own."""
    shop = F.col("id") / 50
    items = F.concat(F.array(F.lit(-1)), F.sequence(F.floor(shop) * 30, F.floor(shop) * 30 + 29))
    found = basketmill.mine(spark.range(0, 1000, 1, 20).select(items.alias("items")), support="20%", partitions=4)
    assert counts(found) == {frozenset([-1]): 1000}
    assert basketmill.summary(found)["candidates"] == 1


def test_partitions_are_merged_if_chance_makes_too_many_candidates(spark):
    """Any two of 40 items are frequent. All 40 are together in one basket too few, so in enough for some partition."""
    long = list(range(40))
    rows = [(long,)] * 39 + [([item],) for item in long] * 25
    frame = spark.createDataFrame(rows, "items array<int>")
    found = basketmill.mine(frame, min_count=40, partitions=4)
    assert counts(found) == {frozenset([item]): 64 for item in long}
    assert basketmill.summary(found)["partitions"] == 1

    before = cached_frames(spark)
    with pytest.raises(basketmill.UsageError, match=r"more than 5,000,000 results.*use a higher threshold"):
        basketmill.mine(frame, min_count=39, partitions=4)
    assert cached_frames(spark) == before


def unsteady(spark):
    """Each reading has other baskets and another number of them, and its tasks fail halfway at first."""

    def make(batches):
        import pyarrow as pa

        for batch in batches:
            for _ in range(2):
                rows = random.SystemRandom().choices([["all", "a"], ["all", "b"]], k=len(batch) + os.urandom(1)[0])
                yield pa.record_batch({"items": rows})
                assert TaskContext.get().attemptNumber() > 0

    return spark.range(0, 2000, 1, 2).mapInArrow(make, "items array<string>").repartition(3)


def before_round_one(monkeypatch, upset, times):
    mine, calls = mining.Miner.mine, []

    def upset_and_mine(miner, **request):
        calls.append(request)
        if len(calls) <= times:
            upset()
        return mine(miner, **request)

    monkeypatch.setattr(mining.Miner, "mine", upset_and_mine)
    return calls


def assert_of_one_reading(found):
    count, total = counts(found), basketmill.summary(found)["baskets"]
    assert count[frozenset(["all"])] == count[frozenset("a")] + count[frozenset("b")] == total
    assert count[frozenset(["all", "a"])] == count[frozenset("a")]


def test_a_lost_cache_of_a_source_that_changes(spark, monkeypatch):
    calls = before_round_one(monkeypatch, spark.catalog.clearCache, 1)
    assert_of_one_reading(basketmill.mine(unsteady(spark), support="10%", partitions=2))
    assert len(calls) == 2

    frame = spark.range(500).select(F.array(F.expr("substr(reflect('java.util.UUID', 'randomUUID'), 1, 1)")))
    before_round_one(monkeypatch, spark.catalog.clearCache, 3)
    with pytest.raises(basketmill.UsageError, match="they differed, 3 times over"):
        basketmill.mine(frame, support="1%", partitions=1)


@pytest.mark.cluster
@pytest.mark.skipif("SPARK_URL" not in os.environ, reason="A local master's executor is its driver.")
def test_a_lost_executor(spark, monkeypatch):
    def kill_own_executor(batches):
        if TaskContext.get().attemptNumber() == 0:
            executor = re.search(r"PPid:\s*(\d+)", Path(f"/proc/{os.getppid()}/status").read_text())[1]
            assert "CoarseGrainedExecutorBackend" in Path(f"/proc/{executor}/cmdline").read_text()
            os.kill(int(executor), signal.SIGKILL)
        yield from batches

    calls = before_round_one(monkeypatch, spark.range(0, 1, 1, 1).mapInArrow(kill_own_executor, "id long").collect, 1)
    assert_of_one_reading(basketmill.mine(unsteady(spark), support="10%", partitions=4))
    assert calls


@pytest.mark.cluster
def test_refusals(spark):
    frame = spark.range(1).withColumns({"sku": F.lit("tea"), "price": F.lit(2.5)})
    layout = {"basket": "id", "items": "sku"}
    for name, value in {
        "master": "local",
        "workers": 2,
        "algorithm": "pcy",
        "limit": 5,
        "join": "a.csv",
        "by": "x",
    }.items():
        with pytest.raises(basketmill.UsageError, match=f"The option {name} cannot be used with a Spark DataFrame"):
            basketmill.mine(frame, **layout, top=1, **{name: value})
    for function in [basketmill.prepare, basketmill.baskets, basketmill.inspect, basketmill.evaluate]:
        with pytest.raises(basketmill.UsageError, match="Only mine, rules, count and recommend run on a Spark"):
            function(frame, **layout)

    # None of these may read the rows.
    frame = frame.withColumn("sku", F.raise_error("It was read.").cast("string"))
    for options, message in [
        ({"top": 1}, "Say where the DataFrame's items are.*id, sku, price"),
        ({"basket": "id", "items": "product", "top": 1}, "product"),
        ({**layout, "min_support": 0.1}, "Did you mean support"),
        (layout, "Say which itemsets are frequent"),
        ({"categorical": True, "bins": 2, "top": 1}, "The option bins cannot"),
    ]:
        with pytest.raises(basketmill.UsageError, match=message):
            basketmill.mine(frame, **options)
    with pytest.raises(basketmill.UsageError, match="A streaming DataFrame"):
        basketmill.mine(spark.readStream.format("rate").load(), categorical=True, top=1)


def test_a_bad_row_in_a_partition(spark):
    frame = spark.createDataFrame([(["tea"], "1"), (["tea"], "much")] * 2, "items array<string>, price string")
    options = {"items": "items", "where": {"price": {">": 0}}, "min_count": 1, "partitions": 2}
    with pytest.raises(basketmill.UsageError, match="much"):
        basketmill.mine(frame, **options)
    with pytest.warns(basketmill.BasketmillWarning, match="^Skipped 2 bad rows"):
        assert counts(basketmill.mine(frame, **options, skip_bad_rows=True)) == {frozenset(["tea"]): 2}


def test_the_manuals_examples_run(spark, monkeypatch, capsys):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/dataframes.md").read_text(), re.DOTALL)
    monkeypatch.chdir(ROOT)
    exec("".join(blocks).replace('"datasets/', f'"{ROOT}/datasets/'), {})
    assert "|order_id|rank|item|" in capsys.readouterr().out


def test_other_data_loads_no_spark():
    code = "import basketmill, sys; basketmill.mine([[1]], top=1); assert 'pyspark' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
