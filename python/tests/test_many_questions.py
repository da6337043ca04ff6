"""Prepared baskets, counts, tests on other data, and recommenders."""

import copy
import math
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from mlxtend.frequent_patterns import association_rules, fpgrowth

import basketmill

ORDERS_FILE = Path(__file__).parents[2] / "datasets/orders.csv"
ORDERS = pd.read_csv(ORDERS_FILE)
LAYOUT = {"basket": "order_id", "items": "product_id"}
EARLIER, LATER = ORDERS[ORDERS["order_id"] <= 120], ORDERS[ORDERS["order_id"] > 120]
BASKETS = ORDERS.groupby("order_id")["product_id"].agg(list)
ONE_HOT = pd.crosstab(ORDERS["order_id"], ORDERS["product_id"]) > 0
MINING = {"support": "3%", "confidence": 0.5, "max_consequent": 1}


@pytest.fixture(scope="module")
def rules():
    return basketmill.rules(ORDERS, **LAYOUT, **MINING)


def assert_same(found, expected):
    assert type(found) is type(expected)
    if isinstance(found, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, check_exact=True)
    else:
        assert (found.schema, str(pa.table(found).to_pylist())) == (
            expected.schema,
            str(pa.table(expected).to_pylist()),
        )


@pytest.mark.parametrize(
    ("data", "layout"),
    [
        (ORDERS, LAYOUT),
        (pl.from_pandas(ORDERS), LAYOUT),
        (pa.table(ORDERS), LAYOUT),
        (ORDERS_FILE, LAYOUT),
        (BASKETS, {}),
        (list(BASKETS), {}),
        (ONE_HOT, {}),
    ],
    ids=["pandas", "Polars", "Arrow", "file", "series", "lists", "one-hot"],
)
def test_prepared_baskets_give_what_the_data_gives(data, layout, rules):
    questions = [
        lambda data, **more: basketmill.mine(data, support="5%", **more),
        lambda data, **more: basketmill.rules(data, **MINING, **more),
        lambda data, **more: basketmill.count(data, itemsets=[[101], [101, 109]], **more),
        lambda data, **more: basketmill.baskets(data, containing=101, **more),
        lambda data, **more: basketmill.recommend(rules, data, top=2, **more),
        lambda data, **more: basketmill.evaluate(data, **MINING, folds=2, **more),
    ]
    with basketmill.prepare(data, **layout) as shop:
        assert basketmill.summary(shop)["baskets"] == 200
        for ask in questions:
            assert_same(ask(shop), ask(data, **layout))
        assert basketmill.inspect(shop)["top_items"] == basketmill.inspect(data, **layout)["top_items"]


def test_what_prepared_baskets_refuse():
    with basketmill.prepare(ORDERS, **LAYOUT) as shop:
        with pytest.raises(basketmill.UsageError, match="Give drop_empty=True to prepare"):
            basketmill.mine(shop, top=1, drop_empty=True)
        with pytest.raises(basketmill.UsageError, match="prepared already"):
            basketmill.prepare(shop)
        with pytest.raises(TypeError, match="cannot be pickled or copied"):
            copy.copy(shop)
    shop.close()
    with pytest.raises(basketmill.UsageError, match="after close"):
        basketmill.mine(shop, top=1)


def test_baskets_keep_their_keys():
    assert basketmill.baskets(ORDERS, **LAYOUT).values.tolist() == [
        [*row] for row in BASKETS.map(set).map(sorted).map(tuple).items()
    ]
    assert basketmill.baskets(pd.Series([["b", "a"], []], index=["x", "y"])).values.tolist() == [
        ["x", ("a", "b")],
        ["y", ()],
    ]


@pytest.mark.filterwarnings("ignore:No basket has")
def test_counts_are_those_of_a_recount(rules):
    later = [set(basket) for basket in LATER.groupby("order_id")["product_id"].agg(list)]

    def recount(itemsets):
        return [sum(basket >= set(itemset) for basket in later) for itemset in itemsets]

    some = rules.sample(frac=0.5, random_state=1)
    found = basketmill.count(LATER, rules=some, measures="antecedent_count", **LAYOUT)
    assert found[["antecedent", "consequent"]].values.tolist() == some[["antecedent", "consequent"]].values.tolist()
    assert found["count"].tolist() == recount(some["antecedent"] + some["consequent"])
    assert found["antecedent_count"].tolist() == recount(some["antecedent"])

    ours, theirs = basketmill.mine(ORDERS, **LAYOUT, support="10%"), fpgrowth(ONE_HOT, 0.1, use_colnames=True)
    lists = [[109, 101], {999}, (101,)]
    for given, sets in [(ours, ours["items"]), (theirs, theirs["itemsets"]), (theirs["itemsets"],) * 2, (lists, lists)]:
        found = basketmill.count(LATER, itemsets=given, **LAYOUT)
        assert found["items"].map(set).tolist() == list(map(set, sets))
        assert found["count"].tolist() == recount(sets)


