//! The declarations of an inline style, as cssparser reads them, with the shorthands for fonts and lists spelled out.

use cssparser::{Delimiter, ParseError, Parser, Token};

/// Each property with its value, both in lower case. What is no declaration is passed over, as browsers do.
pub(super) fn declarations(style: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    let mut parser = Parser::new(style);
    while !parser.is_exhausted() {
        let Ok((name, value)) = parser.parse_until_after(Delimiter::Semicolon, declaration) else { continue };
        match &*name {
            "font" => font(&value, &mut found),
            "list-style" => list_style(&value, &mut found),
            _ => found.push((name, value)),
        }
    }
    found
}

fn declaration(parser: &mut Parser) -> Result<(String, String), ParseError<()>> {
    let name = parser.expect_ident()?.to_ascii_lowercase();
    parser.expect_colon()?;
    let mut value = String::new();
    loop {
        let start = parser.position();
        let Ok(token) = parser.next_including_whitespace_and_comments().cloned() else { break };
        match token {
            Token::Comment(_) | Token::WhiteSpace(_) => {
                if !value.ends_with(' ') {
                    value.push(' ');
                }
                continue;
            }
            Token::Function(_) | Token::ParenthesisBlock => parser.parse_nested_block(skip_all)?,
            _ => {}
        }
        value.push_str(parser.slice_from(start));
    }
    value.make_ascii_lowercase();
    let without_priority = value.rsplit_once('!').filter(|(_, word)| word.trim() == "important").map(|(rest, _)| rest);
    Ok((name, without_priority.unwrap_or(&value).trim().to_owned()))
}

fn skip_all(parser: &mut Parser) -> Result<(), ParseError<()>> {
    while parser.next().is_ok() {}
    Ok(())
}

/// Slant and weight come first, then the size with an optional line height, and the rest are families.
fn font(value: &str, found: &mut Vec<(String, String)>) {
    let mut add = |name: &str, value: &str| found.push((name.to_owned(), value.to_owned()));
    let value = value.replace(" /", "/").replace("/ ", "/");
    let mut rest = value.as_str();
    while let Some((word, after)) = rest.split_once(' ') {
        let is_weight = matches!(word, "bold" | "bolder" | "lighter") || word.parse::<u16>().is_ok();
        let size = word.split('/').next().unwrap_or(word);
        let is_size = size.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            || ["small", "medium", "large", "smaller", "larger"].iter().any(|name| size.ends_with(name));
        if is_weight {
            add("font-weight", word);
        } else if matches!(word, "italic" | "oblique") {
            add("font-style", word);
        } else if is_size {
            add("font-size", size);
            rest = after;
            break;
        } else if !matches!(word, "normal" | "small-caps" | "condensed" | "expanded") {
            break;
        }
        rest = after;
    }
    match rest {
        "bold" => add("font-weight", rest),
        "italic" => add("font-style", rest),
        _ => add("font-family", rest),
    }
}

fn list_style(value: &str, found: &mut Vec<(String, String)>) {
    for word in value.split(' ') {
        let name = match word {
            "inside" | "outside" => "list-style-position",
            _ if word.starts_with("url(") => "list-style-image",
            _ => "list-style-type",
        };
        found.push((name.to_owned(), word.to_owned()));
    }
}

#[test]
fn comments_strings_and_shorthands_are_read_as_a_browser_reads_them() {
    for (style, wanted) in [
        ("/* x; */ font-weight:BOLD !important", "font-weight=bold"),
        (
            "font:italic 700 20pt/1.2 'Wingdings 2', serif",
            "font-style=italic font-weight=700 font-size=20pt font-family='wingdings 2', serif",
        ),
        (
            "font-family:'a;b';color:rgb(1, 2, 3);;junk;margin:0 /**/ 1px",
            "font-family='a;b' color=rgb(1, 2, 3) margin=0 1px",
        ),
        ("list-style:outside decimal", "list-style-position=outside list-style-type=decimal"),
    ] {
        let read: Vec<_> = declarations(style).iter().map(|(name, value)| format!("{name}={value}")).collect();
        assert_eq!(read.join(" "), wanted);
    }
}
