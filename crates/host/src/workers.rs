//! A Python worker, as the engine sees it: something that answers messages.

use kindling_protocol::Result;

/// Gives the next message of a task's input, by that input's number.
pub type Inputs<'a> = dyn FnMut(usize) -> Vec<u8> + Send + 'a;

/// A Python interpreter that runs one task at a time. Dropping it ends it.
pub trait Worker: Send {
    /// Sends a message and waits for the answer. Meanwhile the worker may draw on `inputs`, which
    /// may in turn call other workers. After an error the worker is of no more use.
    fn call(&mut self, message: &[u8], inputs: &mut Inputs) -> Result<Vec<u8>>;
}
