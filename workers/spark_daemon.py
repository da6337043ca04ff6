"""Starts PySpark's daemon, the parent of its Python workers, a second sooner. For executors on the driver's machine."""

import os
import runpy
import sys


def prefer_compiled_pyspark() -> None:
    """Spark puts pyspark.zip first on the path, and it is compiled anew at every start. pip's copy is compiled."""
    installed = {os.path.realpath(os.path.join(folder, "pyspark")) for folder in sys.path}
    for entry in list(sys.path):
        home, found, _ = entry.rpartition("/python/lib/pyspark.zip")
        if found and os.path.realpath(home) in installed:
            sys.path.remove(entry)


if __name__ == "__main__":
    prefer_compiled_pyspark()
    runpy.run_module("pyspark.daemon", run_name="__main__")
