//! The shapes of expression that rules look for.

use kindling_functions::{Nullability, Role, Scalar};
use kindling_protocol::DataType;

use crate::{Expr, ExprKind};

/// These give NULL for NULL, but Spark does not rely on it, and so infers no filter from them.
const UNDECLARED_NULL_PASSERS: &[&str] = &[
    "array_append",
    "array_compact",
    "array_join",
    "array_prepend",
    "array_size",
    "arrays_zip",
    "bround",
    "btrim",
    "cardinality",
    "concat",
    "date_trunc",
    "get",
    "get_json_object",
    "gettimestamp",
    "locate",
    "ltrim",
    "map_concat",
    "position",
    "regexp_count",
    "regexp_substr",
    "right",
    "round",
    "rtrim",
    "sequence",
    "size",
    "to_timestamp",
    "to_timestamp_ltz",
    "to_timestamp_ntz",
    "to_unix_timestamp",
    "trim",
    "trunc",
    "try_to_timestamp",
    "unix_timestamp",
];

impl Expr {
    /// The value of a literal that is true or false.
    pub(crate) fn truth(&self) -> Option<bool> {
        self.as_literal()?.as_bool()
    }

    pub(crate) fn is_null_literal(&self) -> bool {
        self.as_literal().is_some_and(Scalar::is_null)
    }

    /// The operator and the operands of `=`, `<=>`, `<` and their kin.
    pub(crate) fn as_comparison(&self) -> Option<(&'static str, &Expr, &Expr)> {
        match self.as_call()? {
            (operator, [left, right]) if mirrored(operator).is_some() => {
                Some((operator, left, right))
            }
            _ => None,
        }
    }

    /// The struct, or the array of structs, that this is a field of, and the field's name.
    pub(crate) fn as_field(&self) -> Option<(&Expr, &str)> {
        let ("extract_value", [whole, key]) = self.as_call()? else {
            return None;
        };
        let has_fields = matches!(
            whole.data_type(),
            DataType::Struct(_) | DataType::Array { .. }
        );
        Some((whole, key.as_literal()?.as_str()?)).filter(|_| has_fields)
    }

    /// Whether it is a column, or a field of one at any depth.
    pub(crate) fn is_path(&self) -> bool {
        self.as_column().is_some() || self.as_field().is_some_and(|(whole, _)| whole.is_path())
    }

    /// Whether any NULL argument makes the result NULL.
    pub(crate) fn passes_on_nulls(&self) -> bool {
        match self.kind() {
            ExprKind::Cast(_) => true,
            ExprKind::Call(call) => {
                matches!(call.function.role, Role::Scalar)
                    && matches!(
                        call.binding.nullability,
                        Nullability::FromArguments | Nullability::FromArgumentsOrInvalid
                    )
                    && !UNDECLARED_NULL_PASSERS.contains(&call.function.name)
            }
            _ => false,
        }
    }
}

/// The comparison that says the same with its sides exchanged.
pub(crate) fn mirrored(operator: &str) -> Option<&'static str> {
    Some(match operator {
        "=" => "=",
        "<=>" => "<=>",
        "<" => ">",
        "<=" => ">=",
        ">" => "<",
        ">=" => "<=",
        _ => return None,
    })
}
