"""python duckdb_counts.py words|pairs INPUT OUT. The two counting jobs of bench/jobs as SQL, on two threads."""

import sys

import duckdb

QUERIES = {
    "words": """
        SELECT word, count(*) FROM (
            SELECT unnest(string_split(line, ' ')) AS word
            FROM read_csv($path, columns = {'line': 'VARCHAR'}, delim = '\t', quote = '', auto_detect = false)
        ) GROUP BY word""",
    "pairs": """
        WITH rows AS MATERIALIZED (SELECT DISTINCT basket, item FROM read_csv($path, all_varchar = true))
        SELECT a.item, b.item, count(*) FROM rows a JOIN rows b ON a.basket = b.basket AND a.item < b.item
        GROUP BY ALL HAVING count(*) >= 200""",
}


def main(work: str, path: str, output: str) -> None:
    connection = duckdb.connect(config={"threads": 2})
    connection.execute(f"CREATE TABLE counts AS {QUERIES[work]}", {"path": path})
    connection.table("counts").write_csv(output, header=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
