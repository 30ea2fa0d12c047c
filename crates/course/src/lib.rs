//! Reads a course from its folder of Markdown, and writes it into a site. It runs no code.
//!
//! `docs/authoring.md` specifies the format. Reading goes on past a fault, with a stand-in for what
//! was wrong, so that an author hears of every fault at once.

pub mod assignment;
mod attributes;
mod choices;
mod contents;
mod environment;
mod excerpt;
mod exercise;
mod fault;
mod fence;
mod folder;
mod front_matter;
mod lesson;
mod links;
mod outline;
pub mod packages;
pub mod site;
mod table;

pub use contents::{CONTENTS_FILE, FORMAT, read};
pub use fault::{Fault, Faults};
