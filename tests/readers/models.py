"""Has readers that are not ours read each export for tools, and compares what they read with the source.

models.py REQDESK READERS [FILE...]

READERS is the conda environment that `tests/readers/run` makes. IDs, texts and nesting of the source come from
`reqdesk list`, and its links from lxml. Exits with 1 on any difference.
"""

import importlib
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
sys.path.insert(0, str(SHARED / "models/tools"))
eclipse = importlib.import_module("check_eclipse")
cdif = importlib.import_module("check_cdif")
xsd = importlib.import_module("check_xsd")
etree = importlib.import_module("lxml.etree")
jpype = importlib.import_module("jpype")

REQDESK, READERS = sys.argv[1], Path(sys.argv[2]).resolve()
KERNEL = READERS / "share/jupyter/kernels/sysml"
SOURCES = [
    ROOT / "assets/sample/door-control-unit.reqif",
    ROOT / "fixtures/models/awkward.reqif",
    SHARED / "corpus/STARIONGROUP__reqifsharp/doors9_sampleGH43.zip",
    SHARED / "corpus/Helmut-Ortmann__EnterpriseArchitect_hoReverse/doors9-via-reqifstudio_ole.reqifz",
    SHARED / "corpus/IBM__ELM-Python-Client/doorsnext7_stakeholder.reqifz",
    SHARED / "corpus/lutaml__reqif/polarion_mag8000.reqif",
    SHARED / "corpus/STARIONGROUP__reqifsharp/fmstudio_etcs-subset026-ch3_large.reqifz",
]
REVERSED = re.compile(r"\b(by|durch)$", re.IGNORECASE)


class Row(NamedTuple):
    id: str
    text: str
    above: int
    """The number of the row above it, or -1."""


class Content(NamedTuple):
    rows: list[Row]
    links: Counter[tuple[int, int]]


class Source(NamedTuple):
    rows: list[Row]
    kinds: list[str]
    identifiers: list[str]
    links: list[tuple[int, int, str]]


def source_of(file: Path) -> Source:
    listed = subprocess.run([REQDESK, "list", file, "--json"], check=True, capture_output=True).stdout
    source = Source([], [], [], [])
    open_rows: list[int] = []
    for line in listed.split(b"\n")[:-1]:
        row = json.loads(line)
        del open_rows[row["depth"] or 0 :]
        source.rows.append(Row(row["id"] or "", row["text"] or "", open_rows[-1] if open_rows else -1))
        source.kinds.append(row["row_kind"])
        source.identifiers.append(row["object"])
        open_rows.append(len(source.rows) - 1)
    documents = [file.read_bytes()]
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            documents = [archive.read(name) for name in archive.namelist() if name.endswith(".reqif")]
    first = {identifier: number for number, identifier in reversed(list(enumerate(source.identifiers)))}
    for document in documents:
        root = etree.fromstring(document[max(0, document.find(b"<?xml")) :], etree.XMLParser(huge_tree=True))
        names = {it.get("IDENTIFIER"): it.get("LONG-NAME", "") for it in root.iter("{*}SPEC-RELATION-TYPE")}
        for link in root.iter("{*}SPEC-RELATION"):
            start, end, kind = (link.findtext(f"{{*}}{role}/*", "").strip() for role in ("SOURCE", "TARGET", "TYPE"))
            if start in first and end in first:
                source.links.append((first[start], first[end], names.get(kind, "")))
    return source


def accepted(problems: list[str]) -> None:
    if problems:
        raise ValueError(f"not accepted: {problems[:3]}")


def loaded(path: Path) -> list[Any]:
    """Every element, as the check had Eclipse read it."""
    elements: list[Any] = []
    describe, eclipse.describe = eclipse.describe, elements.append  # type: ignore[attr-defined]
    try:
        accepted(eclipse.check_xmi(path)[0])
    finally:
        eclipse.describe = describe  # type: ignore[attr-defined]
    return elements


def key(element: Any) -> str:
    return str(element.eResource().getID(element))


def only(members: Any) -> Any:
    (member,) = members
    return member


def feature(element: Any, name: str) -> Any:
    return element.eGet(element.eClass().getEStructuralFeature(name))


