//! The cache. It knows a DataFrame by its plan, so any query that holds that plan reads the rows.
//!
//! A partition is computed when a task first needs it. Kindling has no disk to spill to, so the cache
//! takes at most half of the memory budget, and what does not fit is computed each time.

mod checkpoint;
mod planning;

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, Weak};

use kindling_exec::Memory;
use kindling_exec::cache::InMemoryRelation;
use kindling_plan::{Plan, PlanKind, Settings, Table};
use kindling_protocol::{FileSource, Result, StorageLevel};
use kindling_storage::Location;

use crate::catalog::StoredTable;
use crate::{lock, plan_walk};

pub(crate) struct Cache {
    entries: Mutex<Vec<Arc<Cached>>>,
    /// How each table of files was opened, so that it can be listed again.
    sources: Mutex<Vec<(Weak<dyn Table>, FileSource)>>,
    /// The whole budget, and the cache's share of it.
    pub budgets: [Arc<Memory>; 2],
}

pub(crate) struct Cached {
    pub level: StorageLevel,
    plan: Plan,
    /// See [`weight`].
    weight: usize,
    /// The table or view that was cached by name.
    name: Option<String>,
    /// What the trace calls it.
    source: String,
    settings: Settings,
    state: Mutex<State>,
    has_overflowed: AtomicBool,
}

struct State {
    /// The plan that gives the rows, with its files as they were last listed.
    listed: Plan,
    /// `None` while that is to be planned again.
    relation: Option<Arc<InMemoryRelation>>,
}

impl Cache {
    pub fn new(memory: Arc<Memory>, budget: u64) -> Self {
        Self {
            entries: Mutex::default(),
            sources: Mutex::default(),
            budgets: [memory, Memory::new(budget / 2)],
        }
    }

    pub fn find(&self, plan: &Plan) -> Option<Arc<Cached>> {
        find_among(&self.all(), plan).cloned()
    }

    /// What was to be computed from it, and has not begun, is planned again without it.
    pub fn remove(&self, plan: &Plan) {
        self.remove_if(|own| own.same_result(plan));
        for cached in self.all() {
            let is_idle = cached
                .relation()
                .is_some_and(|relation| !relation.rows.has_begun());
            if is_idle && plan_walk::operators(&cached.plan).any(|part| part.same_result(plan)) {
                cached.forget_rows();
            }
        }
    }

    /// Removes the plan, and whatever was computed from it.
    pub fn remove_with_dependents(&self, plan: &Plan) {
        lock(&self.entries).retain(|cached| {
            !plan_walk::operators(&cached.plan).any(|part| part.same_result(plan))
        });
    }

    pub fn remove_if(&self, is_gone: impl Fn(&Plan) -> bool) {
        lock(&self.entries).retain(|cached| !is_gone(&cached.plan));
    }

    pub fn remember_source(&self, table: &Arc<dyn Table>, source: FileSource) {
        let mut sources = lock(&self.sources);
        sources.retain(|(table, _)| table.strong_count() > 0);
        sources.push((Arc::downgrade(table), source));
    }

    /// Forgets the rows that came from files at this path. They are computed again when needed.
    pub fn refresh(&self, location: &Location, path: &str) {
        let overlaps = |other: &str| is_within(other, path) || is_within(path, other);
        let is_stale = |table: &Arc<dyn Table>| match StoredTable::from_any(&**table) {
            Some(stored) => overlaps(&stored.table.location),
            None => self
                .paths_of(table, location)
                .iter()
                .any(|own| overlaps(own)),
        };
        for cached in self.all() {
            if plan_walk::tables(&cached.plan).any(is_stale) {
                match self.relisted(&cached.plan, location, &cached.settings) {
                    Ok(plan) => {
                        lock(&cached.state).listed = plan;
                        cached.forget_rows();
                    }
                    Err(_) => lock(&self.entries).retain(|other| !Arc::ptr_eq(other, &cached)),
                }
            }
        }
    }

