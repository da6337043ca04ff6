"""DuckDB beside the suite `stored`.

python duckdb_orders.py write ROWS.csv VARIANT STEM   saves "basket,item" rows in four ways, as STEM.csv and so on
python duckdb_orders.py load FILE                     reads any of the four into a list for each basket, on two threads
"""

import sys

import duckdb

# Product names are made of the item numbers, so every variant has the same itemsets.
AS_TEXT = """SELECT md5(basket::VARCHAR)::UUID::VARCHAR AS basket,
    ['Organic', 'Smoked', 'Fresh', 'Crème'][item % 4 + 1] || ' product ' || item || ', 500 g' AS item FROM rows"""
VARIANTS = {
    "generated": "FROM rows",
    "random": "FROM rows ORDER BY hash(basket, item)",
    "grouped": "FROM rows ORDER BY basket",
    "text-random": f"FROM ({AS_TEXT}) ORDER BY hash(basket, item)",
    "text-grouped": f"FROM ({AS_TEXT}) ORDER BY basket",
}
AS_LISTS = "SELECT basket, list(item) AS items FROM stored GROUP BY basket"
FILES = [
    ("stored", "csv", "csv"),
    ("stored", "parquet", "parquet"),
    ("lists", "lists.parquet", "parquet"),
    ("lists", "lists.jsonl", "json"),
]


def write(rows: str, variant: str, stem: str) -> None:
    connection = duckdb.connect()
    connection.read_csv(rows).create_view("rows")
    connection.execute(f"CREATE TABLE stored AS {VARIANTS[variant]}")
    connection.execute(f"CREATE TABLE lists AS {AS_LISTS}")
    for table, ending, file_format in FILES:
        connection.execute(f"COPY {table} TO ? (FORMAT {file_format})", [f"{stem}.{ending}"])


def load(path: str) -> None:
    connection = duckdb.connect(config={"threads": 2})
    readers = {"csv": connection.read_csv, "parquet": connection.read_parquet, "jsonl": connection.read_json}
    readers[path.rsplit(".", 1)[1]](path).create_view("stored")
    lists = "FROM stored" if ".lists." in path else AS_LISTS
    # The hash makes it read every item.
    connection.execute(f"SELECT count(*), bit_xor(hash(items)) FROM ({lists})").fetchall()


if __name__ == "__main__":
    {"write": write, "load": load}[sys.argv[1]](*sys.argv[2:])
