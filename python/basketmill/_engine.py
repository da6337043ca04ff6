"""The one engine of this Python process. src/python/serve.ts is the other end."""

import atexit
import contextlib
import itertools
import json
import os
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from ._node import DIST, NODE, EngineEnded, UsageError
from ._notices import ProgressBar, warn

CALLER = {"BASKETMILL_CALLER": "python"}
STOP_SECONDS = 2
EXIT_SECONDS = 5
# Windows hears Ctrl-C only between waits.
WAIT_SECONDS = 0.25

# The replies that do not end a call.
INTERIM = ("progress", "warning", "need")

Inbox = SimpleQueue[tuple[str, Any]]
# What takes a "warning" in place of the user, and what supplies a "need" of the engine's.
Hooks = dict[str, Callable[[Any], Any]]


def _replies(inbox: Inbox, seconds: float = float("inf")) -> Iterator[tuple[str, Any]]:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            reply = inbox.get(timeout=WAIT_SECONDS)
        except Empty:
            continue
        yield reply


def _error(reply: dict[str, Any]) -> Exception:
    if not reply["isUsage"]:
        return RuntimeError(reply["message"])
    error = UsageError(reply["message"])
    error._code = reply.get("code")
    return error


class Engine:
    """Only its two threads touch the pipes, so neither an interrupt nor a finalizer can cut a message in two."""

    def __init__(self) -> None:
        self.is_alive = True
        self.is_inherited = False
        # The folders of what it holds between calls, such as prepared baskets.
        self.kept: set[Path] = set()
        self._is_stuck = False
        self._ids = itertools.count(1)
        self._inboxes: dict[int, Inbox] = {}
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        self._process = subprocess.Popen(
            [NODE, str(DIST / "python.cjs")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # A buffer has a lock, which a fork could inherit while it is held.
            bufsize=0,
            env={**os.environ, **CALLER},
            # Ctrl-C and a notebook's interrupt go to Python's whole group.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._reader = threading.Thread(target=self._read, name="basketmill replies", daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, name="basketmill calls", daemon=True).start()

    def post(self, name: str, **request: Any) -> None:
        """Does not wait, and is safe in a finalizer."""
        self._outbox.put(json.dumps({"name": name, **request}).encode() + b"\n")

    def ask(self, name: str, hooks: Hooks | None = None, **request: Any) -> Any:
        """Returns the answer. Whatever else ends the wait also stops the call."""
        call, bar, is_over, hooks = next(self._ids), ProgressBar(), False, hooks or {}
        inbox = self._inboxes[call] = Inbox()
        try:
            self.post(name, id=call, **request)
            for kind, value in _replies(inbox) if self.is_alive else []:
                is_over = kind not in INTERIM
                if kind == "progress":
                    bar.draw(value)
                elif kind == "warning":
                    hooks.get(kind, warn)(value)
                elif kind == "need":
                    self.post("supply", call=call, value=hooks[kind](value))
                elif kind == "error":
                    raise _error(value)
                elif kind == "answer":
                    return value
                else:
                    break
            raise EngineEnded(
                f"The engine ended with code {self._process.wait()}. If memory ran out, set memory lower."
            )
        finally:
            try:
                if self.is_alive and not is_over:
                    self._stop(call, inbox)
            finally:
                self._inboxes.pop(call, None)
                bar.clear()

    def free(self, folder: Path) -> None:
        """Removes a folder, and has the engine let go of what it holds for it. Safe in a finalizer."""
        if not self.is_inherited:
            self.kept.discard(folder)
            try:
                shutil.rmtree(folder, ignore_errors=True)
            finally:
                self.post("close", folder=str(folder))

    def end(self) -> None:
        # Only daemon threads can still be waiting, and an error would have them print it as Python exits.
        self._inboxes.clear()
        self._outbox.put(b"")
        self._reader.join(EXIT_SECONDS)
        self._kill()

    def disown(self) -> None:
        """For a forked child, whose copies of the pipes would keep its parent's engine alive."""
        self.is_alive, self.is_inherited, self._process.returncode = False, True, 0
        for pipe in filter(None, [self._process.stdin, self._process.stdout]):
            pipe.close()

    def _stop(self, call: int, inbox: Inbox) -> None:
        """An engine that is deep in one step is killed if nothing is lost by that, or else at the next interrupt."""
        self.post("stop", id=call)
        if any(kind not in INTERIM for kind, _ in _replies(inbox, STOP_SECONDS)):
            return
        if self._is_stuck or (not self.kept and len(self._inboxes) == 1):
            self._kill()
        self._is_stuck = True

    def _kill(self) -> None:
        self._process.kill()
        self._reader.join(EXIT_SECONDS)

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            for message in iter(self._outbox.get, b""):
                while message:
                    message = message[pipe.write(message) :]

    def _read(self) -> None:
        assert self._process.stdout
        rest = b""
        try:
            with self._process.stdout as pipe:
                while chunk := pipe.read(1 << 16):
                    *lines, rest = (rest + chunk).split(b"\n")
                    self._is_stuck = False
                    for call, kind, value in map(json.loads, lines):
                        if inbox := self._inboxes.get(call):
                            inbox.put((kind, value))
        finally:
            self.is_alive = False
            self._outbox.put(b"")
            self._process.wait()
            for folder in self.kept.copy():
                self.free(folder)
            for inbox in self._inboxes.copy().values():
                inbox.put(("ended", None))


_engine: Engine | None = None
# A fork waits for it too, so that the child knows of every pipe that it has.
_starting = threading.Lock()


def _current() -> tuple[Engine, bool]:
    """The engine, and whether it has only just been started."""
    global _engine
    with _starting:
        if _engine and _engine.is_alive:
            return _engine, False
        _engine = Engine()
        return _engine, True


@contextlib.contextmanager
def private_folder(parent: Any = None) -> Iterator[tuple[Engine, Path]]:
    """For one call, unless the engine then keeps it. That hears of it before it is made, in case Python dies."""
    folder = Path(parent or tempfile.gettempdir(), f"basketmill-{os.urandom(6).hex()}").absolute()
    engine, is_new = _current()
    try:
        # One that was killed a moment ago still looks alive.
        while not is_new:
            try:
                engine.ask("open", folder=str(folder))
                break
            except EngineEnded:
                engine, is_new = _current()
        else:
            # A new one starts while the tables are written.
            engine.post("open", folder=str(folder))
        folder.mkdir(mode=0o700)
        yield engine, folder
    finally:
        if folder not in engine.kept:
            engine.free(folder)


def surroundings(folder: Path) -> dict[str, Any]:
    """What a new process would inherit. Its temporary files go with the folder."""
    place = str(folder)
    with contextlib.suppress(FileNotFoundError):
        place = os.getcwd()
    return {"cwd": place, "env": {**os.environ, **CALLER, "TMPDIR": str(folder), "TEMP": str(folder)}}


@atexit.register
def _end() -> None:
    if _engine and not _engine.is_inherited:
        _engine.end()


def _after_fork() -> None:
    _starting.release()
    if _engine:
        _engine.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_after_fork)
