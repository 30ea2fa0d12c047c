//! Hashes of values of any type.

use std::sync::Arc;

use arrow_array::{ArrayRef, ArrowPrimitiveType, PrimitiveArray};

use crate::binding::Typed;
use crate::builtin::prelude::*;
use crate::hash::{murmur3, xxhash64};
use crate::{holds, holds_map};

pub static FUNCTIONS: &[Function] = &[
    Function::scalar(
        "hash",
        "*cols",
        "The Murmur3 hash of the values, by which a shuffle places a row.",
        |call| bind::<Int>(call, murmur3),
    )
    .printed(print),
    Function::scalar(
        "xxhash64",
        "*cols",
        "The 64-bit xxHash of the values.",
        |call| bind::<Long>(call, xxhash64),
    )
    .printed(print),
];

type HashRows<H> = fn(&[ArrayRef], &[DataType], usize) -> Result<Vec<H>>;

fn bind<T: ArrowPrimitiveType + Typed>(call: &Call, hash: HashRows<T::Native>) -> Result<Binding> {
    call.count(1..=MANY)?;
    let types = call.types();
    if types.iter().any(holds_map) {
        return Err(call
            .mismatch(
                "HASH_MAP_TYPE",
                "equal maps can hold their entries in different orders",
            )
            .with("functionName", call.quoted_name()));
    }
    if types
        .iter()
        .any(|found| holds(found, |part| *part == DataType::Variant))
    {
        return Err(call
            .mismatch(
                "HASH_VARIANT_TYPE",
                "equal variants can be stored in different ways",
            )
            .with("functionName", call.quoted_name()));
    }
    let binding = Binding::new(call.types(), T::data_type(), move |arguments, rows| {
        let columns = arguments.iter().map(|found| found.clone().into_array(rows));
        let hashes = hash(&columns.collect::<Result<Vec<_>>>()?, &types, rows)?;
        Ok(Vector::Column(Arc::new(PrimitiveArray::<T>::new(
            hashes.into(),
            None,
        ))))
    });
    Ok(binding.nulls(Nullability::Never))
}

fn print(name: &str, arguments: &[String], style: Style) -> String {
    format!("{name}({}{})", arguments.join(", "), style.pick(", 42", ""))
}
