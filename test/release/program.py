"""A user's program on the Python client. Given the name of a release, it prints what `results` gives, as JSON."""

import inspect
import json
import sys
import warnings
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa

import basketmill as bm

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"
FUNCTIONS = ["mine", "rules", "evaluate", "recommend", "inspect", "summary", "explore"]
# Of messages and of what is measured, only the type is promised.
UNSTEADY = {"plan", "finding", "assumed", "warnings", "name", "format", "layout", "milliseconds", "stages"}


def plain(value):
    if isinstance(value, dict):
        return {key: type(each).__name__ if key in UNSTEADY else plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    # Which of None and NaN stands for no value is up to pandas.
    return None if pd.isna(value) else repr(value) if isinstance(value, float) else value


def table(result):
    if isinstance(result, pd.DataFrame):
        rows = result.to_dict("records")
    else:
        rows = result.to_dicts() if isinstance(result, pl.DataFrame) else result.to_pylist()
    return {
        "library": type(result).__module__.split(".")[0],
        "types": {name: type(cell).__name__ for name, cell in rows[0].items() if plain(cell) is not None},
        "rows": plain(rows),
        "summary": plain(bm.summary(result)),
    }


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "positional": {str(at): each.name for at, each in enumerate(parameters) if each.kind != each.KEYWORD_ONLY},
        "keywords": {each.name: True for each in parameters if each.kind == each.KEYWORD_ONLY},
    }


def refusal(function, *args, **options):
    try:
        function(*args, **options)
    except Exception as error:
        return {kind.__name__: isinstance(error, kind) for kind in (bm.UsageError, ValueError, TypeError)}


def results(release):
    baskets = [line.split(",") for line in (INPUTS / "baskets.csv").read_text().splitlines()]
    rows, people = pd.read_csv(INPUTS / "rows.csv"), pd.read_csv(INPUTS / "people.csv")
    by_order = {"basket": "order", "items": "product", "workers": 2}
    rules = bm.rules(rows, **by_order, min_count=3, confidence=0.9, min={"odds_ratio": 2}, measures=["p"], top=5)
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        western = bm.mine(INPUTS / "western.csv", items="items", split="|", min_count=2, workers=2)
        skipped = bm.mine(INPUTS / "broken.csv", items="items", skip_bad_rows=True, min_count=1, workers=2)
    explorer = bm.explore(rules, height=300)
    tables = {
        "lists": bm.mine(baskets, support="20%", min_size=2, workers=2),
        "rules": rules,
        "Polars": bm.mine(
            pl.read_csv(INPUTS / "rows.csv"),
            **by_order,
            min_count=2,
            closed=True,
            where={"order": {">": 2}, "region": "north"},
            names=pd.read_csv(INPUTS / "products.csv"),
            join=INPUTS / "orders.csv",
            join_where={"paid": "yes"},
        ),
        "Arrow": bm.mine(pa.table({"cart": baskets}), top=3, aliases={"tea": "coffee"}, exclude="milk", workers=2),
        "one-hot": bm.mine(pd.crosstab(rows["order"], rows["product"]), min_count=4, workers=2),
        "categories": bm.mine(
            people,
            categorical=True,
            ignore="id",
            missing="?",
            bins=2,
            cuts={"age": [40]},
            weight="count",
            min_count=9,
            workers=2,
        ),
        "Windows-1252": western,
        "UTF-16": bm.mine(str(INPUTS / "utf-16le.tsv"), items="items", split="|", min_count=2, workers=2),
        "bad rows": skipped,
        "evaluate": bm.evaluate(baskets, min_count=[4, 8], confidence=0.5, folds=2, workers=2),
        "recommend for one": bm.recommend(rules, list(rules["antecedent"][0]), workers=2),
        "recommend for each": bm.recommend(rules, rows, **by_order, top=1),
        "recommend by saved rules": bm.recommend(
            HERE / release / "rules.jsonl", baskets[:4], sort_by="lift", workers=2
        ),
    }
    return {
        "names": dict.fromkeys(bm.__all__, True),
        "signatures": {name: signature(getattr(bm, name)) for name in FUNCTIONS},
        **{name: table(result) for name, result in tables.items()},
        "inspect": plain(bm.inspect(baskets, workers=2)),
        "explore": [explorer.height, "<html" in explorer.page, "<iframe" in explorer._repr_html_()],
        "warning classes": sorted({doubt.category.__name__ for doubt in doubts}),
        "unknown option": refusal(bm.mine, baskets, max_len=2),
        "bad value": refusal(bm.mine, baskets, support=5),
        "unknown data": refusal(bm.mine, 7, top=1),
    }


if __name__ == "__main__":
    print(json.dumps(results(sys.argv[1]), indent=1))
