//! YAML and JSON as a tree of text with positions.
//!
//! Scalars are never converted, so `no`, `007` and `1.10` stay as typed.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError};

use super::faults::Fault;
use crate::base::Position;

const MAX_NESTING: usize = 32;
/// Aliases can multiply a small file, so what they expand to is bounded.
const MAX_ALIASED_BYTES: usize = 64 << 20;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub position: Position,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Text {
        text: Rc<str>,
        quoted: bool,
    },
    List(Rc<[Node]>),
    /// Keys and values in turn.
    Map(Rc<[Node]>),
}

impl Node {
    /// Whether this is nothing, `~` or `null`. Only a key that may be left out asks.
    pub fn is_null(&self) -> bool {
        matches!(&self.content, Content::Text { text, quoted: false }
            if matches!(&**text, "" | "~" | "null"))
    }

    /// Those of a list. Anything else is its own one item.
    pub fn items(&self) -> &[Self] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    fn weight(&self) -> usize {
        match &self.content {
            Content::Text { text, .. } => text.len() + 8,
            Content::List(nodes) | Content::Map(nodes) => {
                8 + nodes.iter().map(Self::weight).sum::<usize>()
            }
        }
    }

    fn nesting(&self) -> usize {
        match &self.content {
            Content::Text { .. } => 0,
            Content::List(nodes) | Content::Map(nodes) => {
                1 + nodes.iter().map(Self::nesting).max().unwrap_or(0)
            }
        }
    }
}

/// A list or map whose end has not been read yet.
struct Open {
    position: Position,
    anchor: usize,
    children: Vec<Node>,
}

pub(super) fn parse(source: &str) -> Result<Node, Fault> {
    let mut open: Vec<Open> = Vec::new();
    let mut anchors: HashMap<usize, Node> = HashMap::new();
    let mut aliased_bytes = 0;
    let mut root: Option<Node> = None;
    let too_deep = |position| {
        let message = format!("lists and maps nest more than {MAX_NESTING} deep");
        Fault::new(position, message, "a model needs no more than six levels")
    };
    let (readable, added) = with_document_start(join_surrogates(source));
    let position_of = |marker: &Marker| Position {
        line: marker.line(),
        column: match marker.line() {
            1 => marker.col().saturating_sub(added) + 1,
            _ => marker.col() + 1,
        },
    };
    for event in Parser::new_from_str(&readable) {
        let (event, span) =
            event.map_err(|error| syntax_fault(&error, position_of(error.marker()), source))?;
        let mut position = position_of(&span.start);
        let (content, anchor) = match event {
            Event::Scalar(text, style, anchor, None) => {
                let quoted = style != ScalarStyle::Plain;
                // The parser writes `~` for a scalar that is not there at all.
                let text = if span.is_empty() { "" } else { &text }.into();
                (Content::Text { text, quoted }, anchor)
            }
            Event::Scalar(text, _, anchor, Some(tag)) if tag.is_yaml_core_schema() => {
                let (text, quoted) = (text.into(), true);
                (Content::Text { text, quoted }, anchor)
            }
            Event::Scalar(..) => {
                let hint = "a leading `!` is a tag in YAML; write `not`, or put the text in quotes";
                return Err(Fault::new(position, "unexpected tag", hint));
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if open.len() == MAX_NESTING {
                    return Err(too_deep(position));
                }
                open.push(Open {
                    position,
                    anchor,
                    children: Vec::new(),
                });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(closed) = open.pop() else { continue };
                position = closed.position;
                match event {
                    Event::SequenceEnd => (Content::List(closed.children.into()), closed.anchor),
                    _ => (Content::Map(closed.children.into()), closed.anchor),
                }
            }
            Event::Alias(anchor) => {
                let node = anchors.get(&anchor).ok_or_else(|| {
                    Fault::new(position, "this alias is inside its own anchor", "remove it")
                })?;
                aliased_bytes += node.weight();
                if aliased_bytes > MAX_ALIASED_BYTES {
                    let message = "the aliases expand to more than 64 MiB";
                    return Err(Fault::new(position, message, "use fewer nested aliases"));
                }
                if open.len() + node.nesting() > MAX_NESTING {
                    return Err(too_deep(position));
                }
                (node.content.clone(), 0)
            }
            _ => continue,
        };
        let node = Node { position, content };
        if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.children.push(node),
            None if node.is_null() => {}
            None if root.is_some() => {
                let hint = "keep one model in a file";
                return Err(Fault::new(position, "a second document starts here", hint));
            }
            None => root = Some(node),
        }
    }
    root.ok_or_else(|| {
        let hint = "a model needs at least `options:`";
        Fault::new(Position::START, "the file is empty", hint)
    })
}

