"""python wide-steps.py STEP ROWS.csv OUT. The first three steps of wide-steps.mjs in DuckDB, on two threads."""

import sys

import duckdb

QUERIES = {
    "groupByKey": "SELECT basket, list(item) AS items FROM rows GROUP BY basket",
    "join": """
        WITH sizes AS (SELECT basket, count(*) AS size FROM rows GROUP BY basket)
        SELECT basket, item, size FROM rows JOIN sizes USING (basket)""",
    "sortBy": "SELECT basket, item FROM rows ORDER BY item, CAST(basket AS BIGINT)",
}


def main(step: str, path: str, output: str) -> None:
    connection = duckdb.connect(config={"threads": 2})
    connection.read_csv(path, all_varchar=True).create_view("rows")
    connection.execute(f"COPY ({QUERIES[step]}) TO $output (FORMAT json)", {"output": output})


if __name__ == "__main__":
    main(*sys.argv[1:])
