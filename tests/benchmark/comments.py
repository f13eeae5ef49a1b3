"""Files with thousands of review comments. The program writes one, and the others are copies of that."""

import re
import subprocess
from pathlib import Path

import inputs

ROW = re.compile(
    r'<SPEC-OBJECT IDENTIFIER="(_o\d+)"(?:(?!</SPEC-OBJECT>).)*?<xhtml:p>(\w+ \w+)( [\w ]{40,120} )', re.DOTALL
)


def last(text: str, tag: str) -> str:
    return text[text.rindex(f"<{tag} ") : text.index(f"</{tag}>", text.rindex(f"<{tag} "))] + f"</{tag}>"


def commented(program: str, work: Path, name: str, count: int, in_one_thread: bool) -> Path:
    """Two suggestions on each of the first and the last rows, or else one chain of replies on the first."""
    path = work / f"{name}.reqif"
    if path.exists():
        return path
    source = inputs.generated(work, 10_000)
    rows = ROW.findall(source.read_text(encoding="utf-8"))
    first_row, quote, _ = rows[0]
    words = [
        "--quote",
        quote,
        "--occurrence",
        "1",
        "--suggest",
        "the unit",
        "--text",
        "This cannot be tested as it stands.",
    ]
    first = subprocess.check_output(
        [program, "comment", source, "--object", first_row, "--author", "Ada", *words, "-o", path], text=True
    ).strip()
    text = path.read_text(encoding="utf-8")
    parts = [last(text, tag) for tag in ["SPEC-OBJECT", "SPEC-RELATION", "SPEC-HIERARCHY"]]
    chosen = rows[: count // 4] + rows[-count // 4 :]
    copies: list[list[str]] = [[] for _ in parts]
    for number in range(1, count):
        row, own_quote, after = chosen[number // 2]
        if in_one_thread:
            row = f"_c{number - 1}" if number > 1 else first
        for index, part in enumerate(parts):
            copy = (
                part.replace(first, f"_c{number}")
                .replace(f">{first_row}<", f">{row}<")
                .replace(f">{quote}<", f">{own_quote}<")
            )
            copy = re.sub('"⟦…⟧[^"]*"', f'"⟦…⟧{after}"', copy)
            copies[index].append(re.sub(r'IDENTIFIER="_[0-9a-f-]{36}"', f'IDENTIFIER="_c{number}-{index}"', copy))
    for part, more in zip(parts, copies, strict=True):
        text = text.replace(part, part + "".join(more))
    path.write_text(text, encoding="utf-8")
    return path
