//! The cache. It knows a DataFrame by its plan, so any query that holds that plan reads the rows.
//!
//! Rows are computed when a query first needs them. Kindling has no disk to spill to, so the cache
//! takes at most half of the memory budget, and what does not fit is computed each time.

mod filling;
mod rows;
mod scan;

use std::sync::{Arc, Mutex, Weak};

use kindling_exec::Memory;
use kindling_plan::{Plan, PlanKind, Settings, Table};
use kindling_protocol::{FileSource, Result, StorageLevel};
use kindling_storage::Location;

use crate::catalog::StoredTable;
use crate::{lock, plan_walk};
use rows::HeldRows;
use scan::InMemoryRelation;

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
    settings: Settings,
    /// The physical plan that fills it.
    explained: String,
    state: Mutex<State>,
}

#[derive(Clone)]
enum State {
    /// Not computed yet. This plan gives the rows: it may list files afresh.
    Pending(Plan),
    Held(Arc<HeldRows>),
    TooLarge,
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

    pub fn remove(&self, plan: &Plan) {
        lock(&self.entries).retain(|cached| !cached.plan.same_result(plan));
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

    /// The plan with each cached part replaced by its rows, and those parts that have none yet.
    pub fn substitute(
        &self,
        plan: &Plan,
        except: Option<&Arc<Cached>>,
    ) -> Result<(Plan, Vec<Arc<Cached>>)> {
        let mut usable = self.all();
        usable.retain(|cached| {
            !matches!(cached.state(), State::TooLarge)
                && except.is_none_or(|other| !Arc::ptr_eq(cached, other))
        });
        let mut pending = Vec::new();
        if usable.is_empty() {
            return Ok((plan.clone(), pending));
        }
        let plan = plan_walk::replace(plan, &mut |part| {
            // These stay, and what is under them is replaced, so that a hint is not lost.
            if part.is_label() {
                return Ok(None);
            }
            let Some(cached) = find_among(&usable, part) else {
                return Ok(None);
            };
            pending.extend(matches!(cached.state(), State::Pending(_)).then(|| cached.clone()));
            let table = Arc::new(InMemoryRelation(cached.clone()));
            let kind = PlanKind::Relation {
                table,
                output: part.output().to_vec(),
            };
            Ok(Some(Plan::analyzed(kind, Vec::new(), part.origin())))
        })?;
        Ok((plan, pending))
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
                    Ok(plan) => *lock(&cached.state) = State::Pending(plan),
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
    fn state(&self) -> State {
        lock(&self.state).clone()
    }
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
