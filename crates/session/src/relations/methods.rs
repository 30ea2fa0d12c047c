//! The plan of each DataFrame method. Those that take more than a node have a file of their own.

use kindling_plan::physical::partition_count;
use kindling_plan::{Expr, Plan, PlanKind};
use kindling_protocol::{Expression, Relation, Result};

use super::Builder;
use crate::expressions::{as_names, as_sort_key};
use crate::python_rows::PythonRows;

impl Builder<'_> {
    pub(super) fn plan(&self, relation: Relation) -> Result<Plan> {
        match relation {
            Relation::Range {
                start,
                end,
                step,
                partitions,
            } => self.range(start, end, step, partitions),
            Relation::Rows {
                schema,
                data,
                unfit,
            } => {
                let partitions = self.settings().default_parallelism;
                Ok(self.python_rows(PythonRows::new(schema, &data, unfit, partitions)?))
            }
            Relation::Rdd { rdd } => Ok(self.python_rows(PythonRows::of(self.session.rdd(rdd)?)?)),
            Relation::LocalRows { schema, data } => self.local_rows(&schema, &data),
            Relation::Read(source) => self.files(&source),
            Relation::Table { name } => Ok(self.leaf(PlanKind::UnresolvedRelation(
                kindling_sql::parse_name(&name)?,
            ))),
            Relation::Sql { text } => self.statement(&text),
            Relation::ParameterizedSql {
                text,
                named,
                positional,
            } => self.parameterized(&text, &named, &positional),
            Relation::PythonTable { call, tables } => {
                let tables = tables.into_iter().map(|table| self.child(table));
                let kind = PlanKind::UnresolvedPythonTable(self.expression(&call)?);
                Ok(Plan::new(
                    kind,
                    tables.collect::<Result<_>>()?,
                    self.origin.clone(),
                ))
            }
            Relation::TableFunction { name, arguments } => {
                Ok(self.leaf(PlanKind::UnresolvedTableFunction {
                    name: name.into(),
                    arguments: self.expressions(&arguments)?,
                }))
            }

            Relation::Select { input, columns } => {
                self.over(input, PlanKind::Project(self.expressions(&columns)?))
            }
            Relation::Filter { input, condition } => {
                self.over(input, PlanKind::Filter(self.expression(&condition)?))
            }
            Relation::WithColumns { input, columns } => self.with_columns(input, &columns),
            Relation::Rename { input, names } => self.rename(input, &names),
            Relation::RenameAll { input, names } => {
                self.over(input, PlanKind::UnresolvedColumnAliases(as_names(&names)))
            }
            Relation::Drop {
                input,
                names,
                columns,
            } => self.drop(input, &names, &columns),
            Relation::WithMetadata {
                input,
                name,
                metadata,
            } => self.with_metadata(input, &name, metadata),
            Relation::ToSchema { input, schema } => self.to_schema(input, &schema),

            Relation::Aggregate {
                input,
                keys,
                grouping,
                aggregates,
            } => self.aggregate(input, &keys, grouping, self.expressions(&aggregates)?),
            Relation::AggregateNumeric {
                input,
                keys,
                grouping,
                function,
                columns,
            } => {
                let aggregates = self.of_numeric_columns(input, &function, &columns)?;
                self.aggregate(input, &keys, grouping, aggregates)
            }
            Relation::PivotValues { input, column } => {
                self.pivot_values(&self.input(input)?, &self.expression(&column)?)
            }
            Relation::Apply { inputs, function } => self.apply(&inputs, function),
            Relation::Unpivot {
                input,
                ids,
                values,
                label_column,
                value_column,
            } => self.unpivot(input, &ids, values.as_deref(), &label_column, &value_column),
            Relation::Transpose { input, index } => self.transpose(input, index.as_ref()),
            Relation::Statistic { input, statistic } => self.statistic(input, statistic),
            Relation::Clean {
                input,
                subset,
                cleaning,
            } => self.clean(input, subset.as_deref(), &cleaning),

            Relation::Sort {
                input,
                order,
                global,
            } => {
                let order = self.sort_keys(&order)?;
                self.over(input, PlanKind::Sort { order, global })
            }
            Relation::Limit { input, count } => Ok(self
                .child(input)?
                .limit(row_count(count), self.origin.clone())),
            Relation::Offset { input, count } => {
                self.over(input, PlanKind::Offset(row_count(count)))
            }
            Relation::Sample {
                input,
                sampling,
                seed,
            } => self.sample(input, &sampling, seed),
            Relation::Distinct { input, subset } => self.deduplicate(input, subset),
            Relation::Alias { input, name } => {
                self.over(input, PlanKind::SubqueryAlias(name.into()))
            }
            Relation::Hint {
                input,
                name,
                arguments,
            } => {
                let (name, arguments) = (name.into(), self.expressions(&arguments)?);
                self.over(input, PlanKind::UnresolvedHint { name, arguments })
            }
            Relation::Repartition {
                input,
                partitions,
                keys,
            } => self.over(input, repartition(partitions, self.expressions(&keys)?)?),
            Relation::RepartitionByRange {
                input,
                partitions,
                keys,
            } => self.over(input, repartition(partitions, self.sort_keys(&keys)?)?),
            Relation::Coalesce { input, partitions } => {
                let (partitions, shuffle) = (partition_count(partitions)?, false);
                self.over(
                    input,
                    PlanKind::Repartition {
                        partitions,
                        shuffle,
                    },
                )
            }
            Relation::Number { input, name } => self.number_rows(input, &name),

            Relation::Union { inputs } => {
                let inputs = inputs.iter().map(|input| self.child(*input));
                Ok(self.union(inputs.collect::<Result<_>>()?))
            }
            Relation::Combine {
                input,
                other,
                combination,
            } => self.combine(input, other, combination),
        }
    }

    fn sort_keys(&self, keys: &[Expression]) -> Result<Vec<Expr>> {
        Ok(self
            .expressions(keys)?
            .into_iter()
            .map(as_sort_key)
            .collect())
    }
}

/// An int, or else a bigint for the analyzer to refuse.
fn row_count(count: i64) -> Expr {
    i32::try_from(count).map_or_else(|_| Expr::literal(count), Expr::literal)
}

fn repartition(partitions: Option<i64>, keys: Vec<Expr>) -> Result<PlanKind> {
    Ok(match partitions.map(partition_count).transpose()? {
        Some(partitions) if keys.is_empty() => PlanKind::Repartition {
            partitions,
            shuffle: true,
        },
        partitions => PlanKind::RepartitionByExpression { keys, partitions },
    })
}
