# Beside a cluster that has the wheel: all tests on a local master, and then some through Spark Connect on that cluster.
set -e
env -u SPARK_URL pytest --quiet test/dataframes
pytest --quiet test/dataframes -m cluster
