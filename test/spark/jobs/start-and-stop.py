"""The least application that loads the classes which the others do."""

from pyspark import SparkContext

with SparkContext("local[1]") as context:
    context.parallelize([context.broadcast(1).value], 2).count()
