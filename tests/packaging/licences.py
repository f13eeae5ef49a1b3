"""Prints the licences of every crate and font in the program, from the crates' own files.

Usage: licences.py [TARGET]
"""

import json
import re
import struct
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

NAME = re.compile(r"licen[cs]e|copying|copyright|notice|^ofl|^ufl|^hack-regular\.txt", re.IGNORECASE)


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def font_licence(font: bytes) -> str:
    """The copyright and the licence in a font's name table. DejaVu's crate has them nowhere else."""
    tables = (struct.unpack_from(">4s4xI", font, 12 + 16 * n) for n in range(struct.unpack_from(">H", font, 4)[0]))
    start = dict(tables)[b"name"]
    count, strings = struct.unpack_from(">2H", font, start + 2)
    records = (struct.unpack_from(">H4x3H", font, start + 6 + 12 * n) for n in range(count))
    spans = ((start + strings + at, size) for platform, name, size, at in records if platform == 3 and name in (0, 13))
    return "\n\n".join(font[at : at + size].decode("utf-16-be").strip() for at, size in spans)


def main() -> None:
    host = subprocess.run(["rustc", "--print", "host-tuple"], check=True, capture_output=True, text=True).stdout.strip()
    target = sys.argv[1] if len(sys.argv) > 1 else host
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    users: dict[str, list[str]] = defaultdict(list)
    print("reqdesk contains these crates. The texts of their licences, and of the fonts in them, follow.\n")
    for package in sorted(packages, key=lambda package: str(package["name"])):
        name = f"{package['name']} v{package['version']}"
        if name not in linked or package["source"] is None:
            continue
        print(f"{name}: {package['license']}, {package['repository'] or 'no repository named'}")
        for path in sorted(Path(package["manifest_path"]).parent.rglob("*")):
            if path.is_file() and NAME.search(path.name) and path.suffix != ".rs":
                users[path.read_text(encoding="utf-8", errors="replace").strip()].append(f"{name} ({path.name})")
            elif path.suffix == ".ttf" and package["name"] == "dejavu":
                users[font_licence(path.read_bytes())].append(path.name)
    for text, names in users.items():
        print(f"\n{'=' * 80}\n{', '.join(names)}\n\n{text}")


if __name__ == "__main__":
    main()
