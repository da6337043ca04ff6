import html
import inspect
import json
import math
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import basketmill
from basketmill._calls import calling

ROOT = Path(__file__).parents[2]
ORDERS = pd.read_csv(ROOT / "datasets/orders.csv")
LAYOUT = {"basket": "order_id", "items": "product_id"}


@pytest.fixture(scope="module")
def rules():
    return basketmill.rules(ORDERS, **LAYOUT, support="3%", confidence=0.5)


def test_the_options_are_the_engines():
    with calling({}) as call:
        listed = call.ask("options")
    for name, options in listed.items():
        parameters = inspect.signature(getattr(basketmill, name)).parameters
        assert set(parameters) - {"data", "rules"} == set(options) - {"rules"}, name


def test_the_command_is_installed():
    command = [Path(sys.executable).with_name("basketmill"), "--version"]
    assert subprocess.check_output(command, text=True).strip() == version("basketmill")
    assert subprocess.run([command[0], "mine"], capture_output=True).returncode == 2


def test_measures_are_in_snake_case():
    found = basketmill.rules(
        ORDERS, **LAYOUT, support="3%", confidence=0.5, min={"odds_ratio": 9}, sort_by="odds_ratio"
    )
    assert found["odds_ratio"].is_monotonic_decreasing and 9 <= found["odds_ratio"].min() < 20


def test_the_summary(rules):
    about = basketmill.summary(rules)
    assert (about["baskets"], about["min_count"], about["rows"]) == (200, 6, len(rules))
    with pytest.raises(basketmill.UsageError, match="no copy or part"):
        basketmill.summary(rules.head())


def best_items(rules, basket):
    fitting = rules[rules["antecedent"].map(set(basket).issuperset)].explode("consequent")
    return fitting[~fitting["consequent"].isin(basket)].groupby("consequent")["confidence"].max().to_dict()


def test_recommending_for_one_basket_by_some_of_the_rules(rules):
    some = rules[rules["lift"] > 4]
    with pytest.warns(basketmill.BasketmillWarning, match="several consequents"):
        found = basketmill.recommend(some, [117, 107])
    assert dict(zip(found["item"], found["confidence"], strict=True)) == best_items(some, [117, 107]) != {}


def test_recommending_for_every_basket(rules):
    with pytest.warns(basketmill.BasketmillWarning, match="several consequents"):
        found = basketmill.recommend(rules, ORDERS, **LAYOUT)
    assert found["item"].isna().equals(found["rank"] == 0)
    for order, basket in ORDERS.groupby("order_id")["product_id"]:
        own = found[(found["order_id"] == order) & (found["rank"] > 0)]
        assert dict(zip(own["item"], own["confidence"], strict=True)) == best_items(rules, list(basket))


def test_baskets_without_keys_are_counted_from_zero(rules):
    found = basketmill.recommend(pl.from_pandas(rules), [[], [109]], top=1)
    assert found.select("row", "item").rows() == [(0, None), (1, 101)]


def test_keys_keep_their_names_and_types(rules):
    keys = {"shopId": "07", "day": pd.Timestamp("2024-02-29 00:00+09:00"), "wait": pd.Timedelta("1s"), "item": 5}
    baskets = pd.DataFrame([{**keys, "sku": 109}])
    found = basketmill.recommend(rules, baskets, basket=["shopId", "day", "wait", "ITEM"], items="sku", top=1)
    assert found.iloc[0, :6].tolist() == [*keys.values(), 1, 101]
    assert list(found.columns[:3]) == ["shopId", "day", "wait"]


def test_a_pandas_index_is_the_key(rules):
    found = basketmill.recommend(rules, pd.Series([[], [109]], index=["a", "b"]), top=1)
    assert found[["row", "rank"]].values.tolist() == [["a", 0], ["b", 1]]
    assert basketmill.recommend(rules, pd.Series([109]), top=1)["item"].tolist() == [101]


def test_a_result_can_be_changed_and_bounds_may_be_infinite(rules):
    found = basketmill.rules(ORDERS, **LAYOUT, support="3%", confidence=0.5, max={"conviction": math.inf, "lift": None})
    assert found.equals(rules)
    found.loc[0, "lift"] = 0
    assert found["lift"].min() == 0


