"""What kind of value an argument is, and how an option crosses as JSON."""

import os
import sys
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def names_in(options: dict[str, Any], *wanted: str) -> list[str]:
    given = [options[option] for option in wanted if option in options]
    return [str(name) for each in given for name in (each if is_list(each) or isinstance(each, Mapping) else [each])]


def kind_of(data: object) -> str | None:
    """The library whose table it is. Whatever else speaks Arrow counts as Arrow."""
    if isinstance(data, pd.DataFrame | pd.Series):
        return "pandas"
    if (polars := sys.modules.get("polars")) and isinstance(data, polars.DataFrame | polars.LazyFrame | polars.Series):
        return "polars"
    return "arrow" if hasattr(data, "__arrow_c_stream__") or isinstance(data, pa.Array) else None


def to_json(value: Any) -> Any:
    """An option's value. A long id goes as text, which JavaScript cannot round, and a time as its cell would read."""
    if isinstance(value, Mapping):
        return {str(key): to_json(each) for key, each in value.items()}
    if is_list(value):
        return [to_json(each) for each in value]
    if pd.isna(value):
        return None
    if isinstance(value, datetime | np.datetime64):
        moment = pd.to_datetime(value, utc=True).tz_localize(None).isoformat()
        return moment.rstrip("0") if "." in moment else moment.removesuffix("T00:00:00")
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return value if np.isfinite(value) else {"$infinity": np.sign(value)}
    return (
        value if isinstance(value, int) and abs(value) < 2**53 else os.fspath(value) if is_path(value) else str(value)
    )
