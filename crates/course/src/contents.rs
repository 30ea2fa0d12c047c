//! Reads `course.toml`, and through it the whole course.

use std::path::Path;

use kindling_protocol::course::{Chapter, Course};

use crate::attributes::Ids;
use crate::environment::{default_settings, read_settings};
use crate::excerpt::Excerpt;
use crate::fault::{Faults, Log};
use crate::folder::Folder;
use crate::front_matter::LessonFile;
use crate::lesson;
use crate::links::Links;
use crate::table::{Entry, Table};

pub const CONTENTS_FILE: &str = "course.toml";

/// The newest version of the lesson format.
pub const FORMAT: u64 = 1;

/// Reads the course in the folder `root`, or finds all that is wrong with how it is written.
pub fn read(root: &Path) -> Result<Course, Faults> {
    let log = Log::default();
    let course = read_course(root, &log);
    log.finish(course)
}

fn read_course(root: &Path, log: &Log) -> Option<Course> {
    let start = log.start_of(CONTENTS_FILE);
    let folder = start.accept(Folder::open(root))?;
    let source = folder.read(start)?;
    let contents = Table::parse(&source)?;
    check_format(contents.require("format")?)?;
    contents.allow(&[
        "format",
        "id",
        "title",
        "description",
        "settings",
        "chapters",
    ]);
    let id = contents.require("id").and_then(|entry| {
        let id = entry.text()?;
        Ids::default().claim(&id, entry.place);
        Some(id)
    });
    let title = contents.require("title").and_then(Entry::text);
    let mut settings = default_settings();
    if let Some(table) = contents.get("settings").and_then(Entry::table) {
        read_settings(&table, "", &mut settings);
    }

    let tables = contents.require("chapters").map(Entry::tables);
    let list = |table| list_chapter(table, &folder);
    let listings: Vec<_> = tables.iter().flatten().filter_map(list).collect();
    // A lesson may link to a later one, so every id is learnt before any body is read.
    let mut ids = Ids::default();
    let mut open = |path| Some(LessonFile::split(&folder.read(path)?, &mut ids));
    let files: Vec<Vec<_>> = listings
        .iter()
        .map(|listing| listing.lessons.iter().map(|path| log.start_of(path)))
        .map(|starts| starts.filter_map(&mut open).collect())
        .collect();
    let links = Links::new(&folder, files.iter().flatten());

    let read_lesson = |file| lesson::read(file, &settings, &links);
    let chapters = listings.iter().zip(&files).map(|(listing, files)| Chapter {
        title: listing.title.clone(),
        lessons: files.iter().map(read_lesson).collect(),
    });
    let description = contents.get("description").and_then(|entry| {
        let (text, place) = (entry.text()?, entry.place);
        Some(links.resolve(&Excerpt { text, place }))
    });
    Some(Course {
        chapters: chapters.collect(),
        id: id?,
        title: title?,
        description: description.unwrap_or_default(),
        assignment: false,
        packages: Vec::new(),
    })
}

/// Nothing more is said of another format, whose rules are not ours to judge.
fn check_format(entry: &Entry) -> Option<()> {
    entry.place.accept(match entry.count()? {
        FORMAT => Ok(()),
        0 => Err(format!("there is no format 0; write `format = {FORMAT}`")),
        newer => Err(format!(
            "format {newer} is newer than this Kindling, which reads format {FORMAT}"
        )),
    })
}

struct Listing {
    title: String,
    lessons: Vec<String>,
}

fn list_chapter(table: &Table, folder: &Folder) -> Option<Listing> {
    table.allow(&["folder", "title"]);
    let title = table.require("title").and_then(Entry::text);
    let entry = table.require("folder")?;
    Some(Listing {
        title: title.unwrap_or_default(),
        lessons: entry.place.accept(folder.lessons(&entry.text()?))?,
    })
}
