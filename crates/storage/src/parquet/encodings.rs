//! Walks Parquet's two encodings of whole numbers, to see that they hold together.
//!
//! Each function gives `None` for damage.

use std::ops::RangeInclusive;

use crate::interchange::varint::{self, unzigzag};

/// Numbers of so many bits. A run is one of them repeated, or groups of eight with no gaps.
pub struct Runs<'a> {
    data: &'a [u8],
    bits: usize,
}

struct Run<'a> {
    count: usize,
    is_repeat: bool,
    data: &'a [u8],
}

impl<'a> Runs<'a> {
    pub fn new(data: &'a [u8], bits: usize) -> Self {
        Self { data, bits }
    }

    pub fn count(&self) -> Option<usize> {
        let mut count = 0_usize;
        self.walk(|run| count = count.saturating_add(run.count))?;
        Some(count)
    }

    /// How many of the first `limit` numbers pass the test.
    pub fn count_where(&self, mut limit: usize, test: impl Fn(u64) -> bool) -> Option<usize> {
        let mut found = 0;
        self.walk(|run| {
            let count = run.count.min(limit);
            let passes = |at: &usize| test(unpack(run.data, *at, self.bits));
            limit -= count;
            found += match run.is_repeat {
                // The decoder reads whole bytes here, whatever the width.
                true => usize::from(test(unpack(run.data, 0, run.data.len() * 8))) * count,
                false => (0..count).filter(passes).count(),
            };
        })?;
        Some(found)
    }

    fn walk(&self, mut visit: impl FnMut(Run)) -> Option<()> {
        let (mut data, bits) = (self.data, Some(self.bits).filter(|bits| *bits <= 32)?);
        while !data.is_empty() {
            let header = usize::try_from(u32::try_from(number(&mut data)?).ok()?).ok()?;
            let is_repeat = header & 1 == 0;
            let (count, length) = match header >> 1 {
                // Some writers pad a page with zeros.
                0 if data.iter().all(|byte| *byte == 0) => break,
                count if is_repeat => (count, bits.div_ceil(8)),
                groups => {
                    // Others cut the last group short.
                    let count = usize::try_from(u32::try_from(groups as u64 * 8).ok()?).ok()?;
                    let length = groups.saturating_mul(bits).min(data.len());
                    let held = length.saturating_mul(8).checked_div(bits);
                    (held.unwrap_or(count), length)
                }
            };
            let data = data.split_off(..length)?;
            visit(Run {
                count,
                is_repeat,
                data,
            });
        }
        Some(())
    }
}

/// A first number, and then the steps from each to the next.
pub struct Deltas<'a> {
    first: Option<i64>,
    groups: Vec<Steps<'a>>,
}

struct Steps<'a> {
    count: usize,
    /// What is stored is by how much each step is greater.
    least: i64,
    bits: usize,
    data: &'a [u8],
}

impl<'a> Deltas<'a> {
    /// Takes them off the front of `data`. Their number must be among `counts`.
    pub fn read(data: &mut &'a [u8], counts: RangeInclusive<usize>) -> Option<Self> {
        let mut size = || usize::try_from(u32::try_from(number(data)?).ok()?).ok();
        let (per_block, groups_per_block, count) = (size()?, size()?, size()?);
        let per_group = per_block.checked_div(groups_per_block)?;
        if per_group == 0 || !counts.contains(&count) {
            return None;
        }
        let first = Some(signed(data)?).filter(|_| count > 0);
        let (mut groups, mut left) = (Vec::new(), count.saturating_sub(1));
        while left > 0 {
            let least = signed(data)?;
            let widths = data.split_off(..groups_per_block)?.iter();
            for bits in widths
                .take(left.div_ceil(per_group))
                .map(|bits| usize::from(*bits))
            {
                let count = per_group.min(left);
                let length = (per_group.checked_mul(bits)? / 8).min(data.len());
                if bits > 64 || length < (count * bits).div_ceil(8) {
                    return None;
                }
                left -= count;
                groups.push(Steps {
                    count,
                    least,
                    bits,
                    data: data.split_off(..length)?,
                });
            }
        }
        Some(Self { first, groups })
    }

    /// The sum of the numbers, which are lengths of 32 bits.
    pub fn total_length(&self) -> Option<usize> {
        let mut length = self.first.unwrap_or_default() as i32;
        let mut total = usize::try_from(length).ok()?;
        for steps in &self.groups {
            for at in 0..steps.count {
                let step = (steps.least).wrapping_add_unsigned(unpack(steps.data, at, steps.bits));
                length = length.wrapping_add(step as i32);
                total = total.checked_add(length.try_into().ok()?)?;
            }
        }
        Some(total)
    }
}

/// The decoder allows a number ten bytes.
fn number(data: &mut &[u8]) -> Option<u128> {
    let before = data.len();
    let number = varint::read_from(data).ok()?;
    (before - data.len() <= 10).then_some(number)
}

fn signed(data: &mut &[u8]) -> Option<i64> {
    unzigzag(number(data)?).try_into().ok()
}

/// The number at this place, among those of up to 64 bits each. The lowest bits come first.
fn unpack(data: &[u8], place: usize, bits: usize) -> u64 {
    let start = place as u64 * bits as u64;
    let bytes = data
        .iter()
        .skip((start / 8) as usize)
        .take(bits.div_ceil(8) + 1);
    let window = bytes.rfold(0, |window, byte| window << 8 | u128::from(*byte));
    (window >> (start % 8) & ((1 << bits) - 1)) as u64
}