    /// The paths under which a table of files found them.
    pub fn paths_of(&self, table: &Arc<dyn Table>, location: &Location) -> Vec<String> {
        let Some(source) = self.source_of(table) else {
            return Vec::new();
        };
        let option = source
            .options
            .iter()
            .filter(|(key, _)| key.eq_ignore_ascii_case("path"));
        let given = source.paths.iter().chain(option.map(|(_, path)| path));
        given
            .filter_map(|path| Some(before_pattern(&location.resolve(path).ok()?).to_string()))
            .collect()
    }

    /// The plan with its files listed afresh.
    pub fn relisted(&self, plan: &Plan, location: &Location, settings: &Settings) -> Result<Plan> {
        plan_walk::replace(plan, &mut |part| {
            let PlanKind::Relation { table, output } = part.kind() else {
                return Ok(None);
            };
            let Some(source) = self.source_of(table) else {
                return Ok(None);
            };
            let source = FileSource {
                schema: Some(table.schema()),
                ..source
            };
            let fresh = kindling_storage::open_table(location, &source, settings)?;
            if fresh.schema() != table.schema() {
                return Err(kindling_protocol::Error::unsupported(
                    "refreshing files whose columns have changed",
                ));
            }
            self.remember_source(&fresh, source);
            Ok(Some(part.rebuilt(
                PlanKind::Relation {
                    table: fresh,
                    output: output.clone(),
                },
                Vec::new(),
            )))
        })
    }

    fn source_of(&self, table: &Arc<dyn Table>) -> Option<FileSource> {
        let sources = lock(&self.sources);
        let found = sources
            .iter()
            .find(|(own, _)| std::ptr::addr_eq(own.as_ptr(), Arc::as_ptr(table)));
        found.map(|(_, source)| source.clone())
    }

    fn all(&self) -> Vec<Arc<Cached>> {
        lock(&self.entries).clone()
    }
}

impl Cached {
    fn relation(&self) -> Option<Arc<InMemoryRelation>> {
        lock(&self.state).relation.clone()
    }

    /// Plans that were made earlier may still hold the relation, but must not keep its rows alive.
    fn forget_rows(&self) {
        if let Some(relation) = lock(&self.state).relation.take() {
            relation.rows.release();
        }
    }
}

impl Drop for Cached {
    fn drop(&mut self) {
        self.forget_rows();
    }
}

/// Whether the table is a cache whose plan has yet to give all its rows.
pub(crate) fn is_unfilled(table: &dyn Table) -> bool {
    let relation = (table as &dyn Any).downcast_ref::<InMemoryRelation>();
    relation.is_some_and(|relation| relation.rows.size().is_none())
}

/// A loop that caches each step makes many plans that differ only far down. Weights tell them apart.
fn find_among<'a>(entries: &'a [Arc<Cached>], plan: &Plan) -> Option<&'a Arc<Cached>> {
    let may_fit = |cached: &&Arc<Cached>| {
        cached.weight <= plan.size() && cached.plan.output().len() == plan.output().len()
    };
    let mut candidates: Vec<_> = entries.iter().filter(may_fit).collect();
    if candidates.len() > 1 {
        let weight = weight(plan);
        candidates.retain(|cached| cached.weight == weight);
    }
    candidates
        .into_iter()
        .find(|cached| cached.plan.same_result(plan))
}

/// The number of operators that do something. Plans with the same result have the same.
fn weight(plan: &Plan) -> usize {
    plan.nodes().filter(|operator| !operator.is_label()).count()
}

fn is_within(path: &str, folder: &str) -> bool {
    let rest = path.strip_prefix(folder.trim_end_matches('/'));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The folder that holds all that a pattern can match.
fn before_pattern(path: &str) -> &str {
    match path.split_once(['*', '?', '{', '[']) {
        Some((start, _)) => start.rsplit_once('/').map_or("", |(folder, _)| folder),
        None => path,
    }
}
