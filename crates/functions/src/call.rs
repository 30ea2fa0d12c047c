//! The checks that a function makes on its arguments, and Spark's errors for them.

use std::ops::RangeInclusive;

use kindling_protocol::{DataType, Error, Exception, Result};

use crate::coercion::{can_cast_implicitly, common_type};
use crate::{
    Argument, Binding, Call, Form, Notation, Scalar, Style, cast, display, holds, registry,
};

/// As the end of a range of argument counts: no limit.
pub(crate) const MANY: usize = usize::MAX;

impl<'a> Call<'a> {
    /// The arguments, which must number `N`.
    pub(crate) fn exactly<const N: usize>(&self) -> Result<&'a [Argument; N]> {
        self.arguments
            .try_into()
            .map_err(|_| self.wrong_count(N..=N))
    }

    /// The first argument, of a number that must be in `allowed`, which starts above zero.
    pub(crate) fn first_of(&self, allowed: RangeInclusive<usize>) -> Result<&'a Argument> {
        self.count(allowed.clone())?;
        self.arguments
            .first()
            .ok_or_else(|| self.wrong_count(allowed))
    }

    pub(crate) fn count(&self, allowed: RangeInclusive<usize>) -> Result<()> {
        match allowed.contains(&self.arguments.len()) {
            true => Ok(()),
            false => Err(self.wrong_count(allowed)),
        }
    }

    pub(crate) fn types(&self) -> Vec<DataType> {
        let types = self.arguments.iter().map(|argument| &argument.data_type);
        types.cloned().collect()
    }

    /// Fits `binding` to parameters of fixed types, the last of which have `defaults`.
    pub(crate) fn signature(
        &self,
        types: &[DataType],
        defaults: &[Scalar],
        binding: Binding,
    ) -> Result<Binding> {
        let required = types.len() - defaults.len();
        self.count(required..=types.len())?;
        let defaults = &defaults[self.arguments.len() - required..];
        let argument_types = self.coerce_all(types.iter().cloned());
        Ok(Binding {
            argument_types: argument_types.map_err(|error| self.showing(defaults, error))?,
            defaults: defaults.to_vec(),
            ..binding
        })
    }

    /// Spark's errors quote a call with the arguments that were left out.
    pub(crate) fn showing(&self, defaults: &[Scalar], error: Error) -> Error {
        error.with("sqlExpr", format!("\"{}\"", self.sql(defaults)))
    }

    fn sql(&self, defaults: &[Scalar]) -> String {
        let given = self.arguments.iter().map(|found| found.sql.clone());
        let left_out = defaults
            .iter()
            .map(|value| display::literal(value, Style::Sql));
        let notation = registry::find(self.name).map_or(Notation::Prefix, |found| found.notation);
        notation.print(
            self.name,
            &Vec::from_iter(given.chain(left_out)),
            Style::Sql,
        )
    }

    /// As many of `types` as there are arguments, if Spark casts each to its type by itself.
    pub(crate) fn coerce_all(
        &self,
        types: impl IntoIterator<Item = DataType>,
    ) -> Result<Vec<DataType>> {
        let indices = (0..self.arguments.len()).zip(types);
        indices.map(|(index, to)| self.coerce(index, to)).collect()
    }

    /// `to`, if Spark casts the argument to it by itself.
    pub(crate) fn coerce(&self, index: usize, to: DataType) -> Result<DataType> {
        match can_cast_implicitly(&self.arguments[index].data_type, &to, self.semantics) {
            true => Ok(to),
            false => Err(self.wrong_type(index, &to.quoted())),
        }
    }

    /// The argument's own numeric type. A string or a bare NULL becomes a double.
    pub(crate) fn numeric(&self, index: usize) -> Result<DataType> {
        match &self.arguments[index].data_type {
            DataType::String | DataType::Null => Ok(DataType::Double),
            found if found.is_numeric() => Ok(found.clone()),
            _ => Err(self.wrong_type(index, "\"NUMERIC\"")),
        }
    }

    /// The value of an argument that must be constant, cast to `to`. `None` if it was left out.
    pub(crate) fn constant(
        &self,
        index: usize,
        name: &str,
        to: DataType,
    ) -> Result<Option<Scalar>> {
        let Some(argument) = self.arguments.get(index) else {
            return Ok(None);
        };
        let to = self.coerce(index, to)?;
        let value = argument.constant.as_ref();
        let value = value.ok_or_else(|| self.must_be_constant(argument, name, &to.quoted()))?;
        let array = cast::cast(&value.array, &value.data_type, &to, false, self.semantics)?;
        Ok(Some(Scalar::new(to, array)))
    }

    pub(crate) fn must_be_constant(&self, argument: &Argument, name: &str, kind: &str) -> Error {
        let problem = format!("`{name}` must be a constant, and `{}` is not", argument.sql);
        self.mismatch("NON_FOLDABLE_INPUT", problem)
            .with("inputName", format!("`{name}`"))
            .with("inputType", kind)
            .with("inputExpr", format!("\"{}\"", argument.sql))
    }

    /// `range` is written as in mathematics: `(0, 10]`.
    pub(crate) fn outside_range(&self, name: &str, range: &str, value: i64) -> Error {
        self.mismatch(
            "VALUE_OUT_OF_RANGE",
            format!("{name} must lie in {range}, and is {value}"),
        )
        .with("exprName", name)
        .with("valueRange", range)
        .with("currentValue", value)
    }

    /// Binds another function, for one that is defined by it.
    pub(crate) fn bind_other(&self, name: &str, arguments: &[Argument]) -> Result<Binding> {
        let function = registry::find(name).ok_or_else(|| Error::bug(format!("no `{name}`")))?;
        (function.bind)(&Call {
            name,
            arguments,
            ..*self
        })
    }

    /// The one type that all of `arguments` can become.
    pub(crate) fn common<'b>(
        &self,
        arguments: impl IntoIterator<Item = &'b Argument>,
    ) -> Result<DataType> {
        let types: Vec<_> = arguments
            .into_iter()
            .map(|found| &found.data_type)
            .collect();
        common_type(&types, self.semantics).ok_or_else(|| self.different_types(&types))
    }

    /// Fails unless values of the type can be compared.
    pub(crate) fn orderable(&self, data_type: &DataType) -> Result<()> {
        let has_no_order = |found: &DataType| {
            matches!(
                found,
                DataType::Map { .. } | DataType::CalendarInterval | DataType::Variant
            )
        };
        if !holds(data_type, has_no_order) {
            return Ok(());
        }
        Err(self
            .mismatch(
                "INVALID_ORDERING_TYPE",
                format!("values of {} cannot be compared", data_type.quoted()),
            )
            .with("functionName", self.quoted_name())
            .with("dataType", data_type.quoted()))
    }

    pub(crate) fn different_types(&self, types: &[&DataType]) -> Error {
        let types: Vec<_> = types.iter().map(|found| found.quoted()).collect();
        let listed = match self.name {
            "coalesce" | "concat" | "array" => format!("({})", types.join(" or ")),
            _ => format!("[{}]", types.join(", ")),
        };
        let problem = format!("its values must share a type, but are {}", types.join(", "));
        self.mismatch("DATA_DIFF_TYPES", problem)
            .with("functionName", self.quoted_name())
            .with("dataType", listed)
    }

    /// `required` is quoted as Spark quotes it: `"INT"`, or `("ARRAY" or "MAP")`.
    pub(crate) fn wrong_type(&self, index: usize, required: &str) -> Error {
        let Argument { sql, data_type, .. } = &self.arguments[index];
        let position = ["first", "second", "third"]
            .get(index)
            .map_or_else(|| format!("{}th", index + 1), ToString::to_string);
        let required = alternatives(self.name, index).unwrap_or(required);
        let found = data_type.quoted();
        let problem = format!("the {position} argument must be {required}, but `{sql}` is {found}");
        self.mismatch("UNEXPECTED_INPUT_TYPE", problem)
            .with("paramIndex", position)
            .with("requiredType", required)
            .with("inputSql", format!("\"{sql}\""))
            .with("inputType", found)
    }

    /// One of Spark's `DATATYPE_MISMATCH` errors.
    pub(crate) fn mismatch(&self, kind: &str, problem: impl AsRef<str>) -> Error {
        let sql = self.sql(&[]);
        let message = format!("Cannot compute `{sql}`: {}.", problem.as_ref());
        Error::analysis(&format!("DATATYPE_MISMATCH.{kind}"), "42K09", message)
            .with("sqlExpr", format!("\"{sql}\""))
    }

    pub(crate) fn quoted_name(&self) -> String {
        match self.name {
            "when" => "`casewhen`".to_string(),
            name => format!("`{name}`"),
        }
    }

    fn wrong_count(&self, allowed: RangeInclusive<usize>) -> Error {
        let (expected, wanted) = match allowed.into_inner() {
            (min, MANY) => (
                format!("> {}", min.saturating_sub(1)),
                format!("{min} or more arguments"),
            ),
            (1, 1) => ("1".to_string(), "1 argument".to_string()),
            (min, max) if min == max => (min.to_string(), format!("{min} arguments")),
            (min, max) => (
                format!("{:?}", Vec::from_iter(min..=max)),
                format!("{min} to {max} arguments"),
            ),
        };
        let (name, given) = (self.quoted_name(), self.arguments.len());
        let message = format!("{name} takes {wanted}, but was given {given}.");
        Error::analysis("WRONG_NUM_ARGS.WITHOUT_SUGGESTION", "42605", message)
            .with("functionName", name)
            .with("expectedNum", expected)
            .with("actualNum", given)
            .with("docroot", DOCUMENTATION)
    }
}

