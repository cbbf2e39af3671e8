//! The one XML reader and writer. Reading expands no entity and fetches nothing.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use quick_xml::events::Event;

use crate::base::{Msg, Result, file, msg, text};

pub const MAX_BYTES: usize = 256 << 10;
const MAX_DEPTH: usize = 32;
const MAX_NODES: u32 = 20_000;

/// An element by its local name: namespaces are dropped.
#[derive(Debug)]
pub struct Element {
    /// Unique in the document.
    pub id: u32,
    pub name: String,
    /// Its own text, without that of its children.
    pub text: String,
    pub children: Vec<Element>,
    attributes: Vec<(String, String)>,
}

impl Element {
    /// Whether it has this name, in any case.
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is(name))
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    /// Itself and all below it, in document order.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children.iter().rev());
            Some(next)
        })
    }

    pub fn find(&self, name: &str) -> Option<&Self> {
        self.all().find(|element| element.is(name))
    }
}

/// The text of a document. A byte-order mark or valid UTF-8 outranks the declaration, which editors
/// leave as it was when they save in another encoding.
pub fn decode(bytes: &[u8]) -> String {
    let declared = || {
        let head = String::from_utf8_lossy(bytes.get(..200).unwrap_or(bytes));
        let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
        let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
        Encoding::for_label_no_replacement(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
    };
    match declared() {
        Some(encoding) if encoding != UTF_8 && std::str::from_utf8(bytes).is_err() => {
            encoding.decode(bytes).0.into_owned()
        }
        _ => file::decode(bytes),
    }
}

/// The root element.
pub fn parse(text: &str) -> Result<Element> {
    if text.len() > MAX_BYTES {
        return Err(msg!("file-too-large", limit = MAX_BYTES));
    }
    let padding = |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}');
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(padding);
    if text.is_empty() {
        return Err(msg!("xml-empty"));
    }
    let body = without_prolog(text);
    let options = roxmltree::ParsingOptions { nodes_limit: MAX_NODES, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&body, options).map_err(|e| explain(&e, text))?;
    own(document.root_element(), 1)
}

/// Puts the same number of line breaks in place of all up to the end of the declaration and the
/// DOCTYPE. The parser then knows no entity to expand, and refuses any DTD that is left.
fn without_prolog(text: &str) -> Cow<'_, str> {
    let mut reader = quick_xml::Reader::from_str(text);
    let mut end = 0;
    loop {
        match reader.read_event() {
            Ok(Event::Decl(_) | Event::DocType(_)) => end = reader.buffer_position(),
            Ok(Event::Text(_) | Event::Comment(_) | Event::PI(_)) => {}
            _ => break,
        }
    }
    match usize::try_from(end).ok().and_then(|end| text.split_at_checked(end)) {
        Some((prolog, body)) if end > 0 => Cow::Owned("\n".repeat(prolog.matches('\n').count()) + body),
        _ => Cow::Borrowed(text),
    }
}

fn explain(error: &roxmltree::Error, text: &str) -> Msg {
    use roxmltree::Error;
    let line = error.pos().row;
    match error {
        Error::UnknownEntityReference(name, _) => {
            msg!("xml-entity", line = line, name = text::tidy(name, 40))
        }
        Error::NodesLimitReached => msg!("xml-too-many-nodes", limit = MAX_NODES),
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream | Error::NoRootNode => {
            msg!("xml-cut-short", line = text.lines().count())
        }
        _ => msg!("xml-malformed", line = line, detail = text::tidy(&error.to_string(), 160)),
    }
}

fn own(node: roxmltree::Node<'_, '_>, depth: usize) -> Result<Element> {
    if depth > MAX_DEPTH {
        let line = node.document().text_pos_at(node.range().start).row;
        return Err(msg!("xml-too-deep", line = line, limit = MAX_DEPTH));
    }
    let children = node.children().filter(roxmltree::Node::is_element).map(|child| own(child, depth + 1));
    Ok(Element {
        id: node.id().get(),
        name: node.tag_name().name().to_owned(),
        text: node.children().filter(roxmltree::Node::is_text).filter_map(|child| child.text()).collect(),
        children: children.collect::<Result<_>>()?,
        attributes: node.attributes().map(|a| (a.name().to_owned(), a.value().to_owned())).collect(),
    })
}

/// Text that reads back the same, in an element or an attribute, and is safe in a terminal.
///
/// Line breaks and tabs become references, so they outlive a receiver that drops them. The few
/// characters that XML cannot carry at all become U+FFFD.
fn escape(value: &str) -> String {
    let mut escaped = String::with_capacity(value.len());
    for c in value.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push(char::REPLACEMENT_CHARACTER);
            }
            ' '..='~' => escaped.push(c),
            _ if text::clean(&c.to_string()).starts_with(c) => escaped.push(c),
            _ => escaped.push_str(&format!("&#{};", u32::from(c))),
        }
    }
    escaped
}

