"""Prints the tables of docs/performance.md: report.py REQDESK WORK [PART...]"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import inputs
import window

REQDESK, WORK = sys.argv[1], Path(sys.argv[2])
OUT = WORK / "out.reqif"
ANSWER = ["--object", "_o2", "--attribute", "_a_comment", "--value"]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.mebibytes:,.0f} MiB"


def once(command: list[str]) -> Cost | None:
    """GNU time reports the memory, since a child of this process would inherit its peak."""
    for old in WORK.glob("out.*"):
        old.unlink()
    os.sync()
    with tempfile.NamedTemporaryFile("r") as report:
        started = time.perf_counter()
        ended = subprocess.run(
            ["time", "-q", "-f", "%M", "-o", report.name, *command],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            check=False,
        )
        seconds = time.perf_counter() - started
        may_find = command[:2] in ([REQDESK, "diff"], [REQDESK, "check"])
        return Cost(seconds, int(report.read()) / 1024) if ended.returncode <= may_find else None


def cost(*command: str | Path) -> Cost | None:
    """The median of nine runs, or of three if they take over 3 s; one run if it takes over 10 s."""
    runs: list[Cost] = []
    while not runs or len(runs) < (1 if runs[0].seconds > 10 else 3 if runs[0].seconds > 3 else 9):
        if (run := once([str(word) for word in command])) is None:
            return None
        runs.append(run)
    return sorted(runs)[len(runs) // 2]


def table(head: list[str], rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {' | '.join(head)} |\n|{'---|' * len(head)}")
    for row in rows:
        print(f"| {' | '.join('fails' if cell is None else str(cell) for cell in row)} |")


def peers() -> None:
    reqrs, python = WORK / "bin/reqrs", WORK / "python/bin/reqif"
    with zipfile.ZipFile(inputs.ETCS) as archive:
        etcs = Path(archive.extract(next(name for name in archive.namelist() if name.endswith(".reqif")), WORK))
    files = [inputs.generated(WORK, 10_000), inputs.generated(WORK, 100_000), etcs]

    def row(name: str, *command: str | Path, generated_only: bool = False) -> list[object]:
        def cell(file: Path) -> object:
            return (
                "" if generated_only and file == etcs else cost(*(file if word == "{}" else word for word in command))
            )

        return [f"`{name}`", *map(cell, files)]

    def rows() -> Iterable[list[object]]:
        yield ["Size", *(f"{file.stat().st_size / 2**20:.0f} MiB" for file in files)]
        yield row("reqdesk info", REQDESK, "info", "{}")
        yield ["`reqdesk info`, packed", "", "", cost(REQDESK, "info", inputs.ETCS)]
        yield row("reqrs validate", reqrs, "validate", "{}")
        yield row("reqif validate", python, "validate", "{}")
        yield row("xmllint --stream", "xmllint", "--stream", "--nonet", "--noout", "{}")
        yield row("reqdesk set", REQDESK, "set", "{}", *ANSWER, "Yes", "-o", OUT, generated_only=True)
        yield row("reqrs passthrough", reqrs, "passthrough", "{}", OUT)
        yield row("dd conv=fsync", "sh", "-c", 'dd if="$0" of="$1" bs=4M conv=fsync', "{}", OUT)
        yield row("reqdesk check", REQDESK, "check", "{}")
        yield row(
            "xmllint --stream --schema", "xmllint", "--stream", "--nonet", "--noout", "--schema", inputs.SCHEMA, "{}"
        )

    table(["", "10,000 objects", "100,000 objects", "ETCS"], rows())


def every_command(objects: int) -> Iterable[tuple[str, Cost | None]]:
    file, reply = inputs.generated(WORK, objects), WORK / "reply.reqif"
    subprocess.run([REQDESK, "set", str(file), *ANSWER, "Yes", "-o", str(reply)], check=True)
    yield "info", cost(REQDESK, "info", file)
    yield "list --json", cost(REQDESK, "list", file, "--json")
    yield "set", cost(REQDESK, "set", file, *ANSWER, "Yes", "-o", OUT)
    yield "convert to .reqifz", cost(REQDESK, "convert", file, "-o", WORK / "out.reqifz")
    yield "check", cost(REQDESK, "check", file)
    yield (
        "comment",
        cost(REQDESK, "comment", file, "--object", "_o2", "--author", "Review", "--text", "Why?", "-o", OUT),
    )
    yield "diff", cost(REQDESK, "diff", file, reply)
    yield "merge", cost(REQDESK, "merge", file, reply, "-o", OUT)
    yield "update", cost(REQDESK, "update", reply, file, "-o", OUT)
    for form in ["html", "docx", "pdf", "xlsx", "csv"]:
        yield f"export to .{form}", cost(REQDESK, "export", file, "-o", WORK / f"out.{form}")
        if form in ("xlsx", "csv"):
            sheet = shutil.move(WORK / f"out.{form}", WORK / f"sheet.{form}")
            yield f"import of .{form}", cost(REQDESK, "import", file, sheet, "-o", OUT)


def commands() -> None:
    small = dict(every_command(10_000))

    def growth(before: Cost | None, after: Cost | None) -> str | None:
        return before and after and f"{after.seconds / before.seconds:.1f}, {after.mebibytes / before.mebibytes:.1f}"

    rows = ([name, small[name], large, growth(small[name], large)] for name, large in every_command(100_000))
    table(["Command", "10,000 objects", "100,000 objects", "Growth in time, memory"], rows)


def shapes() -> None:
    def row(name: str, file: Path) -> list[object]:
        saved = cost(REQDESK, "set", file, *ANSWER, "Yes", "-o", OUT.with_suffix(file.suffix))
        costs = [cost(REQDESK, "info", file), saved, cost(REQDESK, "check", file)]
        opened = window.Window(REQDESK, file)
        frames = opened.wheel(False, 60) + opened.keys(*["Next"] * (300 if "pictures" in name else 10))
        return [name, *costs, f"{opened.launch:.2f} s", window.milliseconds(frames, 0.99), f"{opened.close():,.0f} MiB"]

    head = ["Shape", "`info`", "`set`", "`check`", "First rows", "Frame, 99th percentile", "Window's memory"]
    table(head, (row(name, file) for name, file in inputs.shapes(WORK).items()))


def in_the_window() -> None:
    etcs = window.Window(REQDESK, inputs.ETCS)
    real = window.scrolling(etcs) | {"Peak memory": f"{etcs.close():,.0f} MiB"}
    large = window.Window(REQDESK, inputs.generated(WORK, 100_000))
    try:
        results = window.scrolling(large) | window.working(large)
    finally:
        peak = large.close()
    results["Peak memory"] = f"{peak:,.0f} MiB"
    table(["", "100,000 objects", "ETCS"], ([name, result, real.get(name, "")] for name, result in results.items()))


if __name__ == "__main__":
    parts = {"peers": peers, "commands": commands, "shapes": shapes, "window": in_the_window}
    for part in sys.argv[3:] or parts:
        parts[part]()
