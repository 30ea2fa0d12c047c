use kindling_functions::hash::murmur3;
use kindling_functions::{Scalar, XorShiftRandom};
use kindling_protocol::DataType;

use crate::{decimal, value};

fn hash(values: &[Scalar]) -> i32 {
    let (arrays, types): (Vec<_>, Vec<_>) = values
        .iter()
        .cloned()
        .map(|value| (value.array, value.data_type))
        .unzip();
    murmur3(&arrays, &types, 1).unwrap()[0]
}

#[test]
fn each_type_hashes_as_in_spark() {
    for (text, data_type, expected) in [
        ("1", DataType::Int, -559580957),
        ("1", DataType::Byte, -559580957),
        ("true", DataType::Boolean, -559580957),
        ("1", DataType::Long, -1712319331),
        ("1.5", DataType::Double, 1290763749),
        ("1.5", DataType::Float, -221251528),
        ("-0.0", DataType::Double, -1670924195),
        ("NaN", DataType::Double, -1281358385),
        ("", DataType::String, 142593372),
        ("Spark", DataType::String, 228093765),
        ("héé", DataType::String, 1851501343),
        ("1.25", decimal(3, 2), 1910520950),
        ("-128", decimal(20, 0), 775851899),
        ("128", decimal(20, 0), -544401882),
        ("0", decimal(20, 0), -783713497),
        ("2020-01-02", DataType::Date, -1509429657),
        ("2020-01-02 03:04:05", DataType::Timestamp, -1738069110),
    ] {
        assert_eq!(
            hash(&[value(text, data_type.clone())]),
            expected,
            "{text} as {data_type}"
        );
    }
}

#[test]
fn columns_chain_and_nulls_are_skipped() {
    assert_eq!(
        hash(&[1.into(), Scalar::null(DataType::Int), 2.into()]),
        -222940379
    );
}

#[test]
fn a_seed_gives_sparks_draws() {
    let mut random = XorShiftRandom::new(42);
    assert_eq!(
        [random.next_double(), random.next_double()],
        [0.619189370225301, 0.5096018842446481]
    );
    let draws = [200, 8, 1_500_000_000, 1_500_000_000, 3].map(|bound| random.next_int(bound));
    assert_eq!(draws, [126, 2, 284597963, 1162843379, 1]);
}
