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

    /// One of `choices`, by the weight beside it.
    pub fn weighted<T: Copy, const N: usize>(&mut self, choices: &[(T, u32); N]) -> T {
        self.pick(choices, |choice| choice.1).0
    }

    /// One of `choices`, all equally likely.
    pub fn any<T: Copy, const N: usize>(&mut self, choices: &[T; N]) -> T {
        choices[self.below(N as u32) as usize]
    }

    /// As `below`, but the smaller a number, the more often it comes.
    pub fn skewed(&mut self, end: u32) -> u32 {
        let fraction = self.fraction();
        (fraction * fraction * f64::from(end)) as u32
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.fraction() < probability
    }

    /// `value`, or with this probability, nothing.
    pub fn missing<T>(&mut self, probability: f64, value: T) -> Option<T> {
        (!self.chance(probability)).then_some(value)
    }

    /// A number from the bell curve, by the Box-Muller transform.
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        let radius = libm::sqrt(self.exponential(2.0));
        mean + deviation * radius * libm::cos(std::f64::consts::TAU * self.fraction())
    }

    /// A waiting time: most are short, and a few very long.
    pub fn exponential(&mut self, mean: f64) -> f64 {
        -mean * libm::log(1.0 - self.fraction())
    }

    /// So many lower-case letters.
    pub fn letters(&mut self, count: u32) -> String {
        (0..count)
            .map(|_| char::from(b'a' + self.below(26) as u8))
            .collect()
    }

    fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }
}
