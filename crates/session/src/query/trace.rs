//! What a query leaves in the trace.

use kindling_exec::Recording;

use super::Query;

impl Query<'_> {
    pub(super) fn leave_trace(&self, action: &str, recording: Recording) {
        self.session.add_to_trace(
            action,
            self.origin,
            self.started_micros,
            self.plan_texts(),
            self.rewrites.clone().unwrap_or_default(),
            recording,
        );
    }
}
