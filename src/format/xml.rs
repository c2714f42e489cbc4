//! Reading XML, within limits. Names of elements and attributes take any letter case.

use crate::{Error, Result};
use roxmltree::{Document, Node, ParsingOptions};

pub(super) fn parse_xml(text: &str) -> Result<Document<'_>> {
    // The parser takes quadratic time in one element's attributes, and in the namespaces.
    let crowded = |tag: &str| tag.matches('=').count().min(tag.matches(['"', '\'']).count()) > 200;
    if text.split('<').any(crowded) || text.matches("xmlns").count() > 200 {
        return Err(Error::invalid(
            "the XML is past the limit of 200 attributes in one element, or namespaces",
        ));
    }
    let options = ParsingOptions { allow_dtd: false, nodes_limit: 2_000_000, ..ParsingOptions::default() };
    let xml = text.trim_start();
    let skipped_lines = text[..text.len() - xml.len()].matches('\n').count();
    Document::parse_with_options(xml, options).map_err(|error| match error {
        roxmltree::Error::DtdDetected => {
            Error::invalid("the XML has a DOCTYPE, and entities are never expanded; remove it")
        }
        roxmltree::Error::NodesLimitReached => Error::invalid("the XML is past the limit of 2,000,000 nodes"),
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            Error::invalid("the XML is cut off before its end")
        }
        _ => {
            let cause: String = error.to_string().chars().take(200).collect();
            Error::invalid(format!("this is not valid XML: {cause}"))
                .on_line(error.pos().row as usize + skipped_lines)
        }
    })
}

pub(super) fn is(node: Node<'_, '_>, tag: &str) -> bool {
    node.is_element() && node.tag_name().name().eq_ignore_ascii_case(tag)
}

pub(super) fn children<'a>(parent: Node<'a, 'a>, tag: &str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |&node| is(node, tag))
}

pub(super) fn child<'a>(parent: Node<'a, 'a>, tag: &str) -> Result<Node<'a, 'a>> {
    let cause = match children(parent, tag).take(2).collect::<Vec<_>>()[..] {
        [only] => return Ok(only),
        [] => "no",
        _ => "more than one",
    };
    Err(Error::invalid(format!("<{}> has {cause} <{tag}>", parent.tag_name().name())))
}

pub(super) fn elements<'a>(parent: Node<'a, 'a>, tag: &str) -> Result<Vec<Node<'a, 'a>>> {
    Ok(child(parent, tag)?.children().filter(Node::is_element).collect())
}

pub(super) fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(name)).map(|found| found.value())
}
