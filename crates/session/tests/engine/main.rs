//! The engine, driven through its one entry point.
#![allow(clippy::unwrap_used, clippy::panic)]

mod driver;
mod golden;
mod limits;
mod properties;
mod trace;
