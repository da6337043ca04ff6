"""What operators.mjs prints, from PySpark."""

import json
import sys
from operator import add
from pathlib import Path

from pyspark import SparkConf, SparkContext

context = SparkContext("local[2]", conf=SparkConf().set("spark.ui.enabled", "false"))
a, b = (context.parallelize([tuple(pair) for pair in json.loads(Path(path).read_text())], 3) for path in sys.argv[1:])

any_order = {
    "aggregateByKey": a.aggregateByKey(
        (0, 0), lambda s, n: (s[0] + n, s[1] + 1), lambda x, y: (x[0] + y[0], x[1] + y[1])
    ),
    "combineByKey": a.combineByKey(lambda n: n * n, lambda s, n: s + n * n, add),
    "cogroup": a.cogroup(b).mapValues(lambda sides: [sorted(side) for side in sides]),
    "join": a.join(b),
    "leftOuterJoin": a.leftOuterJoin(b),
    "rightOuterJoin": a.rightOuterJoin(b),
    "fullOuterJoin": a.fullOuterJoin(b, 2),
    "subtract": a.subtract(b),
    "subtractByKey": a.subtractByKey(b),
    "groupBy": a.values().groupBy(lambda n: n % 4).mapValues(sorted),
    "intersection": a.intersection(b),
    "reduceByKey": a.reduceByKey(lambda x, y: min(x + y, 30)),
}
any_order = {name: rdd.collect() for name, rdd in any_order.items()}
any_order.update(countByKey=list(a.countByKey().items()), countByValue=list(a.countByValue().items()))
total = context.accumulator(0)
a.foreach(lambda pair: total.add(pair[1]))
in_order = {
    "flatMapValues": a.flatMapValues(lambda n: range(n % 3)).collect(),
    "keyBy": a.values().keyBy(lambda n: n % 4).collect(),
    "sortByKey": a.sortByKey(False, 2).keys().collect(),
    "zipWithIndex": a.zipWithIndex().collect(),
    "zipWithUniqueId": a.zipWithUniqueId().collect(),
    "union": context.union([a, b, a]).collect(),
    "fold": a.values().fold(1, add),
    "sum": a.values().sum(),
    "min": [a.min(), a.min(lambda pair: pair[1])],
    "max": [a.max(), a.max(lambda pair: pair[1])],
    "foreach": total.value,
    "collectAsMap": list(a.collectAsMap().items()),
    "first": a.first(),
    "top": a.top(5),
    "takeOrdered": a.takeOrdered(5, lambda pair: (-pair[1], pair[0])),
    "aggregate": a.values().aggregate(1, add, add),
}
print(json.dumps({"anyOrder": any_order, "inOrder": in_order}))
