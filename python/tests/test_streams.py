"""A stream gives what its table gives, is read once, and is never in memory as a whole."""

import os
import signal
import threading
from datetime import UTC, datetime
from decimal import Decimal

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pytest
from deltalake import DeltaTable, write_deltalake

import basketmill
from basketmill._calls import calling
from basketmill._saving import BATCH_ROWS

LAYOUT = {"basket": "order", "items": "product"}
LONG = {**LAYOUT, "min_count": 1}
ORDERS = pa.table({"order": [1, 1, 2, 2, 3], "product": [7, 8, 7, 9, 7], "Note.x": list("abcde")})
COUNTS = {(7,): 3, (8,): 1, (9,): 1, (7, 8): 1, (7, 9): 1}


class Bare:
    """It has the protocol, and nothing else."""

    def __init__(self, source):
        self.source = source

    def __arrow_c_stream__(self, requested_schema=None):
        return self.source.__arrow_c_stream__(requested_schema)


def delta(table, folder):
    write_deltalake(folder := folder / os.urandom(4).hex(), table)
    return DeltaTable(folder)


SOURCES = {
    "reader": lambda table, _: table.to_reader(1),
    "bare": lambda table, _: Bare(table.to_reader(2)),
    "relation": lambda table, _: duckdb.from_arrow(table),
    "dataset": lambda table, _: ds.dataset(table),
    "scanner": lambda table, _: ds.dataset(table).scanner(),
    "lazy": lambda table, _: pl.from_arrow(table).lazy(),
    "delta": delta,
}


@pytest.fixture(params=SOURCES)
def streamed(request, tmp_path):
    return lambda table: SOURCES[request.param](table, tmp_path)


def rows(result):
    return pa.table(result).to_pylist()


def counts(result):
    return {tuple(row["items"]): row["count"] for row in rows(result)}


def reader_of(batches, schema=ORDERS.schema):
    return pa.RecordBatchReader.from_batches(schema, batches)


def stored(data, **options):
    with calling(options) as call:
        return list(pa.ipc.open_stream(call.send_data(data, call.options)[0].read_bytes()))


def test_wherever_a_table_goes(streamed, tmp_path):
    assert counts(basketmill.mine(streamed(ORDERS), **LONG)) == COUNTS
    with basketmill.prepare(streamed(ORDERS), **LAYOUT) as shop:
        assert counts(basketmill.mine(shop, min_count=1)) == COUNTS
    rules = basketmill.rules(ORDERS, **LONG, confidence=0)
    sides = {"join": pa.table({"order": [1]}), "names": pa.table({"product": [7], "name": ["tea"]})}
    questions = [
        lambda given: basketmill.mine(ORDERS, **LONG, **{name: given(side) for name, side in sides.items()}),
        lambda given: basketmill.count(given(ORDERS), **LAYOUT, rules=given(rules)),
        lambda given: basketmill.count(ORDERS, **LAYOUT, itemsets=given(pa.table({"items": [[7, 9], [8]]}))),
        lambda given: basketmill.evaluate(given(ORDERS), **LONG, confidence=0, top=1, test=given(ORDERS[:4])),
        lambda given: basketmill.recommend(given(rules), given(ORDERS), **LAYOUT),
        lambda given: basketmill.recommender(given(rules))([8]),
    ]
    for question in questions:
        # As text, since a NaN equals nothing.
        assert str(rows(question(streamed))) == str(rows(question(lambda table: table))) != "[]"
    basketmill.write(streamed(rules), tmp_path / "rules.csv")
    assert len((tmp_path / "rules.csv").read_text().splitlines()) == len(rules) + 1


@pytest.mark.parametrize(
    ("options", "names"),
    [
        (LAYOUT, ["order", "product"]),
        ({"basket": "ORDER,note.x", "items": "Product"}, ["order", "product", "Note.x"]),
        ({"items": "Note.x", "where": {"Order": 1}}, ["order", "Note.x"]),
    ],
)
def test_only_the_columns_in_use_are_stored(streamed, options, names):
    assert stored(streamed(ORDERS.append_column("other", ORDERS["order"])), **options)[0].schema.names == names


