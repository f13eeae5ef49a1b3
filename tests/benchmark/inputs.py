"""The files that the benchmark reads. Each is made once."""

import random
import re
import struct
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"
ETCS = SHARED / "corpus/STARIONGROUP__reqifsharp/fmstudio_etcs-subset026-ch3_large.reqifz"
SCHEMA = SHARED / "schema/reqif/reqif.xsd"
STAMP = 'LAST-CHANGE="2026-03-02T09:15:00Z"'
PARAGRAPH = "<xhtml:p>"


def generated(work: Path, objects: int) -> Path:
    path = work / f"{objects}.reqif"
    if not path.exists():
        subprocess.run([sys.executable, SHARED / "tools/make_large.py", str(objects), path], check=True)
    return path


def derived(work: Path, name: str, objects: int, change: Callable[[str], str]) -> Path:
    path = work / f"{name}.reqif"
    if not path.exists():
        path.write_text(change(generated(work, objects).read_text(encoding="utf-8")), encoding="utf-8")
    return path


def many_attributes(text: str) -> str:
    kind = "ATTRIBUTE-DEFINITION-STRING"
    datatype = "<TYPE><DATATYPE-DEFINITION-STRING-REF>_d_string</DATATYPE-DEFINITION-STRING-REF></TYPE>"
    definitions = (f'<{kind} IDENTIFIER="_x{n}" LONG-NAME="Extra {n}" {STAMP}>{datatype}</{kind}>' for n in range(392))
    values = (
        f'<ATTRIBUTE-VALUE-STRING THE-VALUE="value {n}"><DEFINITION><{kind}-REF>_x{n}</{kind}-REF></DEFINITION>'
        "</ATTRIBUTE-VALUE-STRING>"
        for n in range(392)
    )
    text = text.replace("</SPEC-ATTRIBUTES>", "".join(definitions) + "</SPEC-ATTRIBUTES>")
    return text.replace("\n          </VALUES>", "".join(values) + "</VALUES>")


def one_parent(text: str) -> str:
    """The first node keeps its rights, and gets all others as its children."""
    start, end = text.index("<SPEC-HIERARCHY "), text.rindex("</CHILDREN>")
    opening = r"<SPEC-HIERARCHY [^>]*><OBJECT>.*?</OBJECT>(?:<EDITABLE-ATTS>.*?</EDITABLE-ATTS>)?"
    first, *others = re.findall(opening, text[start:end])
    children = "".join(f"{node}</SPEC-HIERARCHY>\n" for node in others)
    return f"{text[:start]}{first}<CHILDREN>\n{children}</CHILDREN></SPEC-HIERARCHY>{text[end:]}"


def first_row_only(text: str) -> str:
    """What was sent, if all other rows are the partner's additions."""
    text = text[: text.index("</SPEC-OBJECT>")] + text[text.rindex("</SPEC-OBJECT>") :]
    first_node = text.index("<SPEC-HIERARCHY ")
    text = text[: text.index("<CHILDREN>", first_node)] + text[text.rindex("</SPEC-HIERARCHY>") :]
    return re.sub("<SPEC-RELATIONS>.*</SPEC-RELATIONS>", "", text, flags=re.DOTALL)


def large_value(text: str) -> str:
    paragraphs = (f"{PARAGRAPH}{n} {'the unit shall report each fault ' * 15}</xhtml:p>" for n in range(9600))
    return text.replace(PARAGRAPH, "".join(paragraphs) + PARAGRAPH, 1)


def long_table(text: str) -> str:
    rows = ("".join(f"<xhtml:td>signal {n}.{column}</xhtml:td>" for column in range(5)) for n in range(2000))
    table = "".join(f"<xhtml:tr>{row}</xhtml:tr>" for row in rows)
    return text.replace(PARAGRAPH, f"<xhtml:table>{table}</xhtml:table>{PARAGRAPH}", 1)


def new_identifiers(text: str) -> str:
    """As another tool returns a file: every identifier, and every reference to one, is another."""
    text = text.replace(' IDENTIFIER="_', ' IDENTIFIER="other')
    return re.sub(r"-REF>_", "-REF>other", text)


STATUS = re.compile(
    r" *<ATTRIBUTE-VALUE-ENUMERATION>\s*<DEFINITION><[A-Z-]*>_a_status<.*?</ATTRIBUTE-VALUE-ENUMERATION>\n", re.DOTALL
)
COMMENT = re.compile(
    r" *<ATTRIBUTE-VALUE-XHTML>\s*<DEFINITION><[A-Z-]*>_a_comment<.*?</ATTRIBUTE-VALUE-XHTML>\n", re.DOTALL
)


def all_answered(text: str) -> str:
    """Every row gets the status of the first that has one."""
    end = "          </VALUES>\n          <TYPE>"
    status = STATUS.findall(text)[0]
    return STATUS.sub("", text).replace(end, status + end)


def unanswered_and_reworded(text: str) -> str:
    """Without answers, with other identifiers, and with one word changed wherever it stands."""
    return new_identifiers(COMMENT.sub("", STATUS.sub("", text))).replace(" torque ", " moment ")


def png(seed: int) -> bytes:
    """800 by 500 pixels in stripes, which is 1.6 MB once decoded."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rng = random.Random(seed)
    pixels = b"".join((b"\0" + rng.randbytes(1) * 800) * 10 for _ in range(50))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 800, 500, 8, 0, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(pixels, 1)) + chunk(b"IEND", b"")


def many_pictures(work: Path) -> Path:
    path = work / "pictures.reqifz"
    if not path.exists():
        *parts, rest = generated(work, 10_000).read_text(encoding="utf-8").split(PARAGRAPH, 5000)
        picture = '<xhtml:object data="{}.png" type="image/png">picture</xhtml:object>'
        text = "".join(part + PARAGRAPH + picture.format(n) for n, part in enumerate(parts)) + rest
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("pictures.reqif", text)
            for n in range(5000):
                archive.writestr(f"{n}.png", png(n))
    return path


def shapes(work: Path) -> dict[str, Path]:
    return {
        "400 attributes on 2,000 objects": derived(work, "attributes", 2000, many_attributes),
        "100,000 siblings": derived(work, "siblings-100000", 100_000, one_parent),
        "One value of 5 MB": derived(work, "value", 100, large_value),
        "A table of 2,000 rows": derived(work, "table", 100, long_table),
        "5,000 pictures": many_pictures(work),
        "One million objects": generated(work, 1_000_000),
    }
