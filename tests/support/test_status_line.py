"""The status line shows long work on a terminal, and leaves no trace."""

import io
import os
import subprocess
import sys
import threading
import warnings
from contextlib import suppress

import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT
from helpers.example_games import detection_game
from pyomo_poa.games.search import enumeration
from pyomo_poa.support import status_line
from pyomo_poa.support.status_line import doing, shown


def screen(output):
    """Return the lines that are left, once each carriage return has let the next text overwrite its line."""
    lines = []
    for written in output.split("\n"):
        line = ""
        for text in written.split("\r"):
            line = text + line[len(text) :]
        lines.append(line.rstrip())
    return lines


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self._has_changed = threading.Condition()

    def isatty(self):
        return True

    def write(self, text):
        with self._has_changed:
            super().write(text)
            self._has_changed.notify_all()

    def wait_for(self, text):
        with self._has_changed:
            assert self._has_changed.wait_for(lambda: text in screen(self.getvalue())[-1], timeout=30)


def open_terminal(monkeypatch, quiet_seconds=0):
    """Make standard error a terminal. A fixture cannot, since pytest replaces the stream after it."""
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(status_line, "_QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr(status_line, "_REDRAW_SECONDS", 0.001)
    return terminal


def draw_each_activity(monkeypatch):
    """Draw the line as each activity ends, so that none is too short to be seen."""
    end = status_line._StatusLine.end

    def draw_and_end(line, activity):
        with line.erased():
            line._draw()
        end(line, activity)

    monkeypatch.setattr(status_line._StatusLine, "end", draw_and_end)


def test_the_line_follows_the_work_while_the_caller_is_busy(monkeypatch):
    terminal = open_terminal(monkeypatch)
    with shown(), doing("outer"):
        with doing("inner") as activity:
            terminal.wait_for(" s: outer: inner")
            activity.text = "half"
            terminal.wait_for(" s: outer: half")
        monkeypatch.setattr("pyomo_poa.support.clock.Stopwatch.seconds", 75.5)
        terminal.wait_for("75 s: outer")
        assert screen(terminal.getvalue()) == ["75 s: outer"]
    assert screen(terminal.getvalue()) == [""]


def test_short_work_shows_nothing(monkeypatch):
    terminal = open_terminal(monkeypatch, quiet_seconds=3600)
    draw_each_activity(monkeypatch)
    with shown(), doing("work"):
        pass
    assert terminal.getvalue() == ""


def test_an_urgent_notice_is_shown_at_once_and_alone(monkeypatch):
    terminal = open_terminal(monkeypatch, quiet_seconds=3600)
    with shown(), doing("work"):
        with doing("notice", is_urgent=True):
            assert screen(terminal.getvalue())[0].endswith(" s: notice")
        assert screen(terminal.getvalue()) == [""]


def test_nothing_is_shown_unasked_or_in_a_pipe(monkeypatch):
    terminal = open_terminal(monkeypatch)
    with shown(False), doing("notice", is_urgent=True):
        pass
    terminal.isatty = lambda: False
    with shown(), doing("notice", is_urgent=True):
        pass
    assert terminal.getvalue() == ""


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_the_line_is_blank_before_an_error_is_printed(monkeypatch, error):
    terminal = open_terminal(monkeypatch)
    with shown():
        with suppress(error), doing("work"):
            terminal.wait_for("work")
            raise error
        assert screen(terminal.getvalue()) == [""]
    assert not status_line.is_on()


def test_a_warning_gets_a_line_of_its_own(monkeypatch):
    terminal = open_terminal(monkeypatch)

    def show_warning(message, *_):
        terminal.write(f"{message}\n")

    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = show_warning
        with shown(), doing("some long piece of work"):
            terminal.wait_for("work")
            warnings.warn("mind", stacklevel=1)
        assert warnings.showwarning is show_warning
    assert screen(terminal.getvalue()) == ["mind", ""]


def test_the_line_covers_a_progress_bar_and_never_wraps(monkeypatch):
    terminal = open_terminal(monkeypatch)
    terminal.write("\r" + "#" * 79)
    with shown():
        with doing("notice", is_urgent=True):
            assert "#" not in screen(terminal.getvalue())[0]
        with doing("long " * 50, is_urgent=True):
            assert len(screen(terminal.getvalue())[0]) < 80


def test_a_terminal_that_has_gone_stops_no_work(monkeypatch):
    terminal = open_terminal(monkeypatch)
    with shown():
        terminal.close()
        with doing("notice", is_urgent=True):
            pass


def test_the_search_shows_its_incumbent_and_bound(monkeypatch):
    terminal = open_terminal(monkeypatch)
    draw_each_activity(monkeypatch)
    poa.optimum(detection_game(), solver="native", time_limit=0.2)
    assert terminal.getvalue() == ""
    monkeypatch.setattr("pyomo_poa.support.clock.now", iter(range(10**9)).__next__)
    monkeypatch.setattr(status_line, "_REDRAW_SECONDS", 3600)
    poa.optimum(detection_game(), solver="native", time_limit=50, progress=True)
    assert ", bound " in terminal.getvalue()
    assert screen(terminal.getvalue()) == [""]


def test_compare_game_shows_its_stages_if_asked(monkeypatch):
    terminal = open_terminal(monkeypatch)
    draw_each_activity(monkeypatch)
    game = poa.Game({"a": 1, "b": 2}, {"x": {"count": 2, "choose": 1, "from": ["a", "b"]}}, "coverage")
    poa.compare_game(game, starts=3)
    assert terminal.getvalue() == ""
    poa.compare_game(game, starts=3, progress=True)
    assert "optimal: start 2 of 3" in terminal.getvalue()
    assert "bounding the optimum: " in terminal.getvalue()
    assert screen(terminal.getvalue()) == [""]


def test_check_shows_its_stages_if_asked(monkeypatch):
    terminal = open_terminal(monkeypatch)
    draw_each_activity(monkeypatch)
    game = poa.Game({"a": 1, "b": 2}, {"x": {"count": 2, "choose": 1, "from": ["a", "b"]}}, "coverage")
    poa.check(game, "es", method="mip")
    assert terminal.getvalue() == ""
    poa.check(game, "es", method="mip", progress=True)
    assert "finding the worst equilibrium by a MIP" in terminal.getvalue()
    assert "finding the optimum by a MIP" in terminal.getvalue()
    assert screen(terminal.getvalue()) == [""]


def test_a_command_shows_how_far_enumeration_has_come(monkeypatch, cli):
    terminal = open_terminal(monkeypatch)
    draw_each_activity(monkeypatch)
    monkeypatch.setattr(enumeration, "STEPS_PER_CALL", 1)
    assert cli("game check data/game.json --mechanism equal-share").status == 0
    assert "enumerating: " in terminal.getvalue()
    assert screen(terminal.getvalue()) == [""]


def output_on_a_terminal(code, cache):
    """Return all that a new Python process writes to a pseudo-terminal."""
    pty = pytest.importorskip("pty")
    reader, writer = pty.openpty()
    environment = {**ENVIRONMENT, "NUMBA_CACHE_DIR": str(cache)}
    output = b""
    with subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=writer, stderr=writer):
        os.close(writer)
        with suppress(OSError):  # which is how Linux reports the end
            while chunk := os.read(reader, 4096):
                output += chunk
    os.close(reader)
    return output.decode()


@pytest.mark.long
def test_a_compilation_is_announced_and_a_load_from_the_cache_is_not(tmp_path):
    code = (
        "from pyomo_poa.games.payoffs import beats, compiled\n"
        "from pyomo_poa.support.status_line import shown\n"
        "with shown(): print(compiled(beats)(2.0, 1.0))"
    )
    first_output = output_on_a_terminal(code, tmp_path)
    assert "compiling the inner loops" in first_output
    assert screen(first_output) == ["True", ""]
    assert output_on_a_terminal(code, tmp_path) == "True\r\n"


@pytest.mark.long
def test_the_line_stays_on_the_terminal_while_pyomo_captures_the_output(tmp_path):
    code = (
        "from pyomo.common.tee import capture_output\n"
        "from pyomo_poa.support.status_line import doing, shown\n"
        "with shown(), capture_output(capture_fd=True), doing('solving', is_urgent=True): pass"
    )
    assert "solving" in output_on_a_terminal(code, tmp_path)
