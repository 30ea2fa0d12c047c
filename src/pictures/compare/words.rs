//! Text in which the words that differ from another text are marked.

use std::ops::Range;

use super::align::{SAME, align};
use crate::pictures::plan::wrap::wrap;

/// Each character, and whether it is marked.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Marked(Vec<(char, bool)>);

impl Marked {
    pub fn plain(text: &str) -> Self {
        Self(text.trim().chars().map(|c| (c, false)).collect())
    }

    /// Both texts, each with the words that the other lacks marked.
    pub fn differences(texts: [&str; 2]) -> [Self; 2] {
        let words = texts.map(words_of);
        let likeness = |i: usize, j: usize| match words[0][i] {
            word if word != words[1][j] => 0,
            // A name in common says more than a comma in common.
            word if word.starts_with(is_of_a_word) => SAME + 20,
            _ => SAME,
        };
        let pairs = align(words.each_ref().map(Vec::len), likeness);
        [0, 1].map(|side| {
            let own = pairs
                .iter()
                .filter_map(|pair| Some((words[side][pair[side]?], pair[1 - side].is_none())));
            let characters = own.flat_map(|(word, is_new)| word.chars().map(move |c| (c, is_new)));
            Self(characters.collect()).with_spaces_bridged()
        })
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|&(c, _)| c).collect()
    }

    /// The marked stretches, counted in characters.
    pub fn marks(&self) -> Vec<Range<usize>> {
        let (mut marks, mut start) = (Vec::new(), 0);
        for run in self.runs() {
            if run[0].1 {
                marks.push(start..start + run.len());
            }
            start += run.len();
        }
        marks
    }

    /// Of a long unmarked stretch, only `context` characters stay at each end.
    pub fn abridged(&self, context: usize) -> Self {
        let mut kept = Vec::new();
        for run in self.runs() {
            if run[0].1 || run.len() <= 2 * context + 8 {
                kept.extend(run);
            } else {
                kept.extend(&run[..context]);
                kept.push(('…', false));
                kept.extend(&run[run.len() - context..]);
            }
        }
        Self(kept)
    }

    /// As [`wrap`] breaks it.
    pub fn wrapped(&self, width: usize, max_lines: usize) -> Vec<Self> {
        let mut rest = self.0.iter().peekable();
        let with_its_marks = |line: String| {
            while rest.next_if(|(c, _)| c.is_whitespace()).is_some() {}
            let characters = line.chars().zip(&mut rest);
            Self(characters.map(|(c, &(_, mark))| (c, mark)).collect())
        };
        let lines = wrap(&self.text(), width, max_lines);
        lines.into_iter().map(with_its_marks).collect()
    }

    /// Marked words with only a space between them are one stretch.
    fn with_spaces_bridged(mut self) -> Self {
        for index in 1..self.0.len().saturating_sub(1) {
            if let [(_, true), (' ', is_marked), (_, true)] = &mut self.0[index - 1..=index + 1] {
                *is_marked = true;
            }
        }
        self
    }

    fn runs(&self) -> impl Iterator<Item = &[(char, bool)]> {
        self.0.chunk_by(|a, b| a.1 == b.1)
    }
}

/// Names such as `count#12`, and every other character by itself.
fn words_of(text: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let end = rest.find(|c| !is_of_a_word(c)).unwrap_or(rest.len());
        let word;
        (word, rest) = rest.split_at(end.max(first.len_utf8()));
        words.push(word);
    }
    words
}

fn is_of_a_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '#' | '.')
}

/// For tests, the marked stretches are in «».
#[cfg(test)]
impl std::fmt::Display for Marked {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.runs().try_for_each(|run| {
            let text = Self(run.to_vec()).text();
            match run[0].1 {
                true => write!(f, "«{text}»"),
                false => f.write_str(&text),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_words_are_marked() {
        let [before, after] = Marked::differences(["Filter (é#1 > (10 + 2))", "Filter (é#1 > 12)"]);
        assert_eq!(before.to_string(), "Filter (é#1 > «(10 + 2)»)");
        assert_eq!(after.to_string(), "Filter (é#1 > «12»)");
        assert_eq!(after.marks(), vec![14..16]);
        assert_eq!(Marked::differences(["a b", "c d"])[0].to_string(), "«a b»");
    }

    #[test]
    fn marks_survive_wrapping_and_abridging() {
        let [before, _] = Marked::differences(["aa bb cc dd", "aa dd"]);
        let lines = before.wrapped(5, 9);
        let lines: Vec<_> = lines.iter().map(Marked::to_string).collect();
        assert_eq!(lines, ["aa «bb»", "«cc »dd"]);
        let [long, _] = Marked::differences(["0123456789abcdef x", "0123456789abcdef y"]);
        assert_eq!(long.abridged(3).to_string(), "012…ef «x»");
    }
}
