"""On a real kernel."""

import contextlib
import os
import re
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

DOCS = Path(__file__).parents[2] / "docs"
ENDLESS = """
import basketmill, random
random.seed(1)
basketmill.mine([random.sample(range(60), 45) for _ in range(3000)], min_count=30, maximal=True)
"""


def test_the_example_runs():
    notebook = nbformat.read(DOCS / "example.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": DOCS}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert any(output.get("data", {}).get("text/html", "").startswith("<iframe") for output in outputs)


def test_the_manuals_examples_run(monkeypatch, capsys):
    blocks = re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.DOTALL)
    monkeypatch.chdir(DOCS.parent)
    exec("".join(blocks), {})
    assert "(120,)" in capsys.readouterr().out


def next_message(client, kind):
    while (message := client.get_iopub_msg(timeout=60))["msg_type"] != kind:
        assert message["msg_type"] != "error", message["content"]
    return message["content"]


@pytest.fixture
def long_run(tmp_path):
    """Once it shows its progress."""
    manager, client = start_new_kernel(cwd=tmp_path, env={**os.environ, "TMPDIR": str(tmp_path)})
    try:
        client.execute(ENDLESS, stop_on_error=False)
        assert next_message(client, "display_data")["data"]["text/html"].startswith("<progress")
        kernel = psutil.Process(manager.provisioner.pid)
        [engine] = kernel.children()
        assert list(tmp_path.glob("basketmill-*"))
        yield manager, client, kernel, engine
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_an_interrupt_stops_the_run_and_cleans_up(long_run, tmp_path):
    manager, client, _, engine = long_run
    manager.interrupt_kernel()
    assert next_message(client, "error")["ename"] == "KeyboardInterrupt"
    assert engine.is_running()
    assert not list(tmp_path.glob("basketmill-*"))
    client.execute("len(basketmill.mine([[1, 2]], min_count=1))")
    assert next_message(client, "execute_result")["data"]["text/plain"] == "3"


def test_the_engine_does_not_outlive_the_kernel(long_run, tmp_path):
    _, _, kernel, engine = long_run
    kernel.kill()
    deadline = time.monotonic() + 30
    with contextlib.suppress(psutil.NoSuchProcess):
        while engine.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    assert not list(tmp_path.glob("basketmill-*"))


def test_an_engine_that_dies_is_an_error(long_run, tmp_path):
    _, client, _, engine = long_run
    engine.kill()
    assert "The engine ended with code -9" in next_message(client, "error")["evalue"]
    assert not list(tmp_path.glob("basketmill-*"))
