"""Frames that are easily misread give the right answer, or a message that names the cause."""

import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pyspark.sql import Row

import basketmill
from basketmill._inputs import side_table, to_arrow

LONG = {"basket": "order", "items": "product", "min_count": 1}
ORDERS = pd.DataFrame({"order": [1, 1, 2], "product": ["tea", "jam", "tea"]})


def test_a_side_table_of_polars_keeps_the_order_of_its_columns():
    names = [f"column {place}" for place in range(20)]
    assert to_arrow(side_table(pl.DataFrame({name: [1] for name in names}), ["id"]), {}).column_names == names


def test_objects_in_polars_are_text():
    frame = pl.DataFrame({"order": [uuid.UUID(int=n) for n in (1, 1, 2)], "product": list(ORDERS["product"])})
    assert basketmill.mine(frame, **LONG)["count"].to_list() == [2, 1, 1]


def test_conditions_compare_by_value():
    prices = np.float32([0.1, 0.2, 0.1])
    frame = ORDERS.assign(price=prices, quantity=[Decimal("2.50"), Decimal("2.00"), Decimal("0.00")], paid=True)
    where = {"price": {">=": prices.min(), "!=": prices.max()}, "quantity": {"!=": 0}, "paid": 1}
    assert basketmill.mine(frame, **LONG, where=where).values.tolist() == [[("tea",), 1, 1]]


@pytest.mark.parametrize(
    "data", [[ORDERS, ORDERS], [pl.from_pandas(ORDERS)], ORDERS.groupby("order")["product"]], ids=type
)
def test_tables_are_no_baskets(data):
    with pytest.raises(TypeError, match="concat"):
        basketmill.mine(data, **LONG)


def test_rows_with_fields_are_a_table():
    assert basketmill.mine(ORDERS.itertuples(), **LONG)["count"].tolist() == [2, 1, 1]
    row = Row("id", "cart")
    assert to_arrow([row(1, ["a", "b"])], {}).to_pydict() == {"id": [1], "cart": [["a", "b"]]}
    assert to_arrow([row("a", "b")], {}).to_pydict() == {"items": [["a", "b"]]}


def test_a_forgotten_basket_is_a_doubt():
    with pytest.warns(basketmill.BasketmillWarning, match="basket="):
        basketmill.rules(ORDERS, items="product", min_count=1, confidence=0)


def test_only_plain_amounts_cross_as_lists():
    amounts = pd.DataFrame(np.eye(6, dtype=int) * 3, columns=list("abcdef"))
    assert to_arrow(amounts, {"one_hot": True}).column_names == ["items"]
    for odd in (-amounts, amounts.assign(hour=9), amounts.assign(hour=9).astype(pd.SparseDtype(int, 0))):
        assert to_arrow(odd, {"one_hot": True}).column_names == list(odd)
