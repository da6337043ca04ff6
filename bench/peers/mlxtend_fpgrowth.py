"""mlxtend's fpgrowth on a sparse table, as its user guide shows: INPUT SEPARATOR MIN_COUNT OUTPUT."""

import json
import sys

import pandas as pd
from mlxtend.frequent_patterns import fpgrowth
from mlxtend.preprocessing import TransactionEncoder

path, separator, min_count, output = sys.argv[1:]
with open(path, encoding="utf-8") as lines:
    baskets = [list({item.strip() for item in line.split(separator)} - {""}) for line in lines if line.strip()]

encoder = TransactionEncoder()
matrix = encoder.fit(baskets).transform(baskets, sparse=True)
table = pd.DataFrame.sparse.from_spmatrix(matrix, columns=encoder.columns_)
# Half a basket less keeps floating point from moving the threshold.
found = fpgrowth(table, min_support=(int(min_count) - 0.5) / len(baskets), use_colnames=True)

with open(output, "w", encoding="utf-8") as out:
    for support, items in zip(found["support"], found["itemsets"], strict=True):
        spelled = (json.dumps(item, ensure_ascii=False) if " " in item else item for item in items)
        out.write(f"{' '.join(spelled)} ({round(support * len(baskets))})\n")
