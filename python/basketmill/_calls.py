"""One call: its tables go into a temporary folder, and its result comes out of it."""

import contextlib
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._engine import Engine, Hooks, private_folder, surroundings
from ._held import PreparedBaskets, Recommender
from ._inputs import (
    IN_ORDER,
    expanded,
    is_list,
    is_path,
    is_url,
    kind_of,
    listed,
    names_in,
    side_table,
    stream_of,
    to_arrow,
    to_json,
)
from ._node import UsageError
from ._notices import warn
from ._options import PrepareOptions
from ._results import as_kind, item_type, read_result, result_of_cells, schema_of, type_at, with_types
from ._saving import save
from ._writing import send_frame

SIDE_TABLES = ("join", "names", "hierarchy", "aliases", "stopwords")
PATHS = (*SIDE_TABLES, "itemsets", "report", "work_dir")
# Their rows are about baskets, and start with the basket's key.
KEYED = ("recommend", "baskets")
ON_SPARK = ("mine", "rules", "count", "recommend")

summaries: dict[int, dict[str, Any]] = {}


@dataclass(frozen=True)
class Origin:
    """What a result takes over from the data."""

    kind: str | None = None
    items: pa.DataType | None = None
    keys: dict[str, pa.DataType | None] = field(default_factory=dict)
    # Whether it was sent as a table, whose rows Python counts from 0 or calls by the labels of an index.
    was_sent: bool = False
    index: Any = None
    # The user's own columns, whose spelling stays.
    names: list[str] = field(default_factory=list)
    # Those with which it was read.
    options: dict[str, Any] = field(default_factory=dict)
    # Whether the type of these rules' or itemsets' items goes before that of the baskets'.
    types_items: bool = False
    # The type of the column of `by`.
    group: pa.DataType | None = None


@dataclass
class Call:
    engine: Engine
    folder: Path
    options: dict[str, Any]
    hooks: Hooks

    def send_table(self, data: Any, options: dict[str, Any], called: str) -> tuple[Path, pa.Schema]:
        """Messages call a table by its file's name."""
        with stream_of(data, options, called) as stream:
            return save(stream, self.folder / called), stream.schema

    def send_data(self, data: Any, options: dict[str, Any], called: str = "the data") -> tuple[Any, Origin]:
        """Returns what stands for it in the request."""
        if isinstance(data, PreparedBaskets):
            return {"held": data._place()}, data._origin
        if kind_of(data) == "spark":
            raise UsageError(
                "Only mine, rules, count and recommend run on a Spark DataFrame. For the other functions, collect it "
                "with toArrow(), or write it as Parquet and pass the path."
            )
        data, given = listed(data), dict(options)
        sent: Any
        if is_path(data) or (_is_flat(data) and not kind_of(data) and len(data) > 0 and all(map(is_path, data))):
            sent = expanded(data) if is_path(data) else list(map(expanded, data))
            schema = schema_of(sent if is_path(data) else sent[0], self._copy_footer)
        else:
            sent, schema = self.send_table(data, options, called)
        keys = {key.lower(): type_at(schema, key) for key in names_in(options, "basket")}
        kind, items = kind_of(data), item_type(data, schema, options)
        group = type_at(schema, str(options["by"])) if "by" in options else None
        index = data.index if kind == "pandas" and not keys else None
        return sent, Origin(kind, items, keys, isinstance(sent, Path), index, options=given, group=group)

    def send_rules(self, rules: Any) -> tuple[Any, Origin]:
        if not kind_of(rules):
            return expanded(rules) if is_path(rules) else {}, Origin()
        path, schema = self.send_table(rules, {}, "the rules")
        side = _first_of(schema, "consequent", "consequents")
        items = item_type(None, schema, {"items": side})
        return {"table": path}, Origin(
            kind_of(rules), items, types_items=_types_items(schema, side), names=schema.names
        )

    def send_given(self, of_data: Origin) -> Origin:
        """Sends the options that are tables of their own. Returns what the result takes over from them."""
        options = self.options
        if "test" in options:
            options["test"], _ = self.send_data(options["test"], dict(of_data.options), "the test data")
        if "against" in options:
            options["against"], _ = self.send_data(options["against"], dict(of_data.options), "the other data")
        if "rules" in options:
            options["rules"], origin = self.send_rules(options["rules"])
            return origin
        if not is_path(itemsets := options.get("itemsets", "")):
            table = to_arrow(itemsets, {}, "the itemsets")
            name = table.column_names[0] if table.num_columns == 1 else _first_of(table.schema, "items", "itemsets")
            table = pa.table({"items": table[name]}) if name in table.column_names else table
            options["itemsets"] = save(table, self.folder / "the table of itemsets")
            items = item_type(None, table.schema, {"items": "items"})
            return Origin(items=items, types_items=_types_items(table.schema, "items"))
        return Origin()

    def ask(self, name: str, **request: Any) -> dict[str, Any]:
        """Returns the summary."""
        options = self.options
        for option in SIDE_TABLES:
            if option in options and not is_path(options[option]):
                keys = names_in(options, *(["basket", "sequence"] if option == "join" else ["items"])) or [""]
                table = side_table(options[option], [] if option == "stopwords" else keys)
                options[option], _ = self.send_table(table, {"header": True}, f"the table of {option}")
        request = to_json({**request, "options": options, "folder": self.folder, "isRemote": "need" in self.hooks})
        return dict(self.engine.ask(name, self.hooks, **request, surroundings=surroundings(self.folder)))

    def _copy_footer(self, url: str) -> Path:
        self.engine.ask("footer", input=url, folder=str(self.folder), surroundings=surroundings(self.folder))
        return self.folder / "footer"

    def remove_if_sent(self, called: str) -> None:
        (self.folder / called).unlink(missing_ok=True)


