//! Measuring a run: the rows and time of each operator, and the tasks of each stage.

mod executors;
mod gauge;
mod meter;
mod nodes;
mod outline;
mod sample;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use kindling_protocol::trace::{
    self, Adaptation, Block, Loss, MAX_TASKS, PackedSample, PlanNode, SAMPLE_COLUMNS, SAMPLE_ROWS,
    Shuffle, SkippedStage, Stage, Task,
};

use crate::lock;
use crate::scheduler::Past;

pub(crate) use executors::Executors;
pub(crate) use gauge::Gauge;
pub(crate) use meter::Meter;
pub(crate) use nodes::describe;
pub(crate) use outline::{Need, StageOutline};
pub(crate) use sample::{Shape, cells, shortened};

/// The part of a query's trace that execution measures.
#[derive(Default)]
pub struct Recording {
    pub nodes: Vec<PlanNode>,
    pub planned: Vec<PlanNode>,
    pub adaptations: Vec<Adaptation>,
    pub stages: Vec<Stage>,
    pub skipped: Vec<SkippedStage>,
    pub shuffles: Vec<Shuffle>,
    /// By the host's clock. The times of tasks count from it.
    pub started_micros: u64,
    pub loss: Option<Loss>,
    pub past: Past,
    /// Whether it ended by bringing rows to the driver, and so wrote nothing.
    pub has_collected: bool,
    pub(crate) executors: Executors,
    /// Each with the index of its node.
    gauges: Vec<(usize, Arc<Gauge>)>,
    blocks: Vec<(usize, Arc<BlockLog>)>,
}

/// The cached partitions that one operator has read or stored.
pub(crate) type BlockLog = Mutex<BTreeMap<usize, Block>>;

pub(crate) struct Recorder {
    pub recording: Recording,
}

impl Recorder {
    pub fn new(started_micros: u64, executors: Executors) -> Self {
        let recording = Recording {
            started_micros,
            executors,
            ..Recording::default()
        };
        Self { recording }
    }

    /// Puts a node on top of the outline.
    pub fn add_node(
        &mut self,
        outline: &mut StageOutline,
        mut node: PlanNode,
        gauge: Option<Arc<Gauge>>,
    ) {
        let (id, recording) = (self.recording.nodes.len(), &mut self.recording);
        node.micros += std::mem::take(&mut outline.owed_micros);
        recording.nodes.push(node);
        recording.gauges.extend(gauge.map(|gauge| (id, gauge)));
        (recording.blocks).extend(outline.blocks.take().map(|log| (id, log)));
        outline.top = Some(id);
        outline.nodes.push(id);
    }

    pub fn add_stage(
        &mut self,
        outline: StageOutline,
        partitions: usize,
        tasks: Vec<Task>,
    ) -> usize {
        let id = self.recording.stages.len();
        for node in outline.nodes {
            self.recording.nodes[node].stage = id;
        }
        for skipped in outline.skipped {
            self.recording.skipped[skipped].read_by = id;
        }
        let mut parents = Vec::new();
        for parent in outline.parents {
            if !parents.contains(&parent) {
                parents.push(parent);
            }
        }
        self.recording.stages.push(Stage {
            parents,
            partitions,
            ..Stage::default()
        });
        self.set_tasks(id, tasks);
        id
    }

    pub fn set_tasks(&mut self, stage: usize, mut tasks: Vec<Task>) {
        let stage = &mut self.recording.stages[stage];
        stage.task_count = tasks.len();
        tasks.truncate(MAX_TASKS);
        stage.tasks = tasks;
    }

    /// Forgets the work that was done, and keeps the plan that it was done for.
    pub fn start_over(&mut self, now_micros: u64) {
        let recording = &mut self.recording;
        recording.started_micros = now_micros;
        recording.nodes.iter_mut().for_each(|node| node.micros = 0);
        recording.gauges.iter().for_each(|(_, gauge)| gauge.reset());
        recording
            .blocks
            .iter()
            .for_each(|(_, log)| lock(log).clear());
        for stage in 0..recording.stages.len() {
            self.set_tasks(stage, Vec::new());
        }
    }

    pub fn finish(mut self, past: Past) -> Recording {
        for (node, gauge) in &self.recording.gauges {
            gauge.add_to(&mut self.recording.nodes[*node]);
        }
        Recording {
            past,
            ..self.recording
        }
    }
}

impl Recording {
    /// About how many numbers and cells it will put in a trace.
    pub fn figure_count(&self) -> usize {
        const OF_A_TASK: usize = 7;
        let tasks: usize = self.stages.iter().map(|stage| stage.tasks.len()).sum();
        let flows = self.shuffles.iter().map(|shuffle| {
            let sources = shuffle.sources.iter().map(|source| source.rows.len());
            2 * (shuffle.rows.len() + sources.sum::<usize>())
        });
        OF_A_TASK * tasks + flows.sum::<usize>() + SAMPLE_ROWS * SAMPLE_COLUMNS * self.nodes.len()
    }

    /// Puts the figures into a query, and gives the samples that only Python can print. The query
    /// began `planning_micros` before the job.
    pub fn fill(mut self, query: &mut trace::Query, planning_micros: u64) -> Vec<PackedSample> {
        for task in self.stages.iter_mut().flat_map(|stage| &mut stage.tasks) {
            task.start_micros += planning_micros;
            task.end_micros += planning_micros;
        }
        let (mut packed, mut room) = (Vec::new(), sample::MAX_PACKED_BYTES);
        for (node, gauge) in &self.gauges {
            self.nodes[*node].sample = gauge.first.table();
            packed.extend(gauge.first.packed(query.id, *node, &mut room));
        }
        // A subquery, or an exchange that is reused, only hands on the rows of its child.
        for id in 0..self.nodes.len() {
            let is_gauged = self.gauges.binary_search_by_key(&id, |(node, _)| *node);
            if let (Err(_), &[child]) = (is_gauged, self.nodes[id].children.as_slice()) {
                self.nodes[id].sample = self.nodes[child].sample.clone();
            }
        }
        for (node, log) in self.blocks {
            let blocks = std::mem::take(&mut *lock(&log)).into_values();
            let room = MAX_TASKS.saturating_sub(query.blocks.len());
            (query.blocks).extend(blocks.take(room).map(|block| Block {
                node,
                executor: self.executors.of(block.partition),
                ..block
            }));
        }
        query.nodes = self.nodes;
        query.planned = self.planned;
        query.adaptations = self.adaptations;
        query.stages = self.stages;
        query.skipped = self.skipped;
        query.shuffles = self.shuffles;
        query.executors = self.executors.count;
        query.loss = self.loss;
        packed
    }
}
