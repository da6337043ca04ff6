"""Each call gives what it gives for the same rows in pandas, on seeded synthetic baskets."""

import random

import pandas as pd
import pytest

import basketmill

BY_ORDER = {"basket": "order", "items": "sku"}
SPELLINGS = ["{}", "{}", "{}", " {}", "{} "]
# Without partitions, so few rows are collected.
BOTH_WAYS = pytest.mark.parametrize("way", [{}, {"partitions": 3}], ids=["collected", "distributed"])
pytestmark = pytest.mark.filterwarnings("ignore::basketmill.BasketmillWarning")


def baskets_of(seed, count=600):
    """With repeated items, empty baskets, and items that always come together."""
    chance = random.Random(seed)
    lists = [chance.choices(range(1, 15), range(14, 0, -1), k=chance.randrange(9)) for _ in range(count)]
    return [[*basket, *([20, 21] if 2 in basket else [])] for basket in lists]


@pytest.fixture(scope="module")
def lists(spark):
    rows = [([*basket, None] if place % 7 == 0 else basket,) for place, basket in enumerate(baskets_of(1))]
    rows[5] = (None,)
    frame = spark.createDataFrame(rows, "items array<int>").cache()
    yield frame, pd.DataFrame(rows, columns=["items"])
    frame.unpersist()


@pytest.fixture(scope="module")
def orders(spark):
    """A key and an item have several spellings, and some rows lack one."""
    chance = random.Random(2)
    rows = [
        (
            chance.choice(SPELLINGS).format(chance.choice(["é", "e\u0301"]) * (order % 2) + str(order)),
            chance.choice(SPELLINGS).format(chance.choice(["Tea", "tea"]) if item == 1 else f"no. {item}"),
            chance.randrange(5),
        )
        for order, basket in enumerate(baskets_of(2))
        for item in basket
    ]
    rows += [(None, "tea", 1), ("", "tea", 1), ("8", None, 1), ("lone", None, 1)]
    chance.shuffle(rows)
    frame = spark.createDataFrame(rows, "order string, sku string, quantity int").cache()
    yield frame, pd.DataFrame(rows, columns=frame.columns)
    frame.unpersist()


@pytest.mark.cluster
@BOTH_WAYS
def test_the_four_functions(lists, orders, same, way):
    for (frame, table), layout in [(lists, {}), (orders, BY_ORDER)]:
        options = {**layout, "support": "6%"}
        found = basketmill.mine(frame, **options, **way)
        assert same(found, basketmill.mine(table, **options)) > 50
        assert ("DataFrame" in basketmill.summary(found)["plan"]) == bool(way)

    frame, table = lists
    options = {"support": "8%", "confidence": 0.4, "measures": "all"}
    ours, theirs = basketmill.rules(frame, **options, **way), basketmill.rules(table, **options)
    assert same(ours, theirs) > 50
    counted = basketmill.count(frame, rules=ours, measures="all", **way)
    same(counted, basketmill.count(table, rules=theirs, measures="all"))
    assert same(basketmill.recommend(ours, frame, top=2, **way), basketmill.recommend(theirs, table, top=2)) > 600


@pytest.mark.parametrize(
    ("function", "options"),
    [
        ("mine", {"min_count": 40, "closed": True, "min_size": 2, "max_size": 3}),
        ("mine", {"min_count": 40, "maximal": True, "containing": [3]}),
        ("mine", {"min_count": 2, "closed": True}),
        ("mine", {"top": 40, "min_size": 3, "drop_empty": True, "exclude": [1]}),
        ("mine", {"min_count": 40, "containing": [99]}),
        ("mine", {"support": 1}),
        ("rules", {"min_count": 30, "confidence": 0.3, "antecedent": [3, 20], "measures": "improvement"}),
        ("rules", {"min_count": 30, "confidence": 0.3, "right": "2*", "closed": True, "significance": 0.01}),
        ("rules", {"top": 25, "confidence": 0.5, "prune_redundant": True}),
        ("count", {"itemsets": [[2, 1], [99, 1], [], [3], [2, 1], [14, 13, 12, 11]]}),
    ],
    ids=str,
)
def test_the_options_of_a_question(lists, same, function, options):
    (frame, table), ask = lists, getattr(basketmill, function)
    found, expected = ask(frame, **options, partitions=3), ask(table, **options)
    same(found, expected)
    for fact in ["baskets", "warnings"]:
        assert basketmill.summary(found)[fact] == basketmill.summary(expected)[fact]