def test_a_dataset_does_not_read_the_other_columns(tmp_path):
    ds.write_dataset(ORDERS, tmp_path, format="parquet")
    unreadable = ds.dataset(tmp_path, ORDERS.schema.set(2, pa.field("Note.x", pa.int8())))
    assert counts(basketmill.mine(unreadable, **LONG)) == COUNTS


def test_the_memory_stays_flat():
    table, held = pa.table({"order": np.arange(1 << 16), "product": np.arange(1 << 16) % 3}), []

    def batches():
        for _ in range(200):
            held.append(pa.total_allocated_bytes())
            yield from table.take(np.arange(len(table))).to_batches()

    assert counts(basketmill.mine(reader_of(batches(), table.schema), **LONG))[(0,)] == 21846
    assert max(held) - held[0] < 20 * table.nbytes


def test_a_stream_is_not_read_twice():
    reader = ORDERS.to_reader()
    with pytest.raises(basketmill.UsageError, match=r"the test data has been read before.*prepare"):
        basketmill.evaluate(reader, **LONG, confidence=0, test=reader)
    for again in (duckdb.from_arrow(ORDERS), ds.dataset(ORDERS), Bare(ORDERS)):
        assert [counts(basketmill.mine(again, **LONG)) for _ in range(2)] == [COUNTS] * 2


@pytest.mark.parametrize("wrap", [lambda reader: reader, Bare])
def test_a_stream_that_is_used_up_is_a_doubt(wrap):
    (reader := ORDERS.to_reader()).read_all()
    with pytest.warns(basketmill.BasketmillWarning) as caught:
        assert len(basketmill.mine(ORDERS, **LONG, join=wrap(reader))) == 0
    assert "the table of join has no rows. If it has been read before" in str(caught[0].message)


@pytest.mark.parametrize("wrap", [lambda reader: reader, Bare])
@pytest.mark.parametrize(
    ("fault", "raised", "message"),
    [
        (lambda: 1 / 0, basketmill.UsageError, "Reading the data failed after 5 rows: .*division by zero"),
        (lambda: ORDERS.select([1, 2, 0]).to_batches()[0], basketmill.UsageError, "failed after 5 rows"),
        (lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt, None),
    ],
)
def test_the_rest_of_a_stream_that_broke_off_is_refused(tmp_path, wrap, fault, raised, message):
    [batch], handler = ORDERS.to_batches(), signal.getsignal(signal.SIGINT)
    stream = wrap(reader_of(map(lambda step: step(), [lambda: batch, fault, lambda: batch])))
    with pytest.raises(raised, match=message):
        basketmill.mine(stream, **LONG, work_dir=tmp_path)
    assert (list(tmp_path.iterdir()), signal.getsignal(signal.SIGINT)) == ([], handler)
    with pytest.raises(basketmill.UsageError, match="read before"):
        basketmill.mine(stream, **LONG)


def test_an_interrupted_query_frees_its_connection():
    with duckdb.connect() as database:
        endless = database.sql('SELECT range AS "order", 1 AS product FROM range(1e12::BIGINT) WHERE range % 99 = 0')
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt) as _kept:
            basketmill.mine(endless, **LONG)
        assert database.sql("SELECT 1").fetchall() == [(1,)]


def test_batches_without_a_stream_are_refused_at_the_first():
    batches = iter(ORDERS.to_batches(1))
    with pytest.raises(TypeError, match=r"RecordBatchReader\.from_batches"):
        basketmill.mine(batches, **LONG)
    assert len(list(batches)) == 4


