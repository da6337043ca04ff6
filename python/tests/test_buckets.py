"""URLs wherever Python takes a path. scripts/test-python.mjs starts the S3 server, and sets the AWS_* variables."""

import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pandas as pd
import pytest
from pyarrow.fs import FileSelector, S3FileSystem, copy_files

import basketmill

ORDERS = pd.read_csv(Path(__file__).parents[2] / "datasets/orders.csv")
LAYOUT = {"basket": "order_id", "items": "product_id"}
RULES = {**LAYOUT, "support": "3%", "confidence": 0.5, "max_consequent": 1}


@pytest.fixture(scope="module")
def bucket():
    # Without the variable, a client would turn to Amazon.
    return S3FileSystem(endpoint_override=os.environ["AWS_ENDPOINT_URL"], region=os.environ["AWS_REGION"])


@pytest.fixture
def lake(bucket, tmp_path, monkeypatch):
    """The URL of a copy of the current folder."""
    monkeypatch.chdir(tmp_path)
    ORDERS.to_parquet("orders.parquet")
    ORDERS.to_feather("orders.feather")
    ORDERS.to_parquet("parts.parquet", partition_cols=["quantity"])
    Path("names.csv").write_text("product_id,name\n101,tea\n")
    Path("itemsets.txt").write_text("101 109\n")
    copy_files(str(tmp_path), f"lake/{tmp_path.name}", destination_filesystem=bucket)
    before = sorted(tmp_path.iterdir())
    yield f"s3://lake/{tmp_path.name}"
    assert sorted(tmp_path.iterdir()) == before


@pytest.mark.parametrize("name", ["orders.parquet", "orders.feather", "parts.parquet", "*.parquet"])
def test_an_input_gives_what_its_file_gives(lake, name):
    expected = basketmill.rules(name, **RULES)
    for url in (f"{lake}/{name}", [f"{lake}/{name}".replace("s3:", "s3a:")], f"file://{Path.cwd()}/{name}"):
        assert basketmill.rules(url, **RULES).equals(expected)


class Ranges(BaseHTTPRequestHandler):
    def do_GET(self):
        whole = ORDERS.to_parquet()
        start, last = map(int, self.headers["range"].removeprefix("bytes=").split("-"))
        part = whole[start : last + 1]
        self.send_response(206)
        self.send_header("content-range", f"bytes {start}-{start + len(part) - 1}/{len(whole)}")
        self.send_header("etag", '"1"')
        self.end_headers()
        self.wfile.write(part)


def test_a_signed_link():
    with HTTPServer(("127.0.0.1", 0), Ranges) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        found = basketmill.rules(f"http://127.0.0.1:{server.server_port}/orders.parquet?signed=1", **RULES)
        server.shutdown()
    assert found.equals(basketmill.rules(ORDERS, **RULES))


def test_side_files_outputs_and_the_work_folder(lake, bucket):
    def questions(place):
        yield basketmill.mine(ORDERS, **LAYOUT, top=3, names=f"{place}/names.csv")
        yield basketmill.count(ORDERS, **LAYOUT, itemsets=f"{place}/itemsets.txt")
        yield basketmill.evaluate(ORDERS, **RULES, test=f"{place}/orders.parquet")

    assert all(map(pd.DataFrame.equals, questions(lake), questions(".")))
    with basketmill.prepare(ORDERS, **LAYOUT, work_dir=f"{lake}/out/tmp") as shop:
        rules = basketmill.rules(shop, support="3%", confidence=0.5, max_consequent=1, report=f"{lake}/out/r.html")
    basketmill.write(rules, f"{lake}/out/rules.parquet")
    assert basketmill.recommender(f"{lake}/out/rules.parquet")([109]).equals(basketmill.recommend(rules, [109]))
    assert basketmill.count(ORDERS, **LAYOUT, rules=f"{lake}/out/rules.parquet")["count"].equals(rules["count"])
    found = bucket.get_file_info(FileSelector(f"{lake.removeprefix('s3://')}/out", recursive=True))
    assert sorted(each.base_name for each in found if each.is_file) == ["r.html", "rules.parquet"]


def test_each_call_follows_the_variables(lake, monkeypatch):
    def ask():
        return basketmill.inspect(f"{lake}/orders.parquet", **LAYOUT)["baskets"]

    assert ask() == 200
    with monkeypatch.context() as patch:
        patch.setenv("AWS_SECRET_ACCESS_KEY", "another-dummy-secret")
        with pytest.raises(basketmill.UsageError, match="does not accept the credentials"):
            ask()
    assert ask() == 200


def test_keys_that_are_renewed_in_a_file_are_found(lake, monkeypatch, tmp_path_factory):
    key, secret = os.environ["AWS_ACCESS_KEY_ID"], os.environ["AWS_SECRET_ACCESS_KEY"]
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", str(file := tmp_path_factory.mktemp("aws") / "credentials"))
    file.write_text(f"[default]\naws_access_key_id={key}\naws_secret_access_key=an-old-dummy-secret\n")
    with pytest.raises(basketmill.UsageError, match="does not accept the credentials"):
        basketmill.inspect(f"{lake}/orders.parquet", **LAYOUT)
    file.write_text(file.read_text().replace("an-old-dummy-secret", secret))
    assert basketmill.inspect(f"{lake}/orders.parquet", **LAYOUT)["baskets"] == 200


def test_a_url_in_a_path_object_is_refused():
    with pytest.raises(basketmill.UsageError, match="Give the URL as a str"):
        basketmill.mine(ORDERS, **LAYOUT, top=1, work_dir=Path("s3://lake/tmp"))
