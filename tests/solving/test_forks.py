"""Each script is a process of its own, as pytest's has threads. None has a __main__ guard."""

import os
import signal
import subprocess
import sys

import pytest
from waiting import alive, wait_until

PRELUDE = """
import functools, multiprocessing, os, signal, sys, threading, time
from foamtools.solving.forks import call_all
signal.signal(signal.SIGINT, signal.default_int_handler)
PARENT = os.getpid()
def where(number): return number, os.getpid() == PARENT
CALLS = [functools.partial(where, number) for number in range(3)]
"""
HERE = "[(0, True), (1, True), (2, True)]"


def script(text, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", PRELUDE + text], **pipes, **options)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("print(call_all(CALLS, 2))", "[(0, False), (1, False), (2, False)]"),
        ("print(call_all(CALLS, 1))", HERE),
        (
            "threading.Thread(target=time.sleep, args=[60], daemon=True).start()\n"
            "print(call_all(CALLS, 2))",
            HERE,
        ),
        (
            "def dies(): return os.getpid() == PARENT or os._exit(9)\n"
            "print(call_all([dies, *CALLS], 2)[1:])",
            HERE,
        ),
        (
            "def work(): return [number for number, _ in call_all(CALLS, 2)]\n"
            "with multiprocessing.get_context('fork').Pool(1) as pool: print(pool.apply(work))",
            "[0, 1, 2]",
        ),
    ],
    ids=["forked", "one job", "beside a thread", "a worker dies", "inside a user's pool"],
)
def test_results_come_in_order_wherever_they_are_made(text, printed):
    assert script(text).communicate(timeout=60) == (printed + "\n", "")


@pytest.mark.parametrize("send", ["Ctrl-C", "kill -9"])
def test_no_worker_outlives_its_parent(send):
    text = (
        "def slow(): os.write(1, b'%d\\n' % os.getpid()); time.sleep(1)\n"
        "try: call_all([slow] * 600, 2)\n"
        "except KeyboardInterrupt: sys.exit(130)"
    )
    with script(text, start_new_session=True) as parent:
        workers = [parent.stdout.readline().strip() for _ in range(2)]
        if send == "Ctrl-C":
            os.killpg(parent.pid, signal.SIGINT)
        else:
            parent.kill()
        assert parent.communicate(timeout=60)[1] == ""
    wait_until(lambda: not any(map(alive, workers)))
