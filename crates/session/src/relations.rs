//! From a DataFrame method to a logical plan, analyzed at once so that an error names its line.

use std::sync::Arc;

use kindling_plan::physical::partition_count;
use kindling_plan::suggest::advice;
use kindling_plan::{
    Analyzer, Attribute, Expr, ExprKind, Plan, PlanKind, Range, Settings, SortOrder,
};
use kindling_protocol::{Error, Expression, FrameId, Origin, Relation, Result};

use crate::Session;
use crate::frames::Frame;
use crate::python_rows::PythonRows;
use crate::spark_session::SparkSession;
use crate::views::SessionCatalog;

/// Builds the plans of one request.
pub(crate) struct Builder<'a> {
    pub session: &'a Session,
    pub spark: Arc<SparkSession>,
    pub origin: &'a Origin,
}

impl Session {
    pub(crate) fn builder<'a>(&'a self, origin: &'a Origin) -> Result<Builder<'a>> {
        Ok(Builder {
            session: self,
            spark: self.spark()?,
            origin,
        })
    }
}

impl Builder<'_> {
    pub fn frame(&self, relation: Relation) -> Result<Frame> {
        self.analyzed(self.plan(relation)?)
    }

    pub fn analyzed(&self, parsed: Plan) -> Result<Frame> {
        Ok(Frame {
            analyzed: self.with_analyzer(|analyzer| analyzer.analyze(&parsed))?,
            parsed,
        })
    }

    pub fn with_analyzer<T>(&self, work: impl FnOnce(&mut Analyzer) -> Result<T>) -> Result<T> {
        work(&mut Analyzer::new(
            &self.catalog(),
            self.settings(),
            &|| self.session.host.entropy(),
        ))
    }

    pub fn settings(&self) -> &Settings {
        &self.spark.configuration.settings
    }

    pub fn input(&self, id: FrameId) -> Result<Plan> {
        Ok(self.session.frame(id)?.analyzed)
    }

    fn catalog(&self) -> SessionCatalog<'_> {
        SessionCatalog {
            views: &self.spark.views,
            location: self.session.location(&self.spark),
            settings: self.settings(),
        }
    }

    fn plan(&self, relation: Relation) -> Result<Plan> {
        let origin = self.origin;
        let leaf = |kind| Plan::analyzed(kind, Vec::new(), origin);
        let over = |input: FrameId, kind| Ok(self.input(input)?.then(kind, origin.clone()));
        match relation {
            Relation::Range {
                start,
                end,
                step,
                partitions,
            } => {
                let partitions = partitions.unwrap_or(self.settings().default_parallelism as i64);
                Ok(leaf(PlanKind::Range(Range::new(
                    start,
                    end,
                    step,
                    Some(partitions),
                )?)))
            }
            Relation::Rows { schema, data } => {
                let output = schema.iter().map(Attribute::fresh).collect();
                let table = Arc::new(PythonRows::new(
                    schema,
                    &data,
                    self.settings().default_parallelism,
                )?);
                Ok(leaf(PlanKind::Relation { table, output }))
            }
            Relation::Read(source) => self.catalog().read(&source, origin),
            Relation::Table { name } => Ok(Plan::new(
                PlanKind::UnresolvedRelation(kindling_sql::parse_name(&name)?),
                Vec::new(),
                origin.clone(),
            )),
            Relation::Sql { text } => self.statement(&text),
            Relation::Select { input, columns } => {
                over(input, PlanKind::Project(self.expressions(&columns)?))
            }
            Relation::Filter { input, condition } => {
                over(input, PlanKind::Filter(self.expression(&condition)?))
            }
            Relation::WithColumns { input, columns } => {
                over(input, self.with_columns(&self.input(input)?, &columns)?)
            }
            Relation::Rename { input, names } => {
                over(input, self.rename(&self.input(input)?, &names))
            }
            Relation::RenameAll { input, names } => over(
                input,
                PlanKind::UnresolvedColumnAliases(names.into_iter().map(Into::into).collect()),
            ),
            Relation::Drop {
                input,
                names,
                columns,
            } => over(input, self.drop(&self.input(input)?, &names, &columns)?),
            Relation::Aggregate {
                input,
                keys,
                aggregates,
            } => over(
                input,
                self.aggregate(&keys, self.expressions(&aggregates)?)?,
            ),
            Relation::AggregateNumeric {
                input,
                keys,
                function,
                columns,
            } => {
                let values = self.numeric_columns(input, &columns)?.into_iter();
                over(
                    input,
                    self.aggregate(
                        &keys,
                        values
                            .map(|value| Expr::function(&function, vec![value]))
                            .collect(),
                    )?,
                )
            }
            Relation::Sort {
                input,
                order,
                global,
            } => over(
                input,
                PlanKind::Sort {
                    order: self
                        .expressions(&order)?
                        .into_iter()
                        .map(as_sort_key)
                        .collect(),
                    global,
                },
            ),
            Relation::Limit { input, count } => {
                let count =
                    i32::try_from(count).map_or_else(|_| Expr::literal(count), Expr::literal);
                Ok(self.input(input)?.limit(count, origin.clone()))
            }
            Relation::Distinct { input, subset } => {
                over(input, self.deduplicate(&self.input(input)?, subset)?)
            }
            Relation::Alias { input, name } => over(input, PlanKind::SubqueryAlias(name.into())),
            Relation::Repartition {
                input,
                partitions,
                keys,
            } => match (
                partitions.map(partition_count).transpose()?,
                keys.is_empty(),
            ) {
                (Some(partitions), true) => over(
                    input,
                    PlanKind::Repartition {
                        partitions,
                        shuffle: true,
                    },
                ),
                (partitions, _) => over(
                    input,
                    PlanKind::RepartitionByExpression {
                        keys: self.expressions(&keys)?,
                        partitions,
                    },
                ),
            },
            Relation::Coalesce { input, partitions } => over(
                input,
                PlanKind::Repartition {
                    partitions: partition_count(partitions)?,
                    shuffle: false,
                },
            ),
            Relation::Union { inputs } => self.union(&inputs),
        }
    }

    /// A new column takes the place of one with its name, or else goes last.
    fn with_columns(&self, input: &Plan, columns: &[(String, Expression)]) -> Result<PlanKind> {
        let mut outputs = input.columns();
        for (name, value) in columns {
            let value = self.expression(value)?;
            let mut replaced = false;
            for (output, column) in outputs.iter_mut().zip(input.output()) {
                if self.settings().same_name(&column.name, name) {
                    (*output, replaced) = (value.alias(name.as_str()), true);
                }
            }
            outputs.extend((!replaced).then(|| value.alias(name.as_str())));
        }
        Ok(PlanKind::Project(outputs))
    }

    fn rename(&self, input: &Plan, names: &[(String, String)]) -> PlanKind {
        let renamed = |column: &Attribute| {
            let apply = |latest: Option<&str>, old: &str| {
                self.settings()
                    .same_name(latest.unwrap_or(&column.name), old)
            };
            let name = names.iter().fold(None, |latest, (old, new)| {
                if apply(latest, old) {
                    Some(new.as_str())
                } else {
                    latest
                }
            });
            name.map_or_else(
                || Expr::column(column),
                |name| Expr::column(column).alias(name),
            )
        };
        PlanKind::Project(input.output().iter().map(renamed).collect())
    }

    /// Dropping what is not there is no error.
    fn drop(&self, input: &Plan, names: &[String], columns: &[Expression]) -> Result<PlanKind> {
        let mut dropped = Vec::new();
        for column in self.expressions(columns)? {
            dropped.extend(
                self.with_analyzer(|analyzer| analyzer.resolve_against(&column, input))
                    .ok(),
            );
        }
        let named = |column: &Attribute| {
            names
                .iter()
                .any(|name| self.settings().same_name(&column.name, name))
        };
        let kept = input
            .output()
            .iter()
            .filter(|column| !named(column))
            .map(Expr::column);
        Ok(PlanKind::Project(
            kept.filter(|column| !dropped.contains(column)).collect(),
        ))
    }

    fn aggregate(&self, keys: &[Expression], aggregates: Vec<Expr>) -> Result<PlanKind> {
        let keys = self.expressions(keys)?;
        Ok(PlanKind::Aggregate {
            outputs: [keys.clone(), aggregates].concat(),
            keys,
        })
    }

    /// The columns that `groupBy(...).sum(*names)` adds up.
    fn numeric_columns(&self, frame: FrameId, names: &[String]) -> Result<Vec<Expr>> {
        if names.is_empty() {
            return Ok(self
                .input(frame)?
                .columns()
                .into_iter()
                .filter(|column| column.data_type().is_numeric())
                .collect());
        }
        let numeric = |name: &String| match self.frame_column(frame, name)? {
            column if column.data_type().is_numeric() => Ok(column),
            column => {
                let message = format!(
                    "`{name}` is of type {}, and this method takes only numbers. Cast it, or use `agg`.",
                    column.data_type()
                );
                Err(Error::analysis("_LEGACY_ERROR_TEMP_1323", "", message).with("colName", name))
            }
        };
        names.iter().map(numeric).collect()
    }

    fn deduplicate(&self, input: &Plan, subset: Option<Vec<String>>) -> Result<PlanKind> {
        let Some(subset) = subset else {
            return Ok(PlanKind::Deduplicate(input.columns()));
        };
        let mut keys = Vec::new();
        for name in &subset {
            let found: Vec<_> = input
                .output()
                .iter()
                .filter(|column| self.settings().same_name(&column.name, name))
                .map(Expr::column)
                .collect();
            if found.is_empty() {
                return Err(not_among_fields(name, input));
            }
            keys.extend(found);
        }
        Ok(PlanKind::Deduplicate(keys))
    }

    /// A union of unions is made one node, so that a long chain stays shallow.
    fn union(&self, frames: &[FrameId]) -> Result<Plan> {
        let mut inputs = Vec::new();
        for frame in frames {
            match self.input(*frame)? {
                union if matches!(union.kind(), PlanKind::Union) => {
                    inputs.extend_from_slice(union.children())
                }
                other => inputs.push(other),
            }
        }
        Ok(Plan::new(PlanKind::Union, inputs, self.origin.clone()))
    }
}

fn as_sort_key(key: Expr) -> Expr {
    if matches!(key.kind(), ExprKind::Sort(_)) {
        key
    } else {
        key.wrap(ExprKind::Sort(SortOrder::ASCENDING))
    }
}

fn not_among_fields(name: &str, input: &Plan) -> Error {
    let names: Vec<_> = input.output().iter().map(|column| &*column.name).collect();
    let message = format!(
        "There is no column `{name}`. {}",
        advice(name, &names, "columns")
    );
    Error::analysis("UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", "42703", message)
        .with("colName", name)
        .with("fieldNames", names.join(", "))
}
