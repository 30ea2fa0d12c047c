//! Adding a DataFrame to the cache, and putting the cache's rows in a query's plan.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use kindling_exec::cache::{CachedRows, InMemoryRelation};
use kindling_plan::{Plan, PlanKind};
use kindling_protocol::{Origin, Result, StorageLevel};

use super::{Cached, State, find_among};
use crate::frames::Frame;
use crate::{Session, lock, plan_walk};

impl Session {
    /// A plan that is cached already keeps the level that it has.
    pub(crate) fn persist(
        &self,
        plan: &Plan,
        level: Option<StorageLevel>,
        name: Option<String>,
        origin: &Origin,
    ) -> Result<()> {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        let spark = self.spark()?;
        let level = level.unwrap_or_else(|| spark.configuration.default_storage_level());
        let cache = &spark.application.cache;
        if !(level.memory || level.disk) || cache.find(plan).is_some() {
            return Ok(());
        }
        // Later queries may gain from the partitions that the plan asks for, so Spark keeps them.
        let mut settings = spark.configuration.settings.clone();
        settings.adaptation.keeps_final_partitions = !settings.scans.may_repartition_cache;
        settings.scans.auto_bucketed_scan = false;
        let cached = Arc::new(Cached {
            level,
            plan: plan.clone(),
            weight: super::weight(plan),
            name,
            source: format!("cache {}", NEXT.fetch_add(1, Ordering::Relaxed)),
            settings,
            state: Mutex::new(State {
                listed: plan.clone(),
                relation: None,
            }),
            has_overflowed: AtomicBool::new(false),
        });
        self.relation_of(&cached, origin)?;
        self.trace_caching(cached.source.clone(), origin);
        lock(&cache.entries).push(cached);
        Ok(())
    }

    /// The plan with each cached part replaced by its rows. `except` is the entry that it computes.
    pub(crate) fn with_cached_parts(
        &self,
        plan: &Plan,
        except: Option<&Cached>,
        origin: &Origin,
    ) -> Result<Plan> {
        let mut usable = self.spark()?.application.cache.all();
        // An entry reads only lighter ones, so none can come to read itself.
        usable.retain(|cached| except.is_none_or(|other| cached.weight < other.weight));
        if usable.is_empty() {
            return Ok(plan.clone());
        }
        plan_walk::replace(plan, &mut |part| {
            // These stay, and what is under them is replaced, so that a hint is not lost.
            if part.is_label() {
                return Ok(None);
            }
            let Some(cached) = find_among(&usable, part) else {
                return Ok(None);
            };
            let kind = PlanKind::Relation {
                table: self.relation_of(cached, origin)?,
                output: part.output().to_vec(),
            };
            Ok(Some(Plan::analyzed(kind, Vec::new(), part.origin())))
        })
    }

    /// Tells the learner, once for each, of the DataFrames that found no room.
    pub(crate) fn note_overflows(&self, cache: &super::Cache) {
        for cached in cache.all() {
            let overflows = cached
                .relation()
                .is_some_and(|relation| relation.rows.overflows());
            if overflows && !cached.has_overflowed.swap(true, Ordering::Relaxed) {
                self.note(
                    "Some partitions of a cached DataFrame do not fit in memory, so each query computes them again."
                        .to_string(),
                );
            }
        }
    }

    fn relation_of(&self, cached: &Cached, origin: &Origin) -> Result<Arc<InMemoryRelation>> {
        if let Some(relation) = cached.relation() {
            return Ok(relation);
        }
        let analyzed = lock(&cached.state).listed.clone();
        let frame = Frame {
            parsed: analyzed.clone(),
            analyzed,
        };
        let query = self.query_under(frame, cached.settings.clone(), Some(cached), origin)?;
        let (estimate, spark) = (query.estimate(), self.spark()?);
        let budgets = &spark.application.cache.budgets;
        let relation = Arc::new(InMemoryRelation {
            rows: Arc::new(CachedRows::new(query.plan().clone(), budgets)),
            schema: cached.plan.schema(),
            level: cached.level,
            name: cached.name.clone(),
            source: cached.source.clone(),
            estimate,
        });
        lock(&cached.state).relation = Some(relation.clone());
        Ok(relation)
    }
}
