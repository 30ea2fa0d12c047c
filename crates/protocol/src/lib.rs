//! The plain data that passes between Python, the engine and the workbench.
//!
//! Everything here is serde data with no behaviour to speak of, and travels as JSON. Enums are
//! externally tagged in snake case: `Action::Count { frame }` is `{"count": {"frame": 7}}`, and a
//! variant with no fields is a bare string.

mod catalog;
pub mod course;
mod data_type;
mod error;
mod expression;
mod frame_function;
pub mod kernel;
mod operation;
mod origin;
mod python;
pub mod quantity;
mod rdd;
mod relation;
mod reply;
mod request;
mod schema_json;
pub mod trace;
pub mod work;

pub use catalog::*;
pub use data_type::*;
pub use error::*;
pub use expression::*;
pub use frame_function::*;
pub use operation::*;
pub use origin::{Origin, SourceLine, SqlSpan};
pub use python::*;
pub use rdd::*;
pub use relation::*;
pub use reply::*;
pub use request::*;

/// The release of Apache Spark whose behaviour the engine reproduces.
pub const SPARK_VERSION: &str = "4.3.0";
