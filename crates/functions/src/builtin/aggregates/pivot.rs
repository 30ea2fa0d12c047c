//! The second half of a pivot: spreads the values of a group over an array, by their labels.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, ListArray};
use foldhash::HashMap;

use super::first_last::Kept;
use crate::builtin::prelude::*;
use crate::fold::{Fold, Groups};
use crate::row_codec::RowCodec;
use crate::{display, nested};

pub static FUNCTIONS: &[Function] = &[Function::aggregate(
    "pivotfirst",
    "-",
    "For each label of a constant array, the value of a row that has it.",
    bind,
)];

fn bind(call: &Call) -> Result<Binding> {
    let [label, value, labels] = call.exactly()?;
    let fits = matches!(&labels.data_type, DataType::Array { element, .. } if **element == label.data_type);
    let labels = labels.constant.as_ref().filter(|_| fits);
    let labels = labels.ok_or_else(|| call.wrong_type(2, "\"ARRAY\""))?;
    let labels = &downcast::<ListArray>(&labels.array)?.value(0);
    let label_codec = RowCodec::new(&label.data_type)?;
    let keys = label_codec.encode_keys(labels)?;
    let mut places: HashMap<_, Vec<_>> = HashMap::default();
    for (place, key) in keys.iter().enumerate() {
        places.entry(key.data().to_vec()).or_default().push(place);
    }
    let name = |place| {
        let label = Scalar::new(label.data_type.clone(), labels.slice(place, 1));
        display::literal(&label, Style::Plan)
    };
    let fold = Spread {
        label_codec,
        value_codec: RowCodec::new(&value.data_type)?,
        places: Arc::new(places),
        names: (0..labels.len()).map(name).collect(),
        heap_size: 0,
    };
    let result = DataType::array(value.data_type.clone(), true);
    Ok(fold.bind(call.types(), result).nulls(Nullability::Never))
}

#[derive(Clone)]
struct Spread {
    label_codec: RowCodec,
    value_codec: RowCodec,
    /// Where the value of each encoded label goes. A label may be listed twice.
    places: Arc<HashMap<Vec<u8>, Vec<usize>>>,
    /// The text of each label.
    names: Arc<[String]>,
    heap_size: usize,
}

impl Spread {
    fn keep(&mut self, cells: &mut Vec<Kept>, place: usize, value: &[u8]) {
        if cells.is_empty() {
            cells.resize(self.names.len(), Kept::default());
            self.heap_size += self.names.len() * size_of::<Kept>();
        }
        self.heap_size += cells.get_mut(place).map_or(0, |cell| cell.set(value));
    }
}

impl Fold for Spread {
    type State = Vec<Kept>;

    fn buffer(&self) -> Vec<Field> {
        let cell = |name: &String| Field::new(&**name, self.value_codec.data_type.clone(), true);
        self.names.iter().map(cell).collect()
    }

    fn update(&mut self, mut groups: Groups<Vec<Kept>>, arguments: &[ArrayRef]) -> Result<()> {
        let labels = self.label_codec.encode_keys(&arguments[0])?;
        let (values, places) = (self.value_codec.encode(&arguments[1])?, self.places.clone());
        groups.each_row(&arguments[1..2], |cells, row| {
            for place in places.get(labels.row(row).data()).into_iter().flatten() {
                self.keep(cells, *place, values.row(row).data());
            }
            Ok(())
        })
    }

    fn merge(&mut self, mut groups: Groups<Vec<Kept>>, buffer: &[ArrayRef]) -> Result<()> {
        for (place, column) in buffer.iter().enumerate() {
            let values = self.value_codec.encode(column)?;
            groups.each_row(std::slice::from_ref(column), |cells, row| {
                self.keep(cells, place, values.row(row).data());
                Ok(())
            })?;
        }
        Ok(())
    }

    fn save(&self, states: &[Vec<Kept>]) -> Result<Vec<ArrayRef>> {
        let column = |place: usize| {
            let cells = states.iter().map(|cells| cells.get(place)?.get());
            self.value_codec.decode(cells)
        };
        (0..self.names.len()).map(column).collect()
    }

    fn finish(&self, states: &[Vec<Kept>]) -> Result<ArrayRef> {
        nested::check_size(states.len().saturating_mul(self.names.len()))?;
        let cells = states
            .iter()
            .flat_map(|cells| (0..self.names.len()).map(move |place| cells.get(place)?.get()));
        let values = self.value_codec.decode(cells)?;
        nested::list_array(vec![self.names.len(); states.len()], values, None)
    }

    fn heap_size(&self) -> usize {
        self.heap_size
    }
}
