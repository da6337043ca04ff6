"""The engine's life. Each program runs in a Python of its own, with a temporary folder of its own."""

import contextlib
import os
import signal
import subprocess
import sys
import textwrap
import time

import psutil
import pytest

PRELUDE = """
import gc, os, random, signal, sys, tempfile, threading, time
import basketmill, numpy, pandas, psutil, pytest

random.seed(1)
FEW = [["tea", "jam"], ["tea"], ["tea", "jam", "bun"]]
DENSE = [random.sample(range(60), 45) for _ in range(3000)]
ENDLESS = {"min_count": 30, "maximal": True}

def engine():
    [child] = psutil.Process().children()
    return child

def files():
    return os.listdir(tempfile.gettempdir())

def counts(data, **options):
    return basketmill.mine(data, min_count=2, **options)["count"].tolist()

def soon(is_so):
    deadline = time.monotonic() + 30
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)
"""


def has_ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def soon(is_so):
    deadline = time.monotonic() + 30
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def start(tmp_path):
    """In a process group of its own, as in a terminal. It must leave no file."""
    (temporary := tmp_path / "temporary").mkdir()
    started = []

    def start(program):
        words = [sys.executable, "-W", "error::ResourceWarning", "-uc", PRELUDE + textwrap.dedent(program)]
        env, pipe = {**os.environ, "TMPDIR": str(temporary)}, subprocess.PIPE
        how = {"cwd": tmp_path, "env": env, "text": True, "start_new_session": True}
        started.append(subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=pipe, **how))
        return started[-1]

    yield start
    for python in started:
        python.kill()
    assert not list(temporary.iterdir())


@pytest.fixture
def run(start):
    """The program must pass in silence, and its engine must have gone before it."""

    def run(program):
        python = start(textwrap.dedent(program) + "\nprint(engine().pid)")
        printed, complaints = python.communicate(timeout=300)
        assert (python.returncode, complaints) == (0, "")
        assert not psutil.pid_exists(int(printed))

    return run


def test_many_calls_leave_nothing_behind(run):
    run("""
        many = [random.sample(range(2000), 10) for _ in range(20_000)]
        counts(FEW)
        first, began = engine(), engine().memory_info().rss
        for turn in range(50):
            shop = basketmill.prepare(many)
            for call in range(10):
                assert len(basketmill.mine(shop, min_count=100 + call)) > 200
                assert len(basketmill.rules(FEW, min_count=2, confidence=1)) == 1
            if turn % 2:
                shop.close()
        del shop
        soon(lambda: engine().memory_info().rss < began + (100 << 20) and not files())
        assert engine() == first
    """)


def test_an_idle_engine_gives_its_memory_back(run):
    run("""
        counts(FEW)
        first, began = engine(), engine().memory_info().rss
        cells = numpy.random.default_rng(1).integers([10**6, 5000], size=(10**7, 2))
        rows = pandas.DataFrame(cells, columns=["a", "b"])
        with basketmill.prepare(rows, basket="a", items="b") as shop:
            assert len(counts(shop, max_size=1)) == 5000
            assert first.memory_info().rss > began + (100 << 20)
        soon(lambda: first.memory_info().rss < began + (70 << 20))
        assert counts(FEW) == [3, 2, 2] and engine() == first
    """)


def test_ctrl_c_stops_the_call_and_keeps_the_baskets(run):
    run("""
        shop, first = basketmill.prepare(DENSE), engine()
        expected = counts(shop, max_size=1)
        for data, seconds in [(shop, 1), (DENSE, 1), (shop, 0.01), (DENSE, 0.01)]:
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(seconds, os.killpg, [0, signal.SIGINT]).start()
                basketmill.mine(data, **ENDLESS)
            assert counts(shop, max_size=1) == expected
        shop.close()
        assert engine() == first and not files()
    """)


def test_an_engine_that_does_not_stop_is_given_up_at_the_second_interrupt(run):
    run("""
        shop, first = basketmill.prepare(FEW), engine()
        first.suspend()
        for is_kept in (True, False):
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(0.1, os.killpg, [0, signal.SIGINT]).start()
                counts(shop)
            assert first.is_running() == is_kept
        assert counts(FEW) == [3, 2, 2]
    """)


