//! `DESCRIBE`.

use kindling_plan::Name;
use kindling_protocol::{Error, Field, Result};
use kindling_sql::{Describe, PartitionSpec};

use super::functions::Routine;
use super::partitions::folder_of;
use super::statistics::FIGURES;
use super::table_details::{Details, bracketed, storage_details};
use super::tables::table_of;
use super::{Commands, Report};
use crate::catalog::{CATALOG, Column, Found, Table, USER};

const INFO: [&str; 2] = ["info_name", "info_value"];

/// The rows of `DESCRIBE TABLE`, in which headings and details share the columns' three fields.
#[derive(Default)]
struct Description(Vec<(String, String, Option<String>)>);

impl Commands<'_> {
    pub(super) fn describe(&self, what: Describe) -> Result<Report> {
        match what {
            Describe::Query(query) => {
                let mut description = Description::default();
                description.columns(self.analyze(query)?.schema().iter());
                Ok(description.report())
            }
            Describe::Table {
                name,
                partition,
                extended,
            } => self.describe_table(&name, &partition, extended),
            Describe::Column {
                table,
                column,
                extended,
            } => self.describe_column(&table, &column, extended),
            Describe::Database { name, extended } => self.describe_database(&name, extended),
            Describe::Function { name, extended } => {
                let routine = self.routine(&name)?;
                let mut lines = vec![format!("Function: {}", routine.full_name())];
                match routine {
                    Routine::BuiltIn { usage, .. } => lines.push(format!("Usage: {usage}")),
                    Routine::Registered(_) => lines.push("Usage: N/A.".to_string()),
                    Routine::Stored { class, .. } => {
                        lines.extend([format!("Class: {class}"), "Usage: N/A.".to_string()])
                    }
                }
                lines.extend(extended.then(|| "Extended Usage: N/A.".to_string()));
                Ok(Report::default().text("function_desc", lines))
            }
        }
    }

    fn describe_table(
        &self,
        name: &[Name],
        spec: &PartitionSpec,
        extended: bool,
    ) -> Result<Report> {
        let found = self.catalog.require(name)?;
        let mut description = Description::default();
        description.columns(found.schema().iter());
        if let Some(table) = found.as_table() {
            description.key_columns("# Partition Information", table, &table.partition_by);
            description.key_columns("# Clustering Information", table, &table.cluster_by);
        }
        let schema = found.schema().clone();
        if !spec.is_empty() {
            let table = table_of(found, "DESCRIBE PARTITION")?;
            let details = self.partition_details(&table, spec)?;
            if extended {
                description.section("# Detailed Partition Information", details);
                description.section(
                    "# Storage Information",
                    storage_details(&table, &table.location),
                );
            }
        } else if let (Found::Stored(entry), true) = (&found, extended) {
            description.section("# Detailed Table Information", self.details(entry)?);
        }
        if schema.iter().any(|column| column.default_value().is_some()) {
            description.section("# Column Default Values", Vec::new());
            let row = |column: &Field| {
                Some((
                    column.name.to_string(),
                    column.declared_type().to_string(),
                    Some(column.default_value()?.to_string()),
                ))
            };
            description.0.extend(schema.iter().filter_map(row));
        }
        Ok(description.report())
    }

    fn partition_details(&self, table: &Table, spec: &PartitionSpec) -> Result<Details> {
        let values = self.full_partition(table, spec)?;
        self.existing_partitions(table, &values)?;
        let (name, folder) = (&table.about.name, folder_of(&values));
        let mut details = vec![
            ("Database", name.database.to_string()),
            ("Table", name.name.to_string()),
            ("Partition Values", bracketed(folder.split('/'))),
        ];
        details.extend(storage_details(table, &table.partition_folder(&folder)));
        details.extend(self.times(&table.about)?);
        Ok(details)
    }

    fn describe_column(&self, table: &[Name], column: &[Name], extended: bool) -> Result<Report> {
        let found = self.catalog.require(table)?;
        let name = match column {
            [name] => name,
            [qualifier, name] if self.same_name(qualifier, found.name()) => name,
            _ => {
                return Err(Error::analysis(
                    "_LEGACY_ERROR_TEMP_1060",
                    "",
                    "DESCRIBE takes a whole column, and not one of its fields.",
                )
                .with("command", "DESC TABLE COLUMN")
                .with("column", column.join(".")));
            }
        };
        let field = self.named_column(found.schema(), name)?;
        let data_type = field.declared_type().to_string();
        let mut rows = vec![
            ("col_name", &*field.name),
            ("data_type", &data_type),
            ("comment", field.comment().unwrap_or("NULL")),
        ];
        if extended {
            let measured = found
                .as_table()
                .and_then(|table| table.statistics.as_ref()?.columns.get(&field.name));
            let figure = |place| {
                measured.and_then(|figures: &Vec<Option<String>>| {
                    figures.get::<usize>(place)?.as_deref()
                })
            };
            rows.extend(
                FIGURES
                    .iter()
                    .enumerate()
                    .map(|(place, name)| (*name, figure(place).unwrap_or("NULL"))),
            );
            rows.extend(field.default_value().map(|sql| ("default", sql)));
        }
        Ok(Report::pairs(INFO, &rows))
    }

    fn describe_database(&self, name: &[Name], extended: bool) -> Result<Report> {
        let (name, all) = (
            self.catalog.database_name(name)?,
            self.catalog.metastore().databases(),
        );
        let database = all.require(&name)?;
        let mut rows = vec![
            ("Catalog Name", CATALOG.to_string()),
            ("Namespace Name", name.to_string()),
            ("Comment", database.comment.clone()),
            ("Location", format!("file:{}", database.location)),
            ("Owner", USER.to_string()),
        ];
        if extended {
            let pairs: Vec<_> = database
                .properties
                .iter()
                .map(|(key, value)| format!("({key},{value})"))
                .collect();
            rows.push((
                "Properties",
                if pairs.is_empty() {
                    String::new()
                } else {
                    format!("({})", pairs.join(", "))
                },
            ));
        }
        Ok(Report::default()
            .text(INFO[0], rows.iter().map(|row| row.0))
            .optional(INFO[1], rows.iter().map(|row| Some(&row.1))))
    }
}

impl Description {
    fn columns<'a>(&mut self, columns: impl Iterator<Item = &'a Field>) {
        let row = |column: &Field| {
            (
                column.name.to_string(),
                column.declared_type().to_string(),
                column.comment().map(String::from),
            )
        };
        self.0.extend(columns.map(row));
    }

    fn key_columns(&mut self, heading: &str, table: &Table, names: &[Name]) {
        if !names.is_empty() {
            self.line(heading, "", "");
            self.line("# col_name", "data_type", "comment");
            self.columns(names.iter().filter_map(|name| {
                table
                    .about
                    .schema
                    .iter()
                    .find(|column| column.name == *name)
            }));
        }
    }

    fn section(&mut self, heading: &str, details: Details) {
        self.line("", "", "");
        self.line(heading, "", "");
        details
            .iter()
            .for_each(|(name, value)| self.line(name, value, ""));
    }

    fn line(&mut self, first: &str, second: &str, third: &str) {
        self.0.push((
            first.to_string(),
            second.to_string(),
            Some(third.to_string()),
        ));
    }

    fn report(&self) -> Report {
        Report::default()
            .text("col_name", self.0.iter().map(|row| &row.0))
            .text("data_type", self.0.iter().map(|row| &row.1))
            .optional("comment", self.0.iter().map(|row| row.2.as_ref()))
    }
}
