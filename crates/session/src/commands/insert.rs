//! `INSERT` and `insertInto`.

use kindling_functions::Scalar;
use kindling_plan::suggest::{advice, backticked};
use kindling_plan::{Expr, ExprKind, Name, Plan, PlanKind};
use kindling_protocol::{Error, Field, FileTarget, Options, Result, SaveMode};
use kindling_sql::{Insert, InsertColumns, InsertTarget, TableInsert};

use super::Commands;
use super::assignment::{Assigned, check_unique, quoted_names};
use super::partitions::{PartitionValue, folder_of};
use super::table_writer::Replaced;
use super::tables::table_of;
use crate::catalog::{FullName, StoredTable, Table};

impl Commands<'_> {
    pub(super) fn insert_all(&self, inserts: Vec<Insert>) -> Result<()> {
        inserts
            .into_iter()
            .try_for_each(|Insert { target, query }| match target {
                InsertTarget::Table(insert) => self.insert(&insert, query),
                InsertTarget::Directory {
                    path,
                    format,
                    options,
                } => self.insert_directory(path, format, options, query),
            })
    }

    pub(super) fn insert(&self, insert: &TableInsert, query: Plan) -> Result<()> {
        let (table, rows, fixed) = self.rows_to_insert(insert, &query)?;
        if insert.if_not_exists && table.partitions.contains(&folder_of(&fixed)) {
            return Ok(());
        }
        let options = self.options_for_writing(&table, &insert.options);
        let is_dynamic = options.iter().any(|(key, value)| {
            key.eq_ignore_ascii_case("partitionOverwriteMode")
                && value.eq_ignore_ascii_case("dynamic")
        });
        let replaced = if !insert.overwrite {
            Replaced::Nothing(fixed)
        } else if (is_dynamic || table.hive) && fixed.len() < table.partition_by.len() {
            Replaced::Written
        } else {
            check_not_read(&table.about.name, &rows.plan)?;
            Replaced::Matching(fixed)
        };
        self.write_table(table, rows, &replaced, &insert.options)
    }

    /// The table, the query fitted to its columns, and the values given in `PARTITION (...)`.
    pub(super) fn rows_to_insert(
        &self,
        insert: &TableInsert,
        query: &Plan,
    ) -> Result<(Table, Assigned, Vec<PartitionValue>)> {
        let table = table_of(self.catalog.require(&insert.name)?, "INSERT")?;
        let fixed = self.fixed_partitions(&table, &insert.partition)?;
        let is_fixed = |column: &Field| fixed.iter().any(|value| value.column == column.name);
        let targets = match &insert.columns {
            InsertColumns::Listed(names) => {
                check_unique(names, self.catalog.settings)?;
                names
                    .iter()
                    .map(|name| self.column_of(&table, name))
                    .collect::<Result<_>>()?
            }
            _ => table
                .about
                .schema
                .iter()
                .filter(|column| !is_fixed(column))
                .collect::<Vec<_>>(),
        };
        let query = self.analyze(self.with_defaults(query, &targets)?)?;
        let mut values = match insert.columns {
            InsertColumns::ByName => self.values_by_name(&table, &query)?,
            _ if targets.len() != query.output().len() => {
                return Err(wrong_width(&table, &targets, &query, &fixed));
            }
            _ => {
                let place =
                    |column: &Field| targets.iter().position(|target| target.name == column.name);
                table
                    .about
                    .schema
                    .iter()
                    .map(|column| query.output().get(place(column)?).map(Expr::column))
                    .collect()
            }
        };
        for (column, value) in table.about.schema.iter().zip(&mut values) {
            let Some(PartitionValue {
                value: constant, ..
            }) = fixed.iter().find(|value| value.column == column.name)
            else {
                continue;
            };
            if value
                .replace(Expr::literal(Scalar::clone(constant)))
                .is_some()
            {
                let message = format!(
                    "`{}` has its value in PARTITION (...), so leave it out of the columns.",
                    column.name
                );
                return Err(Error::analysis(
                    "STATIC_PARTITION_COLUMN_IN_INSERT_COLUMN_LIST",
                    "42713",
                    message,
                )
                .with("staticName", &column.name));
            }
        }
        let rows = self.assign(&table, &query, values)?;
        Ok((table, rows, fixed))
    }

    pub(super) fn column_of<'t>(&self, table: &'t Table, name: &str) -> Result<&'t Field> {
        let columns = &table.about.schema;
        columns
            .iter()
            .find(|column| self.same_name(&column.name, name))
            .ok_or_else(|| {
                let names: Vec<_> = columns.iter().map(|column| &*column.name).collect();
                let message = format!(
                    "The table has no column `{name}`. {}",
                    advice(name, &names, "columns")
                );
                Error::analysis("UNRESOLVED_COLUMN.WITH_SUGGESTION", "42703", message)
                    .with("objectName", backticked(&[name]))
                    .with(
                        "proposal",
                        quoted_names(columns.iter().take(5).map(|column| &column.name)),
                    )
            })
    }

    /// Puts each column's default in the place of the word `DEFAULT`.
    fn with_defaults(&self, query: &Plan, targets: &[&Field]) -> Result<Plan> {
        let fill = |row: &Vec<Expr>| -> Result<Vec<Expr>> {
            let value = |(place, value): (usize, &Expr)| match (value.kind(), targets.get(place)) {
                (ExprKind::UnresolvedColumn(name), Some(column)) if is_default(name) => {
                    self.default_of(column)
                }
                _ => Ok(value.clone()),
            };
            row.iter().enumerate().map(value).collect()
        };
        let kind = match query.kind() {
            _ if query.is_analyzed() => return Ok(query.clone()),
            PlanKind::UnresolvedInlineTable { names, rows } => PlanKind::UnresolvedInlineTable {
                names: names.clone(),
                rows: rows.iter().map(fill).collect::<Result<_>>()?,
            },
            PlanKind::Project(outputs) => PlanKind::Project(fill(outputs)?),
            _ => return Ok(query.clone()),
        };
        Ok(query.rebuilt(kind, query.children().to_vec()))
    }

    fn insert_directory(
        &self,
        path: Option<String>,
        format: Option<String>,
        options: Options,
        query: Plan,
    ) -> Result<()> {
        if format.is_none() {
            self.require_hive("INSERT OVERWRITE DIRECTORY with the Hive format")?;
            return Err(
                Error::unsupported("Hive's formats in INSERT OVERWRITE DIRECTORY")
                    .advise("Write USING csv, or USING parquet."),
            );
        }
        let option = options
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case("path"));
        let path = path
            .xor(option.map(|(_, path)| path.clone()))
            .ok_or_else(|| {
                Error::parse(
                    "_LEGACY_ERROR_TEMP_0049",
                    "",
                    "Give the folder once: after DIRECTORY, or as the option `path`.",
                )
            })?;
        let target = FileTarget {
            format,
            path,
            mode: SaveMode::Overwrite,
            partition_by: Vec::new(),
            options,
        };
        self.query(query)?.write(&target)
    }
}

