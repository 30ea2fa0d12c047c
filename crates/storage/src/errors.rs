//! The errors that several formats share.

use std::fmt::Display;
use std::io;

use kindling_protocol::{Error, Exception};

/// A file that cannot be read. `reason` is the second half of Spark's condition.
pub fn unreadable(reason: &str, path: &str, cause: impl Display) -> Error {
    let message = format!("Could not read `{path}`: {cause}.");
    let condition = format!("FAILED_READ_FILE.{reason}");
    Error::user(Exception::Py4JJavaError, &condition, "KD001", message)
        .with("path", format!("file://{path}"))
}

pub fn damaged(path: &str, cause: impl Display) -> Error {
    unreadable("NO_HINT", path, cause)
}

pub fn io_failure(path: &str, error: &io::Error) -> Error {
    if error.kind() == io::ErrorKind::NotFound {
        unreadable("FILE_NOT_EXIST", path, "it is no longer there")
            .advise("A DataFrame keeps the list of files it was made from, so read it again.")
    } else {
        damaged(path, error)
    }
}

pub fn unwritable(path: &str, cause: impl Display) -> Error {
    let message = format!("Could not write to `{path}`: {cause}.");
    let exception = Exception::Py4JJavaError;
    Error::user(exception, "TASK_WRITE_FAILED", "58030", message)
        .with("path", format!("file:{path}"))
}

pub fn unknown_codec(name: &str, available: &str) -> Error {
    Error::user(
        Exception::IllegalArgumentException,
        "CODEC_NOT_AVAILABLE.WITH_AVAILABLE_CODECS_SUGGESTION",
        "56038",
        format!("There is no compression called `{name}`. Spark has {available}."),
    )
    .with("codecName", name)
    .with("availableCodecs", available)
}
