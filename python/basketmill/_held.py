"""What the engine holds between calls."""

from __future__ import annotations

import contextlib
import weakref
from typing import TYPE_CHECKING, Any, Generic, NoReturn, Self, TypeVar

from ._node import EngineEnded, UsageError

if TYPE_CHECKING:
    from collections.abc import Iterable
    from pathlib import Path

    from ._calls import Origin
    from ._engine import Engine

_Frame = TypeVar("_Frame")


class Held:
    """It is freed by `close`, at the end of a `with`, or when it is dropped."""

    _CALLED: str
    _MADE_BY: str

    def __init__(self, engine: Engine, folder: Path, origin: Origin) -> None:
        self._engine, self._folder, self._origin = engine, folder, origin
        self._free = weakref.finalize(self, engine.free, folder)
        engine.kept.add(folder)

    def close(self) -> None:
        """Frees the memory and the files, once the calls that other threads have begun are over."""
        if self._free.detach():
            try:
                with contextlib.suppress(EngineEnded):
                    if self._engine.is_alive:
                        self._engine.ask("close", folder=str(self._folder))
            finally:
                self._engine.free(self._folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"{self._CALLED} cannot be pickled or copied. Call {self._MADE_BY} in each process.")

    def _place(self) -> str:
        """What the engine knows it by."""
        if self._engine.is_inherited:
            raise UsageError(f"{self._CALLED} cannot be used after a fork. Call {self._MADE_BY} in this process.")
        if not self._free.alive:
            raise UsageError(f"{self._CALLED} cannot be used after close. Call {self._MADE_BY} again.")
        if not self._engine.is_alive:
            raise UsageError(f"{self._CALLED} got lost when the engine ended. Call {self._MADE_BY} again.")
        return str(self._folder)


class PreparedBaskets(Held, Generic[_Frame]):
    """What `prepare` gives. It stands for the data in any function, until it is closed or dropped."""

    _CALLED, _MADE_BY = "The prepared baskets", "prepare"

    def __init__(self, engine: Engine, folder: Path, origin: Origin, baskets: int) -> None:
        super().__init__(engine, folder, origin)
        self._baskets = baskets

    def __repr__(self) -> str:
        return f"<{self._baskets:,} prepared baskets{'' if self._free.alive and self._engine.is_alive else ', closed'}>"


class Recommender(Held):
    """What `recommender` gives: a function of one basket."""

    _CALLED, _MADE_BY = "The recommender", "recommender"

    def __call__(self, basket: Iterable[Any]) -> Any:
        """The items to add, best first."""
        from ._calls import suggestions

        return suggestions(self, basket)
