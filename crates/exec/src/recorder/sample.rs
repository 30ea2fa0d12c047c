//! The first rows of an operator. They are those of its first partitions, whichever ran first.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, UInt32Array};
use arrow_select::take::take;
use kindling_functions::{Batch, TimeZone, arrow_error, arrow_type, display, nested};
use kindling_plan::{Attribute, Name};
use kindling_protocol::trace::{
    PackedSample, SAMPLE_CHARACTERS, SAMPLE_COLUMNS, SAMPLE_ROWS, Sample,
};
use kindling_protocol::{DataType, Pickle, Result, Schema};

use crate::lock;
use crate::pipeline::rows_in;
use crate::rdd;

/// A query keeps at most this much of its RDDs' pickles. An RDD that does not fit has no sample.
pub(super) const MAX_PACKED_BYTES: usize = 2 << 20;

const WANTED: u64 = SAMPLE_ROWS as u64;

/// What an operator's rows are.
pub(crate) enum Shape {
    Columns {
        shown: Vec<(Name, DataType)>,
        hidden: usize,
    },
    /// Groups of an RDD's elements, and the object that unpacks them.
    Pickled(Option<Pickle>),
}

impl Shape {
    pub fn of_columns(columns: &[Attribute]) -> Self {
        Self::columns(
            columns
                .iter()
                .map(|x| (x.name.clone(), x.data_type.clone())),
            columns.len(),
        )
    }

    pub fn of_schema(schema: &Schema) -> Self {
        Self::columns(
            schema.iter().map(|x| (x.name.clone(), x.data_type.clone())),
            schema.len(),
        )
    }

    fn columns(columns: impl Iterator<Item = (Name, DataType)>, count: usize) -> Self {
        Self::Columns {
            shown: columns.take(SAMPLE_COLUMNS).collect(),
            hidden: count.saturating_sub(SAMPLE_COLUMNS),
        }
    }
}

pub(crate) struct FirstRows {
    shape: Shape,
    zone: TimeZone,
    /// Some rows, by their partition and their place in it.
    pieces: Mutex<BTreeMap<(usize, u64), Batch>>,
    /// The last partition that may still hold one of the first rows.
    last_wanted: AtomicUsize,
}

impl FirstRows {
    pub(super) fn new(shape: Shape, zone: TimeZone) -> Self {
        Self {
            shape,
            zone,
            pieces: Mutex::default(),
            last_wanted: AtomicUsize::new(usize::MAX),
        }
    }

    pub fn is_pickled(&self) -> bool {
        matches!(self.shape, Shape::Pickled(_))
    }

    /// `place` is how many rows of the partition came before this batch.
    pub fn offer(&self, partition: usize, place: u64, batch: &Batch) {
        if place >= WANTED || partition > self.last_wanted.load(Relaxed) {
            return;
        }
        let Some(start) = self.start_of(batch, WANTED - place) else {
            return;
        };
        let (mut pieces, mut found) = (lock(&self.pieces), 0);
        pieces.insert((partition, place), start);
        pieces.retain(|_, piece| {
            let is_wanted = found < WANTED;
            found += rows_in(piece, self.is_pickled());
            is_wanted
        });
        if let Some(((last, _), _)) = pieces.last_key_value().filter(|_| found >= WANTED) {
            self.last_wanted.store(*last, Relaxed);
        }
    }

    pub(super) fn table(&self) -> Sample {
        let Shape::Columns { shown, hidden } = &self.shape else {
            return Sample::default();
        };
        let pieces: Vec<_> = lock(&self.pieces).values().cloned().collect();
        let mut rows = Vec::new();
        if let Ok(Some(batch)) = Batch::concat(&pieces) {
            rows.resize(batch.rows.min(SAMPLE_ROWS), Vec::new());
            for (column, (_, data_type)) in batch.columns.iter().zip(shown) {
                let cells = cells(column, data_type, self.zone);
                (rows.iter_mut().zip(cells)).for_each(|(row, cell)| row.push(cell));
            }
        }
        Sample {
            columns: shown.iter().map(|(name, _)| shortened(name)).collect(),
            hidden_columns: *hidden,
            rows,
        }
    }

