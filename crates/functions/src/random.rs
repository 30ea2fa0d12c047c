//! Spark's random number generator, so that a seed gives Spark's rows.

use crate::hash::hash_seed;

#[derive(Debug, Clone)]
pub struct XorShiftRandom {
    state: u64,
    /// Normal values come in pairs.
    spare_gaussian: Option<f64>,
}

impl XorShiftRandom {
    pub fn new(seed: i64) -> Self {
        Self {
            state: hash_seed(seed),
            spare_gaussian: None,
        }
    }

    /// Uniform in `[0, 1)`.
    pub fn next_double(&mut self) -> f64 {
        ((self.next_bits(26) << 27) + self.next_bits(27)) as f64 / (1_u64 << 53) as f64
    }

    /// Uniform in `0..bound`, drawn as `java.util.Random` does. A bound below 1 gives 0.
    pub fn next_int(&mut self, bound: i32) -> i32 {
        let bound = bound.max(1) as u64;
        if bound.is_power_of_two() {
            return ((bound * self.next_bits(31)) >> 31) as i32;
        }
        loop {
            // A draw from the last, incomplete run of `bound` values would favour the small ones.
            let draw = self.next_bits(31);
            if draw - draw % bound + bound <= 1 << 31 {
                return (draw % bound) as i32;
            }
        }
    }

    /// Standard normal, by the polar method of `java.util.Random`.
    pub fn next_gaussian(&mut self) -> f64 {
        if let Some(spare) = self.spare_gaussian.take() {
            return spare;
        }
        loop {
            let (x, y) = (
                2.0 * self.next_double() - 1.0,
                2.0 * self.next_double() - 1.0,
            );
            let square = x * x + y * y;
            if square < 1.0 && square != 0.0 {
                let scale = (-2.0 * libm::log(square) / square).sqrt();
                self.spare_gaussian = Some(y * scale);
                return x * scale;
            }
        }
    }

    fn next_bits(&mut self, bits: u32) -> u64 {
        self.state ^= self.state << 21;
        self.state ^= self.state >> 35;
        self.state ^= self.state << 4;
        self.state & ((1 << bits) - 1)
    }
}
