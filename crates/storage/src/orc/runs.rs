//! Decodes ORC's run-length encodings: of bytes, of booleans, and both versions for integers.
//!
//! Sums wrap, as they do in the writers.

use std::io;
use std::iter::{repeat_n, successors};

use super::input::Input;
use crate::interchange::varint::unzigzag;

type ReadRun<T> = fn(&mut Input, &mut Vec<T>) -> io::Result<()>;

pub struct Runs<T> {
    input: Input,
    read_run: ReadRun<T>,
    /// The part of the latest run that has not been taken.
    decoded: Vec<T>,
}

#[derive(Clone, Copy)]
pub enum Version {
    First,
    Second,
}

impl<T> Runs<T> {
    fn new(input: Input, read_run: ReadRun<T>) -> Self {
        Self {
            input,
            read_run,
            decoded: Vec::new(),
        }
    }

    pub fn take(&mut self, count: usize) -> io::Result<Vec<T>> {
        while self.decoded.len() < count {
            (self.read_run)(&mut self.input, &mut self.decoded)?;
        }
        let rest = self.decoded.split_off(count);
        Ok(std::mem::replace(&mut self.decoded, rest))
    }
}

pub fn bytes(input: Input) -> Runs<u8> {
    Runs::new(input, |input, decoded| {
        decoded.extend(byte_run(input)?);
        Ok(())
    })
}

pub fn booleans(input: Input) -> Runs<bool> {
    Runs::new(input, |input, decoded| {
        let bits = |byte: u8| (0..8).map(move |at| byte << at >= 0x80);
        decoded.extend(byte_run(input)?.into_iter().flat_map(bits));
        Ok(())
    })
}

pub fn integers<const SIGNED: bool>(input: Input, version: Version) -> Runs<i64> {
    match version {
        Version::First => Runs::new(input, first_version::<SIGNED>),
        Version::Second => Runs::new(input, second_version::<SIGNED>),
    }
}

fn number<const SIGNED: bool>(stored: impl Into<u128>) -> i64 {
    match SIGNED {
        true => unzigzag(stored.into()) as i64,
        false => stored.into() as i64,
    }
}

fn byte_run(input: &mut Input) -> io::Result<Vec<u8>> {
    match usize::from(input.byte()?) {
        repeats @ ..128 => Ok(vec![input.byte()?; repeats + 3]),
        negated => input.bytes(256 - negated),
    }
}

fn first_version<const SIGNED: bool>(input: &mut Input, decoded: &mut Vec<i64>) -> io::Result<()> {
    match usize::from(input.byte()?) {
        repeats @ ..128 => {
            let step = i64::from(input.byte()? as i8);
            decoded.extend(steps(number::<SIGNED>(input.varint()?), step).take(repeats + 3));
        }
        negated => {
            for _ in negated..256 {
                decoded.push(number::<SIGNED>(input.varint()?));
            }
        }
    }
    Ok(())
}

fn second_version<const SIGNED: bool>(input: &mut Input, decoded: &mut Vec<i64>) -> io::Result<()> {
    const SHORT_REPEAT: u8 = 0;
    const DIRECT: u8 = 1;
    const PATCHED: u8 = 2;
    let header = input.byte()?;
    if header >> 6 == SHORT_REPEAT {
        let value = number::<SIGNED>(input.big_endian((header >> 3) + 1)?);
        decoded.extend(repeat_n(value, usize::from(header & 7) + 3));
        return Ok(());
    }
    let width = width_of(header >> 1);
    let count = usize::from(u16::from_be_bytes([header & 1, input.byte()?])) + 1;
    match header >> 6 {
        DIRECT => {
            decoded.extend((input.bit_packed(count, width)?.into_iter()).map(number::<SIGNED>))
        }
        PATCHED => decoded.extend(patched(input, count, width)?),
        _ => {
            let (first, step) = (input.varint()?, number::<true>(input.varint()?));
            let start = steps(number::<SIGNED>(first), step);
            // Here the narrowest width means that every step is the first.
            if width == 1 || count <= 2 {
                decoded.extend(start.take(count));
                return Ok(());
            }
            decoded.extend(start.take(2));
            let mut latest = decoded.last().copied().unwrap_or_default();
            for distance in input.bit_packed(count - 2, width)? {
                latest = match step < 0 {
                    true => latest.wrapping_sub_unsigned(distance),
                    false => latest.wrapping_add_unsigned(distance),
                };
                decoded.push(latest);
            }
        }
    }
    Ok(())
}

/// Distances from a base. The high bits of the few that are too wide follow as patches.
fn patched(input: &mut Input, count: usize, width: u32) -> io::Result<Vec<i64>> {
    let damaged = || io::Error::other("a patch does not fit its run");
    let (third, fourth) = (input.byte()?, input.byte()?);
    let (base_bytes, patch_width) = ((third >> 5) + 1, width_of(third));
    let (gap_width, patches) = (u32::from(fourth >> 5) + 1, usize::from(fourth & 31));
    let (stored, sign) = (input.big_endian(base_bytes)?, 1 << (base_bytes * 8 - 1));
    let magnitude = (stored & !sign) as i64;
    let base = if stored & sign == 0 {
        magnitude
    } else {
        -magnitude
    };

    let mut distances = input.bit_packed(count, width)?;
    let entry_width = (0..32)
        .map(width_of)
        .find(|wide| *wide >= patch_width + gap_width);
    let mut place = 0;
    for entry in input.bit_packed(patches, entry_width.ok_or_else(damaged)?)? {
        place += usize::from((entry >> patch_width) as u16);
        let high_bits = entry & ((1 << patch_width) - 1);
        *distances.get_mut(place).ok_or_else(damaged)? |= high_bits.unbounded_shl(width);
    }
    let values = distances
        .into_iter()
        .map(|far| base.wrapping_add_unsigned(far));
    Ok(values.collect())
}

fn steps(first: i64, step: i64) -> impl Iterator<Item = i64> {
    successors(Some(first), move |value| Some(value.wrapping_add(step)))
}

/// The number of bits that the low five bits of `code` stand for.
fn width_of(code: u8) -> u32 {
    match u32::from(code & 31) {
        code @ ..24 => code + 1,
        code @ 24..28 => 26 + (code - 24) * 2,
        code => 40 + (code - 28) * 8,
    }
}
