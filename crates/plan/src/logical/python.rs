//! The operators that hand rows to the learner's Python functions.

use std::fmt;

use kindling_protocol::{PythonFunction, PythonKind};

use crate::{Attribute, Expr, Generate, list};

/// Adds a column to each row for each of `calls`, all of which have one eval type.
#[derive(Debug, Clone)]
pub struct EvalPython {
    /// An argument holds no Python call, unless it is one and is the only argument.
    pub calls: Vec<Expr>,
    pub results: Vec<Attribute>,
}

impl EvalPython {
    /// The first of its functions. The others are called in the same way.
    pub fn function(&self) -> Option<&PythonFunction> {
        Some(&self.calls.first()?.as_python()?.function)
    }

    pub fn name(&self) -> &'static str {
        match self.function().map(|function| function.kind) {
            Some(PythonKind::Row) => "BatchEvalPython",
            _ => "ArrowEvalPython",
        }
    }
}

impl fmt::Display for EvalPython {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (calls, results) = (list(&self.calls, ", "), list(&self.results, ", "));
        write!(f, "{} [{calls}], [{results}]", self.name())?;
        match self.function() {
            Some(function) if function.kind != PythonKind::Row => {
                write!(f, ", {}", function.eval_type)
            }
            _ => Ok(()),
        }
    }
}

impl Generate {
    /// The name of the operator that runs it, if its generator is a Python table function.
    pub(crate) fn python_name(&self) -> &'static str {
        match self.arrow_eval_type() {
            Some(_) => "ArrowEvalPythonUDTF",
            None => "BatchEvalPythonUDTF",
        }
    }

    /// The line of that operator, which gives `output`.
    pub(crate) fn describe_python(&self, output: &[Attribute]) -> String {
        let (kept, generated) = output.split_at(output.len().saturating_sub(self.generated.len()));
        let mut parts = vec![self.generator.to_string()];
        let lists = [kept, generated].into_iter().filter(|x| !x.is_empty());
        parts.extend(lists.map(|columns| format!("[{}]", list(columns, ", "))));
        parts.extend(self.arrow_eval_type().map(|number| number.to_string()));
        format!("{} {}", self.python_name(), parts.join(", "))
    }

    fn arrow_eval_type(&self) -> Option<u16> {
        const PICKLED: u16 = 300;
        Some(self.generator.as_python()?.function.eval_type).filter(|own| *own != PICKLED)
    }
}
