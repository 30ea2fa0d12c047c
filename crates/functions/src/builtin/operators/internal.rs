//! Functions that no one writes: the DataFrame methods and the optimizer put them in plans.

use std::sync::Arc;

use arrow_array::{Array, BooleanArray, Float32Array, Float64Array, Int64Array, UInt32Array};
use arrow_select::take::take;

use crate::builtin::prelude::*;
use crate::{Role, nested, normalize};

pub static FUNCTIONS: &[Function] = &[
    Function::scalar(
        "atleastnnonnulls",
        "-",
        "Whether so many of the values are neither NULL nor NaN.",
        at_least,
    ),
    Function::scalar(
        "normalizenanandzero",
        "-",
        "The value, with one form for NaN and one for zero, so that equal keys hash alike.",
        |call| {
            let [value] = call.exactly()?;
            let result = value.data_type.clone();
            Ok(Binding::new(call.types(), result, |values, _| {
                values[0].map(|array| Ok(normalize(array)))
            }))
        },
    )
    .printed(|name, value, _| format!("knownfloatingpointnormalized({name}({}))", value.concat())),
    Function::scalar(
        "unscaledvalue",
        "-",
        "The digits of a short decimal, without its point.",
        |call| {
            let [value] = call.exactly()?;
            if !matches!(
                value.data_type,
                DataType::Decimal {
                    precision: ..=18,
                    ..
                }
            ) {
                return Err(call.wrong_type(0, "\"DECIMAL\""));
            }
            let kernel = kernel!(|digits: Unscaled| -> Long { digits as i64 });
            Ok(Binding::new(call.types(), DataType::Long, kernel))
        },
    )
    .named(Notation::Named("UnscaledValue")),
    Function::scalar(
        "makedecimal",
        "-",
        "The decimal of these digits, with this precision and scale.",
        make_decimal,
    )
    .printed(|_, arguments, _| format!("MakeDecimal({})", arguments.join(","))),
    Function::scalar(
        "replicaterows",
        "-",
        "A row of the other values, as many times as the first says.",
        replicate,
    )
    .in_role(Role::Generator { outer: false }),
];

fn at_least(call: &Call) -> Result<Binding> {
    call.count(1..=MANY)?;
    let least = call.constant(0, "n", DataType::Long)?;
    let least = least.and_then(|least| least.as_i64()).unwrap_or(0);
    let binding = Binding::new(call.types(), DataType::Boolean, move |values, rows| {
        let mut counts = vec![0; rows];
        for value in &values[1..] {
            for row in value.validity(rows).set_indices() {
                counts[row] += i64::from(!is_nan(value.array(), value.index(row)));
            }
        }
        let enough = Vec::from_iter(counts.iter().map(|count| *count >= least));
        Ok(Vector::Column(Arc::new(BooleanArray::from(enough))))
    });
    Ok(binding.nulls(Nullability::Never))
}

fn is_nan(array: &dyn Array, index: usize) -> bool {
    let any = array.as_any();
    let double = any.downcast_ref::<Float64Array>();
    let float = any.downcast_ref::<Float32Array>();
    double.is_some_and(|values| values.value(index).is_nan())
        || float.is_some_and(|values| values.value(index).is_nan())
}

fn make_decimal(call: &Call) -> Result<Binding> {
    call.count(3..=3)?;
    let figure = |index, name| -> Result<Option<u8>> {
        let given = call.constant(index, name, DataType::Int)?;
        Ok(given.and_then(|given| given.as_i64()?.try_into().ok()))
    };
    let (Some(precision @ 1..=18), Some(scale)) = (figure(1, "precision")?, figure(2, "scale")?)
    else {
        return Err(call.mismatch("VALUE_OUT_OF_RANGE", "the precision must be from 1 to 18"));
    };
    let limit = 10_u64.pow(precision.into());
    let kernel = kernel!(
        |digits: Long, _precision: Int, _scale: Int| -> Option<Unscaled> {
            (digits.unsigned_abs() < limit).then_some(i128::from(digits))
        }
    );
    let result = DataType::Decimal {
        precision,
        scale: scale.min(precision),
    };
    let types = call.coerce_all([DataType::Long, DataType::Int, DataType::Int])?;
    Ok(Binding::new(types, result, kernel).or_null(true))
}

fn replicate(call: &Call) -> Result<Binding> {
    call.count(1..=MANY)?;
    let mut types = call.types();
    types[0] = call.coerce(0, DataType::Long)?;
    let field = |(index, value): (usize, &Argument)| {
        let name = (value.name.clone()).unwrap_or_else(|| format!("col{index}").into());
        Field::new(name, value.data_type.clone(), value.nullable)
    };
    let row = DataType::Struct(call.arguments[1..].iter().enumerate().map(field).collect());
    let binding = Binding::new(types, DataType::array(row, false), |values, rows| {
        let times = values[0].clone().into_array(rows)?;
        let times = downcast::<Int64Array>(&times)?.iter();
        let times = Vec::from_iter(times.map(|n| usize::try_from(n.unwrap_or(0)).unwrap_or(0)));
        nested::check_size(times.iter().copied().fold(0, usize::saturating_add))?;
        let sources = (0..).zip(&times);
        let sources = sources.flat_map(|(row, times)| std::iter::repeat_n(row, *times));
        let sources = UInt32Array::from_iter_values(sources.collect::<Vec<u32>>());
        let columns = values[1..].iter().map(|value| {
            take(&value.clone().into_array(rows)?, &sources, None).map_err(arrow_error)
        });
        let copies = nested::struct_array(columns.collect::<Result<_>>()?, None, sources.len())?;
        nested::list_array(times, copies, None).map(Vector::Column)
    });
    Ok(binding.nulls(Nullability::Never))
}