    /// Takes the bytes of the pickles out of `room`.
    pub(super) fn packed(&self, query: u64, node: usize, room: &mut usize) -> Option<PackedSample> {
        let Shape::Pickled(Some(coding)) = &self.shape else {
            return None;
        };
        let pieces = lock(&self.pieces);
        let all = || pieces.values().flat_map(rdd::groups);
        *room = room.checked_sub(all().map(|(_, pickle)| pickle.len()).sum())?;
        Some(PackedSample {
            query,
            node,
            coding: coding.clone(),
            groups: all().map(|(_, pickle)| pickle.into()).collect(),
        })
    }

    /// A copy, since a slice would keep the whole batch alive. `None` if it has no rows.
    fn start_of(&self, batch: &Batch, wanted: u64) -> Option<Batch> {
        let rows: Vec<u32> = match self.shape {
            Shape::Columns { .. } => (0..wanted.min(batch.rows as u64) as u32).collect(),
            Shape::Pickled(_) => {
                let mut found = 0;
                let filled = rdd::groups(batch)
                    .zip(0..)
                    .filter(|((count, _), _)| *count > 0);
                let first = filled.take_while(|((count, _), _)| {
                    found += count;
                    found - count < wanted
                });
                first.map(|(_, row)| row).collect()
            }
        };
        let shown = batch.columns.iter().take(SAMPLE_COLUMNS).cloned();
        let shown = Batch::new(shown.collect(), batch.rows);
        match rows.len() {
            0 => None,
            all if all == batch.rows => Some(shown),
            _ => shown.take(&UInt32Array::from(rows)).ok(),
        }
    }
}

/// Each value as `show` prints it, but short, and `None` for NULL.
pub(crate) fn cells(
    column: &ArrayRef,
    data_type: &DataType,
    zone: TimeZone,
) -> Vec<Option<String>> {
    // The buffer of a partial aggregate need not be laid out as its type says.
    let texts = (*column.data_type() == arrow_type(data_type))
        .then(|| display::show_cells(&clipped(column)?, data_type, zone))
        .and_then(Result::ok)
        .unwrap_or_else(|| vec!["...".to_string(); column.len()]);
    let nulls = column.logical_nulls();
    let is_valid = |row| nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
    let cell = |(row, text): (usize, &String)| is_valid(row).then(|| shortened(text));
    texts.iter().enumerate().map(cell).collect()
}

/// At most [`SAMPLE_CHARACTERS`], of which the last three are dots if there were more.
pub(crate) fn shortened(text: &str) -> String {
    match text.chars().nth(SAMPLE_CHARACTERS) {
        None => text.to_string(),
        Some(_) => (text
            .chars()
            .take(SAMPLE_CHARACTERS - 3)
            .chain("...".chars()))
        .collect(),
    }
}

/// Drops the elements of long arrays and maps that a cell has no room for.
fn clipped(column: &ArrayRef) -> Result<ArrayRef> {
    let Some(lists) = column.as_list_opt::<i32>() else {
        return Ok(Arc::clone(column));
    };
    if lists.values().len() <= SAMPLE_ROWS * SAMPLE_CHARACTERS {
        return Ok(Arc::clone(column));
    }
    let kept = |row| nested::elements(lists, row).take(SAMPLE_CHARACTERS);
    let places = (0..lists.len()).flat_map(kept).map(|place| place as u32);
    let values = take(lists.values(), &UInt32Array::from_iter_values(places), None);
    nested::list_array(
        (0..lists.len()).map(|row| kept(row).len()).collect(),
        values.map_err(arrow_error)?,
        lists.nulls().cloned(),
    )
}