def test_a_threshold_is_exact(spark, same):
    """0.07 * 1100 is a little over 77 in floating point."""
    rows = [(["a", "b"],)] * 77 + [(["c", "d"],)] * 76 + [([],)] * 947
    found = basketmill.mine(spark.createDataFrame(rows, "items array<string>"), support=0.07, partitions=4)
    assert same(found, basketmill.mine([items for (items,) in rows], support=0.07)) == 3
    assert basketmill.summary(found)["false_positives"] == 0


def test_cleaning_and_side_tables(orders, same, tmp_path):
    frame, table = orders
    (tmp_path / "aliases.csv").write_text("no. 4,no. 3\n")
    options = {
        **BY_ORDER,
        "where": {"quantity": {">": 0}},
        "lowercase": True,
        "aliases": tmp_path / "aliases.csv",
        "stopwords": ["no. 5"],
        "names": {"no. 2": "jam", "no. 3": "jam"},
    }
    groups = pd.DataFrame({"sku": ["tea", "no. 6", "no. 7"], "aisle": ["hot", "hot", "cold"]})
    mining = {**options, "hierarchy": groups, "min_count": 30, "confidence": 0.4}
    with pytest.warns(basketmill.BasketmillWarning, match="Left out 2 rows with an empty basket cell"):
        found = basketmill.rules(frame, **mining, partitions=3)
    rules = basketmill.rules(table, **mining)
    assert same(found, rules) > 20
    same(basketmill.count(frame, rules=found, **options, partitions=3), basketmill.count(table, rules=rules, **options))
    same(basketmill.recommend(found, frame, **options, partitions=3), basketmill.recommend(rules, table, **options))


def test_other_layouts(spark, same):
    rows = [(1 in basket, 2 in basket, 3 in basket, len(basket) % 3) for basket in baskets_of(3)]
    table = pd.DataFrame(rows, columns=["a.b", "c`d", "e", "times"])
    for columns, options in [(table.columns[:3], {}), (table.columns, {"categorical": True, "weight": "times"})]:
        found = basketmill.mine(spark.createDataFrame(table[columns]), min_count=30, **options, partitions=3)
        assert same(found, basketmill.mine(table[columns], min_count=30, **options)) >= 7


@pytest.mark.cluster
def test_recommendations_by_key_from_a_file_of_rules(spark, same, tmp_path):
    rows = [(order % 3, order // 3 / 2, item) for order, basket in enumerate(baskets_of(4)) for item in basket]
    table = pd.DataFrame(rows, columns=["shop", "item", "sku"])
    layout, path = {"basket": ["shop", "item"], "items": "sku"}, tmp_path / "rules.csv"
    basketmill.write(basketmill.rules(table, **layout, min_count=60, confidence=0.3), path)
    found = basketmill.recommend(path, spark.createDataFrame(table), **layout, partitions=3)
    assert same(found, basketmill.recommend(path, table, **layout)) > 600


@pytest.mark.cluster
@BOTH_WAYS
def test_no_rows(lists, same, way):
    frame, table = lists
    with pytest.warns(basketmill.BasketmillWarning, match="no baskets"):
        found = basketmill.mine(frame.limit(0), support="1%", **way)
    same(found, basketmill.mine(table[:0], items="items", support="1%"))
    assert found.schema.simpleString() == "struct<items:array<int>,count:bigint,support:double>"
