//! Calls of the learner's table functions. Each is a generator, over one row or over its `TABLE`.

use std::sync::Arc;

use kindling_protocol::{DataType, Error, Origin, PythonFunction, Result};

use super::expression::strip_aliases;
use super::operators::{NOT_PER_ROW, refuse_in_operator};
use super::python::with_keywords;
use super::{Analyzer, Scope};
use crate::{
    Arrangement, Attribute, Contents, Evaluator, Expr, ExprKind, Generate, Plan, PlanKind,
    PythonCall, SortOrder, TableArgument,
};

impl Analyzer<'_> {
    /// `tables` has a plan for each of `written` that is a table.
    pub(super) fn python_table(
        &self,
        call: &PythonCall,
        written: &[Expr],
        tables: &[Plan],
        origin: &Origin,
    ) -> Result<Plan> {
        if tables.len() > 1 {
            let message = format!("`{}` takes at most one table.", call.function.name);
            let condition = "TABLE_VALUED_FUNCTION_TOO_MANY_TABLE_ARGUMENTS";
            return Err(Error::analysis(condition, "54023", message).with("num", tables.len()));
        }
        let (mut call, mut arguments) = with_keywords(call, written)?;
        let mut table = None;
        for (position, argument) in arguments.iter_mut().enumerate() {
            *argument = match (Arrangement::of(argument), tables.first()) {
                (Some(arrangement), Some(rows)) => {
                    table = Some((position, rows, arrangement));
                    self.as_struct(&rows.columns(), origin)?
                }
                _ => strip_aliases(&self.resolve(argument, &Scope::default())?)?,
            };
        }
        refuse_in_operator(&arguments, NOT_PER_ROW | Contents::DERIVED, "Generate")?;
        let mut wanted = Arrangement::default();
        if call.function.returns == DataType::Null {
            let position = table.as_ref().map(|(position, ..)| *position);
            let function;
            (function, wanted) = self.ask_analyze(&call, &arguments, position)?;
            call.function = Arc::new(function);
        }
        let mut input = Plan::analyzed(PlanKind::OneRowRelation, Vec::new(), origin);
        if let Some((position, rows, given)) = table {
            let arrangement = agreed(given, wanted, &call.function.name)?;
            input = self.arranged(rows, &arrangement, origin)?;
            arguments.splice(position..=position, input.columns());
            call.table = Some(TableArgument {
                position,
                keys: arrangement.partition.len(),
            });
        }
        let generated = match &call.function.returns {
            DataType::Struct(fields) => fields.iter().map(Attribute::fresh).collect(),
            other => return Err(Error::bug(format!("a table function gives {other}"))),
        };
        let generate = Generate {
            generator: Expr::new(ExprKind::Python(call), arguments, origin.clone()),
            outer: false,
            generated,
            dropped: input.output().iter().map(|column| column.id).collect(),
        };
        Ok(input.under(PlanKind::Generate(generate), origin))
    }

    fn ask_analyze(
        &self,
        call: &PythonCall,
        arguments: &[Expr],
        table: Option<usize>,
    ) -> Result<(PythonFunction, Arrangement)> {
        let environment = self.catalog.environment();
        let mut known = Vec::with_capacity(arguments.len());
        for (position, argument) in arguments.iter().enumerate() {
            let argument = argument.at_time_of(&environment)?;
            known.push(match argument.is_constant() && table != Some(position) {
                true => Expr::literal(Evaluator::constant(&argument)?),
                false => argument,
            });
        }
        self.catalog.analyze_python_table(call, &known, table)
    }

    /// The table as one column, a struct, which has the keys of its partitions as its last fields.
    fn arranged(&self, rows: &Plan, arrangement: &Arrangement, origin: &Origin) -> Result<Plan> {
        let resolve = |exprs: &[Expr]| self.resolve_list(exprs, &Scope::of(rows));
        let selected = match arrangement.select.is_empty() {
            true => rows.columns(),
            false => resolve(&arrangement.select)?,
        };
        if let Some(unnamed) = selected.iter().find(|x| x.to_attribute().is_none()) {
            let message = format!("The SelectedColumn `{}` needs an alias.", unnamed.sql());
            let condition =
                "UDTF_INVALID_REQUESTED_SELECTED_EXPRESSION_FROM_ANALYZE_METHOD_REQUIRES_ALIAS";
            return Err(
                Error::analysis(condition, "42802", message).with("expression", unnamed.sql())
            );
        }
        let mut aliases = Vec::new();
        for (index, key) in resolve(&arrangement.partition)?.iter().enumerate() {
            aliases.push(strip_aliases(key)?.alias(format!("partition_by_{index}")));
        }
        for computed in [&selected, &aliases] {
            refuse_in_operator(computed, NOT_PER_ROW | Contents::DERIVED, "Project")?;
        }
        let keys: Vec<_> = aliases.iter().map(Expr::reference).collect();
        let mut plan = rows.clone();
        if arrangement.single {
            let gathered = PlanKind::Repartition {
                partitions: 1,
                shuffle: true,
            };
            plan = plan.under(gathered, origin);
        } else if !keys.is_empty() {
            plan = plan.giving([rows.columns(), aliases].concat());
            plan = self.repartition(&keys, None, &plan, origin)?;
        }
        let ascending = |key: &Expr| key.wrap(ExprKind::Sort(SortOrder::ASCENDING));
        let order = [
            keys.iter().map(ascending).collect(),
            arrangement.order.clone(),
        ]
        .concat();
        if !order.is_empty() {
            plan = self.sort(&order, false, &plan, origin)?;
        }
        let row = self.as_struct(&[selected, keys].concat(), origin)?;
        Ok(plan.giving(vec![row.alias("c")]))
    }

    fn as_struct(&self, columns: &[Expr], origin: &Origin) -> Result<Expr> {
        let mut fields = Vec::with_capacity(2 * columns.len());
        for column in columns {
            let name = column
                .to_attribute()
                .map(|own| own.name.clone())
                .unwrap_or_default();
            fields.extend([Expr::literal(&*name), strip_aliases(column)?]);
        }
        self.call("named_struct", &fields, origin)
    }
}

/// Either the call or the function's `analyze` may arrange the table, but not both.
fn agreed(given: Arrangement, wanted: Arrangement, name: &str) -> Result<Arrangement> {
    let invalid = |reason: &str| {
        let message = format!("In what `{name}.analyze` returned, {reason}.");
        let condition = "TABLE_VALUED_FUNCTION_REQUIRED_METADATA_INVALID";
        Error::analysis(condition, "22023", message)
            .with("functionName", name)
            .with("reason", reason)
    };
    if wanted.single && !wanted.partition.is_empty() {
        return Err(invalid(
            "`withSinglePartition` and `partitionBy` are both set",
        ));
    }
    match (given.is_partitioned(), wanted.is_partitioned()) {
        (_, false) if !wanted.order.is_empty() => Err(invalid(
            "`orderBy` needs `partitionBy` or `withSinglePartition`",
        )),
        (_, false) => Ok(Arrangement {
            select: wanted.select,
            ..given
        }),
        (false, true) => Ok(wanted),
        (true, true) => {
            let message = format!(
                "`{name}` partitions its table itself. Leave out PARTITION BY and WITH SINGLE PARTITION."
            );
            let condition = "TABLE_VALUED_FUNCTION_REQUIRED_METADATA_INCOMPATIBLE_WITH_CALL";
            Err(Error::analysis(condition, "22023", message).with("functionName", name))
        }
    }
}