@contextlib.contextmanager
def calling(given: dict[str, Any], hooks: Hooks | None = None) -> Iterator[Call]:
    options = {option: value for option, value in given.items() if value is not None}
    options |= {option: expanded(options[option]) for option in PATHS if is_path(options.get(option))}
    work_dir = options.get("work_dir")
    try:
        with private_folder(None if is_url(work_dir) else work_dir) as (engine, folder):
            yield Call(engine, folder, options, hooks or {})
    except pa.ArrowException as error:
        raise UsageError(f"A table cannot be read ({error}). Give each column one plain type.") from error


def _first_of(schema: pa.Schema, own: str, in_mlxtend: str) -> str:
    return in_mlxtend if own not in schema.names and in_mlxtend in schema.names else own


def _types_items(schema: pa.Schema, name: str) -> bool:
    """A set that is spelled out, as in a CSV file that pandas has read, is text whatever its items were."""
    texts = (pa.string(), pa.large_string(), pa.string_view())
    return not any(field.name == name and field.type in texts for field in schema)


def _is_flat(data: Any) -> bool:
    """Whether it holds single values: paths, or the items of one basket."""
    # A relation would run its query to tell its shape.
    is_column = is_list(data) and (not kind_of(data) or len(getattr(data, "shape", ())) == 1)
    return is_column and not any(map(is_list, data))


def with_summary(result: Any, about: dict[str, Any]) -> Any:
    summaries[id(result)] = about
    weakref.finalize(result, summaries.pop, id(result))
    return result


def _with_test_apart(data: Any, options: dict[str, Any]) -> dict[str, Any]:
    """Of two one-hot tables, only one may cross as lists. So the engine cannot read them with the same options."""
    reading = data._origin.options if isinstance(data, PreparedBaskets) else options
    if not reading.get("one_hot") or isinstance(options.get("test"), PreparedBaskets | None):
        return options
    own = {name: value for name, value in reading.items() if name in PrepareOptions.__annotations__}
    return {**options, "test": prepared(options["test"], own)}


def _label_alike(frame: Any, given: Any) -> None:
    """pandas aligns by label, so new labels would put the counts beside other rows of a filtered frame."""
    if kind_of(frame) == kind_of(given) == "pandas" and len(frame) == len(given):
        frame.index = given.index.copy()


