//! Between the engine's layouts and the Arrow of the libraries for Parquet, ORC and Avro.

mod from_arrow;
mod to_arrow;
mod types;
pub mod varint;

pub use from_arrow::{MAP_ENTRIES, find_field};
pub use to_arrow::{arrow_schema, to_record_batch};
pub use types::spark_schema;

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

use arrow_array::{ArrayRef, RecordBatch, new_null_array};
use arrow_schema::{FieldRef, Fields};
use kindling_functions::cast::cast;
use kindling_functions::holds;
use kindling_functions::{Batch, arrow_type};
use kindling_plan::Settings;
use kindling_protocol::{DataType, Error, Field, Result, Schema};

use crate::errors;
use crate::stream::DataFile;
use from_arrow::convert;

/// The columns that a scan reads. They are matched to each file's by name, and one that a file
/// lacks is NULL.
pub struct Wanted {
    columns: Schema,
    settings: Settings,
    casts: bool,
}

impl Wanted {
    pub fn new(schema: &Schema, wanted: &[usize], settings: &Settings) -> Self {
        Self {
            columns: wanted.iter().map(|&at| schema[at].clone()).collect(),
            settings: settings.clone(),
            casts: false,
        }
    }

    /// Also turns whole numbers and text into each other, as ORC does. What does not fit is NULL.
    #[cfg(feature = "orc-avro")]
    pub fn casting(self) -> Self {
        Self {
            casts: true,
            ..self
        }
    }

    /// Where each column is among `stored`.
    pub fn places(&self, stored: &Fields) -> Vec<Option<usize>> {
        let find = |column: &Field| find_field(stored, &column.name, &self.settings);
        self.columns.iter().map(find).collect()
    }

    /// The rows of what a [`guarded`] decoder gave. `places` says where each column is in it.
    pub fn batch(
        &self,
        decoded: Result<RecordBatch, String>,
        places: &[Option<usize>],
        file: &DataFile,
    ) -> Result<Batch> {
        file.host.check_cancelled()?;
        let path = &file.path;
        let decoded =
            decoded.map_err(|why| errors::damaged(path, format!("its data is damaged ({why})")))?;
        let rows = decoded.num_rows();
        let column = |(wanted, place): (&Field, &Option<usize>)| match *place {
            None => Ok(new_null_array(&arrow_type(&wanted.data_type), rows)),
            Some(at) => convert(decoded.column(at), &wanted.data_type, &self.settings)
                .or_else(|| self.cast(&decoded, at, &wanted.data_type))
                .ok_or_else(|| mismatch(&decoded.schema_ref().fields()[at], wanted, path)),
        };
        let columns = self.columns.iter().zip(places).map(column);
        Ok(Batch::new(columns.collect::<Result<_>>()?, rows))
    }

    fn cast(&self, decoded: &RecordBatch, at: usize, to: &DataType) -> Option<ArrayRef> {
        let can_cast =
            |one: &DataType| self.casts && (one.is_integral() || *one == DataType::String);
        let from = types::spark_type(&decoded.schema_ref().fields()[at]).ok();
        let from = from.filter(|from| can_cast(from) && can_cast(to))?;
        let values = convert(decoded.column(at), &from, &self.settings)?;
        cast(&values, &from, to, true, self.settings.semantics).ok()
    }
}

fn mismatch(stored: &FieldRef, wanted: &Field, path: &str) -> Error {
    let (name, data_type) = (&wanted.name, &wanted.data_type);
    if holds(data_type, |part| *part == DataType::Variant) {
        return Error::unsupported("shredded variants in Parquet")
            .advise("Write the file with `spark.sql.variant.writeShredding.enabled` off.");
    }
    match types::spark_type(stored) {
        Ok(found) => {
            let cause = format!("its column `{name}` is {found}, not {data_type}");
            errors::unreadable("PARQUET_COLUMN_DATA_TYPE_MISMATCH", path, cause)
                .advise("Read it with its own type, and cast it afterwards.")
        }
        Err(unsupported) => unsupported,
    }
}

/// Runs a format's library on bytes from a file. Damage should give an error, but if it
/// gives a panic, that too is reported as damage where panics unwind.
pub fn guarded<T, E: Display>(decode: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    silence_guarded_panics();
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(was_guarded);
    match outcome {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(_) => Err("the decoder gave up".to_string()),
    }
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// A panic that becomes an error should not print a backtrace too.
fn silence_guarded_panics() {
    static HOOK: Once = Once::new();
    if cfg!(panic = "unwind") {
        HOOK.call_once(|| {
            let report = take_hook();
            set_hook(Box::new(move |panic| {
                if !IS_GUARDED.get() {
                    report(panic);
                }
            }));
        });
    }
}
