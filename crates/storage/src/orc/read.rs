//! Reads an ORC file's schema, and the stripes of one split.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{ArrowError, DataType as ArrowType, Field, Fields, Schema as ArrowSchema};
use kindling_functions::{BATCH_ROWS, Batch, Batches};
use kindling_protocol::{Result, Schema};
use orc_rust::proto::{StripeInformation, Type};

use super::columns::{self, Column};
use super::compression::Packing;
use super::stripe::{Stripe, damaged};
use super::{footer, types};
use crate::format::Decoder;
use crate::interchange::Wanted;
use crate::read::Split;
use crate::stream::DataFile;

pub fn schema(file: &DataFile) -> Result<Schema> {
    types::to_schema(&footer::read(file)?.0.types)
}

pub struct OrcDecoder(pub Wanted);

impl Decoder for OrcDecoder {
    fn can_split(&self, _: &DataFile) -> bool {
        true
    }

    fn read(self: Arc<Self>, split: &Split) -> Result<Batches> {
        let (mut footer, packing) = footer::read(&split.file)?;
        let stripes = &mut footer.stripes;
        if stripes
            .iter()
            .any(|stripe| stripe.offset() >= split.file.size)
        {
            return Err(damaged(&split.file, "a stripe lies past its end"));
        }
        stripes.retain(|stripe| split.range.contains(&stripe.offset()));
        let stored = types::columns(&footer.types);
        let named = |(name, _): &(String, _)| Field::new(name, ArrowType::Null, true);
        let sources = self.0.places(&stored.iter().map(named).collect::<Fields>());
        let (mut wanted, mut places) = (Vec::new(), Vec::new());
        for source in sources {
            places.push(source.map(|_| wanted.len()));
            wanted.extend(source.and_then(|at| stored.get(at)).cloned());
        }
        let mut is_wanted = vec![false; footer.types.len()];
        for (_, own_types) in &wanted {
            types::check(&footer.types, own_types.start)?;
            own_types
                .clone()
                .for_each(|at| is_wanted[at as usize] = true);
        }
        let mut reader = SplitReader {
            decoder: self,
            file: split.file.clone(),
            packing,
            types: footer.types,
            is_wanted,
            wanted,
            places,
            stripes: footer.stripes.into_iter(),
            columns: Vec::new(),
            rows_left: 0,
        };
        let batches = std::iter::from_fn(move || reader.next_batch().transpose());
        Ok(Box::new(batches))
    }
}

struct SplitReader {
    decoder: Arc<OrcDecoder>,
    file: DataFile,
    packing: Packing,
    types: Vec<Type>,
    /// For each type, whether it is part of a wanted column.
    is_wanted: Vec<bool>,
    /// The wanted columns that the file has, each with the indexes of its types.
    wanted: Vec<(String, Range<u32>)>,
    /// Where each column of the scan is among those.
    places: Vec<Option<usize>>,
    stripes: std::vec::IntoIter<StripeInformation>,
    /// Those of the current stripe.
    columns: Vec<(String, Column)>,
    rows_left: u64,
}

impl SplitReader {
    fn next_batch(&mut self) -> Result<Option<Batch>> {
        while self.rows_left == 0 {
            self.file.host.check_cancelled()?;
            match self.stripes.next() {
                Some(stripe) => self.open(&stripe)?,
                None => return Ok(None),
            }
        }
        let rows = self.rows_left.min(BATCH_ROWS as u64);
        self.rows_left -= rows;
        let decoded = self.decode(rows as usize).map_err(cause);
        (self.decoder.0.batch(decoded, &self.places, &self.file)).map(Some)
    }

    fn open(&mut self, place: &StripeInformation) -> Result<()> {
        self.columns.clear();
        let is_wanted = |index: u32| self.is_wanted.get(index as usize) == Some(&true);
        let stripe = Stripe::fetch(&self.file, place, self.packing, is_wanted)?;
        for (name, own_types) in &self.wanted {
            let column = columns::open(&stripe, &self.types, own_types.start);
            let column = column.map_err(|why| damaged(&self.file, cause(why)))?;
            self.columns.push((name.clone(), column));
        }
        self.rows_left = place.number_of_rows();
        Ok(())
    }

    fn decode(&mut self, rows: usize) -> Result<RecordBatch, ArrowError> {
        let (fields, arrays, _) = columns::record(&mut self.columns, rows)?.into_parts();
        let options = RecordBatchOptions::new().with_row_count(Some(rows));
        RecordBatch::try_new_with_options(ArrowSchema::new(fields).into(), arrays, &options)
    }
}

fn cause(error: ArrowError) -> String {
    match error {
        ArrowError::IoError(cause, _) => cause,
        other => other.to_string(),
    }
}
