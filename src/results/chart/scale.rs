//! Lays numbers along a stretch of pixels, and chooses round ones to mark it with.

use crate::quantity::number;

pub struct Scale {
    low: f64,
    high: f64,
    step: f64,
}

impl Scale {
    /// Covers `values`, from one round number to another, in about `steps` steps.
    pub fn rounded(values: impl Iterator<Item = f64>, steps: usize) -> Self {
        let Self { low, high, .. } = Self::exact(values);
        let least = (high - low) / steps.max(1) as f64;
        let power = 10_f64.powf(least.log10().floor());
        let mut round = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter();
        let step = round.find(|&step| step >= least).unwrap_or(10.0 * power);
        Self {
            low: (low / step).floor() * step,
            high: (high / step).ceil() * step,
            step,
        }
    }

    /// From the least of `values` to the greatest, with some room if they are all the same.
    pub fn exact(values: impl Iterator<Item = f64>) -> Self {
        let widen = |(low, high): (f64, f64), (value, _)| (low.min(value), high.max(value));
        let (low, high) = values
            .map(|value| (value, value))
            .reduce(widen)
            .unwrap_or_default();
        let is_point = high - low <= (high.abs() * 1e-13).max(1e-290);
        let room = if is_point {
            (high.abs() / 10.0).max(1.0)
        } else {
            0.0
        };
        Self {
            low: low - room,
            high: high + room,
            step: high - low + 2.0 * room,
        }
    }

    /// Where `value` falls between the pixels of the scale's two ends.
    pub fn place(&self, value: f64, (start, end): (i32, i32)) -> i32 {
        let share = (value - self.low) / (self.high - self.low);
        start + (share * f64::from(end - start)).round() as i32
    }

    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps = ((self.high - self.low) / self.step).round() as u8;
        let tick = |index| self.low + f64::from(index) * self.step;
        (0..=steps)
            .map(tick)
            .map(|value| (value, self.label(value)))
    }

    fn label(&self, value: f64) -> String {
        let decimals = (-self.step.log10().floor()).max(0.0) as usize;
        let largest = self.low.abs().max(self.high.abs());
        if value.abs() < self.step / 2.0 {
            "0".to_string()
        } else if largest >= 1e15 || decimals > 6 {
            let digits = (largest / self.step).log10().max(0.0) as usize;
            format!("{value:.digits$E}")
        } else if decimals > 0 || largest < 10_000.0 {
            // A year has no separator.
            format!("{value:.decimals$}")
        } else {
            let sign = if value < 0.0 { "-" } else { "" };
            format!("{sign}{}", number(value.abs().round() as u64))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> String {
        let scale = Scale::rounded(values.iter().copied(), 4);
        Vec::from_iter(scale.ticks().map(|(_, label)| label)).join(" ")
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(labels(&[-3.0, 14.0]), "-5 0 5 10 15");
        assert_eq!(labels(&[0.11, 0.38]), "0.1 0.2 0.3 0.4");
        assert_eq!(labels(&[0.0, 70_000.0]), "0 20,000 40,000 60,000 80,000");
        assert_eq!(labels(&[7.0]), "6.0 6.5 7.0 7.5 8.0");
        assert_eq!(labels(&[0.0, 3e299]), "0 1E299 2E299 3E299");
    }
}
