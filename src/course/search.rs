//! Searches the lessons' titles and text. Hints and solutions are left out: they would be spoilers.

use std::cmp::Reverse;

use kindling_protocol::course::{Block, Course, Lesson};

use super::outline::{Place, places};
use crate::markdown::html::to_text;

const WORDS_BEFORE_MATCH: usize = 7;
const WORDS_IN_SNIPPET: usize = 26;

pub struct Index<'a>(Vec<Entry<'a>>);

pub struct Hit<'a> {
    pub place: Place<'a>,
    pub snippet: Vec<Passage>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Passage {
    Plain(String),
    Matched(String),
}

struct Entry<'a> {
    place: Place<'a>,
    text: String,
    folded_text: String,
}

impl<'a> Index<'a> {
    pub fn of(course: &'a Course) -> Self {
        let entry = |place: Place<'a>| {
            let text = text_of(place.lesson);
            Entry {
                place,
                folded_text: fold(&text),
                text,
            }
        };
        Self(places(course).map(entry).collect())
    }

    /// The lessons that hold every word of `query`, the best first.
    pub fn search(&self, query: &str) -> Vec<Hit<'a>> {
        let query = fold(query);
        let terms: Vec<_> = query.split_whitespace().collect();
        let scored = |entry| Some((Entry::score(entry, &terms)?, entry));
        let mut found: Vec<_> = self.0.iter().filter_map(scored).collect();
        found.sort_by_key(|&(score, _)| Reverse(score));
        let hit = |(_, entry): (usize, &Entry<'a>)| Hit {
            place: entry.place,
            snippet: mark(&entry.excerpt(&terms), &terms),
        };
        found.into_iter().map(hit).collect()
    }
}

impl Entry<'_> {
    /// A word in a title outweighs any number in the text, and a whole phrase beats its words.
    fn score(&self, terms: &[&str]) -> Option<usize> {
        let Place {
            chapter, lesson, ..
        } = self.place;
        let headings = [
            (fold(&lesson.title), 100),
            (fold(&lesson.summary), 20),
            (fold(&chapter.title), 5),
        ];
        let score = |term: &str| {
            let holding = headings.iter().filter(|(text, _)| text.contains(term));
            let in_text = self.folded_text.matches(term).take(10).count();
            in_text + holding.map(|(_, weight)| weight).sum::<usize>()
        };
        let of_words = terms
            .iter()
            .map(|term| Some(score(term)).filter(|&n| n > 0));
        let of_words = of_words.sum::<Option<usize>>()?;
        (of_words > 0).then(|| of_words + 2 * score(&terms.join(" ")))
    }

    /// The words around the phrase, or else around the first of its words.
    fn excerpt(&self, terms: &[&str]) -> String {
        let first_word = || terms.iter().find_map(|term| self.folded_text.find(term));
        let at = self.folded_text.find(&terms.join(" ")).or_else(first_word);
        let before = self.text.get(..at.unwrap_or(0)).unwrap_or_default();
        let skipped = (before.matches(' ').count()).saturating_sub(WORDS_BEFORE_MATCH);
        let mut words = self.text.split(' ').skip(skipped);
        let shown: Vec<_> = words.by_ref().take(WORDS_IN_SNIPPET).collect();
        let opening = if skipped > 0 { "… " } else { "" };
        let closing = words.next().map_or("", |_| " …");
        format!("{opening}{}{closing}", shown.join(" "))
    }
}

fn text_of(lesson: &Lesson) -> String {
    let parts = lesson.blocks.iter().map(|block| match block {
        Block::Text(text) => to_text(text),
        Block::Example(example) => example.code.text.clone(),
        Block::Exercise(exercise) => {
            let (prompt, code) = (to_text(&exercise.prompt), &exercise.starter.text);
            format!("{}. {prompt} {code}", exercise.title)
        }
    });
    let text = format!("{} {}", lesson.summary, parts.collect::<Vec<_>>().join(" "));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn mark(text: &str, terms: &[&str]) -> Vec<Passage> {
    let mut passages = Vec::new();
    let mut rest = text;
    loop {
        let folded = fold(rest);
        let found = |term: &&str| Some((folded.find(term)?, Reverse(term.len())));
        let Some((at, Reverse(length))) = terms.iter().filter_map(found).min() else {
            passages.push(Passage::Plain(rest.to_string()));
            return passages;
        };
        let (before, from_match) = rest.split_at(at);
        let (matched, after) = from_match.split_at(length);
        passages.push(Passage::Plain(before.to_string()));
        passages.push(Passage::Matched(matched.to_string()));
        rest = after;
    }
}

/// Lower case, but for the few letters whose length it changes: offsets must hold in both texts.
fn fold(text: &str) -> String {
    let lower = |letter: char| {
        let lower = letter.to_lowercase().next();
        let fits = lower.filter(|lower| lower.len_utf8() == letter.len_utf8());
        fits.unwrap_or(letter)
    };
    text.chars().map(lower).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn course(lessons: &[(&str, &str)]) -> Course {
        let lesson = |(title, text): &(&str, &str)| {
            json!({"id": title, "title": title, "summary": "", "blocks": [{"text": text}],
                   "environment": {"settings": {}, "data": []}})
        };
        let lessons: Vec<_> = lessons.iter().map(lesson).collect();
        let course = json!({"id": "c", "title": "", "description": "", "assignment": false,
                            "chapters": [{"title": "One", "lessons": lessons}]});
        serde_json::from_value(course).unwrap()
    }

    #[test]
    fn titles_rank_first_then_phrases_and_every_word_must_be_there() {
        let course = course(&[
            ("Apart", "The side that is outer in a join."),
            ("Phrase", "An *outer* join."),
            ("Joins", "Two tables."),
            ("Often", "Join, join and join."),
        ]);
        let index = Index::of(&course);
        let titles = |query| {
            let hits = index.search(query).into_iter();
            hits.map(|hit| &hit.place.lesson.title).collect::<Vec<_>>()
        };
        assert_eq!(titles("JOIN"), ["Joins", "Often", "Apart", "Phrase"]);
        assert_eq!(titles("outer join"), ["Phrase", "Apart"]);
        assert!(titles("  ").is_empty());
    }

    #[test]
    fn a_snippet_marks_the_match_as_it_was_written() {
        let text = format!("{} İstanbul's CAFÉ shuts", "word ".repeat(30));
        let course = course(&[("A", &text)]);
        assert_eq!(
            Index::of(&course).search("café")[0].snippet,
            [
                Passage::Plain(format!("… {}İstanbul's ", "word ".repeat(6))),
                Passage::Matched("CAFÉ".to_string()),
                Passage::Plain(" shuts".to_string()),
            ]
        );
    }
}