def test_a_killed_engine_is_replaced(run):
    run("""
        shop = basketmill.prepare(FEW)
        engine().kill()
        assert counts(FEW) == [3, 2, 2]
        with pytest.raises(basketmill.UsageError, match="lost when the engine ended. Call prepare again"):
            counts(shop)
        assert not files()
        shop.close()

        threading.Timer(1, engine().kill).start()
        with pytest.raises(RuntimeError, match="The engine ended with code -9"):
            basketmill.mine(DENSE, **ENDLESS, work_dir=tempfile.gettempdir())
        assert not files() and counts(FEW) == [3, 2, 2]
    """)


def test_threads_get_their_own_answers(run):
    run("""
        from concurrent.futures import ThreadPoolExecutor

        def ask(size):
            with basketmill.prepare([[size]] * size) as shop, pytest.raises(basketmill.UsageError, match=f"{size}%"):
                assert basketmill.mine(shop, top=1).values.tolist() == [[(size,), size, 1]]
                basketmill.mine(shop, support=size)
            return counts([["tea"]] * size)

        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(ask, range(2, 60))) == [[size] for size in range(2, 60)]
    """)


def test_a_recommender_answers_while_another_call_runs(run):
    run("""
        suggest = basketmill.recommender(basketmill.rules(FEW, min_count=2, confidence=1))
        threading.Thread(target=basketmill.mine, args=[DENSE], kwargs=ENDLESS, daemon=True).start()
        soon(lambda: len(files()) == 2)
        time.sleep(1)
        assert suggest(["jam"])["item"].tolist() == ["tea"] and len(files()) == 2
    """)


def test_a_forked_child_has_an_engine_of_its_own(run):
    run("""
        import warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        shop, first = basketmill.prepare(FEW), engine()
        for ending in (sys.exit, os._exit):
            if (child := os.fork()) == 0:
                with pytest.raises(basketmill.UsageError, match="after a fork"):
                    counts(shop)
                assert counts(FEW) == [3, 2, 2] and engine() != first
                if ending is os._exit:
                    shop.close()
                ending(0)
            assert os.waitpid(child, 0)[1] == 0
            assert counts(shop) == [3, 2, 2] and engine() == first
            soon(lambda: len(files()) == 1)
    """)


@pytest.mark.parametrize("work", ["input()", "basketmill.mine(shop, **ENDLESS)"])
def test_nothing_outlives_a_killed_python_although_its_child_does(start, work):
    python = start(f"""
        shop, pid = basketmill.prepare(DENSE), engine().pid
        if (child := os.fork()) == 0:
            signal.pause()
        threading.Timer(0.5, print, [pid, child]).start()
        {work}
    """)
    engine, child = (psutil.Process(int(pid)) for pid in python.stdout.readline().split())
    try:
        python.send_signal(signal.SIGKILL)
        soon(lambda: has_ended(engine))
        assert not has_ended(child)
    finally:
        child.kill()


def test_a_call_has_the_directory_and_the_environment_of_its_time(run):
    run("""
        for size in (2, 3):
            os.mkdir(home := os.path.abspath(f"shop {size}"))
            os.chdir(home)
            os.environ["SPARK_HOME"] = os.environ["HOME"] = home
            with open("baskets.txt", "w") as file:
                file.write("tea\\n" * size)
            assert counts("baskets.txt") == counts("~/baskets.txt") == counts(["~/baskets.txt"]) == [size]
            with pytest.raises(basketmill.UsageError, match=f"shop {size}/bin/spark-submit cannot be run"):
                counts(FEW, master="local")
        del os.environ["SPARK_HOME"]
        os.environ["PATH"] = ""
        with pytest.raises(basketmill.UsageError, match="and spark-submit cannot be run"):
            counts(FEW, master="local")
        os.remove("baskets.txt")
        os.rmdir(home)
        assert counts(FEW) == [3, 2, 2]
    """)
