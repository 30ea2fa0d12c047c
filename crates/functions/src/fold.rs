//! An aggregate function as a fold: one state for each group, which rows change in turn.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, PrimitiveArray};
use arrow_buffer::NullBuffer;
use kindling_protocol::{DataType, Field, Result};

use crate::kernel::{Input, with_type};
use crate::{Accumulator, Aggregate, Binding, Implementation, downcast};

/// The methods are those of [`Aggregate`] and [`Accumulator`], less the keeping of the states.
pub trait Fold: Clone + Send + Sync + 'static {
    /// The default is the state of a group with no rows.
    type State: Clone + Default + Send + Sync;

    const KEEPS_OBJECTS: bool = false;

    fn buffer(&self) -> Vec<Field>;

    fn update(&mut self, groups: Groups<Self::State>, arguments: &[ArrayRef]) -> Result<()>;

    /// Unless it is overridden, a partial result is taken in like an argument.
    fn merge(&mut self, groups: Groups<Self::State>, buffer: &[ArrayRef]) -> Result<()> {
        self.update(groups, buffer)
    }

    /// Unless it is overridden, a partial result is the final result so far.
    fn save(&self, states: &[Self::State]) -> Result<Vec<ArrayRef>> {
        Ok(vec![self.finish(states)?])
    }

    fn finish(&self, states: &[Self::State]) -> Result<ArrayRef>;

    /// The bytes that the states point to.
    fn heap_size(&self) -> usize {
        0
    }

    fn bind(self, argument_types: Vec<DataType>, result: DataType) -> Binding {
        let folding = Folding {
            fold: self,
            states: Vec::new(),
            result: result.clone(),
        };
        Binding::of(
            argument_types,
            result,
            Implementation::Aggregate(Arc::new(folding)),
        )
    }
}

/// The state of the group of each row of a batch.
pub struct Groups<'a, S> {
    states: &'a mut [S],
    of_row: &'a [u32],
}

impl<S> Groups<'_, S> {
    /// Steps through the rows where none of `required` is NULL.
    #[inline]
    pub fn each_row(
        &mut self,
        required: &[ArrayRef],
        mut step: impl FnMut(&mut S, usize) -> Result<()>,
    ) -> Result<()> {
        let nulls = required.iter().fold(None, |nulls, array| {
            NullBuffer::union(nulls.as_ref(), array.logical_nulls().as_ref())
        });
        let mut visit = |row: usize| step(&mut self.states[self.of_row[row] as usize], row);
        match nulls {
            Some(nulls) => nulls.valid_indices().try_for_each(visit),
            None => (0..self.of_row.len()).try_for_each(&mut visit),
        }
    }

    /// Steps through the values that are not NULL.
    #[inline]
    pub fn each_value<'v, I: Input>(
        &mut self,
        array: &'v ArrayRef,
        mut step: impl FnMut(&mut S, I::Value<'v>) -> Result<()>,
    ) -> Result<()> {
        let values = downcast::<I::Array>(array)?;
        self.each_row(std::slice::from_ref(array), |state, row| {
            step(state, I::value(values, row))
        })
    }
}

/// A column with a value from each state.
pub fn column<T: ArrowPrimitiveType, S>(
    states: &[S],
    value: impl Fn(&S) -> Option<T::Native>,
) -> ArrayRef {
    Arc::new(states.iter().map(value).collect::<PrimitiveArray<T>>())
}

#[derive(Clone)]
struct Folding<F: Fold> {
    fold: F,
    states: Vec<F::State>,
    result: DataType,
}

impl<F: Fold> Folding<F> {
    fn grow(&mut self, group_count: usize) -> (&mut F, &mut [F::State]) {
        self.states.resize(group_count, F::State::default());
        (&mut self.fold, &mut self.states)
    }
}

impl<F: Fold> Aggregate for Folding<F> {
    fn buffer(&self) -> Vec<Field> {
        self.fold.buffer()
    }

    fn keeps_objects(&self) -> bool {
        F::KEEPS_OBJECTS
    }

    fn accumulator(&self) -> Box<dyn Accumulator> {
        Box::new(self.clone())
    }
}

impl<F: Fold> Accumulator for Folding<F> {
    fn update(&mut self, arguments: &[ArrayRef], of_row: &[u32], group_count: usize) -> Result<()> {
        let (fold, states) = self.grow(group_count);
        fold.update(Groups { states, of_row }, arguments)
    }

    fn merge(&mut self, buffer: &[ArrayRef], of_row: &[u32], group_count: usize) -> Result<()> {
        let (fold, states) = self.grow(group_count);
        fold.merge(Groups { states, of_row }, buffer)
    }

    fn into_buffer(mut self: Box<Self>, group_count: usize) -> Result<Vec<ArrayRef>> {
        let (fold, states) = self.grow(group_count);
        let columns = fold.save(states)?.into_iter().zip(fold.buffer());
        Ok(columns
            .map(|(array, field)| with_type(array, &field.data_type))
            .collect())
    }

    fn finish(mut self: Box<Self>, group_count: usize) -> Result<ArrayRef> {
        let (fold, states) = self.grow(group_count);
        Ok(with_type(fold.finish(states)?, &self.result))
    }

    fn memory_size(&self) -> usize {
        self.states.capacity() * size_of::<F::State>() + self.fold.heap_size()
    }
}
