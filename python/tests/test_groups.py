"""Groups and values, from data frames."""

import pandas as pd
import polars as pl
import pytest

import basketmill

SALES = pd.DataFrame(
    {
        "order": [1, 1, 2, 3, 3, 4],
        "product": [7, 8, 7, 7, 9, 9],
        "year": [2025, 2025, 2025, 2026, 2026, 2026],
        "quantity": [1, 2, 3, -1, 1, 1],
        "price": [0.1, 0.1, 0.1, 0.1, 2.5, 2.5],
        "note": [object()] * 6,
    }
)
LONG = {"basket": "order", "items": "product", "min_count": 1}


def test_groups_and_items_keep_their_types():
    found = basketmill.mine(SALES, by="year", value="quantity*price", sort_by="value", top=1, **LONG)
    assert found.to_dict("records") == [
        {"group": 2025, "items": (7,), "count": 2, "support": 1.0, "value": 0.4},
        {"group": 2026, "items": (9,), "count": 2, "support": 1.0, "value": 5.0},
    ]


def test_a_comparison_has_both_sides_and_a_finding():
    found = basketmill.compare(pl.from_pandas(SALES.drop(columns="note")), by="year", **LONG)
    assert found.columns == ["group", "items", "count", "support", "rest_count", "rest_support", "ratio", "p"]
    assert found.row(0) == (2026, [9], 2, 1.0, 0, 0.0, float("inf"), pytest.approx(1 / 6))
    assert basketmill.summary(found)["finding"].startswith("The surest difference: {9}")
    assert "rest_confidence" in basketmill.compare(SALES, by="year", confidence=0.5, **LONG)


def test_two_frames_are_two_groups():
    one, other = pd.DataFrame({"tea": [1, 1], "jam": [1, 0]}), pd.DataFrame({"tea": [0, 0], "jam": [1, 1]})
    first = basketmill.compare(one, against=other, one_hot=True, min_count=2).iloc[0]
    assert (first["group"], first["items"], first["rest_count"]) == ("the data", ("tea",), 0)


def test_prepared_baskets_are_refused():
    prepared = basketmill.prepare(SALES, basket="order", items="product")
    with prepared, pytest.raises(basketmill.UsageError, match=r"Prepared.*by"):
        basketmill.mine(prepared, by="year", min_count=1)
