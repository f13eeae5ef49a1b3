//! We find a schema error exactly where xmllint does.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::*;
use crate::format::{Package, sample};
use crate::testing::{corpus, open, seeded, shared};
use crate::xml;

fn is_schema_error(problem: &&Problem) -> bool {
    problem.rule <= Rule::Xhtml
}

/// For each document, the lines at which xmllint objects.
fn objections(documents: &[Vec<u8>]) -> Vec<BTreeSet<usize>> {
    let folder = tempfile::tempdir().unwrap();
    let names: Vec<_> = (0..documents.len()).map(|number| number.to_string()).collect();
    for (name, bytes) in names.iter().zip(documents) {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut xmllint = Command::new("xmllint");
    xmllint.current_dir(&folder).args(["--nonet", "--noout", "--schema"]).arg(shared("schema/reqif/reqif.xsd"));
    let output = xmllint.args(&names).output().expect("xmllint is installed");
    let report = String::from_utf8_lossy(&output.stderr);
    let mut lines = vec![BTreeSet::new(); documents.len()];
    let place = |message: &str| {
        let mut parts = message.split(':').map(|part| part.parse::<usize>().ok());
        Some((parts.next()??, parts.next()??))
    };
    for (document, line) in report.lines().filter(|message| message.contains(" error : ")).filter_map(place) {
        lines[document].insert(line);
    }
    let accepted: BTreeSet<_> = report.lines().filter_map(|line| line.strip_suffix(" validates")).collect();
    for (name, lines) in names.iter().zip(&lines) {
        assert!(accepted.contains(&**name) || !lines.is_empty(), "no verdict on {name}: {report}");
    }
    lines
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn on_the_corpus_before_and_after_repair() {
    let mut names = Vec::new();
    let mut documents = Vec::new();
    let mut ours = Vec::new();
    for (path, _) in corpus() {
        let mut editor = Editor::new(open(&path));
        for repaired in [false, true] {
            let report = checked(editor.draft());
            for (bytes, document) in editor.draft().document_bytes().into_iter().zip(0..) {
                let own = report.problems.iter().filter(|problem| problem.document == document);
                ours.push(own.filter(is_schema_error).min_by_key(|problem| problem.line).cloned());
                names.push(format!("{}, repaired: {repaired}", path.display()));
                documents.push(bytes);
            }
            if repaired {
                assert_eq!((report.summary.repairable, report.summary.new), (0, 0), "{}", path.display());
            } else if repair::apply(&mut editor, &report.repairs()).unwrap().is_empty() {
                break;
            }
        }
    }
    for ((name, ours), theirs) in names.iter().zip(&ours).zip(objections(&documents)) {
        assert_eq!(ours.is_some(), !theirs.is_empty(), "{name}: {ours:?}, xmllint at {theirs:?}");
    }
    assert!(ours.iter().any(Option::is_some) && ours.iter().any(Option::is_none));
}

const ELEMENTS: &str = "div p h1 h6 ul ol li dl dt dd pre blockquote address hr table caption colgroup col thead tbody \
    tfoot tr td th br span em strong dfn code samp kbd var cite abbr acronym q tt i b big small sub sup a object param \
    ins del img font u center";

const ATTRIBUTES: &str = "class title style xml:lang xml:space xml:base lang dir cite datetime href charset type hreflang \
    rel rev accesskey tabindex declare classid codebase data codetype archive standby height width summary border frame \
    rules cellspacing cellpadding span align char charoff valign abbr axis headers scope rowspan colspan value valuetype \
    target";

/// Set apart by `|`.
const VALUES: &str = "x| x |x y|1|+1|-1|-0| 1 |1.5|.5|1.|1e3|1E-2|1,5|.|INF|+INF|-INF|NaN|9999999999999999999999999|50%|\
    .5%|5.%|3px|2*|*|true|True|0|preserve| preserve|default|left| top |box|all|row|ref|declare|en-GB|en_GB|é|a:b|a,b|\
    2026-03-31T14:30:00|2024-02-29T24:00:00Z|2026-02-29T00:00:00|2026-03-31|2026-03-31T14:30|2026-03-31 14:30:00|\
    2026-03-31T14:30:00.25-14:00|2026-03-31T14:30:00+14:01|2026-03-31T14:30:60|0000-01-01T00:00:00|\
    12026-01-01T00:00:00+0100|http://u:p@example.com:80/a%20b?c#d[1]|http://example.com:/|http://[::1]/|a[1].png|a#b#c|\
    50%.png|1:a|a_b:c|C:\\a|//a@b@c|o2|item|&#32;|&amp;";

/// An element as it may stand in a `div`, with the least that it needs where `content` is `None`.
fn placed(name: &str, attributes: &str, content: Option<&str>) -> String {
    let around = match name {
        "li" => "<ul>_</ul>",
        "dt" | "dd" => "<dl>_</dl>",
        "caption" | "col" | "colgroup" | "thead" | "tfoot" => "<table>_<tbody><tr><td/></tr></tbody></table>",
        "tbody" | "tr" => "<table>_</table>",
        "td" | "th" => "<table><tr>_</tr></table>",
        "param" => "<object>_</object>",
        _ => "_",
    };
    around.replace('_', &bare(name, attributes, content))
}

fn bare(name: &str, attributes: &str, content: Option<&str>) -> String {
    let least = match name {
        "ul" | "ol" => "<li/>",
        "dl" => "<dt/>",
        "table" | "thead" | "tbody" | "tfoot" => "<tr><td/></tr>",
        "tr" => "<td/>",
        _ => "",
    };
    let needed = if name == "param" { "name='n'" } else { "" };
    format!("<{name} {needed} {attributes}>{}</{name}>", content.unwrap_or(least))
}

fn rich_texts() -> Vec<String> {
    let mut texts = Vec::new();
    for parent in ELEMENTS.split(' ') {
        let children = ELEMENTS.split(' ').map(|child| bare(child, "", None));
        let contents = children.chain(["", " ", "x", "&#32;", "<!-- -->", "<![CDATA[ ]]>"].map(String::from));
        texts.extend(contents.map(|content| placed(parent, "", Some(&content))));
    }
    for attribute in ATTRIBUTES.split(' ') {
        let with = |name: &str, value: &str| placed(name, &format!("{attribute}='{value}'"), None);
        let takes = |name: &str, value: &str| {
            crate::richtext::validate(&format!("<div>{}</div>", with(name, value))).is_empty()
        };
        let owners = ["p", "a", "object", "table", "col", "td", "ins", "param"];
        let fit = owners.iter().find_map(|name| Some((*name, VALUES.split('|').find(|value| takes(name, value))?)));
        let (owner, value) = fit.unwrap_or(("p", "x"));
        texts.extend(ELEMENTS.split(' ').map(|name| with(name, value)));
        texts.extend(VALUES.split('|').map(|value| with(if attribute == "width" { "col" } else { owner }, value)));
    }
    let parts = ["", "caption", "col", "colgroup", "thead", "tfoot", "tbody", "tr"];
    for number in 0..parts.len().pow(3) {
        let chosen = [number % 8, number / 8 % 8, number / 64].map(|at| parts[at]);
        let content: String = chosen.iter().filter(|part| !part.is_empty()).map(|part| bare(part, "", None)).collect();
        texts.push(placed("table", "", Some(&content)));
    }
    texts
}

/// Each element in each, with each attribute; each attribute and each simple kind with each value.
#[test]
#[ignore = "needs ../shared and xmllint"]
fn on_each_small_value() {
    let value = |kind: &str, attribute: &str, content: &str| {
        let definition = format!("<ATTRIBUTE-DEFINITION-{kind}-REF>none</ATTRIBUTE-DEFINITION-{kind}-REF>");
        format!(
            "<ATTRIBUTE-VALUE-{kind} {attribute}><DEFINITION>{definition}</DEFINITION>{content}</ATTRIBUTE-VALUE-{kind}>"
        )
    };
    let rich = |text| format!("<THE-VALUE><div xmlns='{}'>{text}</div></THE-VALUE>", xml::XHTML_NAMESPACE);
    let mut values: Vec<_> = rich_texts().into_iter().map(|text| value("XHTML", "", &rich(text))).collect();
    for kind in ["BOOLEAN", "DATE", "INTEGER", "REAL"] {
        values.extend(VALUES.split('|').chain([""]).map(|text| value(kind, &format!("THE-VALUE='{text}'"), "")));
    }
    let at = EVERY_CONCEPT.rfind("<VALUES>").unwrap() + "<VALUES>".len();
    let text = format!("{}\n{}{}", &EVERY_CONCEPT[..at], values.join("\n"), &EVERY_CONCEPT[at..]);
    let report = checked(&draft(&*text));
    let ours: BTreeSet<_> = report.problems.iter().filter(is_schema_error).map(|problem| problem.line).collect();
    let theirs = objections(&[text.clone().into()]).remove(0);
    let lines: Vec<_> = text.lines().collect();
    let shown = |line: &usize| (theirs.contains(line), lines[line - 1].replace("DEFINITION", ""));
    // The schema rejects these, and xmllint overlooks it.
    let overlooked = |line: &str| line.contains("headers='&#32;'") || line.contains("xml:space='default'");
    let differences =
        ours.symmetric_difference(&theirs).map(shown).filter(|(missed, line)| *missed || !overlooked(line));
    assert_eq!(differences.collect::<Vec<_>>(), [], "true where only xmllint objects");
    println!("{} values, {} rejected", values.len(), theirs.len());
    assert!(theirs.len() > values.len() / 4 && theirs.len() < values.len() * 3 / 4);
}

/// Set apart by `|`.
const INSERTED: &str = "x| |&#10;|&nbsp;|&|&#1;|\u{1}|]]>|<![CDATA[ ]]>|<!-- c -->|<!-- a -- b -->|<?tool x?>|\
    <?xml version='1.0'?>|<UNKNOWN/>|<t:x xmlns:t='urn:t'/>|<t:x/>|<x xmlns=''/>|<VALUES/>|<CHILDREN/>|<EDITABLE-ATTS/>|\
    <ALTERNATIVE-ID/>|<ALTERNATIVE-ID IDENTIFIER='a'/>|<ALTERNATIVE-ID><ALTERNATIVE-ID IDENTIFIER='1'/></ALTERNATIVE-ID>|\
    <DEFAULT-VALUE/>|<xhtml:p/>|<xhtml:br id='o2'/>|<xhtml:b id='a'><xhtml:i id='a'/></xhtml:b>|<xhtml:b id='a'/>|<b/>";

const ADDED: &str = "DESC='d'|IS-EDITABLE='1'|IS-TABLE-INTERNAL='true'|IS-SIMPLIFIED='0'|MAX='1'|xml:lang='en'|\
    xml:lang='e n'|xml:space='x'|t:a='1'|xmlns:t='urn:t' t:a='1'|xmlns='urn:t'|xmlns=''|xmlns:xhtml='urn:t'|id='item'|\
    id='1'|DESC='<'|DESC='a'DESC='b'|DESC|xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:schemaLocation='a b'|\
    xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:nil='true'";

fn mutated(root: &xml::Element, text: &str, (action, a, b, c): (usize, usize, usize, usize)) -> String {
    // By name first, so that rare elements are hit as often as common ones.
    let names: BTreeSet<_> = root.descendants().map(|element| element.tag.name).collect();
    let named = |number: usize| *names.iter().nth(number % names.len()).unwrap();
    let pick = |number: usize| {
        let alike: Vec<_> = root.descendants().filter(|element| element.tag.name == named(number)).collect();
        alike[number / names.len() % alike.len()]
    };
    let one_of = |list: &'static str| list.split('|').nth(c % list.split('|').count()).unwrap().to_owned();
    let element = pick(a);
    let other = pick(b);
    let range = element.range();
    let content = element.content();
    let tag = element.tag;
    let attributes: Vec<_> = tag.raw_attributes().filter_map(|(name, _)| tag.attribute_ranges(name)).collect();
    let children: Vec<_> = element.elements().map(xml::Element::range).collect();
    let changes = match (action, attributes.get(b % attributes.len().max(1)).cloned()) {
        (0, _) => vec![(range, String::new())],
        (1, _) => vec![(range.end..range.end, text[range].to_owned())],
        (2, _) => vec![(range.start..range.start, text[other.range()].to_owned())],
        (3, _) => vec![(range.clone(), text[range].replace(tag.name, other.tag.name))],
        (4, _) => vec![(content, String::new())],
        (5, _) if children.len() > 1 => {
            let [first, second] = [0, 1].map(|next| children[b % (children.len() - 1) + next].clone());
            vec![(first.clone(), text[second.clone()].to_owned()), (second, text[first].to_owned())]
        }
        (5 | 6, _) if children.is_empty() => vec![(content, one_of(VALUES))],
        (7, Some((whole, _))) => vec![(whole, String::new())],
        (8 | 9, Some((_, value))) => vec![(value, one_of(VALUES))],
        (7 | 10, _) => vec![(tag.attributes_end()..tag.attributes_end(), format!(" {}", one_of(ADDED)))],
        _ => vec![(content.end..content.end, one_of(INSERTED))],
    };
    xml::splice(text, changes)
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn on_mutations_of_our_fixtures() {
    let example = String::from_utf8(Draft::from(sample().unwrap()).document_bytes().remove(0)).unwrap();
    let mut runner = TestRunner::new(seeded(1));
    let mut mutants = Vec::new();
    for (text, count) in [(EVERY_CONCEPT, 1000), (&*example, 100)] {
        let root = xml::parse_element(text, 0..text.len(), usize::MAX).unwrap();
        let steps = prop::collection::vec((0..12usize, 0..99999usize, 0..99999usize, 0..99999usize), count);
        let steps = steps.new_tree(&mut runner).unwrap().current();
        mutants.extend(steps.into_iter().map(|step| (text, mutated(&root, text, step))));
    }
    let theirs = objections(&mutants.iter().map(|(_, mutant)| mutant.clone().into()).collect::<Vec<_>>());
    let mut differences = Vec::new();
    for ((text, mutant), theirs) in mutants.iter().zip(&theirs) {
        let ours = match Package::from_bytes("mutant", mutant.clone().into(), &Progress::default()) {
            Ok(package) => checked(&package.into()).problems.iter().find(is_schema_error).map(|it| it.message.clone()),
            Err(error) => Some(error.to_string()),
        };
        if ours.is_some() == theirs.is_empty() {
            let line = mutant.lines().zip(text.lines()).find(|(new, old)| new != old).map(|(new, _)| new.trim());
            differences.push(format!("{line:?}: {ours:?}"));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    let accepted = theirs.iter().filter(|lines| lines.is_empty()).count();
    println!("{} mutants, {accepted} accepted", mutants.len());
    assert!(accepted > mutants.len() / 10 && accepted < mutants.len() / 2, "{accepted}");
}
