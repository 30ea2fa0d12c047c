//! A call of one of the learner's Python functions.

use std::sync::Arc;

use kindling_functions::Style;
use kindling_protocol::{DataType, PythonFunction, PythonKind};

use crate::{CastMode, ColumnId, Contents, Expr, ExprKind, Name, list};

#[derive(Debug, Clone)]
pub struct PythonCall {
    pub function: Arc<PythonFunction>,
    /// The names of the last arguments, which were given by name.
    pub keywords: Arc<[Name]>,
    /// Tells apart two calls of a function that is not deterministic.
    pub id: ColumnId,
    pub table: Option<TableArgument>,
}

/// The argument of a table function that is a table's row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TableArgument {
    pub position: usize,
    /// How many of its last fields are the keys of its partition, which the function is not shown.
    pub keys: usize,
}

/// How a table function is given the rows of its table. The expressions are unresolved.
#[derive(Debug, Clone, Default)]
pub struct Arrangement {
    /// Whether one instance of the function sees them all.
    pub single: bool,
    pub partition: Vec<Expr>,
    pub order: Vec<Expr>,
    /// With none, every column.
    pub select: Vec<Expr>,
}

impl Arrangement {
    /// What was written after an argument, if that is a table.
    pub(crate) fn of(argument: &Expr) -> Option<Self> {
        let &ExprKind::UnresolvedTable {
            partition_keys,
            single,
        } = argument.kind()
        else {
            return None;
        };
        let (partition, order) = argument.children().split_at_checked(partition_keys)?;
        Some(Self {
            single,
            partition: partition.to_vec(),
            order: order.to_vec(),
            select: Vec::new(),
        })
    }

    pub(crate) fn is_partitioned(&self) -> bool {
        self.single || !self.partition.is_empty()
    }
}

impl PythonCall {
    pub fn new(function: Arc<PythonFunction>) -> Self {
        Self {
            function,
            keywords: Arc::default(),
            id: ColumnId::fresh(),
            table: None,
        }
    }

    /// Whether it gives one value for each row.
    pub fn is_scalar(&self) -> bool {
        matches!(self.function.kind, PythonKind::Row | PythonKind::Batch)
    }

    pub(super) fn contents(&self) -> Contents {
        if self.function.kind == PythonKind::Aggregate {
            return Contents::AGGREGATE;
        }
        let mut contents = Contents::PYTHON;
        contents.set(Contents::RANDOM, !self.function.deterministic);
        contents
    }

    pub(super) fn print(&self, arguments: &[Expr], style: Style) -> String {
        let mut texts = Vec::with_capacity(arguments.len());
        for argument in arguments {
            texts.push(match style {
                Style::Plan => argument.to_string(),
                Style::Sql => in_column_name(argument),
            });
        }
        for (text, keyword) in texts.iter_mut().rev().zip(self.keywords.iter().rev()) {
            text.insert_str(0, &format!("{keyword} => "));
        }
        let call = format!("{}({})", self.function.name, texts.join(", "));
        match style {
            Style::Plan => self.id.label(&call, &self.function.returns),
            Style::Sql => call,
        }
    }
}

impl PartialEq for PythonCall {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
            || (self.function.deterministic
                && (&self.keywords, self.table) == (&other.keywords, other.table)
                && self.function == other.function)
    }
}

impl Expr {
    pub fn as_python(&self) -> Option<&PythonCall> {
        match self.kind() {
            ExprKind::Python(call) => Some(call),
            _ => None,
        }
    }

    /// Whether it is itself a call of a Python function that gives a value for each group.
    pub fn is_python_aggregate(&self) -> bool {
        (self.as_python()).is_some_and(|call| call.function.kind == PythonKind::Aggregate)
    }

    /// Whether it is itself a call of a Python function that gives a value for each row.
    pub fn is_python_scalar(&self) -> bool {
        self.as_python().is_some_and(PythonCall::is_scalar)
    }
}

/// Spark writes a Python function's arguments as in a plan, but without ids: `f(cast(a as int))`.
fn in_column_name(argument: &Expr) -> String {
    let mut as_text = |node: &Expr| {
        if let (Some(("struct", values)), DataType::Struct(fields)) =
            (node.as_call(), node.data_type())
        {
            let pairs = fields.iter().zip(values);
            let pairs =
                pairs.map(|(field, value)| format!("{}, {}", field.name, in_column_name(value)));
            return Ok(Some(Expr::literal(
                format!("struct({})", list(pairs, ", ")).as_str(),
            )));
        }
        let keeps_notation = match node.kind() {
            ExprKind::Cast(cast) => cast.mode != CastMode::Implicit,
            ExprKind::Call(call) => call.function.name != "extract_value",
            _ => false,
        };
        Ok((!keeps_notation).then(|| Expr::literal(node.sql().as_str())))
    };
    match argument.replace(&mut as_text) {
        Ok(plain) => plain.to_string(),
        Err(_) => argument.sql(),
    }
}
