//! A small tree of XML elements that remember where they stand.

use super::source::{self, excerpt};
use crate::level::Error;
use quick_xml::events::{BytesStart, Event, attributes::Attributes};
use std::{borrow::Cow, str::FromStr};

const MAX_DEPTH: usize = 128;
const MAX_ELEMENTS: usize = 1 << 19;
const MAX_ATTRIBUTES: usize = 64;

pub(super) struct Element<'a> {
    tag: BytesStart<'a>,
    /// The document up to the element, for the line and column of an error.
    before: &'a str,
    pub text: String,
    pub children: Vec<Element<'a>>,
}

/// The root element of a document, which must be called `name`.
pub(super) fn parse<'a>(text: &'a str, name: &str) -> Result<Element<'a>, Error> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Element> = Vec::new();
    let mut elements = 0;
    loop {
        let offset = text.floor_char_boundary(reader.buffer_position() as usize);
        let fault = |cause: String| source::place(Error::input(cause), text, offset);
        let content = match reader.read_event().map_err(|cause| fault(cause.to_string()))? {
            Event::Start(tag) => {
                elements += 1;
                if open.len() == MAX_DEPTH || elements > MAX_ELEMENTS {
                    return Err(fault(format!("XML is limited to {MAX_ELEMENTS} elements, nested {MAX_DEPTH} deep")));
                }
                validate(tag.attributes()).map_err(fault)?;
                open.push(Element { tag, before: &text[..offset], text: String::new(), children: Vec::new() });
                continue;
            }
            Event::End(_) => {
                match (open.pop(), open.last_mut()) {
                    (Some(child), Some(parent)) => parent.children.push(child),
                    (Some(root), None) if root.is(name) => return Ok(root),
                    _ => {
                        return Err(source::place(
                            Error::input(format!("the outermost element is not <{name}>")),
                            text,
                            0,
                        ));
                    }
                }
                continue;
            }
            Event::Text(content) => content.decode().map_err(|cause| fault(cause.to_string()))?,
            Event::CData(content) => content.decode().map_err(|cause| fault(cause.to_string()))?,
            Event::GeneralRef(entity) => {
                let entity = format!("&{};", String::from_utf8_lossy(&entity));
                quick_xml::escape::unescape(&entity).map_err(|cause| fault(cause.to_string()))?.into_owned().into()
            }
            Event::Eof if open.is_empty() => return Err(fault(format!("there is no <{name}> element"))),
            Event::Eof => return Err(fault(format!("the file ends before </{name}>"))),
            _ => continue,
        };
        if let Some(parent) = open.last_mut().filter(|parent| !parent.text.is_empty() || !content.trim().is_empty()) {
            parent.text += &content;
        }
    }
}

fn validate(attributes: Attributes) -> Result<(), String> {
    for (index, attribute) in attributes.enumerate() {
        if index == MAX_ATTRIBUTES {
            return Err(format!("an element has more than {MAX_ATTRIBUTES} attributes"));
        }
        attribute.map_err(|cause| cause.to_string())?.unescape_value().map_err(|cause| cause.to_string())?;
    }
    Ok(())
}

impl<'a> Element<'a> {
    pub fn is(&self, name: &str) -> bool {
        self.tag.local_name().as_ref() == name.as_bytes()
    }

    pub fn all<'b>(&'b self, name: &'b str) -> impl Iterator<Item = &'b Element<'a>> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &str) -> Option<&Element<'a>> {
        self.children.iter().find(|child| child.is(name))
    }

    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        self.tag.try_get_attribute(name).ok()??.unescape_value().ok()
    }

    /// An attribute that is a whole number.
    pub fn whole<T: FromStr>(&self, name: &str) -> Result<Option<T>, Error> {
        self.parsed(name, "a whole number in range", |value| value.parse().ok())
    }

    /// An attribute that is a whole number, and must be there.
    pub fn required<T: FromStr>(&self, name: &str) -> Result<T, Error> {
        self.whole(name)?.ok_or_else(|| self.fault(format!("the attribute `{name}` is missing")))
    }

    /// An attribute that is a finite number, with a decimal point or comma.
    pub fn number(&self, name: &str) -> Result<Option<f64>, Error> {
        self.parsed(name, "a finite number", |value| {
            value.replace(',', ".").parse().ok().filter(|n: &f64| n.is_finite())
        })
    }

    fn parsed<T>(&self, name: &str, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, Error> {
        let parse = |value: Cow<str>| {
            parse(value.trim()).ok_or_else(|| self.fault(format!("{name}=\"{}\" is not {wanted}", excerpt(&value))))
        };
        self.attribute(name).map(parse).transpose()
    }

    /// An error at this element.
    pub fn fault(&self, cause: impl ToString) -> Error {
        source::place(Error::input(cause), self.before, self.before.len())
    }
}
