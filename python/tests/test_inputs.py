"""Every kind and layout of input gives what a naive count gives."""

import random
import warnings
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from mlxtend.preprocessing import TransactionEncoder

import basketmill

WORDS = ["tea", "Tea", "a, b", "St. Louis", "St", "007", "7", "NA", "茶", "--top", '"q"', "[x]"]
IDS = [0, 1, 7, 10, 9, -3, 2**62 + 1, 2**62 + 2]
LONG = {"basket": "order", "items": "product"}


def baskets_of(items):
    draw = random.Random(1)
    return [draw.sample(items, draw.randint(1, 4)) for _ in range(60)]


def naive(baskets, least=2):
    sizes = range(1, 5)
    counts = Counter(frozenset(some) for basket in baskets for size in sizes for some in combinations(basket, size))
    return {items: count for items, count in counts.items() if count >= least}


def counts(result):
    rows = (result if isinstance(result, pa.Table) else pa.table(result)).to_pylist()
    return {frozenset(row["items"]): row["count"] for row in rows}


def long(baskets):
    rows = [(order, item) for order, basket in enumerate(baskets) for item in basket]
    return pd.DataFrame(rows, columns=["order", "product"]).sample(frac=1, random_state=1)


def one_hot(baskets, sparse=False):
    encoder = TransactionEncoder().fit(baskets)
    if sparse:
        return pd.DataFrame.sparse.from_spmatrix(encoder.transform(baskets, sparse=True), columns=encoder.columns_)
    return pd.DataFrame(encoder.transform(baskets), columns=encoder.columns_)


def amounts(baskets):
    return long(baskets).assign(amount=2).groupby(["order", "product"])[["amount"]].sum().unstack()


LAYOUTS = {
    "lists": lambda b: (b, {}),
    "a generator of sets": lambda b: ((frozenset(basket) for basket in b), {}),
    "long": lambda b: (long(b), LONG),
    "long, of objects": lambda b: (long(b).astype(object), LONG),
    "long, of categories": lambda b: (long(b).astype("category"), LONG),
    "long, in the index": lambda b: (long(b).set_index("order"), LONG),
    "long, in other case": lambda b: (long(b), {"basket": ["ORDER"], "items": "Product"}),
    "long, beside what Arrow lacks": lambda b: (long(b).assign(other=object()), LONG),
    "a grouped series": lambda b: (long(b).groupby("order")["product"].apply(list), {}),
    "a list column": lambda b: (pd.DataFrame({"id": range(len(b)), "cart": b}), {}),
    "one-hot": lambda b: (one_hot(b), {}),
    "one-hot, of quantities": lambda b: (one_hot(b) * 3.0, {"one_hot": True}),
    "a crosstab": lambda b: (pd.crosstab(long(b)["order"], long(b)["product"]), {}),
    "a crosstab with margins": lambda b: (pd.crosstab(long(b)["order"], long(b)["product"], margins=True), {}),
    "unstacked flags": lambda b: (amounts(b) > 0, {}),
    "unstacked amounts": lambda b: (amounts(b), {"one_hot": True}),
    "long, under numbers": lambda b: (long(b).set_axis([0, 1], axis=1), {"basket": 0, "items": 1}),
    "long, with spaces in names": lambda b: (long(b).rename(columns=" {} ".format), LONG),
    "sparse": lambda b: (one_hot(b, sparse=True), {}),
    "sparse, with a bound": lambda b: (one_hot(b, sparse=True), {"one_hot": True, "at_least": 1}),
    "polars": lambda b: (pl.from_pandas(long(b)), LONG),
    "polars, lazy": lambda b: (pl.from_pandas(long(b)).lazy(), LONG),
    "polars one-hot": lambda b: (pl.from_pandas(one_hot(b).rename(columns=str)), {}),
    "polars lists": lambda b: (pl.Series(b), {}),
    "arrow": lambda b: (pa.table(long(b)), LONG),
    "arrow structs": lambda b: (
        pa.table({"lines": [[{"sku": i} for i in each] for each in b]}),
        {"items": "lines.sku"},
    ),
}


