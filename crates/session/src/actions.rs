//! What each request does.

use std::collections::BTreeSet;

use kindling_functions::registry;
use kindling_plan::{Expr, Plan, PlanKind};
use kindling_protocol::{Action, Answer, DataType, FrameId, FunctionInfo, Origin, Result};
use kindling_storage::Inspection;

use crate::commands::CommandResult;
use crate::frames::Frame;
use crate::{Session, column_text, lock, values};

impl Session {
    pub(crate) fn perform(&self, action: Action, origin: &Origin) -> Result<Answer> {
        let done = |()| Answer::Done;
        match action {
            Action::Start {
                settings,
                directory,
                time_zone,
            } => self
                .start(settings, directory, &time_zone)
                .map(Answer::Engine),
            Action::Stop => {
                self.stop();
                Ok(Answer::Done)
            }
            Action::EnterScope { name } => {
                lock(&self.scopes).current = name.into();
                Ok(Answer::Done)
            }
            Action::SetSetting { key, value } => self
                .change(|spark| spark.configuration.set(&key, value))
                .map(done),
            Action::GetSetting { key } => {
                let configuration = &self.spark()?.configuration;
                Ok(Answer::Setting {
                    value: configuration.values.get(&key).cloned(),
                    default: configuration.default(&key),
                })
            }
            Action::ListSettings => {
                Ok(Answer::Settings(self.spark()?.configuration.values.clone()))
            }

            Action::Frame(relation) => {
                let frame = self.builder(origin)?.frame(relation)?;
                let scope = self.scope();
                Ok(Answer::Frame(lock(&self.frames).add(frame, scope)))
            }
            Action::Schema { frame } => Ok(Answer::Type(DataType::Struct(
                self.frame(frame)?.analyzed.schema(),
            ))),
            Action::ColumnNames { frame } => Ok(Answer::Names(
                self.frame(frame)?
                    .analyzed
                    .output()
                    .iter()
                    .map(|column| column.name.to_string())
                    .collect(),
            )),
            Action::CheckColumn { frame, name } => self
                .builder(origin)?
                .frame_column(frame, &name)
                .map(|_| Answer::Done),
            Action::IsLocal { frame } => Ok(Answer::Flag(match self.frame(frame)?.parsed.kind() {
                PlanKind::Relation { table, .. } => CommandResult::is(&**table),
                other => matches!(other, PlanKind::LocalRelation { .. }),
            })),
            Action::SameSemantics { frame, other } => {
                let (ours, theirs) = (self.frame(frame)?.analyzed, self.frame(other)?.analyzed);
                Ok(Answer::Flag(ours.same_result(&theirs)))
            }
            Action::SemanticHash { frame } => {
                let hash = self.frame(frame)?.analyzed.semantic_hash();
                Ok(Answer::Number(u64::from(hash as u32)))
            }
            Action::InputFiles { frame } => {
                Ok(Answer::Names(input_files(&self.frame(frame)?.analyzed)))
            }
            Action::Explain { frame, mode } => {
                Ok(Answer::Text(self.query_of(frame, origin)?.explain(mode)))
            }

            Action::Show {
                frame,
                rows,
                truncate,
                vertical,
            } => {
                let rows = rows.clamp(0, i64::from(i32::MAX) - 1);
                // One row more than is shown tells whether there are more.
                let query = self.query(self.first_rows(frame, rows + 1, origin)?, origin)?;
                query
                    .show(rows as usize, truncate.max(0) as usize, vertical)
                    .map(Answer::Text)
            }
            Action::Collect { frame, limit } => {
                let query = match limit {
                    None => self.query_of(frame, origin)?,
                    Some(count) => self.query(self.first_rows(frame, count, origin)?, origin)?,
                };
                query.collect("collect").map(Answer::Rows)
            }
            Action::Iterate { frame } => self
                .query_of(frame, origin)?
                .collect("toLocalIterator")
                .map(Answer::Rows),
            Action::Tail { frame, count } => {
                let plan = self.frame(frame)?.analyzed;
                let all = self.builder(origin)?.rows(&plan, "tail")?;
                let count = usize::try_from(count).unwrap_or(0);
                let last = all.slice(all.rows.saturating_sub(count), count);
                values::columns(&[last], &plan.schema()).map(Answer::Rows)
            }
            Action::Count { frame } => {
                let outputs = vec![Expr::function("count", vec![Expr::literal(1)]).alias("count")];
                let counted = self.frame(frame)?.analyzed.then(
                    PlanKind::Aggregate {
                        keys: Vec::new(),
                        outputs,
                    },
                    origin.clone(),
                );
                self.query(self.builder(origin)?.analyzed(counted)?, origin)?
                    .count()
                    .map(Answer::Number)
            }
            Action::Write { frame, target } => self
                .query(self.frame(frame)?, origin)?
                .write(&target)
                .map(done),

            Action::InspectFile { path } => {
                let Inspection { code, notes } =
                    kindling_storage::inspect(&self.location(&*self.spark()?), &path)?;
                Ok(Answer::Inspection { code, notes })
            }

            Action::Catalog(request) => self.manage(request, origin),
            Action::Rdd(request) => self.manage_rdd(request, origin),

            Action::ParseType { text } => kindling_sql::parse_type(&text).map(Answer::Type),
            Action::DescribeColumn { column } => column_text::describe(&column).map(Answer::Text),
            Action::ListFunctions => Ok(Answer::Functions(functions())),
            Action::Generate {
                name,
                rows,
                seed,
                path,
            } => self.generate(&name, rows, seed, &path).map(done),
            Action::SetTracing { enabled } => {
                lock(&self.tracer).is_on = enabled;
                Ok(Answer::Done)
            }
            Action::TakeTrace => Ok(Answer::Trace(self.take_trace())),
            Action::Replay(replay) => self.replay(&replay).map(done),
            Action::Advise { trace } => Ok(Answer::Trace(crate::advice::advised(trace))),
        }
    }

    fn first_rows(&self, input: FrameId, count: i64, origin: &Origin) -> Result<Frame> {
        self.builder(origin)?
            .frame(kindling_protocol::Relation::Limit { input, count })
    }
}

fn input_files(plan: &Plan) -> Vec<String> {
    let files = plan.nodes().flat_map(|node| match node.kind() {
        PlanKind::Relation { table, .. } => table.input_files(),
        _ => Vec::new(),
    });
    files.collect::<BTreeSet<_>>().into_iter().collect()
}

fn functions() -> Vec<FunctionInfo> {
    let describe = |(group, function): (&str, &kindling_functions::Function)| FunctionInfo {
        name: function.name.to_string(),
        aliases: function.aliases.iter().map(ToString::to_string).collect(),
        parameters: function.parameters.to_string(),
        doc: function.doc.to_string(),
        aggregate: function.is_aggregate(),
        group: group.to_string(),
    };
    registry::by_group().map(describe).collect()
}
