"""One call: its tables go into a temporary folder, and its result comes out of it."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from . import _node
from ._inputs import is_list, is_path, kind_of, names_in, save, side_to_arrow, to_arrow, to_json
from ._results import as_kind, item_type, read_result, schema_of, type_at


def _is_flat(data: Any) -> bool:
    """Whether it holds single values: paths, or the items of one basket."""
    is_column = not kind_of(data) or len(getattr(data, "shape", ())) == 1
    return is_list(data) and is_column and not any(map(is_list, data))


def _send(folder: Path, data: Any, options: dict[str, Any], rules: Any) -> tuple[dict[str, Any], pa.Schema, Any]:
    """Returns the request, the data's schema and the type of the items. Messages call a table by its file's name."""
    request: dict[str, Any] = {"input": data}
    if is_path(data) or (_is_flat(data) and not kind_of(data) and len(data) > 0 and all(map(is_path, data))):
        schema = schema_of(data if is_path(data) else next(iter(data)))
    else:
        table = to_arrow(data, options)
        schema, request["input"] = table.schema, save(table, folder / "the data")
    items = item_type(data, schema, options)
    for option in ("join", "names", "hierarchy", "aliases", "stopwords"):
        if option in options and not is_path(options[option]):
            keys = [] if option == "stopwords" else names_in(options, "basket" if option == "join" else "items") or [""]
            options[option] = save(side_to_arrow(options[option], keys), folder / f"the table of {option}")
    if kind_of(rules):
        table = to_arrow(rules, {})
        rules = {"table": save(table, folder / "the rules")}
        items = item_type(None, table.schema, {"items": "consequent"})
    elif not is_path(rules):
        rules = {}
    return to_json({**request, "options": options, "rules": rules}), schema, items


def run(name: str, data: Any, given: dict[str, Any], rules: Any = None) -> tuple[Any, dict[str, Any]]:
    """Returns the result and its summary."""
    options = {option: value for option, value in given.items() if value is not None}
    data = list(data) if isinstance(data, Iterator) and not kind_of(data) else data
    is_one_basket = name == "recommend" and "items" not in options and _is_flat(data)
    with tempfile.TemporaryDirectory(prefix="basketmill-", dir=options.get("work_dir")) as made:
        folder = Path(made).absolute()
        try:
            request, schema, items = _send(folder, [list(data)] if is_one_basket else data, options, rules)
        except pa.ArrowException as error:
            raise _node.UsageError(f"A table cannot be read ({error}). Give each column one plain type.") from error
        summary = _node.call(name, folder, **request)
        if name in ("inspect", "explore"):
            return summary if name == "inspect" else (folder / "result").read_text("utf-8"), summary
        keys = names_in(options, "basket") if name == "recommend" else []
        result = read_result(folder / "result", items, {key.lower(): type_at(schema, key) for key in keys})

    has_places = name == "recommend" and not keys and request["input"] == str(folder / "the data")
    if is_one_basket:
        result = result.filter(pc.field("rank") > 0).drop_columns(["row", "rank"])
    elif has_places:
        result = result.set_column(0, "row", pc.subtract(result["row"], 1))
    frame = as_kind(result, kind_of(data) or kind_of(rules))
    if has_places and not is_one_basket and kind_of(data) == "pandas":
        frame["row"] = data.index[frame["row"]].to_flat_index()
    return frame, summary
