//! Reads splits, and adds to their rows what their paths say.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::UInt32Array;
use kindling_functions::nested::struct_array;
use kindling_functions::{Batch, Batches};
use kindling_protocol::{Error, Result};

use super::{Split, file_metadata};
use crate::errors;
use crate::format::Decoder;

pub struct SplitReader {
    pub decoder: Arc<dyn Decoder>,
    /// The one row of partition values that goes with each file, by the file's path.
    pub partition_values: HashMap<Arc<str>, Batch>,
    pub adds_metadata: bool,
    pub numbers_rows: bool,
    pub ignores_corrupt: bool,
    pub ignores_missing: bool,
}

impl SplitReader {
    /// A split is opened only when the one before it is used up.
    pub fn read_all(self: Arc<Self>, splits: Vec<Split>) -> Batches {
        Box::new(splits.into_iter().flat_map(move |split| {
            let (reader, path) = (self.clone(), split.file.path.clone());
            let opened = reader.read(&split);
            let batches = opened.unwrap_or_else(|error| Box::new(std::iter::once(Err(error))));
            batches
                .take_while(move |batch| !batch.as_ref().is_err_and(|error| reader.ignores(error)))
                .map(move |batch| batch.map_err(|error| errors::in_file(&path, error)))
        }))
    }

    fn read(&self, split: &Split) -> Result<Batches> {
        let values = self.partition_values.get(&split.file.path).cloned();
        let metadata = self.adds_metadata.then(|| file_metadata::constants(split));
        let metadata = metadata.transpose()?;
        let next_row =
            (self.adds_metadata && self.numbers_rows).then(|| self.decoder.rows_before(split));
        let mut next_row = next_row.transpose()?;
        let batches = self.decoder.clone().read(split)?;
        Ok(Box::new(batches.map(move |batch| {
            let mut batch = batch?;
            let rows = batch.rows;
            let repeated = |row: &Batch| row.take(&UInt32Array::from_value(0, rows));
            if let Some(values) = &values {
                batch.columns.extend(repeated(values)?.columns);
            }
            if let Some(constants) = &metadata {
                let mut parts = repeated(constants)?.columns;
                if let Some(next) = &mut next_row {
                    let first = *next;
                    *next = first.saturating_add(rows as i64);
                    parts.push(file_metadata::row_indices(first..*next));
                }
                batch.columns.push(struct_array(parts, None, rows)?);
            }
            Ok(batch)
        })))
    }

    /// Whether the error just ends the split. The rows read before it are kept, as in Spark.
    fn ignores(&self, error: &Error) -> bool {
        match errors::unreadable_reason(error) {
            Some("FILE_NOT_EXIST") => self.ignores_missing,
            Some("NO_HINT" | "CANNOT_READ_FILE_FOOTER") => self.ignores_corrupt,
            _ => false,
        }
    }
}
