//! A command as `explain` prints it.

use kindling_plan::physical::Printed;
use kindling_plan::{Attribute, Plan, list};

/// In its arguments, this stands for the columns of its result.
pub(super) const OUTPUT: &str = "\0";

#[derive(Debug, Clone)]
pub(super) struct Command {
    name: &'static str,
    arguments: String,
    /// The query that it stores, as it was written.
    pub query: Option<Plan>,
    /// The line of what it describes, if Spark shows that as its input.
    input: Option<String>,
}

impl Command {
    pub fn new(name: &'static str, arguments: impl Into<String>) -> Self {
        Self {
            name,
            arguments: arguments.into(),
            query: None,
            input: None,
        }
    }

    pub fn storing(self, query: &Plan) -> Self {
        Self {
            query: Some(query.clone()),
            ..self
        }
    }

    pub fn over(self, input: Option<String>) -> Self {
        Self { input, ..self }
    }

    pub fn lists_output(&self) -> bool {
        self.arguments.contains(OUTPUT)
    }

    pub fn logical(&self, output: &[Attribute], query: Option<&Plan>) -> Printed {
        let arguments = self
            .arguments
            .replace(OUTPUT, &format!("[{}]", list(output, ", ")));
        let names = query
            .map_or(&[][..], Plan::output)
            .iter()
            .map(|column| &column.name);
        let arguments = match self.name.ends_with("AsSelectCommand") && query.is_some() {
            true => format!("{arguments}, [{}]", list(names, ", ")),
            false => arguments,
        };
        let line = format!("{} {arguments}", self.name).trim_end().to_string();
        let own = match &self.input {
            Some(input) => Printed::leaf(input.clone()).under(line),
            None => Printed::leaf(line),
        };
        query
            .into_iter()
            .map(Printed::logical)
            .fold(own, Printed::holding)
    }

    /// Spark's older commands run themselves, within an operator that only starts them.
    pub fn physical(&self, output: &[Attribute], query: Option<&Plan>) -> Printed {
        let runs_itself = ["Command", "Command$", "Using", "Resource"];
        match runs_itself.iter().any(|ending| self.name.ends_with(ending)) {
            true => {
                Printed::leaf(format!("Execute {}", self.name)).holding(self.logical(output, query))
            }
            false => self.logical(output, query),
        }
    }
}
