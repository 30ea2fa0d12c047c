//! Hands each partition to a Python function from tables to tables.
//!
//! Groups cross in ordinary batches, however small they are. The keys follow the function's
//! columns, and a last column marks where each group starts. `_worker/vectorized/groups.py` reads it.

use std::sync::Arc;

use arrow_array::builder::BinaryViewBuilder;
use kindling_functions::Batches;
use kindling_plan::physical::Physical;
use kindling_plan::{Apply, ApplyInput, Attribute, Evaluator, Expr};
use kindling_protocol::{DataType, Error, Field, Result, Schema};
use serde_json::json;

use super::Context;
use crate::pipeline::Pipeline;
use crate::python::Work;
use crate::recorder::StageOutline;
use crate::sort_keys::SortKeys;

pub(crate) fn apply(
    node: &Physical,
    apply: &Arc<Apply>,
    inputs: Vec<Pipeline>,
    context: &Context,
) -> Result<Pipeline> {
    let partitions = inputs.first().map_or(0, |input| input.partitions);
    if inputs.iter().any(|input| input.partitions != partitions) {
        return Err(Error::bug(
            "the sides of a cogroup are partitioned differently",
        ));
    }
    let (mut outline, mut sides) = (StageOutline::default(), Vec::new());
    for (input, child) in inputs.into_iter().zip(&node.children) {
        outline.absorb(input.outline);
        sides.push((input.open, child.output.clone()));
    }
    let (work, apply) = (Arc::new(work(apply, context)), apply.clone());
    let workers = context.workers.clone();
    let applied = Pipeline::new(partitions, move |partition| {
        let mut batches = Vec::new();
        for ((open, columns), input) in sides.iter().zip(&apply.inputs) {
            let rows = open(partition)?;
            batches.push(sent(rows, input, apply.is_grouped(), columns, partition)?);
        }
        Ok(workers.run(&work, partition, batches))
    });
    Ok(Pipeline { outline, ..applied })
}

fn work(apply: &Apply, context: &Context) -> Work {
    let function = &apply.function;
    let schema = |input: &ApplyInput| -> Schema {
        let keys = input.keys.iter().map(|key| key.data_type().clone());
        let added = keys.chain(apply.is_grouped().then_some(DataType::Binary));
        let added = added.map(|data_type| Field::new("", data_type, true));
        input.schema.iter().cloned().chain(added).collect()
    };
    let keys = apply.inputs.iter().take(1).flat_map(|input| &input.keys);
    Work {
        runner: if apply.is_grouped() {
            "grouped"
        } else {
            "mapped"
        },
        functions: vec![function.code.clone()],
        details: json!({
            "name": function.name,
            "library": function.library,
            "portion": function.portion,
            "keys": Vec::from_iter(keys.map(Expr::sql)),
            "conf": *context.python_conf,
        }),
        inputs: apply.inputs.iter().map(schema).collect(),
        output: function.returns.clone(),
    }
}

fn sent(
    batches: Batches,
    input: &ApplyInput,
    is_grouped: bool,
    columns: &[Attribute],
    partition: usize,
) -> Result<Batches> {
    let values = [input.columns.as_slice(), &input.keys].concat();
    let mut values = Evaluator::new(&values, columns, partition)?;
    if !is_grouped {
        return Ok(Box::new(batches.map(move |batch| values.evaluate(&batch?))));
    }
    let mut keys = (!input.keys.is_empty())
        .then(|| SortKeys::new(&input.keys, columns, partition))
        .transpose()?;
    let mut last: Option<Vec<u8>> = None;
    Ok(Box::new(batches.map(move |batch| {
        let batch = batch?;
        let keys = keys.as_mut().map(|keys| keys.encode(&batch)).transpose()?;
        // A mark is bytes that compare as the group's keys do. Other rows have NULL.
        let mut marks = BinaryViewBuilder::with_capacity(batch.rows);
        for row in 0..batch.rows {
            let key = keys.as_ref().map_or(&[][..], |keys| keys.row(row).data());
            if last.as_deref() == Some(key) {
                marks.append_null();
            } else {
                marks.append_value(key);
                last = Some(key.to_vec());
            }
        }
        let mut marked = values.evaluate(&batch)?;
        marked.columns.push(Arc::new(marks.finish()));
        Ok(marked)
    })))
}
