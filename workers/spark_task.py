"""Runs in Spark's Python workers, which outlive their tasks: hands each task to one long-lived Node process."""

from __future__ import annotations

import gc
import json
import os
import platform
import re
import shutil
import socket
import struct
import subprocess
import time
from typing import Any, BinaryIO

from pyspark import Accumulator, AccumulatorParam, Broadcast, SparkFiles, TaskContext

LENGTHS = struct.Struct("<II")

Header = dict[str, Any]
Message = tuple[Header, bytes]

# launch.ts hides the driver's keys from Spark. Only the bridge and a local master's executors inherit them.
if "AWS_ACCESS_KEY_ID" not in os.environ:
    for variable in [name for name in os.environ if name.startswith("BASKETMILL_AWS_")]:
        os.environ[variable.removeprefix("BASKETMILL_")] = os.environ.pop(variable)


def write_message(connection: socket.socket, header: Header, payload: bytes = b"") -> None:
    """The shape is that of src/engine/executors/spark/messages.ts."""
    text = json.dumps(header).encode()
    connection.sendall(LENGTHS.pack(len(text), len(payload)) + text + payload)


def read_message(stream: BinaryIO) -> Message:
    def take(length: int) -> bytes:
        data = stream.read(length)
        if len(data) < length:
            raise EOFError
        return data

    header_length, payload_length = LENGTHS.unpack(take(LENGTHS.size))
    return json.loads(take(header_length)), take(payload_length)


class Replies(AccumulatorParam):
    """A job's results arrive only when all its tasks have ended, but an accumulator hears from each at once."""

    def zero(self, value: object) -> list[Message]:
        return []

    def addInPlace(self, replies: list[Message], more: list[Message]) -> list[Message]:
        replies.extend(more)
        return replies


class Refusal(Exception):
    """This node cannot run any task, and trying again will not help."""


class WorkerLost(Exception):
    """Fails the attempt, so that Spark makes another. The driver reads the last one's text."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(f"Task {index} failed {TaskContext.get().attemptNumber() + 1} times: {reason}")


class NoNode(Exception):
    """This executor needs the driver's Node. The text says why the shipped one, if there is one yet, does not serve."""

    def describe(self) -> Header:
        return {
            "host": socket.gethostname(),
            "platform": f"{platform.system()} {platform.machine()}",
            "libc": " ".join(platform.libc_ver()).strip(),
            "fault": str(self),
        }


def fault_of(node: str) -> str | None:
    """Why this program cannot run tasks, if it cannot."""
    try:
        answer = subprocess.run([node, "--version"], capture_output=True, text=True, errors="replace")
    except OSError as error:
        # What is not found is then the loader that the program names, which is part of the C library.
        is_foreign = isinstance(error, FileNotFoundError) and os.path.exists(node)
        return "it is built for another C library" if is_foreign else str(error.strerror)
    if answer.returncode:
        complaint = answer.stderr.strip().partition("\n")[0].replace(f"{node}: ", "")
        return complaint or f"it ends with {ending(answer.returncode)}"
    version = answer.stdout.strip()
    release = tuple(map(int, re.findall(r"\d+", version)))
    # As `engines` in package.json.
    return None if (20, 19) <= release < (21,) or release >= (22, 3) else f"it is {version or 'not Node'}"


def ending(code: int) -> str:
    return f"signal {-code}" if code < 0 else f"code {code}"


def find_named_node(name: str) -> str:
    """Spark unpacks its archives among its files, which a local master does not make the working folder."""
    where = f"The executor on {socket.gethostname()}"
    cure = (
        "Install Node 20.19+ or 22.3+ (not 21) there on every node, "
        "or leave out spark.basketmill.node to have this machine's shipped."
    )
    node: str | None = shutil.which(name) or shutil.which(SparkFiles.get(name))
    if not node:
        raise Refusal(f"{where} cannot find {name}. {cure}")
    if fault := fault_of(node):
        raise Refusal(f"{where} cannot use {name}: {fault}. {cure}")
    return node


