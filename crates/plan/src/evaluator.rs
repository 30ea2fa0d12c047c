//! Runs resolved expressions over batches. It lives here because the optimizer folds constants.

use arrow_array::{ArrayRef, BooleanArray, UInt32Array, new_empty_array};
use foldhash::HashMap;
use kindling_functions::{
    Batch, Generator, Implementation, Kernel, LazyArguments, LazyKernel, Scalar, Vector,
    arrow_type, cast, downcast,
};
use kindling_protocol::{Error, Exception, Result};

use crate::{Attribute, Cast, CastMode, ColumnId, Expr, ExprKind};

/// Expressions bound to the positions of their input columns, for one task.
pub struct Evaluator {
    outputs: Vec<Output>,
}

/// Most outputs of a wide projection only pass a column on, and so take little room.
enum Output {
    Column(usize),
    Computed(Box<Step>),
}

impl Output {
    fn evaluate(&mut self, batch: &Batch) -> Result<ArrayRef> {
        match self {
            Self::Column(position) => (batch.columns.get(*position).cloned())
                .ok_or_else(|| Error::bug("a batch lacks a column")),
            Self::Computed(step) => step.evaluate(batch)?.into_array(batch.rows),
        }
    }
}

impl Evaluator {
    pub fn new(exprs: &[Expr], input: &[Attribute], partition: usize) -> Result<Self> {
        let positions = input
            .iter()
            .enumerate()
            .map(|(index, column)| (column.id, index))
            .collect();
        let compiler = Compiler {
            positions,
            width: input.len(),
            partition,
        };
        let output = |expr: &Expr| {
            let column = expr.as_column();
            Ok(
                match column.and_then(|column| compiler.positions.get(&column.id)) {
                    Some(position) => Output::Column(*position),
                    None => Output::Computed(Box::new(compiler.compile(expr)?)),
                },
            )
        };
        Ok(Self {
            outputs: exprs.iter().map(output).collect::<Result<_>>()?,
        })
    }

    /// The value of an expression that reads no column.
    pub fn constant(expr: &Expr) -> Result<Scalar> {
        if let Some(value) = expr.as_literal() {
            return Ok(value.clone());
        }
        let mut step = Compiler {
            positions: HashMap::default(),
            width: 0,
            partition: 0,
        }
        .compile(expr)?;
        let array = step.evaluate(&Batch::new(Vec::new(), 1))?.into_array(1)?;
        Ok(Scalar::new(expr.data_type().clone(), array))
    }

    /// A column for each expression.
    pub fn evaluate(&mut self, batch: &Batch) -> Result<Batch> {
        let columns = self.outputs.iter_mut().map(|output| output.evaluate(batch));
        Ok(Batch::new(columns.collect::<Result<_>>()?, batch.rows))
    }

    /// The rows for which every expression is true.
    pub fn filter(&mut self, batch: &Batch) -> Result<Batch> {
        let mut kept = batch.clone();
        for output in &mut self.outputs {
            let keep = output.evaluate(&kept)?;
            kept = kept.filter(downcast(&keep)?)?;
        }
        Ok(kept)
    }
}

struct Step {
    expr: Expr,
    action: Action,
    arguments: Vec<Step>,
    /// The input columns that it reads.
    reads: Vec<usize>,
    /// It cannot fail, keeps no state and is quick.
    harmless: bool,
}

enum Action {
    Column(usize),
    Constant(Vector),
    Cast(Cast),
    Kernel(Kernel),
    Lazy(LazyKernel),
    Generator(Generator),
    /// Its one argument is the body, which finds the parameters after the columns of the batch.
    Lambda {
        parameters: usize,
    },
}

struct Compiler {
    positions: HashMap<ColumnId, usize>,
    /// The number of columns in a batch.
    width: usize,
    partition: usize,
}

impl Compiler {
    fn compile_all(&self, exprs: &[Expr]) -> Result<Vec<Step>> {
        let mut steps = Vec::with_capacity(exprs.len());
        for expr in exprs {
            steps.push(self.compile(expr)?);
        }
        Ok(steps)
    }

    fn compile(&self, expr: &Expr) -> Result<Step> {
        if let (ExprKind::Alias { .. } | ExprKind::Sort(_), [child]) =
            (expr.kind(), expr.children())
        {
            if let (ExprKind::Alias { .. }, ExprKind::Sort(_)) = (expr.kind(), child.kind()) {
                return Err(order_as_value(child));
            }
            return self.compile(child);
        }
        let action = self.action(expr)?;
        let arguments = match expr.kind() {
            ExprKind::Lambda(parameters) => self.within(parameters).compile_all(expr.children())?,
            _ => self.compile_all(expr.children())?,
        };
        let mut reads: Vec<_> = arguments
            .iter()
            .flat_map(|step| &step.reads)
            .copied()
            .filter(|position| *position < self.width)
            .collect();
        if let Action::Column(position) = action {
            reads.push(position);
        }
        reads.sort_unstable();
        reads.dedup();
        let harmless = is_harmless(expr) && arguments.iter().all(|step| step.harmless);
        Ok(Step {
            expr: expr.clone(),
            action,
            arguments,
            reads,
            harmless,
        })
    }

    /// The compiler for the body of a lambda.
    fn within(&self, parameters: &[Attribute]) -> Self {
        let mut positions = self.positions.clone();
        positions.extend(
            parameters
                .iter()
                .map(|parameter| parameter.id)
                .zip(self.width..),
        );
        Self {
            positions,
            width: self.width + parameters.len(),
            partition: self.partition,
        }
    }

