//! The rule that adds short decimals as whole numbers, which is quicker.

use kindling_protocol::{DataType, Result};

use crate::{Expr, ExprKind, Plan, PlanKind};

/// A sum leaves room for this many more digits, and a `bigint` holds 18.
const SUM_DIGITS: u8 = 10;
/// An average has this many more digits, and a `double` holds 15.
const AVERAGE_DIGITS: u8 = 4;

pub fn use_whole_numbers(plan: &Plan) -> Result<Option<Plan>> {
    match plan.kind() {
        PlanKind::Aggregate { .. } => plan.map_expressions(|expr| expr.replace(&mut unscaled)),
        _ => Ok(None),
    }
}

fn unscaled(call: &Expr) -> Result<Option<Expr>> {
    let (ExprKind::Call(bound), [value]) = (call.kind(), call.children()) else {
        return Ok(None);
    };
    let &DataType::Decimal { precision, scale } = value.data_type() else {
        return Ok(None);
    };
    let of_digits = |name| call.rebound(name, &[value.passed_to("unscaledvalue")?]);
    Ok(match bound.function.name {
        _ if bound.distinct => None,
        "sum" if precision + SUM_DIGITS <= 18 => {
            let [precision, scale] =
                [precision + SUM_DIGITS, scale].map(|x| Expr::literal(i32::from(x)));
            Some(call.rebound("makedecimal", &[of_digits("sum")?, precision, scale])?)
        }
        "avg" if precision + AVERAGE_DIGITS <= 15 => {
            let unit = Expr::literal(10_f64.powi(scale.into()));
            let average = call.rebound("/", &[of_digits("avg")?, unit])?;
            Some(average.coerce(call.data_type(), bound.semantics))
        }
        _ => None,
    })
}
