//! Cuts a lesson's body into its top-level parts.
//!
//! Whatever is not understood here is published as text, so Markdown that would hide a solution
//! from us (a block left open, nested in a list or wrapped in HTML) is a fault.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag};

use crate::excerpt::Excerpt;
use crate::fence::Fence;

pub enum Part<'a> {
    Heading(HeadingLevel, Excerpt<'a>),
    Rule(Excerpt<'a>),
    /// A paragraph, list, quote or table, or code that is only shown.
    Text(Excerpt<'a>),
    Fence(Fence<'a>),
}

pub fn outline<'a>(body: &Excerpt<'a>) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    let mut depth = 0_usize;
    for (event, range) in events(&body.text) {
        match event {
            Event::Start(tag) => {
                if depth == 0 {
                    parts.extend(part(&tag, body.part(range)));
                } else {
                    check_nested(&tag, &body.part(range));
                }
                depth += 1;
            }
            Event::End(_) => depth -= 1,
            Event::Rule if depth == 0 => parts.push(Part::Rule(body.part(range))),
            _ => {}
        }
    }
    parts
}

pub fn events(markdown: &str) -> impl Iterator<Item = (Event<'_>, Range<usize>)> {
    let options = Options::ENABLE_TABLES | Options::ENABLE_TASKLISTS;
    Parser::new_ext(markdown, options).into_offset_iter()
}

fn part<'a>(tag: &Tag, source: Excerpt<'a>) -> Option<Part<'a>> {
    match tag {
        Tag::Heading { level, .. } => {
            if source.text.contains('\n') {
                source.place_of(source.text.len()).fault(
                    "this line turns the text above it into a heading; put a blank line between",
                );
            }
            Some(Part::Heading(*level, source))
        }
        Tag::CodeBlock(CodeBlockKind::Fenced(info)) => {
            check_closed(&source);
            if Fence::is_shown(info) {
                return Some(Part::Text(source));
            }
            let code = events(&source.text).filter_map(|(event, _)| match event {
                Event::Text(text) => Some(text.into_string()),
                _ => None,
            });
            Fence::read(info, &code.collect::<String>(), source.place).map(Part::Fence)
        }
        Tag::CodeBlock(CodeBlockKind::Indented) => {
            if source.text.trim_start().starts_with("```") {
                source.place.fault("this block must not be indented");
            }
            Some(Part::Text(source))
        }
        Tag::HtmlBlock => {
            let text = source.text.trim();
            if !(text.starts_with("<!--") && text.ends_with("-->")) {
                source.place.fault("HTML is not shown; write Markdown");
            }
            None
        }
        _ => Some(Part::Text(source)),
    }
}

fn check_closed(block: &Excerpt) {
    let opening = block.text.trim_start();
    let mark = opening.chars().next().unwrap_or('`');
    let marks: String = opening.chars().take_while(|&c| c == mark).collect();
    let mut lines = block.text.lines().skip(1).map(str::trim);
    let next_fence = lines.find(|line| line.starts_with(&marks));
    if !next_fence.is_some_and(|line| line.chars().all(|c| c == mark)) {
        let message = format!("this block is not closed: end it with a line of {marks}");
        block.place.fault(message);
    }
}

fn check_nested(tag: &Tag, source: &Excerpt) {
    match tag {
        Tag::CodeBlock(CodeBlockKind::Fenced(info)) if !Fence::is_shown(info) => {
            let message = format!("a `{info}` block cannot be inside a list or a quote");
            source.place.fault(message);
        }
        // Its definition could end up in another block of the page.
        Tag::Link { link_type, .. } | Tag::Image { link_type, .. }
            if matches!(
                link_type,
                LinkType::Reference | LinkType::Collapsed | LinkType::Shortcut
            ) =>
        {
            source.place.fault("write links inline: `[text](address)`");
        }
        _ => {}
    }
}
