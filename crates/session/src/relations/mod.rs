//! From a DataFrame method to a logical plan, analyzed at once so that an error names its line.

mod applying;
mod by_name;
mod cleaning;
mod columns;
mod combining;
mod grouping;
mod methods;
mod nearest;
mod running;
mod sampling;
mod sources;
mod statistics;
mod summary;
mod transpose;

use std::cell::Cell;
use std::sync::Arc;

use kindling_plan::{Analyzer, Expr, ExprKind, Plan, PlanKind, Settings};
use kindling_protocol::{
    Cleaning, Combination, DataType, Error, Exception, FrameId, Origin, Relation, Result,
};

use crate::frames::Frame;
use crate::spark_session::SparkSession;
use crate::{Session, lock};

/// Builds the plans of one request.
pub(crate) struct Builder<'a> {
    pub session: &'a Session,
    pub spark: Arc<SparkSession>,
    pub origin: &'a Origin,
    /// Whether the plan being built has a `column.outer()` that no query around it has taken up.
    pub reads_outer: Cell<bool>,
}

impl Session {
    pub(crate) fn builder<'a>(&'a self, origin: &'a Origin) -> Result<Builder<'a>> {
        Ok(Builder {
            session: self,
            spark: self.spark()?,
            origin,
            reads_outer: Cell::new(false),
        })
    }

    /// A frame that is used by itself, and so must make sense by itself.
    pub(crate) fn frame(&self, id: FrameId) -> Result<Frame> {
        let frame = lock(&self.frames).get(id)?;
        if frame.analyzed.is_analyzed() {
            return Ok(frame);
        }
        self.builder(frame.parsed.origin())?
            .analyzed(frame.parsed.clone())
    }
}

impl Builder<'_> {
    /// A plan that needs the columns of an outer query stays unanalyzed until it is put in one.
    pub fn frame(&self, relation: Relation) -> Result<Frame> {
        // Spark resolves these itself, before it makes their plan.
        let is_eager = matches!(
            relation,
            Relation::Clean {
                cleaning: Cleaning::Drop { .. } | Cleaning::Replace(_),
                ..
            } | Relation::Drop { .. }
                | Relation::Combine {
                    combination: Combination::Join { .. },
                    ..
                }
        );
        let parsed = self.plan(relation)?;
        match self.analyzed(parsed.clone()) {
            Ok(Frame { analyzed, .. }) if is_eager => Ok(Frame {
                parsed: analyzed.clone(),
                analyzed,
            }),
            Err(error)
                if self.reads_outer.get() && error.exception == Exception::AnalysisException =>
            {
                Ok(Frame {
                    analyzed: parsed.clone(),
                    parsed,
                })
            }
            outcome => outcome,
        }
    }

    pub fn analyzed(&self, parsed: Plan) -> Result<Frame> {
        Ok(Frame {
            analyzed: self.analyze(&parsed)?,
            parsed,
        })
    }

    pub fn with_analyzer<T>(&self, work: impl FnOnce(&mut Analyzer) -> Result<T>) -> Result<T> {
        work(&mut Analyzer::new(&self.lookup(), self.settings(), &|| {
            self.session.host.entropy()
        }))
    }

    pub fn settings(&self) -> &Settings {
        &self.spark.configuration.settings
    }

    /// A frame's analyzed plan.
    pub fn input(&self, id: FrameId) -> Result<Plan> {
        Ok(self.session.frame(id)?.analyzed)
    }

    /// A frame's plan for use within another query, whose columns it may read.
    pub fn inner_query(&self, id: FrameId) -> Result<Plan> {
        Ok(lock(&self.session.frames).get(id)?.analyzed)
    }

    /// A frame's plan for an operator that need not know its columns yet.
    fn child(&self, id: FrameId) -> Result<Plan> {
        let plan = self.inner_query(id)?;
        if !plan.is_analyzed() {
            self.reads_outer.set(true);
        }
        Ok(plan)
    }

    fn over(&self, input: FrameId, kind: PlanKind) -> Result<Plan> {
        Ok(self.then(&self.child(input)?, kind))
    }

    fn then(&self, input: &Plan, kind: PlanKind) -> Plan {
        input.then(kind, self.origin.clone())
    }

    /// An operator over `input`, which the parsed plan shows in these words.
    fn worded(&self, input: &Plan, kind: PlanKind, words: String) -> Plan {
        self.then(&self.then(input, kind), PlanKind::UnresolvedMethod(words))
    }

    fn analyze(&self, plan: &Plan) -> Result<Plan> {
        self.with_analyzer(|analyzer| analyzer.analyze(plan))
    }

    fn resolve(&self, expr: &Expr, input: &Plan) -> Result<Expr> {
        self.with_analyzer(|analyzer| analyzer.resolve_against(expr, input))
    }
}

/// A cast for the analyzer to check.
fn cast(value: &Expr, to: &DataType) -> Expr {
    value.wrap(ExprKind::UnresolvedCast {
        to: to.clone(),
        or_null: false,
    })
}

/// A call by name, for the analyzer to resolve.
fn call(name: &str, arguments: &[&Expr]) -> Expr {
    Expr::function(name, arguments.iter().copied().cloned().collect())
}

fn illegal_argument(message: impl Into<String>) -> Error {
    Error::plain(Exception::IllegalArgumentException, message)
}
