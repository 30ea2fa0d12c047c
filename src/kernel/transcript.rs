//! What a run has printed. Only the end is kept, so that an endless loop cannot swamp the page.

use std::collections::VecDeque;

use kindling_protocol::kernel::Stream;

const MAX_BYTES: usize = 500_000;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Transcript {
    /// Stretches of text, each from another stream than the one before.
    pub passages: VecDeque<(Stream, String)>,
    /// How many bytes were cut from the beginning.
    pub dropped: u64,
    kept: usize,
}

impl Transcript {
    pub fn push(&mut self, stream: Stream, text: &str) {
        match self.passages.back_mut() {
            Some((last, passage)) if *last == stream => passage.push_str(text),
            _ => self.passages.push_back((stream, text.to_string())),
        }
        self.kept += text.len();
        if self.kept > MAX_BYTES {
            // Cutting well below the limit spares us a cut for every line that follows.
            self.cut_to(MAX_BYTES / 2);
        }
    }

    fn cut_to(&mut self, bytes: usize) {
        while self.kept > bytes
            && let Some((_, oldest)) = self.passages.front_mut()
        {
            let cut = oldest.ceil_char_boundary(self.kept - bytes);
            oldest.drain(..cut);
            self.kept -= cut;
            self.dropped += cut as u64;
            if oldest.is_empty() {
                self.passages.pop_front();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Stream::{Stderr, Stdout};

    #[test]
    fn text_from_one_stream_joins_up() {
        let mut transcript = Transcript::default();
        transcript.push(Stdout, "a");
        transcript.push(Stdout, "b");
        transcript.push(Stderr, "c");
        assert_eq!(
            transcript.passages,
            [(Stdout, "ab".into()), (Stderr, "c".into())]
        );
    }

    #[test]
    fn a_flood_keeps_its_end() {
        let mut transcript = Transcript::default();
        transcript.push(Stderr, "start");
        transcript.push(Stdout, &("€".repeat(MAX_BYTES) + "end"));
        let (_, kept) = &transcript.passages[0];
        assert!(kept.len() <= MAX_BYTES && kept.ends_with("€end"));
        assert_eq!(transcript.dropped as usize + kept.len(), 3 * MAX_BYTES + 8);
    }
}