pub(super) fn check_not_read(table: &FullName, query: &Plan) -> Result<()> {
    if !StoredTable::is_read_by(table, query) {
        return Ok(());
    }
    let message = format!(
        "The query reads `{}`, so it cannot overwrite it. Save the rows under another name first.",
        table.name
    );
    Err(
        Error::analysis("UNSUPPORTED_OVERWRITE.TABLE", "42902", message)
            .with("table", table.quoted()),
    )
}

fn is_default(name: &[Name]) -> bool {
    matches!(name, [word] if word.eq_ignore_ascii_case("DEFAULT"))
}

fn wrong_width(table: &Table, targets: &[&Field], query: &Plan, fixed: &[PartitionValue]) -> Error {
    let (wanted, given) = (targets.len(), query.output().len());
    let mut columns = quoted_names(targets.iter().map(|column| &column.name));
    let message =
        format!("The insert needs {wanted} values in each row, for {columns}, but has {given}.");
    let error = if fixed.is_empty() {
        let fault = if given < wanted {
            "NOT_ENOUGH"
        } else {
            "TOO_MANY"
        };
        Error::analysis(
            &format!("INSERT_COLUMN_ARITY_MISMATCH.{fault}_DATA_COLUMNS"),
            "21S01",
            message,
        )
    } else {
        columns = quoted_names(table.about.schema.iter().map(|column| &column.name));
        Error::analysis("INSERT_PARTITION_COLUMN_ARITY_MISMATCH", "21S01", message).with(
            "staticPartCols",
            quoted_names(fixed.iter().map(|value| &value.column)),
        )
    };
    error
        .with("tableName", table.about.name.quoted())
        .with("tableColumns", columns)
        .with(
            "dataColumns",
            quoted_names(query.output().iter().map(|column| &column.name)),
        )
}
