//! The key that the learner follows.

use kindling_protocol::trace::Key;

/// It goes by its label, so that it is found on both sides of a join, and after a replay.
#[derive(Clone)]
pub struct Followed {
    label: String,
    /// How many commoner keys print the same, as NULL and the text "NULL" do.
    namesakes: usize,
}

impl Followed {
    pub fn at(keys: &[Key], index: usize) -> Option<Self> {
        let label = keys.get(index)?.label.clone();
        let namesakes = keys[..index].iter().filter(|it| it.label == label).count();
        Some(Self { label, namesakes })
    }

    pub fn index_in(&self, keys: &[Key]) -> Option<usize> {
        let mut alike = (0..keys.len()).filter(|&index| keys[index].label == self.label);
        alike.nth(self.namesakes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::keys;

    #[test]
    fn a_key_is_found_among_others_and_told_from_its_namesake() {
        let followed = Followed::at(&keys("aba"), 2).unwrap();
        let found = ["aba", "caab", "ab"].map(|labels| followed.index_in(&keys(labels)));
        assert_eq!(found, [Some(2), Some(2), None]);
    }
}
