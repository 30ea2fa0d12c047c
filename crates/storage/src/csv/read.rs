//! Reads the rows of one split.

use std::sync::Arc;

use kindling_functions::{Batch, Batches};
use kindling_plan::Settings;
use kindling_protocol::{Field, Result, Schema};

use super::columns::{Column, Spellings};
use super::dialect::Dialect;
use super::records::{Record, Records};
use crate::bad_records::{BadRecords, not_of_type};
use crate::errors;
use crate::format::{Context, Decoder};
use crate::read::Split;
use crate::stream::DataFile;

pub struct CsvDecoder {
    dialect: Dialect,
    spellings: Spellings,
    bad_records: BadRecords,
    /// The fields of a record: the schema, less any column for corrupt records.
    fields: Vec<Field>,
    wanted: Vec<usize>,
    /// Whether faults outside the wanted fields make a record bad. Mostly Spark looks only at
    /// what a query needs, so `count()` can see more rows than `collect()`.
    checks_whole_record: bool,
    /// Whether the header must have the schema's names. Otherwise only positions count.
    checks_header: bool,
    settings: Settings,
}

impl CsvDecoder {
    pub fn new(schema: &Schema, wanted: &[usize], context: Context) -> Result<Self> {
        let Context {
            options, settings, ..
        } = context;
        let dialect = Dialect::for_reading(options)?;
        let bad_records = BadRecords::new(schema, wanted, options)?;
        let stored: Vec<usize> = (0..schema.len())
            .filter(|at| Some(*at) != bad_records.corrupt_column)
            .collect();
        let wanted: Vec<_> = (wanted.iter())
            .filter_map(|at| stored.binary_search(at).ok())
            .collect();
        let prunes = options.flag("columnPruning", !dialect.multi_line)?;
        Ok(Self {
            spellings: Spellings::new(context)?,
            fields: stored.iter().map(|&at| schema[at].clone()).collect(),
            checks_whole_record: !prunes || (!wanted.is_empty() && wanted.len() == stored.len()),
            checks_header: !options.flag("enforceSchema", true)?,
            settings: settings.clone(),
            dialect,
            bad_records,
            wanted,
        })
    }

    fn check_header(&self, records: &Records, header: Record, path: &str) -> Result<()> {
        let matches = |at: usize| {
            let name = records.value(header, at).unwrap_or_default();
            self.settings.same_name(name, &self.fields[at].name)
        };
        let is_right_width = !self.checks_whole_record || header.width() == self.fields.len();
        if is_right_width && self.wanted.iter().copied().all(matches) {
            return Ok(());
        }
        let names: Vec<_> = self.fields.iter().map(|field| &*field.name).collect();
        let (header, names) = (records.line(header), names.join(", "));
        let cause = format!("its header is `{header}`, but the schema has {names}");
        Err(errors::damaged(path, cause).advise("With `enforceSchema` off, they must agree."))
    }

    fn next_batch(&self, records: &mut Records, file: &DataFile) -> Result<Option<Batch>> {
        if !records.advance()? {
            return Ok(None);
        }
        let (records, mut bad_rows) = (&*records, Vec::new());
        let rows = records.batch();
        let columns = self.wanted.iter().map(|&at| {
            self.column(records, at, &mut bad_rows)
                .parse(&self.spellings)
        });
        let batch = Batch::new(columns.collect::<Result<_>>()?, rows.len());
        if self.checks_whole_record {
            bad_rows.extend((0..rows.len()).filter(|&row| rows[row].width() != self.fields.len()));
        }
        let text = |row: usize| records.line(rows[row]);
        let explain = |row| self.explain(records, row);
        (self
            .bad_records
            .settle(batch, &bad_rows, &file.path, text, explain))
        .map(Some)
    }

    fn column<'a>(
        &'a self,
        records: &'a Records,
        index: usize,
        bad_rows: &'a mut Vec<usize>,
    ) -> Column<'a> {
        Column {
            records,
            index,
            data_type: &self.fields[index].data_type,
            bad_rows,
        }
    }

    /// What is wrong with a bad row. This parses the batch again, as it happens only once.
    fn explain(&self, records: &Records, row: usize) -> String {
        let record = records.batch()[row];
        for &at in &self.wanted {
            let mut bad_rows = Vec::new();
            let parsed = self
                .column(records, at, &mut bad_rows)
                .parse(&self.spellings);
            if parsed.is_ok() && bad_rows.contains(&row) {
                return not_of_type(&self.fields[at]);
            }
        }
        let (found, expected) = (record.width(), self.fields.len());
        format!("has {found} fields, where the schema has {expected}")
    }
}

impl Decoder for CsvDecoder {
    fn can_split(&self, file: &DataFile) -> bool {
        can_split(&self.dialect, file)
    }

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let mut records = Records::open(split, &self.dialect)?;
        let file = split.file.clone();
        if self.dialect.header
            && split.range.start == 0
            && let Some(header) = records.next_record()?
            && self.checks_header
        {
            self.check_header(&records, header, &file.path)?;
        }
        let next = move || self.next_batch(&mut records, &file).transpose();
        Ok(Box::new(std::iter::from_fn(next)))
    }
}

/// From the middle of a `multiLine` file, one cannot tell whether a line end is inside quotes.
pub fn can_split(dialect: &Dialect, file: &DataFile) -> bool {
    !dialect.multi_line && file.compression().is_none()
}
