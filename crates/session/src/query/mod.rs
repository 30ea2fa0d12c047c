//! The way of one query: optimize, plan, run, and leave a trace.

mod explain;
mod kept;
mod recipe;

use std::sync::Arc;

use arrow_array::Int64Array;
use kindling_exec::Job;
use kindling_exec::rdd::FrameRows;
use kindling_functions::{Batch, downcast};
use kindling_plan::physical::PhysicalPlan;
use kindling_plan::{Settings, Sink, Table};
use kindling_protocol::{Columns, Error, FileTarget, Origin, Result, SaveMode};
use kindling_storage::Location;

use crate::cache::{self, Cached};
use crate::catalog::{environment, pad_comparisons};
use crate::frames::Frame;
use crate::spark_session::SparkSession;
use crate::{Session, plan_walk, show, values};
pub(crate) use explain::Explained;
pub(crate) use kept::KeptPlans;
pub(crate) use recipe::{Prepared, Recipe};

pub(crate) struct Query<'a> {
    session: &'a Session,
    spark: Arc<SparkSession>,
    origin: &'a Origin,
    started_micros: u64,
    recipe: Recipe,
    prepared: Prepared,
}

impl Session {
    /// Takes a DataFrame as far as its physical plan.
    pub(crate) fn query<'a>(&'a self, frame: Frame, origin: &'a Origin) -> Result<Query<'a>> {
        self.query_under(
            frame,
            self.spark()?.configuration.settings.clone(),
            None,
            origin,
        )
    }

    /// `filling` is the entry of the cache that the query is to compute.
    pub(crate) fn query_under<'a>(
        &'a self,
        frame: Frame,
        settings: Settings,
        filling: Option<&Cached>,
        origin: &'a Origin,
    ) -> Result<Query<'a>> {
        let (spark, started_micros) = (self.spark()?, self.host.elapsed_micros());
        let mut plan = self.with_cached_parts(&frame.analyzed, filling, origin)?;
        if spark.application.metastore.databases().has_char_columns() {
            plan = pad_comparisons(&plan)?;
        }
        let recipe = Recipe {
            frame,
            plan,
            settings,
            environment: environment(&*self.host, &spark),
        };
        let mut prepared = recipe.prepare(self.is_tracing())?;
        prepared.physical.own_settings = filling.map(|_| Arc::new(recipe.settings.clone()));
        Ok(Query {
            session: self,
            spark,
            origin,
            started_micros,
            recipe,
            prepared,
        })
    }
}

impl Query<'_> {
    pub fn show(self, rows: usize, truncate: usize, vertical: bool) -> Result<String> {
        let (schema, zone) = (
            self.recipe.frame.analyzed.schema(),
            self.recipe.settings.semantics.zone,
        );
        let batches = self.run("show", |job, plan| job.collect(plan))?;
        let table = show::Table::new(&schema, &batches, rows, truncate, zone)?;
        Ok(if vertical {
            table.vertical()
        } else {
            table.horizontal()
        })
    }

    pub fn collect(self, action: &str) -> Result<Columns> {
        let schema = self.recipe.frame.analyzed.schema();
        values::columns(&self.run(action, |job, plan| job.collect(plan))?, &schema)
    }

    /// The one value of a query that counts.
    pub fn count(self) -> Result<u64> {
        let rows = Batch::concat(&self.run("count", |job, plan| job.collect(plan))?)?;
        let column = rows
            .as_ref()
            .and_then(|rows| rows.columns.first())
            .ok_or_else(|| Error::bug("a count gave no row"))?;
        Ok(downcast::<Int64Array>(column)?.values().iter().sum::<i64>() as u64)
    }

    pub fn rows_for_rdd(self) -> Result<FrameRows> {
        self.run("rdd", |job, plan| job.rows_for_rdd(plan))
    }

    pub fn write(self, target: &FileTarget) -> Result<()> {
        if let Some(python) = self.spark.python_source(target.format.as_deref()) {
            let sink = python.sink(target, self.recipe.frame.analyzed.schema())?;
            return self.write_into("write", &sink);
        }
        let (location, spark) = (self.session.location(&self.spark), self.spark.clone());
        let target = FileTarget {
            options: spark
                .configuration
                .writer_options(target.format.as_deref(), &target.options),
            ..target.clone()
        };
        let schema = self.recipe.frame.analyzed.schema();
        if let Some(sink) =
            kindling_storage::open_sink(&location, &target, &schema, &self.recipe.settings)?
        {
            let (session, destroys_input) = (self.session, self.destroys_input(&location, &target));
            self.write_into("write", sink.as_ref())?;
            if destroys_input {
                session.note(format!(
                    "This query overwrote `{}`, which it also reads. That is safe in Kindling, but \
                     Spark deletes the old files first, so it would fail and lose the data. \
                     Write to another folder instead.",
                    target.path
                ));
            }
            if let Ok(path) = location.resolve(&target.path) {
                spark.application.cache.refresh(&location, &path);
            }
        }
        Ok(())
    }

    pub fn write_into(self, action: &str, sink: &dyn Sink) -> Result<()> {
        self.run(action, |job, plan| job.write(plan, sink))
            .and_then(|()| sink.commit())
            .inspect_err(|_| sink.abort())
    }

    /// Whether Spark would delete files before it has read them. Cached rows need no files, and a
    /// dynamic overwrite deletes last.
    fn destroys_input(&self, location: &Location, target: &FileTarget) -> bool {
        let is_dynamic = target.options.iter().any(|(key, value)| {
            key.eq_ignore_ascii_case("partitionOverwriteMode")
                && value.eq_ignore_ascii_case("dynamic")
        });
        let deletes_first =
            target.mode == SaveMode::Overwrite && (!is_dynamic || target.partition_by.is_empty());
        let is_ready = |table: &Arc<dyn Table>| !cache::is_unfilled(&**table);
        let plan = if plan_walk::tables(&self.recipe.plan).all(is_ready) {
            &self.prepared.optimized
        } else {
            &self.recipe.frame.analyzed
        };
        deletes_first
            && plan_walk::tables(plan).any(|table| location.holds_file_of(&target.path, &**table))
    }

    pub fn plan(&self) -> &PhysicalPlan {
        &self.prepared.physical
    }

    pub fn run<T>(
        self,
        action: &str,
        work: impl FnOnce(&mut Job, &PhysicalPlan) -> Result<T>,
    ) -> Result<T> {
        // A plan that was kept is adapted under the settings of the moment.
        let mut job = self
            .session
            .job(&self.spark, &self.spark.configuration.settings);
        self.prepared.physical.begin_action();
        let result = work(&mut job, &self.prepared.physical)?;
        self.session.note_overflows(&self.spark.application.cache);
        let Query {
            session,
            origin,
            started_micros,
            recipe,
            prepared,
            ..
        } = &self;
        session.trace_frame(action, origin, *started_micros, recipe, prepared, job);
        Ok(result)
    }
}
