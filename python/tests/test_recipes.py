"""The text of docs/recipes.md, against the real libraries and a real PostgreSQL, on synthetic orders."""

import json
import os
import random
import re
import shutil
import socket
import subprocess
import tempfile
from collections import Counter
from itertools import combinations
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.dataset as ds
import pytest
from adbc_driver_postgresql import dbapi
from deltalake import DeltaTable, write_deltalake

import basketmill

RECIPES = (Path(__file__).parents[2] / "docs/recipes.md").read_text()
PRODUCTS = ["tea", "jam, red", '12" plate', "007", "茶", "NA"]
draw = random.Random(1)
ROWS = [(order, item, draw.randint(-1, 4)) for order in range(300) for item in draw.sample(PRODUCTS, 3)]
ORDERS = pa.table(list(zip(*ROWS, strict=True)), ["order_id", "product", "quantity"])
BASKETS = [[item for key, item, quantity in ROWS if key == order and quantity > 0] for order in range(300)]
COUNTS = Counter(frozenset(some) for basket in BASKETS for size in (1, 2, 3) for some in combinations(basket, size))
EXPECTED = {items: count for items, count in COUNTS.items() if 100 * count >= sum(map(bool, BASKETS))}
LAYOUT = {"basket": "order_id", "items": "product"}


def recipe(heading):
    return re.search(rf"### {heading}\n.*?```\w+\n(.*?)```", RECIPES, re.DOTALL)[1]


def counts(rows):
    return {frozenset(row["items"]): row["count"] for row in rows}


def found_by(heading):
    exec(recipe(heading), names := {})
    return counts(names["itemsets"].to_pylist())


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def postgres():
    """On loopback, with the database `shop`. BASKETMILL_POSTGRES names the folder of its programs, if not Debian's."""
    programs = Path(os.environ.get("BASKETMILL_POSTGRES") or max(Path("/usr/lib/postgresql").glob("*/bin")))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        # It refuses to run as root.
        if user := "nobody" if os.geteuid() == 0 else None:
            shutil.chown(folder, user)

        def run(program, *words):
            subprocess.run([programs / program, *words], user=user, cwd=folder, check=True)

        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        for name, value in {"PGHOST": "127.0.0.1", "PGPORT": port, "PGUSER": "shop", "PGDATA": "data"}.items():
            patch.setenv(name, str(value))
        patch.setenv("PATH", str(programs), prepend=os.pathsep)
        run("initdb", "--username=shop", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "start", "--log=log", "--options=-h 127.0.0.1 -k ''")
        try:
            run("createdb", "shop")
            with dbapi.connect("postgresql:///shop", autocommit=True) as database, database.cursor() as cursor:
                cursor.adbc_ingest("orders", ORDERS)
            yield
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def test_duckdb():
    with duckdb.connect("shop.duckdb") as database:
        database.from_arrow(ORDERS).create("orders")
    assert found_by("DuckDB") == EXPECTED


def test_a_dataset():
    ds.write_dataset(ORDERS, "sales", format="parquet", partitioning=["quantity"], partitioning_flavor="hive")
    assert found_by("A pyarrow dataset") == EXPECTED


def test_delta():
    write_deltalake("lake/orders", ORDERS)
    write_deltalake("lake/orders", pa.table([[1], ["deleted"], [1]], ORDERS.column_names), mode="append")
    DeltaTable("lake/orders").delete("product = 'deleted'")
    assert found_by("Delta") == EXPECTED
    with pytest.raises(basketmill.UsageError, match=r"deltalake\.DeltaTable"):
        basketmill.mine("lake/orders", **LAYOUT, top=1)


def test_adbc(postgres):
    assert found_by("A database through ADBC") == EXPECTED


def test_a_cursor_is_read_once_for_each_query(postgres):
    with dbapi.connect("postgresql:///shop", autocommit=True) as database, database.cursor() as cursor:
        cursor.execute("SELECT n AS order_id, 1 / (3000000 - n) AS product FROM generate_series(1, 3000000) n")
        with pytest.raises(basketmill.UsageError, match=r"(?s)failed after [\d,]+ rows.*division by zero"):
            basketmill.mine(cursor, **LAYOUT, top=1)
        cursor.execute("SELECT * FROM orders WHERE quantity > 0")
        assert counts(basketmill.mine(cursor, **LAYOUT, support="1%").to_pylist()) == EXPECTED
        with pytest.raises(basketmill.UsageError, match="consumed"):
            basketmill.mine(cursor, **LAYOUT, top=1)


def test_psql(postgres):
    subprocess.run(["bash", "-c", recipe("A pipe from psql")], check=True)
    assert counts(map(json.loads, Path("itemsets.jsonl").read_text().splitlines())) == EXPECTED
