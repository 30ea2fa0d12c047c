//! Whole numbers as ORC, Avro and Parquet all store them: seven bits to a byte, the lowest first.

use std::io;

pub fn read(mut next_byte: impl FnMut() -> io::Result<u8>) -> io::Result<u128> {
    let mut number = 0;
    for shift in (0..u128::BITS).step_by(7) {
        let byte = next_byte()?;
        number |= u128::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(io::Error::other("a number is too long"))
}

pub fn read_from(input: &mut impl io::Read) -> io::Result<u128> {
    let mut byte = [0];
    read(|| input.read_exact(&mut byte).map(|()| byte[0]))
}

#[cfg(feature = "orc-avro")]
pub fn push(mut number: u128, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// The place of a number in the order 0, -1, 1, -2, in which small ones of either sign are short.
#[cfg(feature = "orc-avro")]
pub fn zigzag(number: i128) -> u128 {
    (number << 1 ^ number >> 127) as u128
}

pub fn unzigzag(stored: u128) -> i128 {
    (stored >> 1) as i128 ^ -((stored & 1) as i128)
}
