//! The parts of the kernel that need no browser. `tests/browser` at the root has the rest.

mod allocator;
mod relay;
