//! Filters as people write them: `Status=Open|Closed`, `Mass=1..5`, `Requirement~brake`.

use std::collections::BTreeSet;

use super::lookup::{find_column, is_named, unknown};
use super::{Column, ColumnChoice, Filter, shorten, yes_or_no};
use crate::model::{Kind, Model};

impl Filter {
    /// On one of the `known` columns. The error is a sentence for the user.
    pub fn parse(model: &Model, known: &[ColumnChoice], text: &str) -> Result<(Column, Self), String> {
        let Some((name, wanted)) = text.split_once(['=', '~']) else {
            return Err(format!("“{text}” is no filter. Write COLUMN=VALUE or COLUMN~TEXT."));
        };
        let column = &find_column(known, name)?.column;
        let mut definitions = Vec::new();
        for choice in known.iter().filter(|choice| choice.column == *column) {
            definitions.extend(choice.definitions.iter().map(|&id| model.at(id)));
        }
        let kind = definitions.iter().find_map(|definition| definition.kind()).unwrap_or(Kind::String);
        let filter = match (wanted, kind) {
            _ if text[name.len()..].starts_with('~') => Self::Contains(wanted.to_owned()),
            ("", _) => Self::Empty,
            ("*", _) => Self::Filled,
            _ if !matches!(column, Column::Attribute(_)) => {
                return Err(format!("Filter {name} by a part of its text: {name}~{wanted}."));
            }
            (_, Kind::Integer | Kind::Real | Kind::Date) => {
                let (from, to) = wanted.split_once("..").unwrap_or((wanted, wanted));
                for end in [from, to] {
                    if !end.is_empty() && Self::bound(kind, end).is_none() {
                        return Err(format!("“{end}” in the filter “{text}” is no {}.", kind.label().to_lowercase()));
                    }
                }
                Self::Between(from.to_owned(), to.to_owned())
            }
            (_, Kind::Boolean) => any_of(&[yes_or_no(true), yes_or_no(false)], wanted)?,
            (_, Kind::Enumeration) => {
                let literals = definitions.iter().flat_map(|definition| definition.literals());
                any_of(&literals.map(|literal| literal.name()).collect::<Vec<_>>(), wanted)?
            }
            _ => Self::AnyOf(wanted.split('|').map(String::from).collect()),
        };
        Ok((column.clone(), filter))
    }

    /// In a few words.
    pub fn describe(&self, column: &Column) -> String {
        let condition = match self {
            Self::Contains(text) => format!("has “{text}”"),
            Self::AnyOf(names) => format!(
                "is {}",
                names.iter().map(|name| if name.is_empty() { "empty" } else { name }).collect::<Vec<_>>().join(" or ")
            ),
            Self::Between(from, to) if from.is_empty() => format!("is at most {to}"),
            Self::Between(from, to) if to.is_empty() => format!("is at least {from}"),
            Self::Between(from, to) => format!("is from {from} to {to}"),
            Self::Empty => "is empty".into(),
            Self::Filled => "is filled".into(),
        };
        shorten(&format!("{} {condition}", column.title()), 60)
    }
}

fn any_of(choices: &[&str], wanted: &str) -> Result<Filter, String> {
    let mut names = BTreeSet::new();
    for name in wanted.split('|') {
        match choices.iter().find(|choice| is_named(choice, name)) {
            Some(choice) => names.insert(choice.to_string()),
            None if name.is_empty() => names.insert(String::new()),
            None => return Err(unknown("choice", name, choices.iter().map(ToString::to_string))),
        };
    }
    Ok(Filter::AnyOf(names))
}
