//! Numbers to and from text.

use std::fmt;
use std::str::FromStr;

use arrow_buffer::i256;

use super::{split_sign, trim};
use crate::Decimal;

/// Java's `Long.parseLong`: a sign and digits, with no spaces around them.
#[inline]
pub fn parse_long(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    let mut magnitude: u64 = 0;
    for byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        magnitude = magnitude.checked_mul(10)?.checked_add(digit.into())?;
    }
    match (digits, negative) {
        ([], _) => None,
        (_, true) => 0_i64.checked_sub_unsigned(magnitude),
        (_, false) => magnitude.try_into().ok(),
    }
}

/// Java's `Double.parseDouble`, which allows spaces around, `NaN`, `Infinity`, and `1d` or `1f`.
pub fn parse_double(text: &[u8]) -> Option<f64> {
    parse_floating(text)
}

/// Java's `Float.parseFloat`.
pub fn parse_float(text: &[u8]) -> Option<f32> {
    parse_floating(text)
}

/// Java's `new BigDecimal(text)`: `-1.50` or `1e3`, with no spaces around it.
pub fn parse_decimal(text: &[u8]) -> Option<Decimal> {
    /// Digits past these cannot change how a number rounds to a column's 38.
    const KEPT_DIGITS: usize = 70;
    /// Keeps the text of an error short. No column can tell a larger exponent from this one.
    const MAX_SCALE: i64 = 10_000;

    let (negative, text) = split_sign(text);
    let (mantissa, exponent) = match text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (&text[..at], parse_long(&text[at + 1..])?),
        None => (text, 0),
    };
    let (whole, fraction) = match mantissa.iter().position(|byte| *byte == b'.') {
        Some(at) => (&mantissa[..at], &mantissa[at + 1..]),
        None => (mantissa, &[][..]),
    };
    let digits = whole.iter().chain(fraction);
    if whole.len() + fraction.len() == 0 || !digits.clone().all(u8::is_ascii_digit) {
        return None;
    }
    let mut digits = digits
        .map(|byte| i128::from(byte - b'0'))
        .skip_while(|digit| *digit == 0);
    let head = digits
        .by_ref()
        .take(38)
        .fold(0, |sum, next| sum * 10 + next);
    let tail = digits.by_ref().take(KEPT_DIGITS - 38);
    let magnitude = tail.fold(i256::from_i128(head), |sum, next| {
        sum * i256::from_i128(10) + i256::from_i128(next)
    });
    let scale = (fraction.len() as i64 - digits.count() as i64).saturating_sub(exponent);
    Some(Decimal {
        unscaled: if negative { -magnitude } else { magnitude },
        scale: scale.clamp(-MAX_SCALE, MAX_SCALE) as i32,
    })
}

/// Displays as Java's `Double.toString`: `100.0`, `1.0E7`.
///
/// The digits are the fewest that read back as the same number, as in Java 19 and later.
pub struct DoubleText(pub f64);

/// Displays as Java's `Float.toString`.
pub struct FloatText(pub f32);

impl fmt::Display for DoubleText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_floating(f, self.0)
    }
}

impl fmt::Display for FloatText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_floating(f, self.0)
    }
}

fn parse_floating<T: FromStr>(text: &[u8]) -> Option<T> {
    let text = trim(text);
    // Rust would also read `inf` and `nan`, in any case.
    let number = match text {
        [.., b'0'..=b'9' | b'.'] => text,
        [.., b'0'..=b'9' | b'.', b'd' | b'D' | b'f' | b'F'] => &text[..text.len() - 1],
        _ if matches!(split_sign(text).1, b"NaN" | b"Infinity") => text,
        _ => return None,
    };
    str::from_utf8(number).ok()?.parse().ok()
}

fn write_floating<T>(f: &mut fmt::Formatter<'_>, value: T) -> fmt::Result
where
    T: Copy + Into<f64> + fmt::Display + fmt::UpperExp,
{
    let wide: f64 = value.into();
    if wide.is_nan() {
        f.write_str("NaN")
    } else if wide.is_infinite() {
        f.write_str(if wide < 0.0 { "-Infinity" } else { "Infinity" })
    } else if wide == 0.0 || (1e-3..1e7).contains(&wide.abs()) {
        let point = if wide.fract() == 0.0 { ".0" } else { "" };
        write!(f, "{value}{point}")
    } else {
        let shortest = format!("{value:E}");
        if shortest.contains('.') {
            f.write_str(&shortest)
        } else {
            write!(f, "{value:.1E}")
        }
    }
}