def read_uml(path: Path, source: Source) -> Content:
    """UML keeps comments and classes in lists of their own, so a row is found by its xmi:id."""
    if path.suffix == ".xmi":
        accepted(xsd.check(path))
    elements = {key(element): element for element in loaded(path)}
    in_file = [it.get("{http://www.omg.org/spec/XMI/20131001}id") for it in etree.parse(path).iter(etree.Element)]
    is_row = re.compile(r"(?!reqdesk\.)(?!.*\.(text|attributes)$)", re.DOTALL).match
    keys = [it for it in in_file if it in elements and is_row(it)]
    keys = [it for it in keys if elements[it].eClass().getName() in ("Package", "Class", "Comment")]
    numbers = {it: number for number, it in enumerate(keys)}
    rows: list[Row] = []
    for own, kind in zip(keys, source.kinds, strict=True):
        element = elements[own]
        tags = {name: value for it in element.getStereotypeApplications() for name, value in eclipse.describe(it).items()}
        listed = elements.get(own + ".attributes")
        in_comment = re.search(r"^Row ID: (.*)", listed.getBody(), re.MULTILINE) if listed else None
        with_text = element if element.eClass().getName() == "Comment" else elements.get(own + ".text")
        text = tags.get("text") or (with_text and with_text.getBody()) or ""
        if kind == "requirement" and "Requirement" not in [it.getName() for it in element.getAppliedStereotypes()]:
            raise ValueError(f"{own} is no requirement")
        if kind == "heading" and with_text == element and not source.rows[len(rows)].text:
            text = ""
        visible = tags.get("id") or tags.get("Row_ID") or (in_comment and in_comment[1]) or ""
        rows.append(Row(visible, text, numbers.get(key(element.eContainer()), -1)))
    links = [it for it in elements.values() if it.eClass().getName() == "Abstraction" and it.getAppliedStereotypes()]
    return Content(rows, Counter((numbers[key(only(it.getClients()))], numbers[key(only(it.getSuppliers()))]) for it in links))


def read_sysml(path: Path, source: Source) -> Content:
    accepted(eclipse.check_v2(path, KERNEL)[0])
    pilot = eclipse.java("org.omg.sysml.interactive.SysMLInteractive").getInstance()
    elements = list(pilot.parse(path.read_text()) or pilot.getRootElement().eAllContents())
    of_class = {it: str(it.eClass().getName()) for it in elements}
    rows = [it for it in elements if of_class[it] in ("Package", "RequirementUsage", "Comment")][1:]
    if len(rows) > len(source.rows):
        rows = [it for it in rows if it.getOwner().getOwner().getOwner() is not None]
    numbers = {it: number for number, it in enumerate(rows)}
    as_attribute = {}
    for it in elements:
        if of_class[it] == "LiteralString" and it.getOwner().getName() == "Row ID":
            as_attribute[only(it.getOwner().getOwner().getAnnotatedElement())] = it.getValue()
    read = []
    for it, kind in zip(rows, source.kinds, strict=True):
        if (of_class[it] == "RequirementUsage") != (kind == "requirement"):
            raise ValueError(f"{it.getName()} is a {of_class[it]}")
        text = it.getBody() if of_class[it] == "Comment" else "".join(doc.getBody() for doc in it.getDocumentation())
        visible = it.getDeclaredShortName() or as_attribute.get(it, "")
        # The pilot keeps the white space before the end of a comment.
        read.append(Row(visible, text[:-1], numbers.get(it.getOwner(), -1)))
    links: Counter[tuple[int, int]] = Counter()
    for it in elements:
        if of_class[it] == "Dependency":
            links[numbers[only(it.getClient())], numbers[only(it.getSupplier())]] += 1
        elif of_class[it] == "ConnectionUsage":
            ends = [end.getOwnedReferenceSubsetting().getReferencedFeature() for end in it.getConnectorEnd()]
            original, derived = (numbers[end.getFeatureTarget()] for end in ends)
            links[derived, original] += 1
    return Content(read, links)


