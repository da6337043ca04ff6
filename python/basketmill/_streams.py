"""Any library's table as Arrow batches. There is no code for a library: they all speak the Arrow stream protocol."""

import contextlib
import signal
import threading
import weakref
from collections.abc import Callable, Iterator, Sized
from typing import Any, NamedTuple

import pyarrow as pa

from ._node import UsageError
from ._notices import warn

PROTOCOL = "__arrow_c_stream__"
# What does not speak the protocol itself, such as a dataset or a cursor, leads to a stream by one of these methods.
SCANS = ("scanner", "scan")
OPENERS = (*SCANS, "to_reader", "fetch_arrow")

# By their ids, the streams that would not start at their first row again.
_begun: weakref.WeakValueDictionary[int, Any] = weakref.WeakValueDictionary()

Choice = Callable[[list[str]], set[str]]


class Stream(NamedTuple):
    schema: pa.Schema
    batches: Iterator[pa.RecordBatch]


def _opener_of(data: object) -> str | None:
    # On the class, since a table may answer to the name of any of its columns.
    return next((name for name in OPENERS if hasattr(type(data), name)), None)


def is_stream(data: object) -> bool:
    return hasattr(data, PROTOCOL) or _opener_of(data) is not None


def _scan_arguments(data: Any, choose: Choice) -> dict[str, Any]:
    """A table that tells its schema is asked for the columns in use alone."""
    schema = getattr(data, "schema", None)
    schema = schema() if callable(schema) else schema
    if not hasattr(schema, "__arrow_c_schema__"):
        return {}
    used = choose(names := pa.schema(schema).names)
    return {"columns": [name for name in names if name in used]} if len(used) < len(set(names)) else {}


def _source_of(data: Any, choose: Choice) -> Any:
    while not hasattr(data, PROTOCOL):
        if (name := _opener_of(data)) is None:
            raise TypeError(f"a {type(data).__name__} is no Arrow stream. Pass a pyarrow.RecordBatchReader of it.")
        data = getattr(data, name)(**(_scan_arguments(data, choose) if name in SCANS else {}))
    return data


@contextlib.contextmanager
def _hearing_interrupts() -> Iterator[None]:
    """A source that is interrupted may report an error of its own instead, which a caller could catch and go on."""
    handler, interrupts = signal.getsignal(signal.SIGINT), []
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def note(number: int, frame: Any) -> None:
        try:
            handler(number, frame)
        except BaseException as interrupt:
            interrupts.append(interrupt)
            raise

    try:
        signal.signal(signal.SIGINT, note)
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if interrupts:
            raise interrupts[0] from None


def _failure(called: str, rows: int, error: Exception) -> UsageError:
    return UsageError(f"Reading {called} failed{f' after {rows:,} rows' if rows else ''}: {error}")


def _batches(reader: pa.RecordBatchReader, source: Any, called: str) -> Iterator[pa.RecordBatch]:
    """What has a length is a table, and can be read again. An iterator cannot, and of others we cannot tell."""
    schema, rows, is_table = reader.schema, 0, isinstance(source, Sized)
    if not is_table:
        with contextlib.suppress(TypeError):  # It takes no weak reference.
            _begun[id(source)] = source
    try:
        for batch in reader:
            if batch.schema != schema:
                raise ValueError("a batch has other columns or types than the stream's schema. Cast it to that.")
            yield batch
            rows += len(batch)
    except Exception as error:
        raise _failure(called, rows, error) from error
    if not isinstance(source, Iterator):
        _begun.pop(id(source), None)
    if rows == 0 and not is_table:
        warn(f"The stream of {called} has no rows. If it has been read before, make it anew.")


@contextlib.contextmanager
def opened(data: Any, choose: Choice, called: str) -> Iterator[Stream]:
    """The columns that `choose` picks by their names."""
    with _hearing_interrupts(), contextlib.ExitStack() as own:
        try:
            source = _source_of(data, choose)
            is_begun = id(source) in _begun
            # Through the protocol, an error of Python's would become mere text.
            reader = source if isinstance(source, pa.RecordBatchReader) else pa.RecordBatchReader.from_stream(source)
        except Exception as error:
            raise _failure(called, 0, error) from error
        # Closing frees a connection at once. But to close, a scanner's own reader would read all the rest.
        if reader is not source:
            own.enter_context(reader)
        if is_begun:
            raise UsageError(
                f"The stream of {called} has been read before, wholly or in part. Make it anew, "
                "or call prepare to ask it several questions."
            )
        used = choose((schema := reader.schema).names)
        places = [place for place, name in enumerate(schema.names) if name in used]
        batches = (batch.select(places) for batch in _batches(reader, source, called))
        yield Stream(pa.schema([schema[place] for place in places]), batches)
