"""Sequential patterns, from data frames and lists."""

import re
from datetime import timedelta
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import basketmill

ROOT = Path(__file__).parents[2]
ORDERS = pd.DataFrame(
    {
        "user": ["a", "a", "a", "b", "b", "b"],
        "day": pd.to_datetime(["2025-01-01", "2025-01-01", "2025-01-31", "2025-03-03", "2025-02-01", "2025-02-01"]),
        "sku": [1, 2, 3, 3, 2, 1],
        "note": [object()] * 6,
    }
)
LONG = {"sequence": "user", "time": "day", "items": "sku", "min_count": 2, "min_size": 3}


def test_the_page_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/sequences.md").read_text(), re.S)[1], names)
    first = names["rules"].iloc[0]
    assert (first["antecedent"], first["consequent"], first["count"]) == ((("printer",),), ("ink",), 46)


@pytest.mark.parametrize("gap", ["30d", timedelta(days=30), pd.Timedelta("720h")])
def test_items_keep_their_type_and_a_limit_is_inclusive(gap):
    found = basketmill.sequences(ORDERS, max_gap=gap, **LONG)
    assert found.to_dict("records") == [{"events": ((1, 2), (3,)), "count": 2, "support": 1.0}]
    assert basketmill.summary(found)["sequences"] == 2
    assert len(basketmill.sequences(ORDERS, max_gap=pd.Timedelta("30D") - pd.Timedelta(1), **LONG)) == 0


def test_rules_come_back_as_the_callers_kind_of_table():
    plain = ORDERS.drop(columns="note")
    assert basketmill.sequences(pl.from_pandas(plain), confidence=1, **LONG).row(0) == ([[1, 2]], [3], 2, 1.0, 1.0, 1.0)
    assert basketmill.sequences(pa.table(plain), **LONG)["events"].to_pylist() == [[[1, 2], [3]]]


NESTED = [[["a", "b"], ["c"]], [], [["b", "a"], [], ["c"]], [["a"], ["b"], ["c"]]]


@pytest.mark.parametrize(
    "data", [NESTED, pd.Series(NESTED), pd.DataFrame({"id": range(4), "s": NESTED}), pl.DataFrame({"s": NESTED})]
)
def test_lists_of_lists_are_events(data):
    found = basketmill.sequences(data, min_count=2, min_size=3, max_gap=1)
    assert [list(map(list, events)) for events in found["events"]] == [[["a", "b"], ["c"]]]
    assert list(found["support"]) == [0.5]


def test_a_plain_list_has_an_event_for_each_item():
    assert list(basketmill.sequences([[1, 2, 1]], min_count=1, min_size=3)["events"]) == [((1,), (2,), (1,))]


def test_what_has_no_order_is_refused(tmp_path):
    with pytest.raises(basketmill.UsageError, match="shows no order"):
        basketmill.sequences(pd.DataFrame({"tea": [True, False], "jam": [True, True]}), min_count=1)
    pq.write_table(pa.table({"s": NESTED}), tmp_path / "nested.parquet")
    with pytest.raises(basketmill.UsageError, match="lists of lists"):
        basketmill.sequences(tmp_path / "nested.parquet", min_count=1)


def test_a_result_is_written_as_the_command_would(tmp_path):
    found = basketmill.sequences(ORDERS, **LONG)
    basketmill.write(found, tmp_path / "found.csv")
    assert (tmp_path / "found.csv").read_text() == 'events,count,support\n"{1, 2} -> {3}",2,1\n'
    basketmill.write(basketmill.sequences(ORDERS, confidence=1, **LONG), tmp_path / "rules.parquet")
    assert pq.read_table(tmp_path / "rules.parquet")["antecedent"].to_pylist() == [[["1", "2"]]]


def test_times_may_be_durations_or_a_date_and_a_time_of_day():
    moments = ORDERS["day"] + pd.to_timedelta([5, 5, 5, 6, 5, 5], "h")
    table = ORDERS.assign(since=moments - moments.min(), clock=moments.dt.time)
    for time in ["since", ["day", "clock"]]:
        found = basketmill.sequences(table, **LONG | {"time": time, "min_count": 1}, max_gap="30d")
        assert list(found["count"]) == [1]


def test_sets_and_events_within_events_are_refused():
    with pytest.raises(basketmill.UsageError, match="no order"):
        basketmill.sequences([{"a", "b"}], min_count=1)
    with pytest.raises(basketmill.UsageError, match="lists of lists"):
        basketmill.sequences(pd.DataFrame({"u": [1], "s": NESTED[:1]}), sequence="u", items="s", min_count=1)