@pytest.mark.parametrize("items", [WORDS, IDS], ids=["text", "integers"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout, items):
    baskets = baskets_of(items)
    data, options = LAYOUTS[layout](baskets)
    if layout == "polars one-hot":
        baskets = [[str(item) for item in basket] for basket in baskets]
    result = basketmill.mine(data, min_count=2, **options)
    assert counts(result) == naive(baskets)
    assert basketmill.summary(result)["baskets"] == len(baskets)
    assert isinstance(
        result, {"polars": pl.DataFrame, "arrow": pa.Table}.get(layout.split()[0].strip(","), pd.DataFrame)
    )


@pytest.mark.parametrize("sparse", [False, True])
def test_an_empty_basket_counts(sparse):
    result = basketmill.mine(one_hot([[], ["a"], ["a", "b"], []], sparse), min_count=2)
    assert result.values.tolist() == [[("a",), 2, 0.5]]


def test_categories_of_several_dictionaries():
    parts = [pl.DataFrame({"order": [n, n], "product": pair}) for n, pair in enumerate([["a", "b"], ["c", "a"]])]
    tables = [part.cast({"product": pl.Enum(part["product"])}).to_arrow() for part in parts]
    assert counts(basketmill.mine(pa.concat_tables(tables), **LONG, min_count=2)) == {frozenset("a"): 2}


@pytest.mark.parametrize("by", ["order", "product"])
@pytest.mark.parametrize("has_gaps", [False, True])
@pytest.mark.parametrize("kind, items", [(str, WORDS[:4]), (int, IDS[-4:])])
def test_runs_of_one_value_that_come_again(by, has_gaps, kind, items):
    baskets = baskets_of(items) * 40
    rows = [(kind(order), item) for order, basket in enumerate(baskets) for item in basket]
    gaps = [(kind(1), None), (None, items[0])] if has_gaps else []
    part = pd.DataFrame(rows + gaps, columns=["order", "product"], dtype=object).sort_values(by)
    frame = pd.concat([part.loc[part.index.repeat(3)], part.iloc[::2]])
    with warnings.catch_warnings(action="ignore"):
        assert counts(basketmill.mine(frame, **LONG, min_count=2)) == naive(baskets)


@pytest.mark.parametrize("compression", [None, "lz4", "zstd"])
def test_batches_of_one_size_keep_their_own_values(tmp_path, compression):
    table = pa.table({"order": [n // 4 for n in range(4000)], "product": [n % 4 + n // 400 for n in range(4000)]})
    with pa.ipc.new_file(
        tmp_path / "a.arrow", table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)
    ) as file:
        file.write_table(table, 400)
    baskets = [range(n // 100, n // 100 + 4) for n in range(1000)]
    assert counts(basketmill.mine(tmp_path / "a.arrow", **LONG, min_count=2, partitions=1)) == naive(baskets)


def test_ids_with_gaps_come_back_whole():
    frame = pd.DataFrame({"order": [1, 1, 2, 2], "product": [7, None, 7, 8]})
    [(item,)] = basketmill.mine(frame, **LONG, min_count=2)["items"]
    assert (item, type(item)) == (7, int)


def test_columns_of_mixed_types_are_text():
    frame = pd.DataFrame({"order": [536365, 536365, "C5", "C5"], "product": [71053, "85123A", 71053, None]})
    assert counts(basketmill.mine(frame, **LONG, min_count=2)) == {frozenset(["71053"]): 2}


def test_a_survey_with_bins_of_pandas():
    frame = pd.DataFrame(
        {"age": pd.cut([1, 5, 9], [0, 6, 9]), "month": pd.Period("2024-02"), "pet": [True, False, None]}
    )
    result = basketmill.mine(frame, categorical=True, min_count=2)
    assert result["items"].tolist() == [("month=2024-02",), ("age=(0, 6]",), ("age=(0, 6]", "month=2024-02")]


def test_options_of_python_and_numpy_types():
    baskets = baskets_of(IDS)
    frame = long(baskets).assign(day=lambda rows: pd.Timestamp("2024-01-01") + pd.to_timedelta(rows["order"], "D"))
    where = {"day": {"<": pd.Timestamp("2024-01-31")}}
    result = basketmill.mine(frame, **LONG, min_count=np.int8(2), exclude={IDS[-1], np.int64(7)}, where=where, top=None)
    assert counts(result) == naive([set(basket) - {IDS[-1], 7} for basket in baskets[:30]])


NAMES = pd.DataFrame({"product": [1, 2], "name": ["007", "jam"]})


@pytest.mark.parametrize(
    "options",
    [
        {"names": NAMES.set_index("product")},
        {"names": NAMES.rename_axis("row")},
        {"names": NAMES.set_index("product")["name"]},
        {"names": pl.from_pandas(NAMES)},
        {"names": {1: "007"}},
        {"aliases": {1: "007"}, "stopwords": [2], "min_count": 1},
    ],
)
def test_side_tables(options):
    result = basketmill.mine(long([[1, 2], [1]]), **LONG, **{"min_count": 2, **options})
    assert result["items"].tolist() == [("007",)]


@pytest.mark.parametrize("time", ["2024-01-03", "2024-01-03 10:00", "2024-01-03 00:00+09:00", "2024-01-03 1:2:3.50"])
def test_a_time_in_a_filter_equals_its_cell(time):
    moment = pd.Timestamp(time)
    frame = pd.DataFrame({"cart": [["a"], ["b"], ["c"]], "day": [moment, moment + pd.Timedelta("1s"), None]})
    for where, items in [(moment, "a"), ({"!=": moment}, "bc"), ({"!=": None}, "ab"), ({"!=": [pd.NaT]}, "ab")]:
        assert counts(basketmill.mine(frame, min_count=1, where={"day": where})) == dict.fromkeys(
            map(frozenset, items), 1
        )


def test_a_tuple_is_one_item():
    assert counts(basketmill.mine([[("a", 1), ("b", 2)], [("a", 1)]], min_count=2)) == {frozenset(["('a', 1)"]): 2}


def test_an_id_among_amounts_is_a_doubt():
    with pytest.warns(basketmill.BasketmillWarning, match='add ignore="o"'):
        basketmill.mine(one_hot(baskets_of(WORDS)).rename_axis("o").reset_index(), one_hot=True, top=1)


def test_paths(tmp_path):
    baskets = baskets_of(IDS)
    long(baskets).to_parquet(tmp_path / "orders.parquet")
    long(baskets).to_csv(tmp_path / "orders.csv", index=False)
    assert counts(basketmill.mine(tmp_path / "orders.parquet", **LONG, min_count=2)) == naive(baskets)
    as_text = naive([[str(item) for item in basket] for basket in baskets])
    assert counts(basketmill.mine([str(tmp_path / "orders.csv")], **LONG, min_count=2)) == as_text


@pytest.mark.parametrize("data", [[], long([[1]]).iloc[:0].astype(object).astype("category")], ids=["list", "frame"])
def test_no_baskets(data):
    with pytest.warns(basketmill.BasketmillWarning, match="no baskets"):
        result = basketmill.rules(data, **(LONG if len(np.shape(data)) > 1 else {}), min_count=1, confidence=0.5)
    assert (len(result), list(result.columns[:3])) == (0, ["antecedent", "consequent", "count"])


@pytest.mark.parametrize("data", [np.eye(3, dtype=bool), [[True, False]], {"a": ["tea"]}, [["tea"], "jam"], 7, None])
def test_what_could_be_misread_is_refused(data):
    with pytest.raises(TypeError, match="must be a"):
        basketmill.mine(data, min_count=1)