    fn action(&self, expr: &Expr) -> Result<Action> {
        let cannot = || Error::bug(format!("cannot evaluate {expr}"));
        Ok(match expr.kind() {
            ExprKind::Lambda(parameters) => Action::Lambda {
                parameters: parameters.len(),
            },
            ExprKind::Column(column) | ExprKind::LambdaParameter(column) => {
                Action::Column(*self.positions.get(&column.id).ok_or_else(cannot)?)
            }
            ExprKind::Literal(value) => Action::Constant(value.to_vector()),
            ExprKind::Cast(cast) => Action::Cast(cast.clone()),
            ExprKind::Call(call) => match &call.binding.implementation {
                Implementation::Kernel(kernel) => Action::Kernel(kernel.clone()),
                Implementation::Lazy(kernel) => Action::Lazy(kernel.clone()),
                Implementation::PerPartition(make) => Action::Generator(make(self.partition)),
                _ => return Err(cannot()),
            },
            _ => return Err(cannot()),
        })
    }
}

/// Spark lets `select(a.desc())` pass, and fails when it runs.
fn order_as_value(order: &Expr) -> Error {
    let message = format!(
        "`{}` is an order, not a value. It belongs in `orderBy`.",
        order.sql()
    );
    Error::plain(Exception::Py4JJavaError, message).at(order.origin())
}

fn is_harmless(expr: &Expr) -> bool {
    match (expr.kind(), expr.children()) {
        (ExprKind::Cast(cast), [value]) => cast::never_fails(value.data_type(), &cast.to),
        (ExprKind::Call(call), _) => matches!(
            call.function.name,
            "=" | "<=>"
                | "<"
                | "<="
                | ">"
                | ">="
                | "and"
                | "or"
                | "not"
                | "in"
                | "isnull"
                | "isnotnull"
        ),
        _ => true,
    }
}

impl Step {
    fn evaluate(&mut self, batch: &Batch) -> Result<Vector> {
        if batch.rows == 0 {
            return Ok(Vector::Column(new_empty_array(&arrow_type(
                self.expr.data_type(),
            ))));
        }
        let mut values = Vec::new();
        if !matches!(self.action, Action::Lazy(_)) {
            for argument in &mut self.arguments {
                values.push(argument.evaluate(batch)?);
            }
        }
        self.apply(&values, batch)
            .map_err(|error| error.at(self.expr.origin()))
    }

    /// Picks rows of the columns that this step reads. It never looks at the others.
    fn narrow(&self, batch: &Batch, pick: impl FnOnce(Batch) -> Result<Batch>) -> Result<Batch> {
        let read = self
            .reads
            .iter()
            .map(|position| batch.columns[*position].clone());
        let picked = pick(Batch::new(read.collect(), batch.rows))?;
        let mut narrowed = Batch::new(batch.columns.clone(), picked.rows);
        for (position, column) in self.reads.iter().zip(picked.columns) {
            narrowed.columns[*position] = column;
        }
        Ok(narrowed)
    }

    fn apply(&mut self, values: &[Vector], batch: &Batch) -> Result<Vector> {
        let constant = values.iter().all(Vector::is_constant);
        match &mut self.action {
            Action::Column(position) => Ok(Vector::Column(batch.columns[*position].clone())),
            Action::Constant(value) => Ok(value.clone()),
            Action::Lambda { .. } => Err(Error::bug("a lambda is not a value")),
            Action::Cast(Cast {
                to,
                mode,
                semantics,
            }) => {
                let from = self.arguments[0].expr.data_type();
                let array = cast::cast(
                    values[0].array(),
                    from,
                    to,
                    *mode == CastMode::OrNull,
                    *semantics,
                )?;
                Ok(if constant {
                    Vector::Constant(array)
                } else {
                    Vector::Column(array)
                })
            }
            Action::Kernel(kernel) if constant => {
                kernel(values, 1)?.into_array(1).map(Vector::Constant)
            }
            Action::Kernel(kernel) => kernel(values, batch.rows),
            Action::Generator(generator) => generator(values, batch.rows),
            Action::Lazy(kernel) => kernel(
                &mut Pending {
                    steps: &mut self.arguments,
                    batch,
                },
                batch.rows,
            ),
        }
    }
}

/// The arguments of a lazy function, not yet evaluated.
struct Pending<'a> {
    steps: &'a mut [Step],
    batch: &'a Batch,
}

impl LazyArguments for Pending<'_> {
    fn count(&self) -> usize {
        self.steps.len()
    }

    fn all(&mut self, index: usize) -> Result<Vector> {
        self.steps[index].evaluate(self.batch)
    }

    fn selected(&mut self, index: usize, selection: &BooleanArray) -> Result<Vector> {
        let step = &mut self.steps[index];
        step.evaluate(&step.narrow(self.batch, |read| read.filter(selection))?)
    }

    fn apply(
        &mut self,
        index: usize,
        rows: &UInt32Array,
        parameters: &[ArrayRef],
    ) -> Result<ArrayRef> {
        let step = &mut self.steps[index];
        let mut batch = step.narrow(self.batch, |read| read.take(rows))?;
        match (&step.action, step.arguments.as_mut_slice()) {
            (&Action::Lambda { parameters: taken }, [body]) if taken <= parameters.len() => {
                batch.columns.extend_from_slice(&parameters[..taken]);
                body.evaluate(&batch)?.into_array(batch.rows)
            }
            _ => Err(Error::bug("a lambda was called with too few parameters")),
        }
    }

    fn is_harmless(&self, index: usize) -> bool {
        self.steps[index].harmless
    }
}
