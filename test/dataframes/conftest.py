"""With SPARK_URL the session is one of Spark Connect on that cluster, and otherwise a classic one on this machine."""

import contextlib
import os
import re
import subprocess
import sys
import time

import pandas as pd
import pytest
from pyspark.sql import SparkSession

SETTINGS = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
    "spark.sql.shuffle.partitions": "3",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
}


@contextlib.contextmanager
def connect_server(master, folder):
    """In a process of its own, so that the tests have no SparkContext. It gives its URL."""
    binding = {"spark.connect.grpc.binding.address": "127.0.0.1", "spark.connect.grpc.binding.port": 0}
    settings = {**SETTINGS, **binding, "spark.master": master, "spark.log.level": "INFO"}
    command = ["spark-submit", *(f"--conf={name}={value}" for name, value in settings.items())]
    command += ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"]
    log = folder / "log"
    with log.open("w") as file, subprocess.Popen(command, cwd=folder, stdout=file, stderr=file) as server:
        try:
            deadline = time.monotonic() + 180
            while not (started := re.search(r"Spark Connect server started at: \S+:(\d+)\s", log.read_text())):
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield f"sc://127.0.0.1:{started[1]}"
        finally:
            server.terminate()


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    folder = tmp_path_factory.mktemp("spark")
    if master := os.environ.get("SPARK_URL"):
        with connect_server(master, folder) as url, SparkSession.builder.remote(url).getOrCreate() as session:
            yield session
    else:
        settings = {**SETTINGS, "spark.sql.warehouse.dir": str(folder)}
        with SparkSession.builder.master("local[2,4]").config(map=settings).getOrCreate() as session:
            yield session


@pytest.fixture
def same(spark):
    """Asserts that a DataFrame has the columns, the order, the values and their types of a pandas frame."""

    def plain(cell):
        if isinstance(cell, list | tuple):
            return list(cell)
        return None if pd.isna(cell) else cell

    def check(found, expected):
        assert found.sparkSession is spark
        assert found.columns == list(expected.columns)
        ours = [repr([plain(cell) for cell in row]) for row in found.collect()]
        assert ours == [repr([plain(cell) for cell in row.values()]) for row in expected.to_dict("records")]
        return len(ours)

    return check
