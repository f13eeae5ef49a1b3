//! A whole exchange, on saved files.

use std::path::Path;

use super::*;
use crate::access::{self, Dialect};
use crate::edit::structure::Deletion;
use crate::exchange::prepare::{Parcel, prepare};
use crate::exchange::{changed, reply};
use crate::format::Draft;
use crate::model::{Object, ObjectId, Role, Section};

/// Saves, has the file checked, and opens it again.
fn send(folder: &Path, name: &str, draft: &Draft) -> Version {
    let path = folder.join(format!("{name}.reqifz"));
    draft.save(&path).unwrap();
    let received = testing::open(&path);
    for document in received.document_bytes() {
        assert_eq!(testing::schema_errors(&document), Default::default(), "{name}");
    }
    Version::new(name, received)
}

fn prepared(master: &Version) -> Draft {
    let model = master.model();
    let package = Parcel {
        title: "Door control unit".into(),
        rows: model.subtree(id(model, "door-control-unit")).collect(),
        hidden: ["Verification".into()].into(),
        answer_columns: true,
        ..Parcel::default()
    };
    prepare(master, &package).unwrap().draft
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn a_customer_two_suppliers_and_two_reviewers_lose_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let post = |version: Version| send(folder.path(), &version.name, &version.draft);
    let sent = send(folder.path(), "sent", &prepared(&sample()));
    assert_eq!(access::dialect(sent.model(), 0), Dialect::Standard);

    let a = post(edited("Supplier A", &sent, false, |edit| {
        for (row, status) in
            &[("dcu-29", "Agreed"), ("dcu-30", "NotAgreed"), ("dcu-31", "Agreed"), ("dcu-44", "ToBeClarified")]
        {
            set(edit, row, STATUS, status)?;
        }
        set(edit, "dcu-30", COMMENT, "Not below −20 °C.")?;
        comment(edit, id(edit.model(), "dcu-44"), "Supplier A", "Which variant?")?;
        reply::respond_to(edit, id(edit.model(), "dcu-29").typed()).map(drop)
    }));
    let answers = [("dcu-29", STATUS, "Agreed"), ("dcu-30", STATUS, "Agreed"), ("dcu-45", STATUS, "Agreed")];
    let b = with_values("Supplier B", &sent, false, &answers);
    let b = post(with_values("Supplier B", &b, true, &[("dcu-31", "ReqIF.Text", "Something easier.")]));
    let [safety, test] = [("Safety review", "From contact?"), ("Test review", "Not testable.")].map(|(name, text)| {
        post(edited(name, &sent, false, |edit| comment(edit, id(edit.model(), "dcu-29"), name, text).map(drop)))
    });

    let mut merge = plan(&sent, &[&test, &b, &safety, &a]);
    assert_eq!(
        set_apart(&merge),
        ["Conflict DCU-30: Supplier Status", "Conflict DCU-30: Supplier Comment", "Forbidden DCU-31: Requirement"]
    );
    for item in merge.items.iter_mut().filter(|item| item.standing == Standing::Conflict) {
        item.taken = Some(0);
    }
    let result = post(merged(&merge));
    let statuses =
        |version: &Version, rows: &[&str]| rows.iter().map(|row| text(version, row, STATUS)).collect::<Vec<_>>();
    let rows = ["dcu-29", "dcu-30", "dcu-31", "dcu-45", "dcu-44"];
    assert_eq!(statuses(&result, &rows), ["Agreed", "NotAgreed", "Agreed", "Agreed", "ToBeClarified"]);
    assert_eq!(text(&result, "dcu-31", "ReqIF.Text"), text(&sent, "dcu-31", "ReqIF.Text"));
    assert_eq!(threads(result.model()), ["dcu-29: From contact?", "dcu-29: Not testable.", "dcu-44: Which variant?"]);

    // The next revision goes out without anyone's answers.
    let revised = edited("revised", &sent, true, |edit| {
        set(edit, "dcu-30", "ReqIF.Text", "The unit shall reverse within 25 ms.")?;
        Deletion::of(edit.before(), &[id(edit.model(), "at-dcu-44")]).apply(edit)
    });
    let revised = send(folder.path(), "revised", &prepared(&revised));
    for base in [None, Some(&sent)] {
        let (update, mine) = updated(&a, &revised, base);
        let mine = post(mine);
        assert_eq!(statuses(&mine, &rows[..4]), ["Agreed", "NotAgreed", "Agreed", ""]);
        assert_eq!(text(&mine, "dcu-30", COMMENT), "Not below −20 °C.");
        assert_eq!(text(&mine, "dcu-30", "ReqIF.Text"), "The unit shall reverse within 25 ms.");
        let orphans = update.merge.items.iter().filter(|item| item.standing == Standing::Orphaned);
        let orphans: Vec<_> = orphans.filter_map(|item| update.merge.line(item, &item.offers[0]).new).collect();
        assert!(orphans.len() == 2 && orphans.concat().contains("ToBeClarified"), "{orphans:?}");
        assert_eq!(threads(mine.model()), [": Which variant?"]);
        let model = mine.model();
        let flags = changed::read(mine.model());
        assert_eq!(flags.len(), 1);
        assert_eq!(flags[&id(model, "dcu-30").typed::<ObjectId>()][0].earlier, text(&sent, "dcu-30", "ReqIF.Text"));
        let response = model.all(Section::Specifications).find(|&it| model[it].name() == "Supplier response").unwrap();
        let own_row = model[model[response].children[0]].target(Role::Object).unwrap();
        let targets: Vec<_> = model
            .at(own_row)
            .as_object()
            .unwrap()
            .relations(Role::Source)
            .map(|link| link.target(Role::Target))
            .collect();
        assert_eq!(targets, [Some(id(model, "dcu-29"))]);
        // The flags are the supplier's own business.
        assert!(changed::read(merged(&plan(&revised, &[&mine])).model()).is_empty());
    }

    let into_master = Merge::of_replies(sent, Some(sample()), vec![a], &Progress::default()).unwrap();
    let master = post(merged(&into_master));
    assert_eq!(text(&master, "dcu-30", STATUS), "NotAgreed");
    assert_eq!(text(&master, "dcu-30", "Verification"), text(&sample(), "dcu-30", "Verification"));
}

