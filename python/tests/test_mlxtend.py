"""On the Groceries data of arules, a basket a line, at the path in BASKETMILL_GROCERIES."""

import os
from pathlib import Path

import pandas as pd
import pytest
from mlxtend.frequent_patterns import association_rules, fpgrowth
from mlxtend.preprocessing import TransactionEncoder

import basketmill

GROCERIES = Path(os.environ.get("BASKETMILL_GROCERIES", Path(__file__).parents[3] / "shared/data/groceries.csv"))
SAME_NAMES = ["support", "confidence", "lift", "leverage", "conviction", "jaccard", "kulczynski", "certainty"]


@pytest.fixture(scope="module")
def frame():
    baskets = [[item.strip() for item in line.split(",") if item] for line in GROCERIES.read_text().splitlines()]
    encoder = TransactionEncoder().fit(baskets)
    return pd.DataFrame(encoder.transform(baskets), columns=encoder.columns_)


@pytest.fixture(scope="module")
def itemsets(frame):
    return fpgrowth(frame, min_support=0.001, use_colnames=True)


def test_itemsets(frame, itemsets):
    ours = basketmill.mine(frame, support=0.001)
    assert len(ours) == 13_492
    assert dict(zip(ours["items"].map(frozenset), ours["support"], strict=True)) == pytest.approx(
        dict(zip(itemsets["itemsets"], itemsets["support"], strict=True))
    )


def test_rules(frame, itemsets):
    # mlxtend divides rounded supports, which can fall just short of a confidence that is met exactly.
    theirs = association_rules(itemsets, metric="confidence", min_threshold=0.5 - 1e-9)
    ours = basketmill.rules(frame, support=0.001, confidence=0.5)
    ours = ours.assign(antecedents=ours["antecedent"].map(frozenset), consequents=ours["consequent"].map(frozenset))
    both = ours.merge(theirs, on=["antecedents", "consequents"], suffixes=("", "_theirs"), validate="1:1")
    assert len(both) == len(ours) == len(theirs) > 5000
    for name, their_name in [*((name, f"{name}_theirs") for name in SAME_NAMES), ("zhang", "zhangs_metric")]:
        assert both[name].tolist() == pytest.approx(both[their_name].tolist()), name


def test_what_the_manual_says_of_empty_baskets_and_of_looking_up():
    baskets = [["tea", "jam"], ["tea"], ["bag"], []]
    for options, support in [({}, 1 / 4), ({"exclude": "bag"}, 1 / 4), ({"exclude": "bag", "drop_empty": True}, 1 / 2)]:
        sets = basketmill.mine(baskets, min_count=1, **options)
        assert sets[sets["items"].map(frozenset) == {"tea", "jam"}]["support"].tolist() == [support]