def table_of(name: str, data: Any, options: dict[str, Any], rules: Any = None, hooks: Hooks | None = None) -> Any:
    if kind_of(data) == "spark" and name in ON_SPARK:
        from ._spark import frame_of

        return frame_of(name, data, options, rules)
    data = listed(data)
    is_one_basket = name == "recommend" and options.get("items") is None and _is_flat(data)
    options = _with_test_apart(data, options)
    with calling(options, hooks) as call:
        call.options |= {IN_ORDER: True} if name == "sequences" else {}
        sent, origin = call.send_data([list(data)] if is_one_basket else data, call.options)
        call.options.pop(IN_ORDER, None)
        sent_rules, given = call.send_rules(rules) if name == "recommend" else ({}, call.send_given(origin))
        about = call.ask(name, input=sent, rules=sent_rules)
        keys = origin.keys if name in KEYED else {"group": origin.group}
        items = (given if given.types_items else origin).items
        result = with_types(read_result(call.folder / "result"), items, keys, given.names)

    has_places = name in KEYED and not keys and origin.was_sent and not is_one_basket
    if is_one_basket:
        result = result.filter(pc.field("rank") > 0).drop_columns(["row", "rank"])
    elif has_places:
        result = result.set_column(0, "row", pc.subtract(result["row"], 1))
    frame = as_kind(result, origin.kind or kind_of(data) or (given.kind if name == "recommend" else None))
    if has_places and origin.index is not None:
        frame["row"] = origin.index[frame["row"]].to_flat_index()
    if name == "count":
        _label_alike(frame, options.get("itemsets") if options.get("rules") is None else options["rules"])
    return with_summary(frame, about)


def with_durations(options: dict[str, Any]) -> dict[str, Any]:
    """A timedelta goes as its seconds."""
    spans = {name: pd.Timedelta(span) for name, span in options.items() if isinstance(span, timedelta | np.timedelta64)}
    return options | {name: f"{Decimal(span // pd.Timedelta(1)).scaleb(-9):f}s" for name, span in spans.items()}


def prepared(data: Any, options: dict[str, Any]) -> Any:
    with calling(options) as call:
        sent, origin = call.send_data(data, call.options)
        about = call.ask("prepare", input=sent)
        # The side tables stay, since test data is read with them.
        call.remove_if_sent("the data")
        return with_summary(PreparedBaskets(call.engine, call.folder, origin, about["baskets"]), about)


def recommender_of(rules: Any, options: dict[str, Any]) -> Recommender:
    with calling(options) as call:
        sent, origin = call.send_rules(rules)
        call.ask("recommender", rules=sent)
        call.remove_if_sent("the rules")
        return Recommender(call.engine, call.folder, origin)


def suggestions(recommender: Recommender, cart: Any) -> Any:
    cart, rules = listed(cart), recommender._origin
    if not _is_flat(cart):
        raise TypeError("A recommender takes one basket, as a list of items. Give several to recommend.")
    items = cart.to_pylist() if kind_of(cart) == "arrow" else list(cart)
    present = [item for item in to_json(items) if item is not None]
    found = recommender._engine.ask("suggest", folder=recommender._place(), items=present)
    for warning in found["warnings"]:
        warn(warning)
    wanted = rules.items if rules.types_items else item_type(None, to_arrow([items], {}).schema, {})
    table = with_types(result_of_cells(found["columns"]), wanted, {}, rules.names)
    return with_summary(as_kind(table, kind_of(cart) or rules.kind), {"warnings": found["warnings"]})


def inspection_of(data: Any, options: dict[str, Any]) -> dict[str, Any]:
    with calling(options) as call:
        return call.ask("inspect", input=call.send_data(data, call.options)[0])


def page_of(rules: Any, title: str) -> str:
    with calling({}) as call:
        call.ask("explore", rules=call.send_rules(rules)[0], title=title)
        return (call.folder / "result").read_text("utf-8")


def save_page(page: str, path: Any) -> None:
    if not is_path(path) or is_url(path):
        raise UsageError("A page is saved under a path on this machine, such as rules.html.")
    Path(expanded(path)).write_bytes(page.encode())


def write_frame(frame: Any, path: Any, format: str | None) -> None:
    if not is_path(path):
        raise TypeError(f"The second argument must be a path, not {type(path).__name__}.")
    with calling({}) as call:
        how = {"output": expanded(path), **({} if format is None else {"format": format})}
        call.ask("write", frame={**send_frame(frame, call.folder), **how})
