//! Turns the paths in an author's Markdown, which work on GitHub, into those that the page
//! expects: a lesson's route, or a path from the course's folder.

use std::collections::BTreeMap;
use std::ops::Range;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use pulldown_cmark::{Event, LinkType, Tag};

use crate::excerpt::Excerpt;
use crate::folder::Folder;
use crate::front_matter::LessonFile;
use crate::outline::events;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

pub struct Links<'a> {
    pub folder: &'a Folder,
    /// The id of the lesson in each file.
    lessons: BTreeMap<&'a str, &'a str>,
}

impl<'a> Links<'a> {
    pub fn new(folder: &'a Folder, lessons: impl Iterator<Item = &'a LessonFile<'a>>) -> Self {
        let lessons = lessons
            .map(|lesson| (lesson.body.place.file, lesson.id.as_str()))
            .collect();
        Self { folder, lessons }
    }

    pub fn resolve(&self, markdown: &Excerpt) -> String {
        let mut edits = Vec::new();
        for (target, link) in targets(&markdown.text) {
            if is_address(&target) {
                continue;
            }
            let place = markdown.place_of(link.start);
            let edit = self.address(place.file, &target).and_then(|address| {
                let range = find_target(&markdown.text, link, &target);
                let range = range.ok_or(format!("write `{target}` without escapes"))?;
                Ok((range, address))
            });
            edits.extend(place.accept(edit));
        }
        edits.sort_by_key(|(range, _)| range.start);
        edits.dedup_by_key(|(range, _)| range.start);
        let mut text = markdown.text.clone();
        for (range, address) in edits.into_iter().rev() {
            text.replace_range(range, &address);
        }
        text
    }

    /// Resolves `markdown`, and adds it to `text` as a paragraph of its own.
    pub fn append(&self, text: &mut String, markdown: &Excerpt) {
        if !text.is_empty() {
            text.push_str("\n\n");
        }
        text.push_str(&self.resolve(markdown));
    }

    fn address(&self, from: &str, target: &str) -> Result<String, String> {
        let path = decode(target.split(['#', '?']).next().unwrap_or(target));
        let path = match from.rsplit_once('/') {
            Some((chapter, _)) if !path.starts_with('/') => format!("{chapter}/{path}"),
            _ => path,
        };
        let path = self.folder.file(&path)?;
        match self.lessons.get(path.as_str()) {
            Some(id) => Ok(format!("#/lesson/{id}")),
            // It may be a draft, with solutions in it.
            None if path.ends_with(".md") => {
                Err(format!("`{path}` is not a lesson of any chapter"))
            }
            None => Ok(utf8_percent_encode(&path, ESCAPED).to_string()),
        }
    }
}

/// The course's files that resolved Markdown shows or links to.
pub fn linked_files(markdown: &str) -> impl Iterator<Item = String> {
    let paths = targets(markdown).filter(|(target, _)| !is_address(target));
    paths.map(|(path, _)| decode(&path))
}

/// Where each link or image leads, and the range of the whole of it.
fn targets(markdown: &str) -> impl Iterator<Item = (String, Range<usize>)> {
    events(markdown).filter_map(|(event, range)| match event {
        Event::Start(
            Tag::Link {
                link_type: LinkType::Inline,
                dest_url,
                ..
            }
            | Tag::Image {
                link_type: LinkType::Inline,
                dest_url,
                ..
            },
        ) => Some((dest_url.into_string(), range)),
        _ => None,
    })
}

/// Whether it has a scheme or a host, or is a route of the site.
fn is_address(target: &str) -> bool {
    let first_name = target.split('/').next().unwrap_or(target);
    first_name.contains(':') || target.starts_with('#') || target.starts_with("//")
}

fn find_target(text: &str, link: Range<usize>, target: &str) -> Option<Range<usize>> {
    let opening = link.start + text.get(link.clone())?.rfind("](")? + "](".len();
    let start = opening + text.get(opening..link.end)?.find(target)?;
    Some(start..start + target.len())
}

fn decode(path: &str) -> String {
    percent_decode_str(path).decode_utf8_lossy().into_owned()
}