/// All the types that an argument may have, for the functions that try one signature after another.
fn alternatives(function: &str, index: usize) -> Option<&'static str> {
    Some(match (function, index) {
        (
            "length" | "len" | "char_length" | "character_length" | "octet_length" | "bit_length",
            0,
        )
        | ("substring" | "substr" | "left", 0) => r#"("STRING" or "BINARY")"#,
        ("concat_ws", 1..) => r#"("ARRAY<STRING>" or "STRING")"#,
        ("isnan", 0) => r#"("DOUBLE" or "FLOAT")"#,
        ("to_date", 0) => r#"("STRING" or "DATE" or "TIMESTAMP" or "TIMESTAMP_NTZ")"#,
        _ => return None,
    })
}

/// Spark's `docroot` error parameter.
pub const DOCUMENTATION: &str = "https://spark.apache.org/docs/latest";

/// One of Spark's `INVALID_PARAMETER_VALUE` errors.
pub(crate) fn bad_parameter(
    exception: Exception,
    kind: &str,
    function: &str,
    parameter: &str,
    message: impl Into<String>,
) -> Error {
    Error::user(
        exception,
        &format!("INVALID_PARAMETER_VALUE.{kind}"),
        "22023",
        message,
    )
    .with("functionName", format!("`{function}`"))
    .with("parameter", format!("`{parameter}`"))
}

impl Argument {
    /// An argument of which only the type is known.
    pub(crate) fn of_type(data_type: DataType) -> Self {
        Self {
            data_type,
            nullable: true,
            constant: None,
            name: None,
            sql: String::new(),
            form: Form::Value,
        }
    }

    /// `common`, unless the argument's type differs from it only in what may be NULL: Spark adds
    /// no cast for that.
    pub(crate) fn widened_to(&self, common: &DataType) -> DataType {
        let same = common.is_nested() && self.data_type.to_string() == common.to_string();
        if same { &self.data_type } else { common }.clone()
    }
}
