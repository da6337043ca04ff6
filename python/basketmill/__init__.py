"""Exact frequent itemsets and association rules, from data frames, lists of baskets or files."""

from __future__ import annotations

import html
import inspect as _inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, Unpack, overload

from ._held import PreparedBaskets, Recommender
from ._node import BasketmillWarning, UsageError
from ._options import (
    BasketOptions,
    CompareOptions,
    CountOptions,
    EvaluateOptions,
    InspectOptions,
    Item,
    MineOptions,
    Path,
    PrepareOptions,
    RecommenderOptions,
    RecommendOptions,
    RuleOptions,
    SequenceOptions,
)

__all__ = [
    "BasketmillWarning",
    "PreparedBaskets",
    "Recommender",
    "UsageError",
    "baskets",
    "compare",
    "count",
    "evaluate",
    "explore",
    "inspect",
    "mine",
    "prepare",
    "recommend",
    "recommender",
    "rules",
    "sequences",
    "summary",
    "write",
]

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

    Plain = Path | Sequence[Path | Item | Iterable[Item]] | Iterator[Iterable[Item]]
    Pandas = Plain | pd.DataFrame | pd.Series[Any]
    Events = Sequence[Iterable[Iterable[Item]]]
    Polars = pl.DataFrame | pl.LazyFrame | pl.Series

    class Stream(Protocol):
        def __arrow_c_stream__(self) -> Any: ...

    class Scannable(Protocol):
        def scan(self) -> Stream: ...

    class Cursor(Protocol):
        def fetch_arrow(self) -> Stream: ...

    class Scanner(Protocol):
        def to_reader(self) -> Stream: ...

    class Dataset(Protocol):
        def scanner(self) -> Scanner: ...

    class Spark(Protocol):
        def mapInArrow(self, func: Any, schema: Any) -> Any: ...

    Arrow = Stream | Scannable | Cursor | Scanner | Dataset
    Data = Pandas | Polars | Arrow | PreparedBaskets[Any]


_Frame = TypeVar("_Frame")
_Spark = TypeVar("_Spark", bound="Spark")
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _taking(options: type) -> Callable[[_Function], _Function]:
    """Lists the options in the signature, from which notebooks complete them, and explains them in the docstring."""

    def describe(function: _Function) -> _Function:
        own = list(_inspect.signature(function).parameters.values())[:-1]
        keyword = _inspect.Parameter.KEYWORD_ONLY
        named = [_inspect.Parameter(name, keyword, default=None) for name in options.__annotations__]
        vars(function)["__signature__"] = _inspect.Signature([*own, *named])
        function.__doc__ = f"{function.__doc__}\n\n{_inspect.getdoc(options)}"
        return function

    return describe


def _table(name: str, data: Any, options: Any, rules: Any = None) -> Any:
    # The command starts without pandas and pyarrow.
    from ._calls import table_of

    return table_of(name, data, options, rules)


@overload
def prepare(data: Pandas, **options: Unpack[PrepareOptions]) -> PreparedBaskets[pd.DataFrame]: ...
@overload
def prepare(data: Polars, **options: Unpack[PrepareOptions]) -> PreparedBaskets[pl.DataFrame]: ...
@overload
def prepare(data: Arrow, **options: Unpack[PrepareOptions]) -> PreparedBaskets[Any]: ...
@_taking(PrepareOptions)
def prepare(data: Any, **options: Unpack[PrepareOptions]) -> Any:
    """Reads and encodes once, for any number of calls: `with prepare(orders, basket="id", items="sku") as shop:`."""
    from ._calls import prepared

    return prepared(data, dict(options))


@overload
def mine(data: PreparedBaskets[_Frame], **options: Unpack[MineOptions]) -> _Frame: ...
@overload
def mine(data: Pandas, **options: Unpack[MineOptions]) -> pd.DataFrame: ...
@overload
def mine(data: Polars, **options: Unpack[MineOptions]) -> pl.DataFrame: ...
@overload
def mine(data: _Spark, **options: Unpack[MineOptions]) -> _Spark: ...
@overload
def mine(data: Arrow, **options: Unpack[MineOptions]) -> Any: ...
@_taking(MineOptions)
def mine(data: Any, **options: Unpack[MineOptions]) -> Any:
    """The frequent itemsets, commonest first: `mine(orders, basket="order_id", items="product", support="1%")`."""
    return _table("mine", data, options)


@overload
def rules(data: PreparedBaskets[_Frame], **options: Unpack[RuleOptions]) -> _Frame: ...
@overload
def rules(data: Pandas, **options: Unpack[RuleOptions]) -> pd.DataFrame: ...
@overload
def rules(data: Polars, **options: Unpack[RuleOptions]) -> pl.DataFrame: ...
@overload
def rules(data: _Spark, **options: Unpack[RuleOptions]) -> _Spark: ...
@overload
def rules(data: Arrow, **options: Unpack[RuleOptions]) -> Any: ...
@_taking(RuleOptions)
def rules(data: Any, **options: Unpack[RuleOptions]) -> Any:
    """The association rules of baskets, with their measures: `rules(baskets, support="1%", confidence=0.5)`."""
    return _table("rules", data, options)


@overload
def compare(data: Pandas, **options: Unpack[CompareOptions]) -> pd.DataFrame: ...
@overload
def compare(data: Polars, **options: Unpack[CompareOptions]) -> pl.DataFrame: ...
@overload
def compare(data: Arrow, **options: Unpack[CompareOptions]) -> Any: ...
@_taking(CompareOptions)
def compare(data: Any, **options: Unpack[CompareOptions]) -> Any:
    """Each group's itemsets or rules beside all other groups, tested: `compare(survey, by="region", ...)`."""
    return _table("compare", data, options)


