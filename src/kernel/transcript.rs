//! What a run has printed and displayed, in order. Only the end is kept, so that an endless loop
//! cannot swamp the page.

use std::collections::VecDeque;
use std::sync::Arc;

use kindling_protocol::kernel::{Display, Stream};

const MAX_BYTES: usize = 500_000;
const MAX_DISPLAYS: usize = 20;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Transcript {
    /// Each has a number that it keeps when earlier ones are cut.
    pub entries: VecDeque<(u64, Entry)>,
    /// How many bytes of text were cut from the beginning.
    pub dropped: u64,
    pub dropped_displays: u64,
    kept: usize,
    next_number: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Entry {
    /// Stretches of text, each from another stream than the one before.
    Printed(VecDeque<(Stream, String)>),
    Display(Arc<Display>),
}

impl Transcript {
    pub fn print(&mut self, stream: Stream, text: &str) {
        match self.entries.back_mut() {
            Some((_, Entry::Printed(passages))) => match passages.back_mut() {
                Some((last, passage)) if *last == stream => passage.push_str(text),
                _ => passages.push_back((stream, text.to_string())),
            },
            _ => self.push(Entry::Printed([(stream, text.to_string())].into())),
        }
        self.kept += text.len();
        if self.kept > MAX_BYTES {
            // Cutting well below the limit spares us a cut for every line that follows.
            while self.kept > MAX_BYTES / 2 {
                self.cut_oldest(self.kept - MAX_BYTES / 2);
            }
        }
    }

    pub fn display(&mut self, display: Display) {
        self.push(Entry::Display(Arc::new(display)));
        while self.displays().count() > MAX_DISPLAYS {
            self.cut_oldest(usize::MAX);
        }
    }

    pub fn displays(&self) -> impl Iterator<Item = &Display> {
        self.entries.iter().filter_map(|(_, entry)| match entry {
            Entry::Display(display) => Some(&**display),
            Entry::Printed(_) => None,
        })
    }

    fn push(&mut self, entry: Entry) {
        self.entries.push_back((self.next_number, entry));
        self.next_number += 1;
    }

    /// Cuts the oldest display, or about `bytes` of the oldest passage.
    fn cut_oldest(&mut self, bytes: usize) {
        if let Some((_, Entry::Printed(passages))) = self.entries.front_mut() {
            if let Some((_, oldest)) = passages.front_mut() {
                let cut = oldest.ceil_char_boundary(bytes);
                oldest.drain(..cut);
                self.kept -= cut;
                self.dropped += cut as u64;
                if oldest.is_empty() {
                    passages.pop_front();
                }
            }
            if !passages.is_empty() {
                return;
            }
        } else {
            self.dropped_displays += 1;
        }
        self.entries.pop_front();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Stream::{Stderr, Stdout};

    fn printed(passages: &[(Stream, &str)]) -> Entry {
        Entry::Printed(passages.iter().map(|&(s, text)| (s, text.into())).collect())
    }

    #[test]
    fn text_joins_up_until_another_stream_or_a_display() {
        let note = Display::Markdown("note".into());
        let mut transcript = Transcript::default();
        transcript.print(Stdout, "a");
        transcript.print(Stdout, "b");
        transcript.print(Stderr, "c");
        transcript.display(note.clone());
        transcript.print(Stderr, "d");
        assert_eq!(
            transcript.entries,
            [
                (0, printed(&[(Stdout, "ab"), (Stderr, "c")])),
                (1, Entry::Display(note.into())),
                (2, printed(&[(Stderr, "d")])),
            ]
        );
    }

    #[test]
    fn a_flood_of_text_keeps_its_end() {
        let mut transcript = Transcript::default();
        transcript.print(Stderr, "start");
        transcript.print(Stdout, &("€".repeat(MAX_BYTES) + "end"));
        let kept = "€".repeat((MAX_BYTES / 2 - 3) / 3) + "end";
        assert_eq!(transcript.entries, [(0, printed(&[(Stdout, &kept)]))]);
        assert_eq!(transcript.dropped as usize + kept.len(), 3 * MAX_BYTES + 8);
    }

    #[test]
    fn a_flood_of_displays_keeps_its_end() {
        let mut transcript = Transcript::default();
        for number in 0..100 {
            transcript.print(Stdout, "x");
            transcript.display(Display::Markdown(number.to_string()));
        }
        let first = transcript.displays().next();
        assert_eq!(first, Some(&Display::Markdown("80".into())));
        assert_eq!((transcript.dropped, transcript.dropped_displays), (80, 80));
    }
}