def test_counts_line_up_with_a_filtered_frame(rules):
    kept, itemsets = rules.iloc[::-2], basketmill.mine(ORDERS, **LAYOUT, support="10%").iloc[::-2]
    assert_same(basketmill.count(ORDERS, rules=kept, **LAYOUT), kept)
    assert_same(basketmill.count(ORDERS, itemsets=itemsets, **LAYOUT), itemsets)


def test_sets_that_were_read_as_text_take_the_type_of_the_baskets(rules, tmp_path):
    basketmill.write(rules, path := tmp_path / "rules.csv")
    read, cart = pd.read_csv(path), [117, 107, 109]
    assert_same(basketmill.count(ORDERS, rules=read, **LAYOUT), rules)
    expected = basketmill.recommend(rules, cart)["item"].tolist()
    assert basketmill.recommend(read, cart)["item"].tolist() == expected != []
    assert basketmill.recommender(read)(cart)["item"].tolist() == expected


def test_prepared_baskets_lend_their_side_tables_to_the_test():
    reading = {**LAYOUT, "aliases": {101: 109}}
    with basketmill.prepare(EARLIER, **reading) as earlier:
        found = basketmill.evaluate(earlier, test=LATER, **MINING)
    assert_same(found, basketmill.evaluate(EARLIER, test=LATER, **reading, **MINING))


def test_every_way_to_test_on_later_orders_agrees():
    expected = basketmill.evaluate(EARLIER, test=LATER, **LAYOUT, **MINING)
    with basketmill.prepare(EARLIER, **LAYOUT) as earlier, basketmill.prepare(LATER, **LAYOUT) as later:
        assert_same(basketmill.evaluate(earlier, test=later, **MINING), expected)
        assert_same(basketmill.evaluate(earlier, test=LATER.set_index("order_id"), **MINING), expected)
        given = basketmill.evaluate(later, rules=basketmill.rules(earlier, **MINING))
    assert given["hit_rate"][0] == expected["hit_rate"][0] > 0


@pytest.mark.filterwarnings("ignore::basketmill.BasketmillWarning")
def test_a_one_hot_test_is_read_as_the_data_is(tmp_path):
    earlier, later = ONE_HOT[:120] * 1, ONE_HOT[120:] * 2
    later.to_csv(path := tmp_path / "later.csv", index=False)
    expected = basketmill.evaluate(ONE_HOT[:120], test=ONE_HOT[120:], **MINING)
    for test in (later, path):
        assert_same(basketmill.evaluate(earlier, test=test, one_hot=True, **MINING), expected)
    assert_same(basketmill.evaluate(basketmill.prepare(earlier, one_hot=True), test=later, **MINING), expected)


@pytest.mark.filterwarnings("ignore::basketmill.BasketmillWarning")
@pytest.mark.parametrize("options", [{}, {"sort_by": "conviction", "top": 2}, {"sort_by": "netMargin"}], ids=str)
def test_a_recommender_answers_as_recommend_does(rules, options, tmp_path):
    own = rules.assign(netMargin=range(len(rules)))
    basketmill.write(own, path := tmp_path / "rules.csv")
    theirs = association_rules(fpgrowth(ONE_HOT, 0.03, use_colnames=True), min_threshold=0.5).assign(netMargin=1.5)
    for given in (own, pl.from_pandas(own), pa.table(own), path, theirs):
        with basketmill.recommender(given, **options) as suggest:
            assert len(suggest([117, 107, 109])) > 0
            odd = [] if options else [[], [999], {109}, [109.0, math.nan], [" 109"], pl.Series([109])]
            for cart in [[117, 107, 109], *odd]:
                assert_same(suggest(cart), basketmill.recommend(given, cart, **options))


def test_a_recommender_names_no_flag():
    rules = pd.DataFrame({"antecedent": ["tea"], "consequent": ["aisle=drinks"], "confidence": [1.0]})
    with pytest.warns(basketmill.BasketmillWarning, match=r"use basketmill.recommend\(\) with hierarchy"):
        basketmill.recommender(rules)(["tea"])


def test_a_recommender_tells_ids_from_names(rules):
    with pytest.warns(basketmill.BasketmillWarning, match='items such as "1.*", and the basket such as "tea"'):
        basketmill.recommender(rules)(["tea"])
    assert basketmill.recommender(rules)([None]).empty


def test_rules_may_be_ranked_by_a_column_of_ones_own():
    rules = pd.DataFrame({"antecedents": [frozenset({1})] * 2, "consequents": [frozenset({2}), frozenset({3})]})
    suggest = basketmill.recommender(rules.assign(netMargin=[0.5, 4]), sort_by="netMargin")
    assert suggest([1])[["item", "netMargin"]].values.tolist() == [[3, 4], [2, 0.5]]
    with pytest.raises(TypeError, match="one basket"):
        suggest([[1], [2]])


@pytest.mark.parametrize(
    "ask",
    [
        lambda: basketmill.count([[1]], itemsets="-"),
        lambda: basketmill.count([[1]], rules="-"),
        lambda: basketmill.evaluate([[1]], test="-", min_count=1, confidence=1),
        lambda: basketmill.recommender("-"),
        lambda: basketmill.prepare("-"),
    ],
)
def test_standard_input_is_refused(ask):
    with pytest.raises(basketmill.UsageError, match="Standard input"):
        ask()