def read_tdl(path: Path, source: Source) -> Content:
    """Packages, objectives and comments are in lists of their own too, so a row is found by where it points."""
    places: dict[str, list[int]] = {}
    for number, identifier in enumerate(source.identifiers):
        places.setdefault(identifier, []).append(number)
    order = {it.get("{http://www.omg.org/XMI}id"): at for at, it in enumerate(etree.parse(path).iter(etree.Element))}
    numbers: dict[str, int] = {}
    rows: dict[int, Row] = {}
    links: Counter[tuple[int, int]] = Counter()

    def pointed(address: str) -> list[int]:
        return places[unquote(address.split("#")[1])]

    for it in sorted(loaded(path), key=lambda element: order[key(element)]):
        kind = it.eClass().getName()
        tags = {feature(feature(tag, "key"), "name"): feature(tag, "value") for tag in feature(it, "annotation")}
        addresses = list(feature(it, "objectiveURI")) if kind == "TestObjective" else [tags.get("Origin")]
        if addresses[0] is None:
            continue
        number = numbers[key(it)] = next(place for place in pointed(addresses[0]) if place not in rows)
        targets = [re.findall(r"\S+#[^\s;]+", line)[0] for line in tags.get("Links", "").splitlines()]
        parent = [tags["Parent"]] if "Parent" in tags else []
        if kind == "TestObjective":
            if source.kinds[number] != "requirement" or addresses[1:] != parent + targets:
                raise ValueError(f"{addresses} are not those of a requirement, its parent and its targets")
            name = feature(it, "name") if source.rows[number].id else ""
            visible, text = tags.get("Row ID", name), feature(it, "description")
        elif kind == "Comment":
            visible, text = tags.get("Row ID", ""), feature(it, "body")
        else:
            own = [feature(note, "body") for note in feature(it, "comment") if not feature(note, "annotation")]
            visible, text = tags.get("Row ID", ""), "".join(own)
        above = max(at for at in pointed(parent[0]) if at < number) if parent else numbers.get(key(it.eContainer()), -1)
        rows[number] = Row(visible, text or "", above)
        links.update((number, pointed(target)[0]) for target in targets)
    return Content([rows[number] for number in sorted(rows)], links)


def read_cdif(path: Path, _: Source) -> Content:
    problems, read = cdif.check(path.read_text())
    accepted(problems)
    entities = [it for it in read if it[""].split()[0] != "Specification" and len(it[""].split()) == 2]
    numbers = {it[""].split()[1]: number for number, it in enumerate(entities)}
    relationships = [words for it in read if len(words := it[""].split()) == 6]
    above = {end: numbers.get(start, -1) for _, name, _, _, start, end in relationships if name == "Contains"}
    links = Counter((numbers[start], numbers[end]) for _, name, _, _, start, end in relationships if name != "Contains")
    return Content([Row(it.get("Id", ""), it.get("Body", ""), above[it[""].split()[1]]) for it in entities], links)


def expected(source: Source, form: str) -> Content:
    rows = source.rows
    if form == "sysml":
        rows = [row._replace(text=row.text.replace("*/", "* /")) for row in rows]
    links: Counter[tuple[int, int]] = Counter()
    for start, end, name in source.links:
        # “A is satisfied by B” makes B the client, where SysML has such a link and A is a requirement.
        has_word = form in ("xmi", "uml") and re.match("(is )?(satisfied|verified|refined)", name, re.IGNORECASE)
        is_swapped = has_word and REVERSED.search(name) and source.kinds[start] == "requirement"
        links[(end, start) if is_swapped else (start, end)] += 1
    return Content(rows, links)


def difference(read: Content, wanted: Content) -> str:
    for own, other in zip(read.rows, wanted.rows, strict=True):
        if own != other:
            return f"read {own}, and the source has {other}"
    return f"links differ: {read.links - wanted.links}, {wanted.links - read.links}" if read != wanted else ""


def main() -> int:
    jvm = str(next(READERS.glob("lib/jvm/lib/server/libjvm.*")))
    jpype.startJVM(jvm, "-XX:+UseSerialGC", "-Xss16m", classpath=[str(jar) for jar in KERNEL.glob("*.jar")], convertStrings=True)
    readers = {"xmi": read_uml, "uml": read_uml, "tdl": read_tdl, "cdif": read_cdif, "sysml": read_sysml}
    has_failed = False
    with tempfile.TemporaryDirectory() as folder:
        for file in [Path(name) for name in sys.argv[3:]] or SOURCES:
            source = source_of(file)
            for form, reader in readers.items():
                path = Path(folder, f"export.{form}")
                subprocess.run([REQDESK, "export", file, "-o", path], check=True, capture_output=True)
                try:
                    fault = difference(reader(path, source), expected(source, form))
                except ValueError as error:
                    fault = str(error)
                has_failed |= bool(fault)
                same = f"{len(source.rows)} rows and {len(source.links)} links are the same"
                print(f"{file.name} as .{form}: {fault[:600] or same}", flush=True)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
