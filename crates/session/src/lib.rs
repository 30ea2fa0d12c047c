//! The engine's one entry point: a request in, a reply out.
//!
//! [`Session::handle`] takes `&self` and holds no lock while it plans or runs a query, so it can be
//! entered again from a call that the query makes.

mod actions;
mod advice;
mod cache;
mod catalog;
mod column_text;
mod commands;
mod configuration;
mod expressions;
mod frames;
mod generate;
mod plan_walk;
mod python_rows;
mod python_sources;
mod query;
mod rdds;
mod relations;
mod show;
mod spark_session;
mod tracing;

use std::sync::{Arc, Mutex};

use kindling_exec::{Memory, values};
use kindling_host::{Host, lock};
use kindling_plan::MAX_EXPRESSION_DEPTH;
use kindling_protocol::{Answer, Error, Note, Origin, Reply, Request, Result};
use serde::Deserialize;

use frames::Frames;
use spark_session::Scopes;
use tracing::Tracer;

/// The engine of one Python interpreter. It outlives the `SparkSession`s started within it.
pub struct Session {
    host: Arc<dyn Host>,
    memory: Arc<Memory>,
    frames: Mutex<Frames>,
    scopes: Mutex<Scopes>,
    tracer: Mutex<Tracer>,
    notes: Mutex<Vec<Note>>,
}

impl Session {
    /// Tasks run on the `rayon` pool from which requests are handled.
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            memory: Memory::new(host.memory_budget()),
            host,
            frames: Mutex::default(),
            scopes: Mutex::default(),
            tracer: Mutex::default(),
            notes: Mutex::default(),
        }
    }

    pub fn handle(&self, request: Request) -> Reply {
        lock(&self.frames).release(&request.release);
        self.set_clock();
        let origin = Origin::from(request.at);
        let answer = self
            .perform(request.action, &origin)
            .unwrap_or_else(|error| Answer::Error(error.at(&origin)));
        Reply {
            answer,
            notes: std::mem::take(&mut lock(&self.notes)),
            updates: self.spark().map_or_else(
                |_| Vec::new(),
                |spark| spark.application.workers.take_updates(),
            ),
        }
    }

    /// [`Session::handle`], from and to JSON.
    pub fn handle_json(&self, request: &[u8]) -> Vec<u8> {
        let reply = match read_request(request) {
            Ok(request) => self.handle(request),
            Err(error) => error.into(),
        };
        // Writing to memory cannot fail, and every map in a reply has strings for keys.
        serde_json::to_vec(&reply).unwrap_or_default()
    }

    fn note(&self, text: String) {
        lock(&self.notes).push(Note { text });
    }
}

fn read_request(json: &[u8]) -> Result<Request> {
    // An expression is an object with a list of arguments: two levels of JSON for one of its own.
    if nesting(json) > 2 * MAX_EXPRESSION_DEPTH + 16 {
        return Err(expressions::too_deep());
    }
    let mut reader = serde_json::Deserializer::from_slice(json);
    reader.disable_recursion_limit();
    Request::deserialize(&mut reader)
        .map_err(|error| Error::bug(format!("a request could not be read: {error}")))
}

/// How deeply the brackets of some JSON nest.
fn nesting(json: &[u8]) -> usize {
    let (mut depth, mut deepest, mut in_string, mut escaped) = (0_usize, 0, false, false);
    for byte in json {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'{' | b'[' if !in_string => depth += 1,
            b'}' | b']' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}
