"""Drives the real window with xdotool, and reads the log of its frames."""

import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

Frame = dict[str, Any]


def xdotool(*arguments: str) -> None:
    subprocess.run(["xdotool", *arguments], check=True, stdout=subprocess.DEVNULL)


class Window:
    def __init__(self, program: str, file: Path, settings: dict[str, object] | None = None) -> None:
        self.home = tempfile.TemporaryDirectory()
        self.log = Path(self.home.name, "frames")
        self.log.touch()
        Path(self.home.name, "settings.json").write_text(json.dumps({"window": [1500, 900], **(settings or {})}))
        environment = {**os.environ, "REQDESK_HOME": self.home.name, "REQDESK_FRAMES": str(self.log)}
        started = time.time()
        self.process = subprocess.Popen([program, file], env=environment)
        while not (shown := [frame for frame in self.frames(0) if frame["drawn"]]):
            if self.process.poll() is not None:
                raise RuntimeError(f"the window ended before it showed {file}")
            time.sleep(0.1)
        self.launch: float = shown[0]["time"] - started
        xdotool(
            "search", "--sync", "--onlyvisible", "--name", "reqdesk", "windowfocus", "--sync", "mousemove", "600", "500"
        )
        self.rest()

    def frames(self, since: float) -> list[Frame]:
        frames = map(json.loads, self.log.read_text().split("\n")[:-1])
        return [frame for frame in frames if frame["time"] >= since]

    def rest(self) -> None:
        """Waits until the program uses no processor time."""
        before = None
        while before != (now := Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]):
            before = now
            time.sleep(0.5)

    def during(self, action: Callable[[], None]) -> list[Frame]:
        started = time.time()
        action()
        self.rest()
        return self.frames(started)

    def keys(self, *keys: str) -> list[Frame]:
        return self.during(lambda: xdotool("key", "--delay", "200", *keys))

    def wheel(self, up: bool, turns: int = 150) -> list[Frame]:
        return self.during(lambda: xdotool("click", "--repeat", str(turns), "--delay", "60", "4" if up else "5"))

    def drag(self, x: int, y: int) -> list[Frame]:
        moves = [word for step in range(30) for word in ("mousemove", str(x + step * 3), str(y), "sleep", "0.05")]
        return self.during(
            lambda: xdotool("mousemove", str(x), str(y), "sleep", "0.3", "mousedown", "1", *moves, "mouseup", "1")
        )

    def expect_edit(self) -> None:
        """Keys that reached no editor would give fine figures too. The title has a dot once something is changed."""
        title = subprocess.check_output(["xdotool", "getwindowfocus", "getwindowname"], text=True)
        if not title.startswith("●"):
            raise RuntimeError(f"the keys changed nothing in {title}")

    def peak(self) -> float:
        """The most memory so far, in MiB."""
        return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0]) / 1024

    def close(self) -> float:
        """Returns the peak memory."""
        peak = self.peak()
        self.process.kill()
        self.process.wait()
        self.home.cleanup()
        return peak


def milliseconds(frames: list[Frame], quantile: float = 1.0) -> str:
    times = sorted(frame["took"] for frame in frames)
    return f"{times[round((len(times) - 1) * quantile)] * 1000:.1f} ms"


def scrolling(window: Window, turns: int = 150) -> dict[str, str]:
    down = window.wheel(False, turns)
    jump = window.keys("ctrl+End")
    up = window.wheel(True, turns)
    jumps = sum(after["top"] > before["top"] for before, after in pairwise(up))
    return {
        "Scrolling, median frame": milliseconds(down + up, 0.5),
        "Scrolling, 99th percentile": milliseconds(down + up, 0.99),
        "Jump to the end": milliseconds(jump),
        "Frames that went the wrong way while scrolling up": f"{jumps} of {len(up)}",
    }


def typing_as_owner(window: Window) -> dict[str, str]:
    """In the text of the first requirement, which the sender has locked."""
    window.keys("ctrl+shift+p", *"owner", "Return")
    window.keys("Return", "ctrl+Home", "Down", "Down", "Home", "Right")
    opening = window.keys("F2")
    at_the_end = window.keys(*"typing", "BackSpace", "shift+Return", *"more")
    window.keys("ctrl+Home")
    at_the_start = window.keys(*"typing", "BackSpace", "shift+Return", *"more")
    finishing = window.keys("ctrl+Return")
    window.expect_edit()
    return {
        "Opening the editor": milliseconds(opening),
        "Typing at its end": milliseconds(at_the_end),
        "Typing at its start": milliseconds(at_the_start),
        "Finishing the edit": milliseconds(finishing),
    }


def search_arrivals(frames: list[Frame]) -> tuple[Frame, Frame, Frame, str]:
    """The frames that took the key, that had the first hits and that had all; and how many those are."""
    key, *later = (frame for frame in frames if frame["query"] == frames[-1]["query"])
    counts = [frame["hits"] for frame in later]
    return key, later[counts.index(min(filter(None, counts)))], later[counts.index(counts[-1])], f"{counts[-1]:,} hits"


def filter_arrivals(frames: list[Frame]) -> tuple[Frame, Frame, Frame, str]:
    narrowed = next(frame for frame in frames if frame["rows"] < frames[0]["rows"])
    whole = next(frame for frame in frames if frame["rows"] == frames[-1]["rows"])
    return frames[0], narrowed, whole, f"{whole['rows']:,} rows"


def finding(
    window: Window, name: str, letter: str, arrivals: Callable[[list[Frame]], tuple[Frame, Frame, Frame, str]]
) -> dict[str, str]:
    """Types a letter and takes it back, nine times."""
    firsts, lasts, frames = [], [], []
    for _ in range(9):
        run = window.keys(letter)
        key, first, last, found = arrivals(run)
        firsts.append((first["time"] - key["time"]) * 1000)
        lasts.append((last["time"] - key["time"]) * 1000)
        frames += run
        window.keys("BackSpace")
    return {
        f"{name}, first results": f"{median(firsts):.0f} ms ({min(firsts):.0f} to {max(firsts):.0f})",
        f"{name}, all {found}": f"{median(lasts):.0f} ms ({min(lasts):.0f} to {max(lasts):.0f})",
        f"{name}, slowest frame": milliseconds(frames),
    }


def working(window: Window) -> dict[str, str]:
    """The slowest frame of each action, in a generated specification."""
    window.keys("ctrl+Home", "Down", "Down", "Home", "Right", "Right", "Right")
    results = {"Keystrokes in a cell": milliseconds(window.keys("F2", *"typing"))}
    results["Finishing an edit"] = milliseconds(window.keys("ctrl+Return"))
    window.expect_edit()
    results["Undo and redo"] = milliseconds(window.keys("ctrl+z", "ctrl+y", "ctrl+z"))
    results["Peak memory after these edits"] = f"{window.peak():,.0f} MiB"
    results["Collapse and expand"] = milliseconds(window.keys("ctrl+Home", "space", "space", "ctrl+1", "ctrl+9"))
    results["Resizing a column"] = milliseconds(window.drag(320, 104))
    window.keys("ctrl+f", *"torqu")
    results |= finding(window, "Search", "e", search_arrivals)
    window.keys("Escape", "Escape", "ctrl+Home", "Home", "Right", "alt+Down")
    results |= finding(window, "Filter", "q", filter_arrivals)
    window.keys("Escape")
    time.sleep(2)
    results["Frames in 3 idle seconds"] = str(len(window.during(lambda: time.sleep(3))))
    return results
