"""A fixture for the tests of Ctrl-C."""

import os
import signal
import threading

import pytest


@pytest.fixture
def ctrl_c():
    """Return a function that sends this process Ctrl-C, the first time that it is called."""
    sent = threading.Event()

    def send(*_):
        if not sent.is_set():
            sent.set()
            os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield send
    signal.signal(signal.SIGINT, previous)