@overload
def sequences(data: Pandas | Events, **options: Unpack[SequenceOptions]) -> pd.DataFrame: ...
@overload
def sequences(data: Polars, **options: Unpack[SequenceOptions]) -> pl.DataFrame: ...
@overload
def sequences(data: Arrow, **options: Unpack[SequenceOptions]) -> Any: ...
@_taking(SequenceOptions)
def sequences(data: Any, **options: Unpack[SequenceOptions]) -> Any:
    """What comes next, as patterns or rules: `sequences(orders, sequence="user", time="day", items="sku", top=20)`."""
    from ._calls import with_durations

    return _table("sequences", data, with_durations(dict(options)))


@overload
def count(data: PreparedBaskets[_Frame], **options: Unpack[CountOptions]) -> _Frame: ...
@overload
def count(data: Pandas, **options: Unpack[CountOptions]) -> pd.DataFrame: ...
@overload
def count(data: Polars, **options: Unpack[CountOptions]) -> pl.DataFrame: ...
@overload
def count(data: _Spark, **options: Unpack[CountOptions]) -> _Spark: ...
@overload
def count(data: Arrow, **options: Unpack[CountOptions]) -> Any: ...
@_taking(CountOptions)
def count(data: Any, **options: Unpack[CountOptions]) -> Any:
    """Your own itemsets or rules, in their order, with their counts and measures here: `count(later, rules=kept)`."""
    return _table("count", data, options)


@overload
def evaluate(data: PreparedBaskets[_Frame], **options: Unpack[EvaluateOptions]) -> _Frame: ...
@overload
def evaluate(data: Pandas, **options: Unpack[EvaluateOptions]) -> pd.DataFrame: ...
@overload
def evaluate(data: Polars, **options: Unpack[EvaluateOptions]) -> pl.DataFrame: ...
@overload
def evaluate(data: Arrow, **options: Unpack[EvaluateOptions]) -> Any: ...
@_taking(EvaluateOptions)
def evaluate(data: Any, **options: Unpack[EvaluateOptions]) -> Any:
    """How well rules predict a hidden item, at each threshold and beside popularity. The summary has the finding."""
    return _table("evaluate", data, options)


@_taking(RecommendOptions)
def recommend(rules: Path | Pandas | Polars | Arrow, data: Any, **options: Unpack[RecommendOptions]) -> Any:
    """The items to add, best first: to one basket if `data` is a list of items, or else to each of its baskets."""
    return _table("recommend", data, options, rules)


@_taking(RecommenderOptions)
def recommender(rules: Path | pd.DataFrame | Polars | Arrow, **options: Unpack[RecommenderOptions]) -> Recommender:
    """Indexes the rules once, and gives a function that answers as `recommend` does for one list of items."""
    from ._calls import recommender_of

    return recommender_of(rules, dict(options))


@overload
def baskets(data: PreparedBaskets[_Frame], **options: Unpack[BasketOptions]) -> _Frame: ...
@overload
def baskets(data: Pandas, **options: Unpack[BasketOptions]) -> pd.DataFrame: ...
@overload
def baskets(data: Polars, **options: Unpack[BasketOptions]) -> pl.DataFrame: ...
@overload
def baskets(data: Arrow, **options: Unpack[BasketOptions]) -> Any: ...
@_taking(BasketOptions)
def baskets(data: Any, **options: Unpack[BasketOptions]) -> Any:
    """The baskets that `mine` would read, each with its key: `baskets(data, containing=["tea", "jam"])`."""
    return _table("baskets", data, options)


@_taking(InspectOptions)
def inspect(data: Data, **options: Unpack[InspectOptions]) -> dict[str, Any]:
    """How the input is read and what it holds, for choosing options and a threshold."""
    from ._calls import inspection_of

    return inspection_of(data, dict(options))


def write(frame: pd.DataFrame | Polars | Arrow, path: Path, *, format: str | None = None) -> None:
    """Writes a result, or any part of it, as the command would. The path's ending picks the format."""
    from ._calls import write_frame

    write_frame(frame, path, format)


def summary(result: object) -> dict[str, Any]:
    """What the run found and how, for the very table that it returned."""
    from ._calls import summaries

    if id(result) not in summaries:
        raise UsageError("Only the table that a function of basketmill returned has a summary, and no copy or part.")
    return summaries[id(result)]


@dataclass(frozen=True)
class Explorer:
    """A notebook shows it inline. `page` is the whole of it, as HTML that needs no other file."""

    page: str = field(repr=False)
    height: int

    def save(self, path: Path) -> None:
        """Writes the page to a file on this machine, to be opened in a browser or sent on."""
        from ._calls import save_page

        save_page(self.page, path)

    def _repr_html_(self) -> str:
        frame = f'sandbox="allow-scripts allow-downloads" style="width:100%;height:{self.height:d}px;border:0"'
        return f'<iframe title="Association rules" {frame} srcdoc="{html.escape(self.page)}"></iframe>'


def explore(
    rules: pd.DataFrame | pl.DataFrame | Arrow, *, title: str = "Association rules", height: int = 900
) -> Explorer:
    """A page to search, filter and draw the result of `rules`, or any of its rows, with any further columns."""
    from ._calls import page_of

    return Explorer(page_of(rules, str(title)), int(height))
