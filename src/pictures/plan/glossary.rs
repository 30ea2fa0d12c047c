//! Sentences that are kept as text files, beside the code that shows them.
//!
//! Blank lines part the entries. An entry's first line lists its names, between commas, and the
//! rest is its text. `Exchange: rangepartitioning` is a name that also needs the word after the
//! colon to be in the detail. The first entry that fits is taken.

pub fn look_up(glossary: &str, name: &str, detail: &str) -> Option<String> {
    let fits = |heading: &str| {
        let (own, word) = heading.split_once(": ").unwrap_or((heading, ""));
        own == name && detail.contains(word)
    };
    let mut entries = glossary
        .split("\n\n")
        .filter_map(|entry| entry.split_once('\n'));
    let (_, text) = entries.find(|(names, _)| names.split(", ").any(fits))?;
    Some(text.trim().replace('\n', " "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_entry_that_fits_is_taken() {
        let glossary = "A: partial\nHalf\nof it.\n\nA, B\nAll.\n";
        let found = [("A", "partial_sum"), ("A", "sum"), ("B", ""), ("C", "")]
            .map(|(name, detail)| look_up(glossary, name, detail).unwrap_or_default());
        assert_eq!(found, ["Half of it.", "All.", "All.", ""]);
    }
}
