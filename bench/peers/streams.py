"""Python's peak memory as it mines a Parquet file's rows, and a tenth of them, through each kind of stream."""

import subprocess
import sys
import tempfile

import pyarrow.parquet as pq
from deltalake import write_deltalake

SOURCES = {
    "a DuckDB relation": "import duckdb; data = duckdb.read_parquet('rows.parquet')",
    "a pyarrow dataset": "import pyarrow.dataset as ds; data = ds.dataset('rows.parquet')",
    "a Delta table": "import deltalake; data = deltalake.DeltaTable('delta')",
    "a Polars `LazyFrame`": "import polars; data = polars.scan_parquet('rows.parquet')",
    "a `RecordBatchReader`": "import pyarrow.parquet as pq; file = pq.ParquetFile('rows.parquet', pre_buffer=False); "
    "import pyarrow as pa; data = pa.RecordBatchReader.from_batches(file.schema_arrow, file.iter_batches())",
    "a pyarrow table, loaded whole": "import pyarrow.parquet as pq; data = pq.read_table('rows.parquet')",
}
# Linux's own figure, since that of getrusage starts at the parent's.
MINE = """
import basketmill, re
basketmill.mine(data, basket="basket", items="item", support="0.5%")
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) >> 10, "MB")
"""

table = pq.read_table(sys.argv[1])
for rows in (table[: len(table) // 10], table):
    with tempfile.TemporaryDirectory() as folder:
        pq.write_table(rows, f"{folder}/rows.parquet")
        write_deltalake(f"{folder}/delta", rows)
        for name, source in SOURCES.items():
            peak = subprocess.check_output([sys.executable, "-c", source + MINE], cwd=folder, text=True)
            print(f"{len(rows):,} rows, {name}: {peak.splitlines()[-1]}")
