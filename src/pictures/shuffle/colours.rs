//! The colour of each key, which it keeps from one picture to the next.

use std::collections::HashMap;

use kindling_protocol::trace::Key;

use crate::pictures::sketch::HUES;

/// Remembers the colours that it has given.
#[derive(Default)]
pub struct Palette(HashMap<String, usize>);

impl Palette {
    /// The hues of the first keys, as many as there are hues. No two are the same, so a key gives
    /// up its usual one if a commoner key has that too.
    pub fn hues(&mut self, keys: &[Key]) -> Vec<usize> {
        let mut free: Vec<_> = (0..HUES).collect();
        let usual = |key: &Key| {
            let hue = self.0.get(&key.label)?;
            let place = free.iter().position(|free| free == hue)?;
            Some(free.remove(place))
        };
        let usual: Vec<_> = keys.iter().take(HUES).map(usual).collect();
        let mut free = free.into_iter();
        let hue = |(usual, key): (Option<usize>, &Key)| {
            let hue = usual.or_else(|| free.next()).unwrap_or(0);
            self.0.entry(key.label.clone()).or_insert(hue);
            hue
        };
        usual.into_iter().zip(keys).map(hue).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::shuffle::samples::keys;

    #[test]
    fn a_key_keeps_its_colour_unless_a_commoner_one_has_it() {
        let mut palette = Palette::default();
        let mut hues = |labels| palette.hues(&keys(labels));
        assert_eq!(hues("abc"), [0, 1, 2]);
        assert_eq!(hues("xca"), [1, 2, 0]);
        assert_eq!(hues("xb"), [1, 0]);
        assert_eq!(hues("b"), [1]);
        assert_eq!(hues("klmnopqrstuvw").len(), HUES);
    }
}