def test_results_in_the_wrong_place_are_refused(rules):
    with pytest.raises(basketmill.UsageError, match="The data holds itemsets, not baskets"):
        basketmill.rules(basketmill.mine(ORDERS, **LAYOUT, top=9), min_count=1, confidence=0.5)
    with pytest.raises(basketmill.UsageError, match="The rules must be a data frame"):
        basketmill.recommend([101], [102])


def test_evaluate():
    scores = basketmill.evaluate(ORDERS, **LAYOUT, support=["2%", "5%"], confidence=0.5, top=3)
    about = basketmill.summary(scores)
    assert scores["hit_rate"].tolist() == [each["hit_rate"] for each in [*about["settings"], about["popularity"]]]
    assert re.match(r'The rules beat popularity. The best setting, support="\d%", confidence=0.5,', about["finding"])


def test_inspect():
    found = basketmill.inspect(ORDERS, **LAYOUT)
    assert (found["baskets"], found["top_items"][0]) == (200, {"item": "101", "count": 66})


def test_the_explorer_is_a_sandboxed_frame():
    item = '"></iframe><script>alert(1)</script>'
    explorer = basketmill.explore(basketmill.rules([[item, "b"]], min_count=1, confidence=1))
    [page] = re.fullmatch(r'<iframe [^<>]*sandbox=[^<>]* srcdoc="([^"<>]*)"></iframe>', explorer._repr_html_()).groups()
    assert html.unescape(page) == explorer.page
    assert item in json.loads(re.search(r'type="application/json">(.*?)</script>', explorer.page)[1])["names"]


def test_the_explorer_has_a_title_and_own_columns_and_is_saved(tmp_path):
    rules = basketmill.rules([["tea", "jam"]], min_count=1, confidence=1)
    rules = rules.assign(note=["<b>", None], margin=[1.5, None], since=pd.to_datetime(["2024-03-01", None]))
    assert '"texts":["2024"]' in basketmill.explore(rules.assign(group=2024)).page
    explorer = basketmill.explore(rules, title="Früh <i>")
    assert "<h1>Früh &#60;i&#62;</h1>" in explorer.page
    columns = json.loads(re.search(r'type="application/json">(.*?)</script>', explorer.page)[1])["columns"]
    own = {column["name"]: column.get("texts") for column in columns[-3:]}
    assert own == {"note": ["", "<b>"], "margin": None, "since": ["", "2024-03-01"]}
    explorer.save(tmp_path / "rules.html")
    assert (tmp_path / "rules.html").read_text("utf-8") == explorer.page
    with pytest.raises(basketmill.UsageError, match="on this machine"):
        explorer.save("s3://lake/rules.html")


def test_a_warning_points_at_the_call():
    with pytest.warns(basketmill.BasketmillWarning, match='right="cake" fits no frequent item') as caught:
        basketmill.rules([["tea", "jam"]], min_count=1, confidence=1, right="cake")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"support": 0.1}, 'The data is a table.*\n  basket="order_id", items="product_id"  if a row holds one item'),
        ({**LAYOUT, "min_support": 0.1}, "mine has no option min_support. Did you mean support?"),
        ({**LAYOUT, "support": 5}, 'Did you mean support="5%", or min_count=5'),
        ({**LAYOUT, "min_count": 0}, "^min_count takes a whole number"),
        ({**LAYOUT, "top": 1, "closed": "yes"}, "closed of mine takes True or False"),
        ({**LAYOUT, "min_count": 1, "max_results": 9}, "the limit of max_results"),
        ({"items": "sku", "top": 1}, 'The data has no column "sku". Its columns are: order_id, product_id, quantity'),
        ({**LAYOUT, "top": 1, "names": "-"}, "Standard input"),
    ],
)
def test_errors_name_the_argument(options, message):
    with pytest.raises(basketmill.UsageError, match=message):
        basketmill.mine(ORDERS, **options)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rules: rules.drop(columns="confidence"), 'no column "confidence" to rank by.*sort_by'),
        (lambda rules: rules.assign(antecedent=None), "row 1: antecedent is not a list of items"),
        (lambda rules: rules.assign(confidence=None), "row 1: confidence is not a number"),
    ],
)
def test_spoiled_rules_are_refused(rules, spoil, message):
    with pytest.raises(basketmill.UsageError, match=message):
        basketmill.recommend(spoil(rules), [101])