/// Writes an indented document, well-formed whatever the values are.
pub struct Writer {
    out: String,
    depth: usize,
}

type Attributes<'a> = &'a [(&'static str, &'a str)];

impl Writer {
    pub fn document(
        root: &'static str,
        attributes: Attributes<'_>,
        content: impl FnOnce(&mut Self),
    ) -> String {
        let mut writer = Self { out: r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(), depth: 0 };
        writer.group_with(root, attributes, content);
        writer.out
    }

    pub fn group(&mut self, name: &'static str, content: impl FnOnce(&mut Self)) {
        self.group_with(name, &[], content);
    }

    pub fn group_with(
        &mut self,
        name: &'static str,
        attributes: Attributes<'_>,
        content: impl FnOnce(&mut Self),
    ) {
        self.open(name, attributes);
        self.depth += 1;
        content(self);
        self.depth -= 1;
        self.new_line();
        self.out.push_str(&format!("</{name}>"));
    }

    pub fn leaf(&mut self, name: &'static str, value: impl ToString) {
        self.leaf_with(name, &[], value);
    }

    pub fn optional(&mut self, name: &'static str, value: Option<impl ToString>) {
        if let Some(value) = value {
            self.leaf(name, value);
        }
    }

    pub fn leaf_with(&mut self, name: &'static str, attributes: Attributes<'_>, value: impl ToString) {
        self.open(name, attributes);
        self.out.push_str(&format!("{}</{name}>", escape(&value.to_string())));
    }

    fn open(&mut self, name: &str, attributes: Attributes<'_>) {
        self.new_line();
        self.out.push_str(&format!("<{name}"));
        for (key, value) in attributes {
            self.out.push_str(&format!(" {key}=\"{}\"", escape(value)));
        }
        self.out.push('>');
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out.push_str(&"  ".repeat(self.depth));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doctype_is_normal_even_with_an_extension() {
        let prolog =
            "\n<?xml version=\"1.0\"?>\n<!DOCTYPE a SYSTEM \"a.dtd\" [<!ENTITY % x SYSTEM \"x>.dtd\"> %x;]>";
        assert_eq!(
            parse(&format!("{prolog}<a xmlns=\"n\">&#65;&amp;<![CDATA[<]]></a>\0")).unwrap().text,
            "A&<"
        );
    }

    #[test]
    fn no_entity_is_expanded() {
        for definition in ["\"text\"", "SYSTEM \"Cargo.toml\""] {
            let error = parse(&format!("<!DOCTYPE a [\n<!ENTITY e {definition}>]>\n<a>&e;</a>")).unwrap_err();
            assert_eq!(error, msg!("xml-entity", line = 3, name = "e"));
        }
    }

    #[test]
    fn size_depth_and_node_count_are_limited() {
        let nested = |depth| "<a>".repeat(depth) + &"</a>".repeat(depth);
        assert!(parse(&nested(MAX_DEPTH)).is_ok());
        assert_eq!(parse(&nested(15_000)).unwrap_err().id, "xml-too-deep");
        assert_eq!(parse(&format!("<a>{}</a>", "<b/>".repeat(30_000))).unwrap_err().id, "xml-too-many-nodes");
        assert_eq!(parse(&format!("<a>{}</a>", "x".repeat(MAX_BYTES))).unwrap_err().id, "file-too-large");
    }

    #[test]
    fn a_declared_encoding_counts_unless_the_bytes_say_otherwise() {
        let text = |bytes: &[u8]| parse(&decode(bytes)).unwrap().text;
        assert_eq!(text(b"<?xml version='1.0' encoding='ISO-8859-2'?><a>\xe8</a>"), "č");
        assert_eq!(text("<?xml version='1.0' encoding='ISO-8859-1'?><a>ù</a>".as_bytes()), "ù");
        assert_eq!(text(b"<?xml version='1.0' encoding='UTF-8'?><a>\xf9 \xc3\xa8</a>"), "ù è");
    }

    #[test]
    fn written_text_reads_back_the_same() {
        let value = "<a b=\"&\">]]>\r\n\t\u{9b}\u{202e}è";
        let document = Writer::document("a", &[], |xml| xml.leaf("b", value));
        assert_eq!(parse(&document).unwrap().child("b").unwrap().text, value);
        assert!(!document.contains(['\r', '\t', '\u{9b}', '\u{202e}']));
    }
}
