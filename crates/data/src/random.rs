//! A small random number generator: SplitMix64.
//!
//! Lessons quote figures from the generated data, so the sequence must never change. General
//! libraries do not promise that from one release to the next.

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A number from zero up to, but not including, `end`.
    pub fn below(&mut self, end: u32) -> u32 {
        (((self.next() >> 32) * u64::from(end)) >> 32) as u32
    }

    /// One of `choices`, each as likely as its share of the total `weight`.
    pub fn pick<'a, T, const N: usize>(
        &mut self,
        choices: &'a [T; N],
        weight: impl Fn(&T) -> u32,
    ) -> &'a T {
        let ticket = self.below(choices.iter().map(&weight).sum());
        let mut reached = 0;
        let winner = choices.iter().find(|choice| {
            reached += weight(choice);
            ticket < reached
        });
        winner.unwrap_or(&choices[0])
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }
}
