"""Prints the tables of docs/performance.md: report.py REQDESK WORK [PART...]"""

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

import comments
import inputs
import window

REQDESK, WORK = sys.argv[1], Path(sys.argv[2])
OUT = WORK / "out.reqif"
ANSWER = ["--object", "_o2", "--attribute", "_a_comment", "--value"]
SIZES = ["10,000 objects", "100,000 objects", "Growth in time, memory"]
Command = Sequence[str | Path]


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


def costs(commands: Sequence[Command]) -> list[Cost | None]:
    """For each the median of nine runs; of five past 3 s, and one run past 20 s.

    The commands take turns, so that a slow minute of the machine does not fall on one of them alone.
    """
    runs: list[list[Cost]] = [[] for _ in commands]
    for turn in range(9):
        for command, own in zip(commands, runs, strict=True):
            is_due = turn == 0 or (own and turn < (1 if own[0].seconds > 20 else 5 if own[0].seconds > 3 else 9))
            if is_due and (run := once([str(word) for word in command])):
                own.append(run)
    return [sorted(own)[len(own) // 2] if own else None for own in runs]


def table(head: list[str], rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {' | '.join(head)} |\n|{'---|' * len(head)}")
    for row in rows:
        print(f"| {' | '.join('fails' if cell is None else str(cell) for cell in row)} |")


def peers() -> None:
    reqrs, python = WORK / "bin/reqrs", WORK / "python/bin/reqif"
    with zipfile.ZipFile(inputs.ETCS) as archive:
        etcs = Path(archive.extract(next(name for name in archive.namelist() if name.endswith(".reqif")), WORK))
    files = [inputs.generated(WORK, 10_000), inputs.generated(WORK, 100_000), etcs]

    def column(file: Path) -> dict[str, object]:
        commands: dict[str, Command] = {
            "`reqdesk info`": [REQDESK, "info", file],
            "`reqdesk info`, packed": [REQDESK, "info", inputs.ETCS],
            "`reqrs validate`": [reqrs, "validate", file],
            "`reqif validate`": [python, "validate", file],
            "`xmllint --stream`": [*xmllint, file],
            "`reqdesk set`": [REQDESK, "set", file, *ANSWER, "Yes", "-o", OUT],
            "`reqrs passthrough`": [reqrs, "passthrough", file, OUT],
            "`dd conv=fsync`": ["dd", f"if={file}", f"of={OUT}", "bs=4M", "conv=fsync"],
            "`reqdesk check`": [REQDESK, "check", file],
            "`xmllint --stream --schema`": [*xmllint, "--schema", inputs.SCHEMA, file],
        }
        cells: dict[str, object] = {"Size": f"{file.stat().st_size / 2**20:.0f} MiB", **dict.fromkeys(commands, "")}
        del commands["`reqdesk set`" if file == etcs else "`reqdesk info`, packed"]
        return cells | dict(zip(commands, costs(list(commands.values())), strict=True))

    xmllint = ["xmllint", "--stream", "--nonet", "--noout"]
    columns = [column(file) for file in files]
    rows = ([name, *(cells[name] for cells in columns)] for name in columns[0])
    table(["", "10,000 objects", "100,000 objects", "ETCS"], rows)


def every_command(objects: int) -> Iterable[tuple[str, Command]]:
    file, reply = inputs.generated(WORK, objects), WORK / f"reply-{objects}.reqif"
    subprocess.run([REQDESK, "set", file, *ANSWER, "Yes", "-o", reply], check=True)
    yield "info", ["info", file]
    yield "list --json", ["list", file, "--json"]
    yield "set", ["set", file, *ANSWER, "Yes", "-o", OUT]
    yield "convert to .reqifz", ["convert", file, "-o", WORK / "out.reqifz"]
    yield "check", ["check", file]
    yield "comment", ["comment", file, "--object", "_o2", "--author", "Review", "--text", "Why?", "-o", OUT]
    commented = WORK / f"one-comment-{objects}.reqif"
    remark = ["--object", "_o2", "--author", "Review", "--text", "Why?", "-o", str(commented)]
    comment = subprocess.check_output([REQDESK, "comment", file, *remark], text=True).strip()
    yield "resolve", ["resolve", commented, "--comment", comment, "--author", "Review", "-o", OUT]
    yield "progress", ["progress", file]
    yield "prepare", ["prepare", file, "-o", OUT]
    library = inputs.derived(WORK, f"library-{objects}", objects, inputs.all_answered)
    unanswered = inputs.derived(WORK, f"reworded-{objects}", objects, inputs.unanswered_and_reworded)
    yield "suggest, both files of that size", ["suggest", unanswered, "--from", library]
    yield "diff", ["diff", file, reply]
    yield "merge", ["merge", file, reply, "-o", OUT]
    yield "update", ["update", reply, file, "-o", OUT]
    model = WORK / f"model-{objects}.xmi"
    subprocess.run([REQDESK, "export", file, "-o", model], check=True, stderr=subprocess.DEVNULL)
    yield "convert of .xmi", ["convert", model, "-o", OUT]
    for form in ["xlsx", "csv"]:
        sheet = WORK / f"sheet-{objects}.{form}"
        subprocess.run([REQDESK, "export", file, "-o", sheet], check=True, stderr=subprocess.DEVNULL)
        yield f"import of .{form}", ["import", file, sheet, "-o", OUT]
        if form == "csv":
            yield "from-sheet of .csv", ["from-sheet", sheet, "-o", OUT]


def growth(small: Cost | None, large: Cost | None) -> str | None:
    return small and large and f"{large.seconds / small.seconds:.1f}, {large.mebibytes / small.mebibytes:.1f}"


def commands() -> None:
    def row(name: str, *sizes: Command) -> list[object]:
        small, large = costs([[REQDESK, *command] for command in sizes])
        return [name, small, large, growth(small, large)]

    pairs = zip(every_command(10_000), every_command(100_000), strict=True)
    rows = (row(name, small, large) for (name, small), (_, large) in pairs)
    table(["Command", *SIZES], rows)


def exports() -> None:
    """All take turns with each other and with reqrs, since they are compared."""
    forms = ["html", "docx", "pdf", "xlsx", "csv", "xmi", "uml", "sysml", "tdl", "cdif"]
    columns = []
    for file in [inputs.generated(WORK, 10_000), inputs.generated(WORK, 100_000)]:
        writing: list[Command] = [[REQDESK, "export", file, "-o", WORK / f"out.{form}"] for form in forms]
        columns.append(costs([[WORK / "bin/reqrs", "validate", file], *writing]))
    names = ["`reqrs validate`", *(f".{form}" for form in forms)]
    rows = ([name, small, large, growth(small, large)] for name, small, large in zip(names, *columns, strict=True))
    table(["Export", *SIZES], rows)


def replies() -> None:
    file, answered, reply = inputs.generated(WORK, 100_000), WORK / "answered.reqif", WORK / "new-identifiers.reqif"
    subprocess.run([REQDESK, "set", file, *ANSWER, "Yes", "-o", answered], check=True)
    reply.write_text(inputs.new_identifiers(answered.read_text(encoding="utf-8")), encoding="utf-8")
    opening, merging = costs([[REQDESK, "info", file], [REQDESK, "merge", file, reply, "-o", OUT]])
    ratio = opening and merging and f"{merging.seconds / opening.seconds:.1f}"
    table(["`info`", "`merge` with new identifiers", "Ratio"], [[opening, merging, ratio]])
    adding: list[Command] = []
    for objects in [10_000, 100_000]:
        sent = inputs.derived(WORK, f"first-row-{objects}", objects, inputs.first_row_only)
        siblings = inputs.derived(WORK, f"siblings-{objects}", objects, inputs.one_parent)
        for added in [inputs.generated(WORK, objects), siblings]:
            adding.append([REQDESK, "merge", sent, added, "--owner", "-o", OUT])
    chapters, one_parent, many_chapters, large_parent = costs(adding)
    rows = [["In chapters", chapters, many_chapters, growth(chapters, many_chapters)]]
    rows.append(["Under one parent", one_parent, large_parent, growth(one_parent, large_parent)])
    table(["`merge` of added rows", *SIZES], rows)


def reuse() -> None:
    library = inputs.derived(WORK, "library-100000", 100_000, inputs.all_answered)
    file = inputs.derived(WORK, "reworded-10000", 10_000, inputs.unanswered_and_reworded)
    suggest: Command = [REQDESK, "suggest", file, "--from", library, "--json"]
    large, small, suggesting = costs([[REQDESK, "info", library], [REQDESK, "info", file], suggest])
    ratio = large and small and suggesting and f"{suggesting.mebibytes / (large.mebibytes + small.mebibytes):.2f}"
    best: dict[str, str] = {}
    for line in subprocess.run([str(word) for word in suggest], check=True, capture_output=True).stdout.splitlines():
        found = json.loads(line)
        best.setdefault(found["object"], found["from_object"])
    right = sum(row.replace("other", "_") == source for row, source in best.items())
    rows = json.loads(subprocess.check_output([REQDESK, "progress", file, "--json"]))["rows"]
    shown = window.Window(REQDESK, file, {"earlier files v1": [str(library)]})
    try:
        # The first frames of any file set up fonts and textures.
        slowest = window.milliseconds([frame for frame in shown.frames(0) if frame["drawn"]][3:])
    finally:
        shown.close()
    head = ["`info`, library", "`info`, file", "`suggest`", "Memory ratio", "Right one first", "Slowest frame"]
    table(head, [[large, small, suggesting, ratio, f"{right:,} of {rows:,}", slowest]])


def review() -> None:
    """A file with open comments opens with its margin."""
    shown = window.Window(REQDESK, comments.commented(REQDESK, WORK, "commented", 5000, in_one_thread=False))
    try:
        results = window.scrolling(shown)
        results["Next comment"] = window.milliseconds(shown.keys(*["F5"] * 20))
    finally:
        shown.close()
    table(["With 5,000 comments", ""], results.items())
    lengths = [2000, 20_000]
    files = [comments.commented(REQDESK, WORK, f"thread{length}", length, in_one_thread=True) for length in lengths]
    reports = costs([[REQDESK, "export", file, "--review", "-o", OUT.with_suffix(".csv")] for file in files])
    rows = []
    for length, file, report in zip(lengths, files, reports, strict=True):
        shown = window.Window(REQDESK, file)
        scrolled = window.milliseconds(shown.wheel(False, 30) + shown.wheel(True, 30), 0.99)
        shown.close()
        rows.append([f"{length:,}", report, f"{shown.launch:.2f} s", scrolled])
    table(["Replies in one chain", "`export --review`", "First rows", "Scrolling"], rows)


def guess() -> None:
    """A `set` that names no attribute of the file opens it, guesses how it is read, and stops."""
    file = inputs.generated(WORK, 100_000)
    stopped = '"$0" set "$1" --object _o2 --attribute none --value x -o "$2"; test $? = 2'
    opening, guessing = costs([["sh", "-c", line, REQDESK, file, OUT] for line in ['"$0" info "$1"', stopped]])
    ratio = opening and guessing and f"{guessing.seconds / opening.seconds:.2f}"
    table(["Opening", "Opening and guessing", "Ratio"], [[opening, guessing, ratio]])


def shapes() -> None:
    def row(name: str, file: Path) -> list[object]:
        save: Command = [REQDESK, "set", file, *ANSWER, "Yes", "-o", OUT.with_suffix(file.suffix)]
        cells = costs([[REQDESK, "info", file], save, [REQDESK, "check", file]])
        opened = window.Window(REQDESK, file)
        frames = opened.wheel(False, 60) + opened.keys(*["Next"] * (300 if "pictures" in name else 10))
        slowest = [window.milliseconds(frames, 0.99), window.milliseconds(opened.drag(320, 104))]
        return [name, *cells, f"{opened.launch:.2f} s", *slowest, f"{opened.close():,.0f} MiB"]

    head = ["Shape", "`info`", "`set`", "`check`", "First rows", "Scrolling", "Resizing", "Window's memory"]
    files = inputs.shapes(WORK)
    table(head, (row(name, file) for name, file in files.items()))
    large = window.Window(REQDESK, files["One value of 5 MB"])
    try:
        table(["In the value of 5 MB", "Slowest frame"], window.typing_as_owner(large).items())
    finally:
        large.close()


def launches(file: Path) -> dict[str, str]:
    """The medians of nine runs each, which take turns."""
    opening, launch = [], []
    for _ in range(9):
        opening.append(once([REQDESK, "info", str(file)]))
        opened = window.Window(REQDESK, file)
        opened.close()
        launch.append(opened.launch)
    return {
        "Opening (`info`)": f"{median(run.seconds for run in opening if run):.2f} s",
        "Launch to first rows": f"{median(launch):.2f} s",
    }


def in_the_window() -> None:
    real, results = launches(inputs.ETCS), launches(inputs.generated(WORK, 100_000))
    etcs = window.Window(REQDESK, inputs.ETCS)
    real |= window.scrolling(etcs) | {"Peak memory at the end": f"{etcs.close():,.0f} MiB"}
    large = window.Window(REQDESK, inputs.generated(WORK, 100_000))
    try:
        results |= window.scrolling(large) | window.working(large)
    finally:
        peak = large.close()
    results["Peak memory at the end"] = f"{peak:,.0f} MiB"
    table(["", "100,000 objects", "ETCS"], ([name, result, real.get(name, "")] for name, result in results.items()))


if __name__ == "__main__":
    parts = {part.__name__: part for part in [peers, commands, exports, replies, reuse, review, guess, shapes]}
    parts["window"] = in_the_window
    for part in sys.argv[3:] or parts:
        parts[part]()