def find_node(setup: Header) -> str:
    if setup["node"]:
        return find_named_node(setup["node"])
    for node in (setup["driverNode"], "node", shipped(setup["shippedNode"])):
        if not (fault := fault_of(node)):
            return str(node)
    raise NoNode(fault)


def shipped(path: str) -> str:
    """Where this executor has a file of the driver's."""
    return os.path.abspath(str(SparkFiles.get(os.path.basename(path))))


def check_work_dir(path: str) -> None:
    """The driver made the folder, under a new name, so a node that has it shares the storage."""
    where = f"The executor on {socket.gethostname()}"
    parent = os.path.dirname(path)
    if not os.path.isdir(path):
        raise Refusal(
            f"{where} does not see what this machine writes in {parent}. "
            "Give --work-dir a bucket, such as s3://BUCKET/tmp, or a folder that every node mounts at the same path."
        )
    if not os.access(path, os.R_OK | os.W_OK | os.X_OK):
        raise Refusal(
            f"{where} may not write in {path}. Run as the executors' user, or give --work-dir "
            "a folder of a group that both users are in, with chmod g+rwxs."
        )


class NodeProcess:
    def __init__(self, setup: Header) -> None:
        environment = dict(os.environ)
        if not setup["bucketDir"]:
            check_work_dir(setup["workDir"])
        elif own_folders := environment.get("SPARK_LOCAL_DIRS"):
            # Spark removes what is in these when the application ends.
            environment["TMPDIR"] = own_folders.split(",")[0]
        command = [
            find_node(setup),
            f"--max-old-space-size={setup['heapMegabytes']}",
            "--enable-source-maps",
            # The job's bundle is found beside this file, which YARN may have put there as a link.
            "--preserve-symlinks-main",
            shipped(setup["workerBundle"]),
        ]
        self.connection, theirs = socket.socketpair()
        with theirs:
            # Nothing is written to its input: Node watches for it to close. What it prints goes to the executor's log.
            self.process = subprocess.Popen(
                [*command, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.PIPE,
                stdout=2,
                env=environment,
            )
        self.stream = self.connection.makefile("rb")

    def run(self, index: int, task: bytes, broadcasts: dict[int, Broadcast], timeout: float | None) -> bytes:
        deadline = timeout and time.monotonic() + timeout
        try:
            self.connection.settimeout(None)
            write_message(self.connection, {}, task)
            while True:
                self.connection.settimeout(deadline and max(deadline - time.monotonic(), 1e-3))
                header, payload = read_message(self.stream)
                if header["type"] == "outcome":
                    return payload
                write_message(self.connection, {}, broadcasts[header["id"]].value)
        except socket.timeout:
            self.process.kill()
            self.process.wait()
            raise WorkerLost(index, f"it ran longer than the --task-timeout of {timeout} s") from None
        except (EOFError, ConnectionError):
            self.process.kill()
            raise WorkerLost(index, f"Node ended with {ending(self.process.wait())}") from None


node: NodeProcess | None = None


def run_batch(
    request: Header,
    setup: Header,
    broadcasts: dict[int, Broadcast],
    replies: Accumulator,
    tasks: list[tuple[int, bytes]],
) -> list[None]:
    """Stops early if the tasks prove long. The driver sends the rest again, in smaller batches."""
    global node
    job = request["job"]
    try:
        if node is None or node.process.poll() is not None:
            node = NodeProcess(setup)
            # PySpark collects garbage after every task, and would walk all of its own modules each time.
            gc.freeze()
        deadline = time.monotonic() + request["seconds"]
        for index, task in tasks:
            header = {"type": "outcome", "job": job, "index": index, "attempts": TaskContext.get().attemptNumber() + 1}
            replies.add([(header, node.run(index, task, broadcasts, setup["taskTimeout"]))])
            if time.monotonic() > deadline:
                break
    except Refusal as refusal:
        replies.add([({"type": "refusal", "job": job, "message": str(refusal)}, b"")])
    except NoNode as lack:
        replies.add([({"type": "noNode", "job": job, "index": tasks[0][0], **lack.describe()}, b"")])
    return []