#[test]
fn a_prepared_file_has_the_chosen_rights_and_no_trace_of_the_rest() {
    let master = every_concept();
    let [o2, o8, chapter] = ["at-o2", "at-o8", "at-o7"].map(|name| id(master.model(), name));
    let package = Parcel {
        rows: [o2, o8].into_iter().collect(),
        hidden: ["Colours".into(), "Owner".into()].into(),
        editable: ["Note".into()].into(),
        open: [chapter].into_iter().collect(),
        ..Parcel::default()
    };
    let bytes = String::from_utf8(prepare(&master, &package).unwrap().draft.to_bytes().unwrap()).unwrap();
    for trace in ["\"o3\"", "o17", "olour", "Owner", "Lights", "needs", "TOOL-EXTENSION", "\"tests\""] {
        assert!(EVERY_CONCEPT.contains(trace) && !bytes.contains(trace), "{trace}");
    }
    let mut editor = testing::editor(bytes);
    assert_eq!(editor.model().objects().count(), 4, "two rows and their headings");
    for (row, attribute, allowed) in [("o8", "Note", true), ("o8", "ReqIF.Text", false), ("o2", "Note", false)] {
        assert_eq!(editor.edit("set", |edit| set(edit, row, attribute, "x")).is_ok(), allowed, "{row} {attribute}");
    }
}

#[test]
fn only_the_pictures_of_the_chosen_rows_go_along() {
    let master = sample();
    let model = master.model();
    let has_picture = |object: &Object| object.values.iter().any(|value| value.text().contains("detection-zone"));
    let with_picture = model.placements(model.objects().find(has_picture).unwrap()).next().unwrap();
    for (row, pictures) in [(with_picture, 1), (id(model, "at-dcu-2"), 0)] {
        let draft = prepare(&master, &Parcel { rows: [row].into_iter().collect(), ..Parcel::default() }).unwrap().draft;
        assert_eq!(draft.attachments().iter().filter(|(_, _, size)| size.is_ok()).count(), pictures);
        assert_eq!(draft.added.len(), pictures);
    }
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn every_real_file_takes_a_comment_merges_it_and_can_be_prepared() {
    for (path, _) in testing::corpus() {
        let sent = Version::new(path.display().to_string(), testing::open(&path));
        assert_eq!(changes(&sent, &sent), [""; 0], "{}", sent.name);
        let Some(object) = sent.model().objects().next() else { continue };
        let reply = edited("reply", &sent, false, |edit| comment(edit, object.into(), "Reviewer", "Why?").map(drop));
        let result = merged(&plan(&sent, &[&reply]));
        assert_eq!(threads(result.model()), [format!("{}: Why?", object.identifier)], "{}", sent.name);
        let mut was_valid = true;
        for (before, after) in sent.draft.document_bytes().iter().zip(result.draft.document_bytes()) {
            let known = testing::schema_errors(before);
            assert_eq!(testing::new_schema_errors(&after, &known), [""; 0], "{}", sent.name);
            was_valid &= known.is_empty();
        }
        let model = sent.model();
        let rows =
            model.all(Section::Specifications).flat_map(|top| model.subtree(top)).chain(model.objects().map(Id::from));
        let prepared = prepare(&sent, &Parcel { rows: rows.collect(), ..Parcel::default() });
        let prepared = prepared.unwrap_or_else(|why| panic!("{why:?} in {}", sent.name));
        if was_valid {
            assert_eq!(
                testing::schema_errors(&prepared.draft.to_bytes().unwrap()),
                Default::default(),
                "{}",
                sent.name
            );
        }
    }
}
