//! The leaves of a SQL query: tables and views, `VALUES`, and table functions.

use kindling_functions::{Batch, Role, coercion, registry};
use kindling_protocol::{DataType, Error, Exception, Field, Origin, Result};

use super::suggest::{backticked, nearest};
use super::{Analyzer, Scope};
use crate::{Attribute, Contents, Evaluator, Expr, Name, Plan, PlanKind, PythonCall, Range};

impl Analyzer<'_> {
    pub(super) fn relation(&self, name: &[Name], origin: &Origin) -> Result<Plan> {
        let last = name
            .last()
            .ok_or_else(|| Error::bug("a table has no name"))?;
        let mut common = self.common_tables.iter().rev().filter(|_| name.len() == 1);
        let found = match common.find(|(own, _)| self.settings.same_name(own, last)) {
            Some((_, table)) => Some(table.clone()),
            None => self.catalog.find(name)?,
        };
        if let Some(table) = found {
            // Files that are read by their path have no name to go by.
            let is_files = matches!((table.kind(), name), (PlanKind::Relation { .. }, [_, _]));
            if is_files && table.stored_name().is_none() {
                return Ok(table);
            }
            return Ok(table.under(PlanKind::SubqueryAlias(last.clone()), origin));
        }
        let known = self.catalog.names();
        let known = known
            .iter()
            .chain(self.common_tables.iter().map(|(own, _)| own));
        let advice = match nearest(last, known.map(|own| &**own)) {
            Some(meant) => format!("Did you mean `{meant}`?"),
            None => {
                format!("SQL sees a DataFrame only after `df.createOrReplaceTempView(\"{last}\")`.")
            }
        };
        let quoted = backticked(name);
        Err(Error::analysis(
            "TABLE_OR_VIEW_NOT_FOUND",
            "42P01",
            format!("There is no table or view {quoted}. {advice}"),
        )
        .with("relationName", quoted)
        .with("searchPath", self.search_path()))
    }

    pub(super) fn inline_table(
        &self,
        names: &[Name],
        rows: &[Vec<Expr>],
        origin: &Origin,
    ) -> Result<Plan> {
        let environment = self.catalog.environment();
        let resolve = |row: &Vec<Expr>| {
            let values = self.resolve_list(row, &Scope::default())?;
            values
                .iter()
                .map(|value| value.at_time_of(&environment))
                .collect()
        };
        let rows = rows.iter().map(resolve).collect::<Result<Vec<Vec<_>>>>()?;
        if let Some(index) = rows.iter().position(|row| row.len() != names.len()) {
            let (expected, actual) = (names.len(), rows[index].len());
            let message = format!(
                "Row {} of VALUES has {actual} values, where {expected} are expected.",
                index + 1
            );
            return Err(Error::parse(
                "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
                "42000",
                message,
            )
            .with("expectedNumCols", expected)
            .with("actualNumCols", actual)
            .with("rowIndex", index));
        }
        if let Some(value) = rows
            .iter()
            .flatten()
            .find(|value| value.contains(!Contents::LAMBDA))
        {
            let message = format!(
                "VALUES holds fixed values, and `{}` is not one.",
                value.sql()
            );
            return Err(Error::analysis(
                "INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE",
                "42000",
                message,
            )
            .with("expr", value.quoted()));
        }
        let output = names
            .iter()
            .enumerate()
            .map(|(index, name)| self.inline_column(name, rows.iter().map(|row| &row[index])));
        let output = output.collect::<Result<Vec<_>>>()?;
        let mut batches = Vec::with_capacity(rows.len());
        for row in &rows {
            let values = row.iter().zip(&output).map(|(value, column)| {
                Ok(
                    Evaluator::constant(&value.coerce(&column.data_type, self.settings.semantics))?
                        .array,
                )
            });
            batches.push(Batch::new(values.collect::<Result<_>>()?, 1));
        }
        let rows = Batch::concat(&batches)?.ok_or_else(|| Error::bug("VALUES has no rows"))?;
        Ok(Plan::analyzed(
            PlanKind::LocalRelation { output, rows },
            Vec::new(),
            origin,
        ))
    }

    fn inline_column<'e>(
        &self,
        name: &Name,
        mut values: impl Iterator<Item = &'e Expr> + Clone,
    ) -> Result<Attribute> {
        let types: Vec<_> = values.clone().map(Expr::data_type).collect();
        let data_type = self.common_type_without_text(&types).ok_or_else(|| {
            let message = format!("The values of column `{name}` have no type in common.");
            Error::analysis(
                "INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE",
                "42000",
                message,
            )
            .with("colName", backticked(&[name]))
        })?;
        Ok(Attribute::fresh(&Field::new(
            name.clone(),
            data_type,
            values.any(Expr::is_nullable),
        )))
    }

    /// Unlike a union, `VALUES` and `UNPIVOT` do not turn strings into numbers.
    pub(super) fn common_type_without_text(&self, types: &[&DataType]) -> Option<DataType> {
        let mixes_strings = types.contains(&&DataType::String)
            && types
                .iter()
                .any(|found| !matches!(found, DataType::String | DataType::Null));
        coercion::common_type(types, self.settings.semantics).filter(|_| !mixes_strings)
    }

    pub(super) fn table_function(
        &self,
        name: &str,
        arguments: &[Expr],
        tables: &[Plan],
        origin: &Origin,
    ) -> Result<Plan> {
        let name = name.to_lowercase();
        let is_built_in = name == "range" || registry::is_spark_function(&name);
        match self.catalog.python_table_function(&name) {
            Some(function) if !is_built_in => {
                return self.python_table(&PythonCall::new(function), arguments, tables, origin);
            }
            _ if is_built_in && !tables.is_empty() => {
                let message = format!("`{name}` takes values, not a table.");
                let condition =
                    "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_TABLE_ARGUMENT";
                return Err(Error::analysis(condition, "0A000", message));
            }
            _ => {}
        }
        match registry::find(&name).map(|function| function.role) {
            Some(Role::Generator { .. }) => return self.generated_table(&name, arguments, origin),
            None if self.catalog.python_function(&name).is_none() => {}
            _ => {
                let message =
                    format!("`{name}` gives a value, not a table. Call it in the select list.");
                return Err(Error::analysis("NOT_A_TABLE_FUNCTION", "42887", message)
                    .with("functionName", backticked(&[name])));
            }
        }
        if name != "range" {
            if registry::is_spark_function(&name) {
                return Err(Error::unsupported(format!("the table function `{name}`")));
            }
            let message = format!("There is no table function `{name}`.");
            return Err(
                Error::analysis("UNRESOLVABLE_TABLE_VALUED_FUNCTION", "42883", message)
                    .with("name", backticked(&[name])),
            );
        }
        let number = |argument: &Expr| {
            let usable = argument.is_constant() && argument.data_type().is_integral();
            usable
                .then(|| Evaluator::constant(argument).ok()?.as_i64())
                .flatten()
        };
        let numbers: Option<Vec<_>> = self
            .resolve_list(arguments, &Scope::default())?
            .iter()
            .map(number)
            .collect();
        let range = match numbers.as_deref() {
            Some(&[end]) => Range::new(0, end, 1, None).ok(),
            Some(&[start, end]) => Range::new(start, end, 1, None).ok(),
            Some(&[start, end, step]) => Range::new(start, end, step, None).ok(),
            Some(&[start, end, step, partitions]) => {
                Range::new(start, end, step, Some(partitions)).ok()
            }
            _ => None,
        };
        let range = range.ok_or_else(|| {
            let message = "`range` takes whole numbers: range([start,] end [, step [, partitions]]), with a step other than 0.";
            Error::analysis("FAILED_FUNCTION_CALL", "38000", message).with("funcName", "`range`")
        })?;
        Ok(Plan::analyzed(PlanKind::Range(range), Vec::new(), origin))
    }
}

impl Range {
    pub fn new(start: i64, end: i64, step: i64, partitions: Option<i64>) -> Result<Self> {
        if step == 0 {
            return Err(Error::plain(
                Exception::IllegalArgumentException,
                "The step of a range cannot be 0.",
            ));
        }
        let partitions = partitions
            .map(crate::physical::partition_count)
            .transpose()?;
        let id = Attribute::fresh(&Field::new("id", DataType::Long, false));
        Ok(Self {
            start,
            end,
            step,
            partitions,
            id,
        })
    }

    pub fn row_count(&self) -> u64 {
        let (span, step) = (
            i128::from(self.end) - i128::from(self.start),
            i128::from(self.step),
        );
        ((span + step - step.signum()) / step).max(0) as u64
    }
}
