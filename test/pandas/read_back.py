"""Reads each file named on the command line as an analyst would, and prints what it finds as a JSON array."""

import json
import math
import re
import sys

import openpyxl
import pandas as pd
import pyarrow as pa

LISTS = {"items", "antecedent", "consequent"}


def items_in(cell):
    found = re.findall(r'"(?:[^"\\]|\\.)*"|[^, ][^,]*', cell)
    return [json.loads(item) if item.startswith('"') else item for item in found]


def with_lists(frame, parse):
    return frame.assign(**{name: frame[name].map(parse) for name in LISTS & set(frame)})


def read_stream(path):
    table = pa.ipc.open_stream(path).read_all()
    table.validate(full=True)
    return table.to_pandas()


def read(path):
    ending = path.removesuffix(".gz").rsplit(".", 1)[1]
    if ending == "xlsx":
        return with_lists(pd.read_excel(path, dtype=dict.fromkeys(LISTS, str)), items_in)
    if ending in ("csv", "tsv"):
        separator = "," if ending == "csv" else "\t"
        frame = pd.read_csv(path, sep=separator)
        return with_lists(frame, lambda cell: items_in(cell[1:-1]))
    if ending in ("json", "jsonl"):
        return pd.read_json(path, lines=ending == "jsonl", precise_float=True)
    return {"parquet": pd.read_parquet, "arrow": pd.read_feather, "arrows": read_stream}[ending](path)


def plain(name, value):
    if name in LISTS:
        return list(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def describe_sheet(path):
    sheet = openpyxl.load_workbook(path).active
    kinds = {column[0].value: sorted({cell.data_type for cell in column[1:]}) for column in sheet.columns}
    return {"title": sheet.title, "frozen": sheet.freeze_panes, "kinds": kinds}


def describe(path):
    frame = read(path)
    return {
        "types": {name: str(dtype) for name, dtype in frame.dtypes.items()},
        "rows": [{name: plain(name, value) for name, value in row.items()} for row in frame.to_dict("records")],
        "sheet": describe_sheet(path) if path.endswith(".xlsx") else None,
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
