//! A pattern is nearly always the same on every row, so it is compiled once.

use std::sync::OnceLock;

use kindling_protocol::Result;

/// Keeps the first pattern that it meets, and compiles any other each time. Threads share it
/// without a lock.
pub struct PatternCache<T> {
    first: OnceLock<(String, T)>,
    compile: Compiler<T>,
}

type Compiler<T> = Box<dyn Fn(&str) -> Result<T> + Send + Sync>;

impl<T> PatternCache<T> {
    pub fn new(compile: impl Fn(&str) -> Result<T> + Send + Sync + 'static) -> Self {
        Self {
            first: OnceLock::new(),
            compile: Box::new(compile),
        }
    }

    /// Applies `action` to the compiled form of `pattern`.
    pub fn with<R>(&self, pattern: &str, action: impl FnOnce(&T) -> R) -> Result<R> {
        if let Some((_, compiled)) = self.first.get().filter(|(text, _)| text == pattern) {
            return Ok(action(compiled));
        }
        let compiled = (self.compile)(pattern)?;
        let result = action(&compiled);
        self.first.get_or_init(|| (pattern.to_string(), compiled));
        Ok(result)
    }
}
