"""The application that spark-submit runs: submits the Node driver's stages as Spark jobs, and relays their outcomes.

Tasks, broadcasts and outcomes are opaque bytes here. src/engine/executors/spark/application.ts lists the messages.
"""

from __future__ import annotations

import contextlib
import functools
import os
import select
import shutil
import socket
import subprocess
import sys
import threading
import traceback
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from spark_daemon import prefer_compiled_pyspark

prefer_compiled_pyspark()
# PySpark imports these if they are installed, which takes seconds. The bridge has no use for them.
sys.modules.update(numpy=None, pandas=None, pyarrow=None)  # type: ignore[call-overload]

import spark_task
from py4j.protocol import Py4JJavaError
from pyspark import Broadcast, SparkConf, SparkContext
from spark_task import Header, Message


class Driver:
    """The Node process at the other end of the socket."""

    def __init__(self, path: str) -> None:
        self.connection = socket.socket(socket.AF_UNIX)
        self.connection.connect(path)
        self.stream = self.connection.makefile("rb")
        self.lock = threading.Lock()

    def receive(self) -> Message:
        return spark_task.read_message(self.stream)

    def send(self, header: Header, payload: bytes = b"") -> None:
        # If the driver is gone, the main thread finds out when it reads.
        with self.lock, contextlib.suppress(ConnectionError):
            spark_task.write_message(self.connection, header, payload)

    def extend(self, replies: list[Message]) -> None:
        """Lets the driver stand in for the accumulator's list."""
        for header, payload in replies:
            self.send(header, payload)

    def pause(self, seconds: float) -> None:
        """For a time when the driver awaits an answer, and so can only be heard hanging up."""
        if select.select([self.connection], [], [], seconds)[0]:
            raise EOFError


class Bridge:
    def __init__(self, driver: Driver, context: SparkContext, setup: Header) -> None:
        self.driver = driver
        self.context = context
        self.setup = setup
        self.replies = context.accumulator(driver, spark_task.Replies())
        self.broadcasts: dict[int, Broadcast] = {}
        self.batches: dict[int, list[tuple[int, bytes]]] = {}
        self.running: Any = None
        self.waiter = ThreadPoolExecutor(max_workers=1)
        context.addPyFile(Path(spark_task.__file__).absolute().as_uri())
        for bundle in (setup["workerBundle"], setup["remoteBundle"]):
            self.on_file({"path": bundle}, b"")

    def serve(self) -> None:
        while True:
            header, payload = self.driver.receive()
            getattr(self, "on_" + header["type"])(header, payload)

    def on_census(self, header: Header, payload: bytes) -> None:
        on_demand = self.context.getConf().get("spark.dynamicAllocation.enabled", "false").lower() == "true"
        while not (slots := self.slots_by_host()) and not on_demand:
            self.driver.pause(0.05)
        self.driver.send({"type": "executors", "slotsByHost": slots})

    def slots_by_host(self) -> Counter[str]:
        # PySpark's status tracker does not tell an executor's cores. The store behind the UI does, with the UI off too.
        executors = self.context._jsc.sc().statusStore().executorList(True).iterator()
        slots: Counter[str] = Counter()
        while executors.hasNext():
            executor = executors.next()
            slots[executor.hostPort().rpartition(":")[0]] += executor.maxTasks()
        return +slots

    def on_file(self, header: Header, payload: bytes) -> None:
        self.context.addFile(Path(header["path"]).as_uri())

    def on_broadcast(self, header: Header, payload: bytes) -> None:
        self.broadcasts[header["id"]] = self.context.broadcast(payload)

    def on_forget(self, header: Header, payload: bytes) -> None:
        self.broadcasts.pop(header["id"]).destroy()

    def on_task(self, header: Header, payload: bytes) -> None:
        self.batches.setdefault(header["batch"], []).append((header["index"], payload))

    def on_run(self, header: Header, payload: bytes) -> None:
        batches, self.batches = list(self.batches.values()), {}
        broadcasts = {number: self.broadcasts[number] for number in header["broadcasts"]}
        run_batch = functools.partial(spark_task.run_batch, header, self.setup, broadcasts, self.replies)
        self.context.setLocalProperty("callSite.short", header["name"])
        rdd = self.context.parallelize(batches, len(batches)).flatMap(run_batch)
        # PySpark has no asynchronous action, and a cancellation must find the job already submitted.
        self.running = rdd._jrdd.countAsync()
        self.waiter.submit(self.report_end, header["job"], self.running)

    def report_end(self, job: int, future: Any) -> None:
        error = None
        try:
            future.get()
        except Py4JJavaError as failure:
            error = (failure.java_exception.getCause() or failure.java_exception).toString()
        except Exception:
            # The JVM is gone. Hanging up tells the driver.
            os._exit(1)
        self.driver.send({"type": "end", "job": job, "error": error})

    def on_cancel(self, header: Header, payload: bytes) -> None:
        self.running.cancel(True)


def main() -> None:
    driver = Driver(sys.argv[1])
    setup, _ = driver.receive()
    SparkContext._ensure_initialized()
    conf = SparkConf()
    for key, value in setup.pop("defaults").items():
        conf.setIfMissing(key, value)
    if conf.get("spark.app.name") == os.path.basename(__file__):
        conf.setAppName("basketmill")
    if setup["spawnsExecutors"] and not conf.contains("spark.python.daemon.module"):
        search_path = [conf.get("spark.executorEnv.PYTHONPATH", None), str(Path(__file__).absolute().parent)]
        conf.setExecutorEnv("PYTHONPATH", os.pathsep.join(filter(None, search_path)))
        conf.set("spark.python.daemon.module", "spark_daemon")
    setup["node"] = conf.get("spark.basketmill.node", None)
    context = SparkContext(conf=conf)
    try:
        with contextlib.suppress(EOFError, ConnectionError):
            Bridge(driver, context, setup).serve()
    finally:
        # Not context.stop(), which then waits up to half a second for a thread that the exit ends anyway.
        context._jsc.stop()
        # A driver that was killed has removed nothing, and one that was interrupted did not wait for the last tasks.
        for folder in (setup["workDir"], setup["privateFolder"]):
            shutil.rmtree(folder, ignore_errors=True)
        if setup["bucketDir"]:
            subprocess.run([setup["driverNode"], setup["remoteBundle"], setup["bucketDir"]], capture_output=True)


if __name__ == "__main__":
    try:
        main()
    except Exception:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
