"""python pyspark_counts.py words|pairs INPUT OUT. The two counting jobs of bench/jobs on PySpark's RDDs."""

import os
import sys
from itertools import combinations
from operator import add

from pyspark import SparkConf, SparkContext


def main(work: str, path: str, output: str) -> None:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    context = SparkContext("local[2]", conf=SparkConf().set("spark.ui.enabled", "false"))
    lines = context.textFile(path)
    if work == "words":
        counts = lines.flatMap(lambda line: line.split(" ")).map(lambda word: (word, 1)).reduceByKey(add)
    else:
        baskets = lines.map(lambda line: tuple(line.split(","))).groupByKey().values()
        pairs = baskets.flatMap(lambda items: ((pair, 1) for pair in combinations(sorted(set(items)), 2)))
        counts = pairs.reduceByKey(add).filter(lambda row: row[1] >= 200)
    with open(output, "w", encoding="utf-8") as file:
        file.writelines(f"{row}\n" for row in counts.collect())


if __name__ == "__main__":
    main(*sys.argv[1:])
