"""Questions about a Spark DataFrame. They use only what Spark Connect offers too."""

from __future__ import annotations

from typing import Any

from pyspark.errors import PythonException
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_schema

from .._calls import summaries, table_of, with_summary
from .._node import UsageError
from .mining import Changed, Miner
from .question import Few, Question
from .recommending import recommendations

READINGS = 3


def _counted(question: Question) -> Any:
    """The engine runs the question on a table without rows, and asks for the counts that it needs."""
    for _ in range(READINGS):
        try:
            with Miner(question) as miner:
                return table_of(question.name, question.empty, question.options, hooks={"need": miner.supply})
        except Changed:
            continue
    raise UsageError(
        f"Spark had to compute parts of the DataFrame again, and they differed, {READINGS} times over. "
        "Write it to a table or checkpoint it, and pass that."
    )


def frame_of(name: str, frame: DataFrame, options: dict[str, Any], rules: Any) -> DataFrame:
    question = Question(name, frame, options, rules)
    try:
        if name == "recommend":
            return recommendations(question)
        table = _counted(question)
    except Few:
        table = table_of(name, question.frame.toArrow(), question.options, question.rules)
    except PythonException as error:
        if "No module named 'basketmill" not in str(error):
            raise
        raise UsageError("Spark's executors lack basketmill. Install the same wheel in their Python.") from error
    # Spark cannot take a list column without any batch.
    rows = table if len(table) > 0 else table.schema.empty_table()
    result = frame.sparkSession.createDataFrame(rows, from_arrow_schema(table.schema))
    with_summary(result, summaries[id(table)])
    return result
