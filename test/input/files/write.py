"""Writes the synthetic files in this folder as other programs save them. Needs pandas, pyarrow, polars and duckdb.

test/input/other-writers.test.ts has the same rows.
"""

import datetime
import decimal
import uuid
from pathlib import Path

import duckdb
import polars
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

HERE = Path(__file__).parent
ROWS = range(60)
WORDS = ["tea", "milk", "crème fraîche", "a product with a long name"]


def every(period: int, values: list) -> list:
    """With a missing value every `period` rows."""
    return [None if row % period == period - 1 else value for row, value in zip(ROWS, values, strict=False)]


def words(row: int) -> list[str]:
    return [WORDS[(row + index) % 4] for index in range(row % 5)]


table = pa.table(
    {
        "id": pa.array([(row - 2) * 10**17 + row for row in ROWS], pa.int64()),
        "small": pa.array([row - 30 for row in ROWS], pa.int8()),
        "unsigned": pa.array([2**64 - 1 - row for row in ROWS], pa.uint64()),
        "whole": pa.array(every(7, [float(row) for row in ROWS])),
        "tenths": pa.array([row / 10 for row in ROWS], pa.float32()),
        "paid": pa.array(every(5, [row % 3 == 0 for row in ROWS])),
        "word": pa.array(every(6, [WORDS[row % 4] for row in ROWS])),
        "category": pa.array(every(9, [WORDS[row % 3] for row in ROWS])).dictionary_encode(),
        "bytes": pa.array([bytes([0xFF, row]) if row % 2 else b"ok" for row in ROWS]),
        "price": pa.array([decimal.Decimal(row * 101 - 500).scaleb(-2) for row in ROWS], pa.decimal128(20, 2)),
        "day": pa.array([datetime.date(2024, 1, 1) + datetime.timedelta(row) for row in ROWS]),
        "moment": pa.array([1_700_000_000_000_001 + row * 10**6 for row in ROWS], pa.timestamp("us")),
        "words": pa.array(every(8, [words(row) for row in ROWS])),
        "lines": pa.array([[{"sku": word, "qty": 1} for word in words(row)] for row in ROWS]),
        "visits": pa.array([[words(row), [], None, [None, "jam"]] for row in ROWS]),
        "cart": pa.array(
            every(8, [[(word, None if word == "milk" else row) for word in words(row)] for row in ROWS]),
            pa.map_(pa.string(), pa.int32()),
        ),
        "tags": pa.array(
            [[("old", ["x"]), ("new", words(row))] for row in ROWS], pa.map_(pa.string(), pa.list_(pa.string()))
        ),
    }
)

tiny_pages = {
    "row_group_size": 40,
    "data_page_size": 64,
    "write_batch_size": 7,
    "write_statistics": False,
    "store_schema": False,
}
pq.write_table(table, HERE / "pyarrow.parquet", dictionary_pagesize_limit=100, **tiny_pages)
pq.write_table(
    table,
    HERE / "pyarrow-v2-zstd.parquet",
    data_page_version="2.0",
    compression="zstd",
    use_dictionary=False,
    **tiny_pages,
)
pq.write_table(
    table,
    HERE / "pyarrow-encodings.parquet",
    compression={
        name: ["lz4", "gzip", "brotli", "none"][index % 4] for index, name in enumerate(table.column_names[:12])
    },
    use_dictionary=False,
    use_deprecated_int96_timestamps=True,
    store_schema=False,
    column_encoding={
        "id": "DELTA_BINARY_PACKED",
        "whole": "BYTE_STREAM_SPLIT",
        "price": "BYTE_STREAM_SPLIT",
        "word": "DELTA_BYTE_ARRAY",
        "bytes": "DELTA_LENGTH_BYTE_ARRAY",
    },
)
pyarrow.feather.write_feather(table, HERE / "pandas.feather", chunksize=40)
with pa.ipc.new_stream(
    HERE / "zstd.arrows", table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")
) as stream:
    stream.write_table(table)
polars.from_arrow(table.drop(["cart", "tags"])).write_ipc(HERE / "polars.arrow", compression="lz4")

keys = pa.table({"key": [str(uuid.UUID(int=(2**128 - 1) // 61 * row)) for row in ROWS]})
duckdb.execute(
    'COPY (SELECT t.*, key::UUID AS key FROM "table" t POSITIONAL JOIN keys) TO ?', [str(HERE / "duckdb.parquet")]
)

duckdb.execute(
    """COPY (SELECT (3000000000 + i)::UINTEGER AS high, ((i + 1) % 2 * 4294967000 + i)::UINTEGER AS jumping,
    (18446744073709551615 - i)::UBIGINT AS wide, (i % 2 * 4294967000 - 2147483648 + i)::INTEGER AS signed
    FROM range(200) t(i)) TO ? (PARQUET_VERSION v2)""",
    [str(HERE / "duckdb-deltas.parquet")],
)
