"""Looks for every text of every object of the corpus in its exports of all columns, with Python's own readers.

Usage: every_text.py PROGRAM CORPUS
"""

import csv
import io
import subprocess
import sys
import tempfile
import unicodedata
import xml.etree.ElementTree as ET
import zipfile
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote


def local(element: ET.Element) -> str:
    return element.tag.rsplit("}", 1)[-1]


def documents(data: bytes) -> Iterator[ET.Element]:
    if not data.startswith(b"PK"):
        # Some tools write something before the declaration.
        yield ET.fromstring(data[max(data.find(b"<?xml"), 0) :])
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    for name in archive.namelist():
        if name.lower().endswith((".reqif", ".reqifz")) and "__MACOSX" not in name:
            yield from documents(archive.read(name))


def letters(text: str) -> str:
    """Letters and digits alone, with powers on the line, so that spacing and signs make no difference."""
    return "".join(c for c in unicodedata.normalize("NFKC", text).casefold() if c.isalnum())


def prose(element: ET.Element) -> Iterator[str]:
    """Each run of text, but for those in a symbol font, which stand for other letters."""
    style = element.get("style", "").lower()
    if "symbol" in style or "dings" in style:
        return
    yield element.text or ""
    for child in element:
        yield from prose(child)
        yield child.tail or ""


def texts(row: ET.Element, names: dict[str, str]) -> Iterator[str]:
    yield row.get("LONG-NAME", "")
    yield row.get("DESC", "")
    for value in row.iter():
        if local(value) in ("ATTRIBUTE-VALUE-STRING", "ATTRIBUTE-VALUE-INTEGER"):
            yield value.get("THE-VALUE", "")
        elif local(value) == "THE-VALUE":
            yield from prose(value)
        elif local(value) == "ENUM-VALUE-REF":
            yield names.get((value.text or "").strip(), "")


class Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []

    def handle_data(self, data: str) -> None:
        self.parts.append(data)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.parts.append(dict(attrs).get("alt") or "")


def export(program: str, file: Path, ending: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, f"out.{ending}")
        subprocess.run([program, "export", file, "--all-columns", "-o", out], check=True, capture_output=True)
        return out.read_text(encoding="utf-8-sig")


def missing(program: str, file: Path) -> tuple[int, list[str]]:
    """How many texts were looked for, and those that were not found. In CSV each must be in its own object's row."""
    page = Page()
    page.feed(export(program, file, "html"))
    on_page = letters("".join(page.parts))
    in_row: dict[str, str] = {}
    for cells in csv.reader(io.StringIO(export(program, file, "csv"))):
        identifier = unquote(cells[-1].removeprefix("k:").split(":")[0])
        in_row[identifier] = in_row.get(identifier, "") + letters("".join(cells[:-1]))

    count = 0
    faults = []
    for root in documents(file.read_bytes()):
        names = {each.get("IDENTIFIER", ""): each.get("LONG-NAME", "") for each in root.iter()}
        for row in (each for each in root.iter() if local(each) == "SPEC-OBJECT"):
            identifier = row.get("IDENTIFIER", "")
            for text in {letters(text) for text in texts(row, names)} - {""}:
                count += 1
                if text not in in_row.get(identifier, ""):
                    faults.append(f"{file.name}, {identifier}, CSV: {text[:60]}")
                if text not in on_page:
                    faults.append(f"{file.name}, {identifier}, HTML: {text[:60]}")
    return count, faults


def main() -> int:
    csv.field_size_limit(1 << 30)
    program, corpus = sys.argv[1], Path(sys.argv[2])
    total = 0
    faults = []
    for line in (corpus / "MANIFEST.tsv").read_text().splitlines()[1:]:
        columns = line.split("\t")
        if "ReqIF" in columns[6]:
            count, found = missing(program, corpus / columns[0])
            total += count
            faults += found[:5]
    print(*faults, f"{total} texts", sep="\n")
    return 1 if faults or total == 0 else 0


if __name__ == "__main__":
    sys.exit(main())
