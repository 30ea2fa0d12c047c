//! A logical plan with the planner's guess at each operator's size, as `explain("cost")` prints it.

use std::fmt;

use super::planner::Planner;
use super::settled::Settled;
use super::statistics::row_count;
use crate::{Plan, Settings};

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub bytes: u128,
    pub rows: Option<u64>,
}

pub fn estimate(optimized: &Plan, settings: &Settings) -> Estimate {
    Planner::new(settings, Settled::default()).estimate(optimized)
}

pub fn with_costs(optimized: &Plan, settings: &Settings) -> String {
    let planner = Planner::new(settings, Settled::default());
    optimized.drawn(&|node| format!(", {}", planner.estimate(node)))
}

impl Planner<'_> {
    fn estimate(&self, plan: &Plan) -> Estimate {
        Estimate {
            bytes: self.estimated_size(plan),
            rows: row_count(plan),
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Statistics(sizeInBytes={}", size_text(self.bytes))?;
        if let Some(rows) = self.rows {
            write!(f, ", rowCount={}", three_digits(rows.into()))?;
        }
        f.write_str(")")
    }
}

/// A unit is used from two of it upwards: `2047.0 B`, and then `2.0 KiB`.
fn size_text(bytes: u128) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let mut units = (0..).step_by(10).zip(UNITS);
    match units.find(|(shift, _)| bytes >> shift < 2048) {
        Some((shift, unit)) => {
            let tenths = (bytes * 20 + (1 << shift)) >> (shift + 1);
            format!("{}.{} {unit}", tenths / 10, tenths % 10)
        }
        None => format!("{} B", three_digits(bytes)),
    }
}

/// `999`, and then `1.00E+3`.
fn three_digits(number: u128) -> String {
    if number < 1000 {
        return number.to_string();
    }
    let power = number.ilog10();
    match (number / 10_u128.pow(power - 3) + 5) / 10 {
        1000 => format!("1.00E+{}", power + 1),
        digits => format!("{}.{:02}E+{power}", digits / 100, digits % 100),
    }
}