/// With the number of columns that this adds to the first line. A `{` that opens the file might begin a
/// key, so the parser would hold every token up to the last `}`. After `---` it cannot.
fn with_document_start(source: Cow<'_, str>) -> (Cow<'_, str>, usize) {
    const START: &str = "--- ";
    match source.starts_with('{') {
        true => ([START, &source].concat().into(), START.len()),
        false => (source, 0),
    }
}

/// JSON writes an emoji as two `\u` escapes, which YAML does not allow; YAML has one `\U`.
fn join_surrogates(source: &str) -> Cow<'_, str> {
    if !source.trim_start().starts_with('{') || !source.contains("\\u") {
        return source.into();
    }
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let pair = |text: &str| {
        let units = [unit(text)?, unit(text.get(6..)?)?];
        let character = char::decode_utf16(units).next()?.ok()?;
        (character.len_utf16() == 2).then_some(character)
    };
    let mut joined = String::with_capacity(source.len());
    let mut rest = source;
    while let Some(start) = rest.find('\\') {
        joined += &rest[..start];
        rest = &rest[start..];
        if let Some(character) = pair(rest) {
            joined += &format!("\\U{:08X}", u32::from(character));
            rest = &rest[12..];
        } else {
            let length = if rest.starts_with("\\\\") { 2 } else { 1 };
            joined += &rest[..length];
            rest = &rest[length..];
        }
    }
    (joined + rest).into()
}

/// The last value before `end` that a `#` turned into a comment, with the brackets that follow it.
fn swallowed_value(source: &str, end: Position) -> Option<Position> {
    let lines = (1..=end.line).zip(source.lines());
    let swallowed = lines.filter_map(|(line, text)| {
        let (before, after) = text.split_once(": #")?;
        let column = before.chars().count() + 3;
        let is_value = after.starts_with(char::is_alphanumeric) && after.contains('}');
        (is_value && before.contains('{')).then_some(Position { line, column })
    });
    swallowed.last().filter(|place| place.line + 1 >= end.line)
}

fn syntax_fault(error: &ScanError, position: Position, source: &str) -> Fault {
    if let Some(place) = swallowed_value(source, position) {
        let hint = "put quotes around the text, as in \"#1f6f54\"";
        return Fault::new(place, "this is not valid YAML: `#` starts a comment", hint);
    }
    let line = source.lines().nth(position.line.saturating_sub(1));
    let line = line.unwrap_or_default();
    let is_json = source.trim_start().starts_with('{');
    let (format, hint) = if line.starts_with("```") {
        ("YAML or JSON", "remove the ``` lines around the model")
    } else if source.contains(":\u{a0}") {
        (
            "YAML or JSON",
            "a no-break space follows a `:`; type an ordinary space there",
        )
    } else if source
        .lines()
        .any(|line| line.trim_start().starts_with("//"))
    {
        ("YAML or JSON", "`//` starts no comment; use `#`")
    } else if is_json {
        ("JSON", "check the brackets, commas and quotes up to here")
    } else if error.info().contains("alias") || error.info().contains("anchor") {
        ("YAML", "for any value write \"*\", with the quotes")
    } else if line.trim_start_matches(' ').starts_with('\t') {
        ("YAML", "indent with spaces, not tabs")
    } else if line.contains("require: \"") {
        let hint = "put single quotes around a rule that starts with a quoted name";
        ("YAML", hint)
    } else if error.info().contains("expected ',' or '}'") {
        (
            "YAML",
            "close the `{`; inside it, text with `,` or `[` needs quotes",
        )
    } else {
        let hint = "check the indentation and brackets, and put quotes around text that holds `: `";
        ("YAML", hint)
    };
    let message = format!("this is not valid {format}: {}", error.info());
    Fault::new(position, message, hint)
}
