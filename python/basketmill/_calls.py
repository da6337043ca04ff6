"""One call: its tables go into a temporary folder, and its result comes out of it."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from . import _node
from ._inputs import is_list, is_path, kind_of, names_in, save, to_arrow
from ._results import as_kind, item_type, read_result, schema_of, type_at


def _saved(table: pa.Table, folder: Path, name: str) -> Path:
    # Messages call a table by its file's name.
    save(table, folder / name)
    return folder / name


def run(name: str, data: Any, given: dict[str, Any], rules: Any = None) -> tuple[Any, dict[str, Any]]:
    """Returns the result and its summary."""
    options = {option: value for option, value in given.items() if value is not None}
    data = list(data) if isinstance(data, Iterator) and not kind_of(data) else data
    is_flat = is_list(data) and not kind_of(data) and not any(map(is_list, data))
    is_one_basket = name == "recommend" and is_flat
    are_paths = is_path(data) or (is_flat and not is_one_basket and len(data) > 0 and all(map(is_path, data)))

    with tempfile.TemporaryDirectory(prefix="basketmill-", dir=options.get("work_dir")) as made:
        folder = Path(made).absolute()
        request: dict[str, Any] = {"input": data}
        if are_paths:
            schema = schema_of(data if is_path(data) else next(iter(data)))
        else:
            table = to_arrow([data] if is_one_basket else data, options)
            schema, request["input"] = table.schema, _saved(table, folder, "the data")
        items = item_type(data, schema, options)
        for option in ("join", "names", "hierarchy", "aliases", "stopwords"):
            if kind_of(options.get(option)):
                options[option] = _saved(to_arrow(options[option], {}, True), folder, f"the table of {option}")
        if kind_of(rules):
            table = to_arrow(rules, {})
            request["rules"] = {"table": _saved(table, folder, "the rules")}
            items = item_type(None, table.schema, {"items": "consequent"})
        elif rules is not None:
            request["rules"] = rules

        summary = _node.call(name, folder, options=options, **request)
        if name == "inspect":
            return summary, summary
        if name == "explore":
            return (folder / "result").read_text("utf-8"), summary
        keys = names_in(options, "basket") if name == "recommend" else []
        result = read_result(folder / "result", items, {key: type_at(schema, key) for key in keys})

    if is_one_basket:
        result = result.filter(pc.field("rank") > 0).drop_columns(["row", "rank"])
    elif name == "recommend" and not keys and not are_paths:
        result = result.set_column(0, "row", pc.subtract(result["row"], 1))
    return as_kind(result, kind_of(data) or kind_of(rules)), summary
