"""Exact frequent itemsets and association rules, from data frames, lists of baskets or files."""

from __future__ import annotations

import html
import inspect as _inspect
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, Unpack, overload

from ._node import BasketmillWarning, UsageError
from ._options import EvaluateOptions, InspectOptions, Item, MineOptions, Path, RecommendOptions, RuleOptions

__all__ = ["BasketmillWarning", "UsageError", "evaluate", "explore", "inspect", "mine", "recommend", "rules", "summary"]

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

    Plain = Path | Sequence[Path | Item | Iterable[Item]] | Iterator[Iterable[Item]]
    Pandas = Plain | pd.DataFrame | pd.Series[Any]
    Polars = pl.DataFrame | pl.LazyFrame | pl.Series

    class Arrow(Protocol):
        def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


_Function = TypeVar("_Function", bound=Callable[..., Any])
_summaries: dict[int, dict[str, Any]] = {}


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


def _run(name: str, data: Any, options: Any, rules: Any = None) -> Any:
    # The command starts without pandas and pyarrow.
    from ._calls import run

    result, about = run(name, data, options, rules)
    if not isinstance(result, dict | str):
        _summaries[id(result)] = about
        weakref.finalize(result, _summaries.pop, id(result))
    return result


@overload
def mine(data: Pandas, **options: Unpack[MineOptions]) -> pd.DataFrame: ...
@overload
def mine(data: Polars, **options: Unpack[MineOptions]) -> pl.DataFrame: ...
@overload
def mine(data: Arrow, **options: Unpack[MineOptions]) -> Any: ...
@_taking(MineOptions)
def mine(data: Any, **options: Unpack[MineOptions]) -> Any:
    """The frequent itemsets, commonest first: `mine(orders, basket="order_id", items="product", support="1%")`."""
    return _run("mine", data, options)


@overload
def rules(data: Pandas, **options: Unpack[RuleOptions]) -> pd.DataFrame: ...
@overload
def rules(data: Polars, **options: Unpack[RuleOptions]) -> pl.DataFrame: ...
@overload
def rules(data: Arrow, **options: Unpack[RuleOptions]) -> Any: ...
@_taking(RuleOptions)
def rules(data: Any, **options: Unpack[RuleOptions]) -> Any:
    """The association rules of baskets, with their measures: `rules(baskets, support="1%", confidence=0.5)`."""
    return _run("rules", data, options)


@overload
def evaluate(data: Pandas, **options: Unpack[EvaluateOptions]) -> pd.DataFrame: ...
@overload
def evaluate(data: Polars, **options: Unpack[EvaluateOptions]) -> pl.DataFrame: ...
@overload
def evaluate(data: Arrow, **options: Unpack[EvaluateOptions]) -> Any: ...
@_taking(EvaluateOptions)
def evaluate(data: Any, **options: Unpack[EvaluateOptions]) -> Any:
    """How well rules predict a hidden item, at each threshold and beside popularity. The summary has the finding."""
    return _run("evaluate", data, options)


@_taking(RecommendOptions)
def recommend(rules: Path | Pandas | Polars | Arrow, data: Any, **options: Unpack[RecommendOptions]) -> Any:
    """The items to add, best first: to one basket if `data` is a list of items, or else to each of its baskets."""
    return _run("recommend", data, options, rules)


@_taking(InspectOptions)
def inspect(data: Pandas | Polars | Arrow, **options: Unpack[InspectOptions]) -> dict[str, Any]:
    """How the input is read and what it holds, for choosing options and a threshold."""
    return dict(_run("inspect", data, options))


def summary(result: object) -> dict[str, Any]:
    """What the run found and how, for the very table that it returned."""
    if id(result) not in _summaries:
        raise UsageError("Only the table that a function of basketmill returned has a summary, and no copy or part.")
    return _summaries[id(result)]


@dataclass(frozen=True)
class Explorer:
    """A notebook shows it inline. `page` is the whole of it, as HTML that needs no other file."""

    page: str = field(repr=False)
    height: int

    def _repr_html_(self) -> str:
        frame = f'sandbox="allow-scripts allow-downloads" style="width:100%;height:{self.height:d}px;border:0"'
        return f'<iframe title="Association rules" {frame} srcdoc="{html.escape(self.page)}"></iframe>'


def explore(rules: pd.DataFrame | pl.DataFrame | Arrow, *, height: int = 900) -> Explorer:
    """A page to search, filter and draw the result of `rules`, or any of its rows."""
    return Explorer(_run("explore", [], {}, rules), int(height))
