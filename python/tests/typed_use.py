"""For the type checker, which also fails on an `ignore` that is not needed."""

from typing import Any, assert_type

import pandas as pd
import polars as pl

import basketmill

assert_type(basketmill.mine("orders.csv", support="1%"), pd.DataFrame)
assert_type(basketmill.mine([["tea", "jam"], ["tea"]], top=3), pd.DataFrame)
assert_type(basketmill.rules(pd.DataFrame(), basket=["shop", "day"], items="sku", confidence=0.5), pd.DataFrame)
assert_type(basketmill.evaluate(pl.DataFrame(), support=["1%", 0.02], confidence=0.5), pl.DataFrame)
basketmill.mine("orders.csv", min_support=0.1)  # type: ignore[call-overload]
basketmill.mine("orders.csv", algorithm="magic")  # type: ignore[call-overload]
basketmill.rules("orders.csv", support=0.1)  # type: ignore[call-overload]
with basketmill.prepare(pl.DataFrame(), basket="order", items="sku") as shop:
    assert_type(basketmill.mine(shop, top=3), pl.DataFrame)
assert_type(basketmill.count("orders.csv", itemsets=[["tea"]]), pd.DataFrame)


class SparkFrame:
    def mapInArrow(self, func: Any, schema: Any, barrier: bool = False) -> Any: ...


assert_type(basketmill.mine(SparkFrame(), support="1%"), SparkFrame)
