//! Tests of single values and arrays. Expected values come from Spark 4.3.
//!
//! The built-in functions are tested through SQL, in `tests/golden`.
#![cfg(test)]

mod cast;
mod date_pattern;
mod hash;
mod registry;
mod text;

use kindling_functions::{Scalar, Semantics};
use kindling_protocol::DataType;
use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config {
        rng_seed: RngSeed::Fixed(42),
        failure_persistence: None,
        ..Config::default()
    }
}

/// `CAST('text' AS to)`.
fn value(text: &str, to: DataType) -> Scalar {
    let text = Scalar::from(text).array;
    let array =
        kindling_functions::cast::cast(&text, &DataType::String, &to, false, Semantics::default());
    Scalar::new(to, array.unwrap())
}

fn decimal(precision: u8, scale: u8) -> DataType {
    DataType::Decimal { precision, scale }
}
