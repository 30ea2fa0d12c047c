//! Calls of Python functions, as a worker is told of them. The other end is `_worker/calls.py`.

use kindling_plan::Expr;
use kindling_protocol::{Field, Pickle, Schema};
use serde_json::{Value, json};

/// What some calls need, with nothing sent twice.
#[derive(Default)]
pub(crate) struct Calls {
    pub functions: Vec<Pickle>,
    /// The columns of the worker's input.
    pub arguments: Vec<Expr>,
}

impl Calls {
    /// Describes a call. An argument is the position of a column, or is itself a call.
    pub fn add(&mut self, expr: &Expr) -> Value {
        let Some(call) = expr.as_python() else {
            return place_in(&mut self.arguments, expr, expr.is_deterministic()).into();
        };
        let arguments: Vec<_> = expr.children().iter().map(|x| self.add(x)).collect();
        let labels = expr.children().iter().map(|x| Some(&x.as_column()?.name));
        json!({
            "function": place_in(&mut self.functions, &call.function.code, true),
            "name": call.function.name,
            "returns": call.function.returns,
            "arguments": arguments,
            "keywords": call.keywords,
            "labels": labels.collect::<Vec<_>>(),
        })
    }

    pub fn schema(&self) -> Schema {
        let field = |(index, argument): (usize, &Expr)| {
            Field::new(format!("_{index}"), argument.data_type().clone(), true)
        };
        self.arguments.iter().enumerate().map(field).collect()
    }
}

fn place_in<T: Clone + PartialEq>(items: &mut Vec<T>, item: &T, may_share: bool) -> usize {
    let found = items.iter().position(|own| may_share && own == item);
    found.unwrap_or_else(|| {
        items.push(item.clone());
        items.len() - 1
    })
}
