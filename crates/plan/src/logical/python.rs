//! The operators that hand rows to the learner's Python functions.

use std::fmt;

use kindling_protocol::{PythonFunction, PythonKind};

use crate::{Attribute, Expr, list};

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
