"""`write` gives the bytes that the command would."""

import subprocess
import sys
import zipfile
from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest

import basketmill

NAMES = ["tea", "=1+1", 'a "b", c', "it's", "nan", "crème fraîche", "{x}"]
ORDERS = pd.DataFrame(
    [(order, name) for order in range(1, 41) for place, name in enumerate(NAMES, 1) if order % place == 0],
    columns=["order_id", "name"],
)
LAYOUT = {"basket": "order_id", "items": "name"}
FLAGS = ["--basket", "order_id", "--items", "name"]
TABLES = ["csv", "tsv", "jsonl", "json", "xlsx", "parquet", "csv.gz"]
RULES = {"min_count": 2, "confidence": 0.3, "measures": "odds_ratio", "sort_by": "support"}
RULE_FLAGS = ["--min-count", "2", "--confidence", "0.3", "--measures", "oddsRatio", "--sort-by", "support"]


def contents(path):
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return {name: book.read(name) for name in book.namelist()}
    if path.suffix == ".gz":
        return pd.read_csv(path).to_csv()
    return pq.read_table(path) if path.suffix == ".parquet" else path.read_text()


def command(*words):
    subprocess.run([Path(sys.executable).with_name("basketmill"), *words, "--quiet"], check=True)


@pytest.mark.parametrize(
    ("name", "options", "flags", "endings"),
    [
        ("mine", {"top": 24}, ["--top", "24"], [*TABLES, "txt", "fimi", "spmf"]),
        ("rules", RULES, RULE_FLAGS, [*TABLES, "txt", "fimi", "spmf"]),
        ("baskets", {}, [], TABLES),
        ("evaluate", {"min_count": 2, "confidence": 0.5}, ["--min-count", "2", "--confidence", "0.5"], ["csv", "xlsx"]),
    ],
)
@pytest.mark.filterwarnings("ignore::basketmill.BasketmillWarning")
def test_as_the_command(tmp_path, name, options, flags, endings):
    ORDERS.to_parquet(orders := tmp_path / "orders.parquet")
    frames = [getattr(basketmill, name)(data, **LAYOUT, **options) for data in (ORDERS, pl.from_pandas(ORDERS))]
    for ending in endings:
        command(name, orders, *FLAGS, *flags, "--output", theirs := tmp_path / f"command.{ending}")
        for frame in frames:
            basketmill.write(frame, ours := tmp_path / f"python.{ending}")
            assert contents(ours) == contents(theirs), ending


def test_recommendations_as_the_command(tmp_path):
    ORDERS.to_parquet(orders := tmp_path / "orders.parquet")
    command("rules", orders, *FLAGS, *RULE_FLAGS, "--max-consequent", "1", "--save", saved := tmp_path / "rules.jsonl")
    command("recommend", saved, "--baskets", orders, *FLAGS, "--output", theirs := tmp_path / "command.jsonl")
    basketmill.write(basketmill.recommend(saved, ORDERS, **LAYOUT), ours := tmp_path / "python.jsonl")
    assert contents(ours) == contents(theirs)


def test_the_rows_and_columns_are_the_frames(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    found = basketmill.mine([[7, 8], [7]], min_count=1).iloc[[2, 0]]
    own = {"net_margin": [-1, 2], "note": ["=A1", None], "id": [2**60 + 1, 1], "day": pd.Timestamp("2024-02-29")}
    basketmill.write(found.assign(**own), "~/some.out", format="csv")
    assert (tmp_path / "some.out").read_text().splitlines() == [
        "items,count,support,net_margin,note,id,day",
        '"{7, 8}",1,0.5,-1,"""=A1""",1152921504606846977,2024-02-29',
        '"{7}",2,1,2,,1,2024-02-29',
    ]
    basketmill.write(found[:0], tmp_path / "none.csv")
    assert (tmp_path / "none.csv").read_text() == "items,count,support\n"
    basketmill.write(found.groupby("items")["count"].sum(), tmp_path / "sums.csv")
    assert (tmp_path / "sums.csv").read_text() == 'items,count\n"{7}",2\n"{7, 8}",1\n'


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.fimi", {}, "needs a column count"),
        ("a.csv", {"format": "saved"}, "A saved result says how it was mined"),
        ("a.csv", {"format": "yaml"}, "format"),
        ("/dev/stdout", {}, "Standard output"),
        ("no/a.csv", {}, "Cannot write"),
    ],
)
def test_refusals_leave_no_file(tmp_path, name, options, message):
    with pytest.raises(basketmill.UsageError, match=message):
        basketmill.write(basketmill.mine([[1]], top=1).drop(columns="count"), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore::basketmill.BasketmillWarning")
def test_own_columns_leave_the_others_as_they_are(tmp_path):
    rules = basketmill.rules(ORDERS, **LAYOUT, min_count=2, confidence=0.5, max_consequent=1)
    basketmill.write(basketmill.recommender(rules)(["nan"]).assign(rank=1), path := tmp_path / "next.parquet")
    assert pd.read_parquet(path)["lift"].dtype == float
    basketmill.write(rules, plain := tmp_path / "plain.txt")
    basketmill.write(rules.assign(item=rules["consequent"].str[0]), path := tmp_path / "own.txt")
    assert path.read_text() == plain.read_text()


def test_decimals_are_numbers_unless_that_rounds_them(tmp_path):
    frame = pd.DataFrame({"margin": [Decimal("1.15"), Decimal("0.07")], "id": [Decimal(2**70 + 1), Decimal(1)]})
    basketmill.write(frame, path := tmp_path / "own.parquet")
    assert pq.read_table(path).to_pydict() == {"margin": [1.15, 0.07], "id": [str(2**70 + 1), "1"]}
