"""Spark MLlib's FPGrowth, as a careful PySpark user would run it: the baskets stay in the JVM and are parsed once.

Run it with python, not spark-submit, so that it can size the driver's heap. It writes lines such as `a "b c" (7)`.
"""

import argparse
import json
import os

from pyspark.ml.fpm import FPGrowth
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input")
    parser.add_argument("separator")
    parser.add_argument("min_count", type=int)
    parser.add_argument("output")
    parser.add_argument("master", nargs="?", default="local[*]")
    parser.add_argument("--conf", action="append", default=[], metavar="KEY=VALUE")
    return parser.parse_args()


def start_spark(master: str, settings: list[str]) -> SparkSession:
    if master.startswith(("local", "spark://127.", "spark://localhost:")):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    # The budget that basketmill takes by default. Spark's own default of 1 GB would spill the cached baskets.
    half_of_memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    builder = (
        SparkSession.builder.master(master)
        .appName("MLlib FPGrowth")
        .config("spark.driver.memory", f"{half_of_memory >> 20}m")
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.log.level", "ERROR")
    )
    for setting in settings:
        builder = builder.config(*setting.split("=", 1))
    return builder.getOrCreate()


def read_baskets(spark: SparkSession, path: str, separator: str) -> DataFrame:
    lines = spark.read.text(os.path.abspath(path)).where(F.trim("value") != "")
    cells = F.transform(F.split("value", f"\\Q{separator}\\E"), lambda cell: F.trim(cell))
    return lines.select(F.array_distinct(F.array_remove(cells, "")).alias("items"))


def quoted(item: str) -> str:
    return json.dumps(item, ensure_ascii=False) if " " in item else item


def main() -> None:
    arguments = parse_arguments()
    spark = start_spark(arguments.master, arguments.conf)
    baskets = read_baskets(spark, arguments.input, arguments.separator).cache()
    total = baskets.count()
    with open(arguments.output, "w", encoding="utf-8") as output:
        if arguments.min_count <= total:
            # MLlib rounds support times baskets up in floating point. Half a basket less lands on the count asked for.
            model = FPGrowth(minSupport=(arguments.min_count - 0.5) / total).fit(baskets)
            for items, count in model.freqItemsets.collect():
                output.write(f"{' '.join(map(quoted, items))} ({count})\n")
    spark.stop()


if __name__ == "__main__":
    main()
