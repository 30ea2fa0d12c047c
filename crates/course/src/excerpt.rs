//! A piece of a file that remembers where it came from.

use std::ops::Range;

use crate::fault::Place;

#[derive(Clone)]
pub struct Excerpt<'a> {
    pub text: String,
    /// Its first line.
    pub place: Place<'a>,
}

impl<'a> Excerpt<'a> {
    pub fn place_of(&self, offset: usize) -> Place<'a> {
        let before = self.text.bytes().take(offset);
        self.place
            .below(before.filter(|&byte| byte == b'\n').count())
    }

    /// The text of `range`, from the start of its first line.
    pub fn part(&self, range: Range<usize>) -> Self {
        let before = self.text.get(..range.start).unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let text = self.text.get(start..range.end).unwrap_or_default();
        Self {
            text: text.trim_end().to_string(),
            place: self.place_of(start),
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = (Place<'a>, &str)> {
        let numbered = self.text.lines().enumerate();
        numbered.map(|(index, line)| (self.place.below(index), line))
    }
}