@pytest.mark.parametrize("distinct", [5, 200], ids=["that go into one", "that do not"])
@pytest.mark.parametrize("in_lists", [False, True])
def test_dictionaries_that_change(distinct, in_lists):
    kind = pa.dictionary(pa.int8(), pa.string())
    pairs = [[f"item {number % distinct}", "tea"] for number in range(400)]
    cells = [pa.array([pair], pa.list_(kind)) if in_lists else pa.array(pair, kind) for pair in pairs]
    batches = [pa.record_batch({"order": [order] * len(each), "product": each}) for order, each in enumerate(cells)]
    options = {"items": "product", "min_count": 1} if in_lists else LONG
    found = basketmill.mine(reader_of(batches, batches[0].schema), **options)
    assert counts(found) == counts(basketmill.mine(pl.Series(pairs), min_count=1))


def test_a_dictionary_of_views():
    lazy = pl.LazyFrame({"order": [1, 2], "product": ["tea", "tea"]}).cast({"product": pl.Categorical})
    assert counts(basketmill.mine(lazy, **LONG)) == counts(basketmill.mine(lazy.collect(), **LONG)) == {("tea",): 2}


def test_rules_with_dictionaries_that_change():
    kind = pa.list_(pa.dictionary(pa.int8(), pa.string()))
    sides = [{"antecedent": pa.array([[f"a{n}"]], kind), "consequent": pa.array([[f"b{n}"]], kind)} for n in range(200)]
    batches = [pa.record_batch({**each, "confidence": [1.0]}) for each in sides]
    assert basketmill.recommend(reader_of(batches, batches[0].schema), ["a3"])["item"].to_pylist() == ["b3"]


def test_tiny_batches_are_joined_and_a_huge_one_is_cut():
    assert list(map(len, stored(ORDERS.take([0] * 1000).to_reader(1)))) == [1000]
    texts = pa.array(np.arange(10**12, 10**12 + 3 * BATCH_ROWS)).cast(pa.string()).cast(pa.string_view())
    lists = pa.ListArray.from_arrays(np.arange(len(texts) + 1), texts)
    huge = pa.table({"text": texts, "lines": pa.StructArray.from_arrays([lists], ["skus"])})
    batches = stored(huge.to_reader())
    assert list(map(len, batches)) == [BATCH_ROWS] * 3
    # Two texts of 13 bytes and three offsets of 8 make a row.
    assert sum(batch.get_total_buffer_size() for batch in batches) < 60 * len(huge)


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([7, 2**63 + 1], pa.uint64()),
        ([7, 8], pa.int16()),
        ([0.5, 8.0], pa.float32()),
        (["007", "more than twelve bytes"], pa.string_view()),
        (["007", "8"], pa.large_string()),
        ([Decimal("1.50"), Decimal("20.25")], pa.decimal128(9, 2)),
        ([datetime(2024, 2, 29, tzinfo=UTC), datetime(2024, 3, 1, 8, tzinfo=UTC)], pa.timestamp("us", "Asia/Tokyo")),
    ],
    ids=str,
)
def test_types_come_back_as_for_a_table(values, kind):
    table = pa.table({"order": pa.array(values, kind), "product": pa.array(values, kind)})
    found = basketmill.baskets(table.to_reader(1), **LAYOUT)
    assert found["order"].type == kind and sorted(found["order"].to_pylist()) == values
    items = sorted(found["items"].to_pylist())
    if not isinstance(values[0], Decimal | datetime):
        assert items == [[value] for value in values]
    for lists in (pa.list_(kind), pa.large_list(kind), pa.list_(kind, 1)):
        carts = pa.table({"cart": pa.array([[value] for value in values], lists)})
        assert sorted(basketmill.mine(carts.to_reader(1), min_count=1)["items"].to_pylist()) == items


def test_flags_with_gaps(streamed):
    flags = pa.table({"tea": [True, None, False, True], "jam": [True, None, False, None]})
    found = basketmill.mine(streamed(flags), min_count=2)
    assert rows(found) == [{"items": ["tea"], "count": 2, "support": 0.5}]
