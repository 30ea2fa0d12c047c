//! `EXPLAIN`, of a query or of a command. It changes nothing.

use kindling_plan::{Plan, list};
use kindling_protocol::{Exception, ExplainMode, Result};
use kindling_sql::{Insert, InsertTarget, Statement, TableInsert};

use super::Commands;
use super::report::Report;
use crate::query::{Explained, Query};

impl Commands<'_> {
    /// As in Spark, a query that makes no sense gives rows that say so.
    pub(super) fn explain(&self, statement: Statement, mode: ExplainMode) -> Result<Report> {
        let rows = match self.explained(statement, mode) {
            Err(error) if error.exception == Exception::AnalysisException => {
                vec![
                    "Error occurred during query planning: ".to_string(),
                    error.to_string(),
                ]
            }
            text => vec![text?],
        };
        Ok(Report::default().optional("plan", rows.into_iter().map(Some)))
    }

    fn explained(&self, statement: Statement, mode: ExplainMode) -> Result<String> {
        match &statement {
            Statement::Query(query) => return Ok(self.query(query.clone())?.explain(mode)),
            Statement::Execute { sql, arguments } => {
                if let Statement::Query(query) = self.executed(sql, arguments)? {
                    return Ok(self.query(query)?.explain(mode));
                }
            }
            Statement::Insert(inserts) => {
                if let [
                    Insert {
                        target: InsertTarget::Table(insert),
                        query,
                    },
                ] = inserts.as_slice()
                {
                    return self.explain_insert(insert, query, mode);
                }
            }
            _ => {}
        }
        let command = self.operator(&statement);
        let query = command
            .query
            .clone()
            .map(|query| self.analyze(query))
            .transpose()?;
        // Only the commands that change nothing have such columns.
        let output = match command.lists_output() {
            true => self.run(statement)?.into_columns().0,
            false => Vec::new(),
        };
        let logical = command.logical(&output, query.as_ref()).tree();
        let explained = Explained {
            logical: &|| [logical.clone(), logical.clone(), logical.clone()],
            costs: &|| logical.clone(),
            physical: &|_| command.physical(&output, query.as_ref()),
        };
        Ok(explained.text(mode))
    }

    fn explain_insert(
        &self,
        insert: &TableInsert,
        query: &Plan,
        mode: ExplainMode,
    ) -> Result<String> {
        let (table, rows, fixed) = self.rows_to_insert(insert, query)?;
        let format = kindling_storage::format_title(&table.format, self.catalog.settings)?;
        let (path, columns) = (format!("file:{}", table.location), rows.plan.output());
        let mut arguments = vec![path.clone()];
        if !fixed.is_empty() {
            arguments.push(format!(
                "[{}]",
                super::partitions::folder_of(&fixed).replace('/', ", ")
            ));
        }
        arguments.push(insert.if_not_exists.to_string());
        let keys = columns
            .get(table.split_columns().0.len()..)
            .unwrap_or_default();
        let index = match keys {
            [] => "InMemoryFileIndex",
            _ => {
                arguments.push(format!("[{}]", list(keys, ", ")));
                "CatalogFileIndex"
            }
        };
        let command = format!(
            "InsertIntoHadoopFsRelationCommand {}, {format}, [path={path}], {}, {}, \
             org.apache.spark.sql.execution.datasources.{index}({path}), [{}]",
            arguments.join(", "),
            if insert.overwrite {
                "Overwrite"
            } else {
                "Append"
            },
            table.about.name.quoted(),
            list(columns.iter().map(|column| &column.name), ", ")
        );
        let written = match &table.buckets {
            Some(buckets) => self.bucketed(&rows.plan, &table, buckets),
            None => rows.plan.clone(),
        };
        Ok(self.query(written)?.explain_write(&command, mode))
    }

    pub(super) fn query(&self, plan: Plan) -> Result<Query<'_>> {
        self.session
            .query(self.builder.analyzed(plan)?, self.builder.origin)
    }
}
