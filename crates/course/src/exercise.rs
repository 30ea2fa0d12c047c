//! Reads an exercise from its heading and the parts below it.

use kindling_protocol::course::{Attempt, Code, Exercise, ExerciseKind, Solution, WrongAnswer};

use crate::attributes::{Attributes, Ids};
use crate::choices::{self, Choice};
use crate::excerpt::Excerpt;
use crate::fault::{Place, unknown};
use crate::fence::{Fence, Role};
use crate::links::Links;
use crate::outline::Part;

const KINDS: [(&str, ExerciseKind); 4] = [
    ("Write", ExerciseKind::Write),
    ("Predict", ExerciseKind::Predict),
    ("Fix", ExerciseKind::Fix),
    ("Tune", ExerciseKind::Tune),
];

pub fn read<'a>(
    heading: &Heading,
    parts: impl Iterator<Item = Part<'a>>,
    ids: &mut Ids,
    links: &Links,
) -> Exercise {
    let mut draft = Draft {
        exercise: heading.begin(ids),
        topic: Topic::Prompt,
        seen: Vec::new(),
        unexplained: Vec::new(),
        links,
    };
    for part in parts {
        match part {
            Part::Fence(fence) => draft.add_fence(&fence),
            Part::Heading(_, text) | Part::Rule(text) | Part::Text(text) => draft.add_text(&text),
        }
    }
    draft.finish(heading.place)
}

/// `## KIND: TITLE {OPTIONS}`
pub struct Heading<'a> {
    kind: &'a str,
    title: &'a str,
    options: &'a str,
    place: Place<'a>,
}

impl<'a> Heading<'a> {
    /// A kind or an id is enough, so that a slip in the other is reported.
    pub fn recognise(heading: &'a Excerpt) -> Option<Self> {
        let text = heading.text.trim_start().trim_start_matches('#').trim();
        let braced = text.strip_suffix('}').and_then(|t| t.rsplit_once('{'));
        let (text, options) = braced.unwrap_or((text, ""));
        let (kind, title) = text.split_once(':').unwrap_or((text, ""));
        let has_kind = text.contains(':') && KINDS.iter().any(|(name, _)| *name == kind);
        (has_kind || options.contains('#')).then_some(Self {
            kind: kind.trim(),
            title: title.trim(),
            options,
            place: heading.place,
        })
    }

    fn begin(&self, ids: &mut Ids) -> Exercise {
        let kind = KINDS.iter().find(|(name, _)| *name == self.kind);
        if kind.is_none() {
            let names = KINDS.map(|(name, _)| name);
            let message = unknown("kind of exercise", self.kind, &names);
            self.place.fault(message);
        } else if self.title.is_empty() {
            self.place.fault("this exercise needs a title");
        }
        let words = self.options.split_whitespace();
        let options = Attributes::read(words, &["#", "points=", "ordered"], self.place);
        let points = options.get("points=").and_then(|points| {
            let refusal = |_| format!("`points` must be a whole number, not `{points}`");
            self.place.accept(points.parse().map_err(refusal))
        });
        Exercise {
            id: options.id(ids),
            kind: kind.map_or(ExerciseKind::Write, |(_, kind)| *kind),
            title: self.title.to_string(),
            prompt: String::new(),
            points: points.unwrap_or(1),
            starter: Code::default(),
            choices: Vec::new(),
            ordered: options.get("ordered").is_some(),
            solution: None,
            check: None,
            private_check: None,
            wrong_answers: Vec::new(),
            hints: Vec::new(),
            sealed: None,
        }
    }
}

/// What the text that comes next is about.
enum Topic {
    Prompt,
    Solution,
    WrongAnswer,
    /// It could be secret or public, so it is refused rather than guessed at.
    Unclear,
}

struct Draft<'a> {
    exercise: Exercise,
    topic: Topic,
    seen: Vec<Role>,
    /// The wrong answers that no message has followed.
    unexplained: Vec<Place<'a>>,
    links: &'a Links<'a>,
}

impl<'a> Draft<'a> {
    fn is_prediction(&self) -> bool {
        self.exercise.kind == ExerciseKind::Predict
    }

    fn add_text(&mut self, markdown: &Excerpt) {
        if self.is_prediction()
            && let Some(choices) = choices::read(markdown)
        {
            return self.add_choices(&choices, markdown.place);
        }
        let exercise = &mut self.exercise;
        let text = match self.topic {
            Topic::Prompt => Some(&mut exercise.prompt),
            Topic::Solution => exercise.solution.as_mut().map(|s| &mut s.explanation),
            Topic::WrongAnswer => exercise.wrong_answers.last_mut().map(|wrong| {
                if wrong.message.is_empty() {
                    self.unexplained.pop();
                }
                &mut wrong.message
            }),
            Topic::Unclear => {
                return markdown.place.fault(
                    "this text follows neither a solution nor a wrong answer: move it above \
                     the starter, or end the exercise first with `---` or a heading",
                );
            }
        };
        if let Some(text) = text {
            self.links.append(text, markdown);
        }
    }

    fn add_choices(&mut self, choices: &[Choice], place: Place) {
        let exercise = &mut self.exercise;
        if !exercise.choices.is_empty() {
            return place.fault("this exercise already has its choices");
        }
        if choices.len() < 2 || choices.iter().filter(|choice| choice.right).count() != 1 {
            place.fault("give two or more choices, and tick exactly one: `- [x]`");
        }
        for (index, choice) in choices.iter().enumerate() {
            exercise.choices.push(self.links.resolve(&choice.text));
            let answer = Attempt::Choice(index);
            let reply = choice.reply.as_ref().map(|text| self.links.resolve(text));
            if choice.right {
                exercise.solution = Some(Solution {
                    answer,
                    explanation: reply.unwrap_or_default(),
                });
            } else if let Some(message) = reply {
                exercise.wrong_answers.push(WrongAnswer { answer, message });
            }
        }
        self.topic = Topic::Solution;
    }

    fn add_fence(&mut self, fence: &Fence<'a>) {
        let name = fence.name;
        if self.is_prediction() && matches!(fence.role, Role::Solution | Role::Wrong) {
            let message = format!("a `Predict` has choices in place of a `{name}` block");
            return fence.place.fault(message);
        }
        if !matches!(fence.role, Role::Wrong | Role::Hint | Role::Example) {
            fence.once(&mut self.seen, "exercise");
        }
        let choices_to_come = self.is_prediction() && self.exercise.choices.is_empty();
        let exercise = &mut self.exercise;
        self.topic = Topic::Unclear;
        match fence.role {
            Role::Starter => {
                exercise.starter = fence.code();
                if choices_to_come {
                    self.topic = Topic::Prompt;
                }
            }
            Role::Solution => {
                exercise.solution = Some(Solution {
                    answer: Attempt::Code(fence.code()),
                    explanation: String::new(),
                });
                self.topic = Topic::Solution;
            }
            Role::Wrong => {
                exercise.wrong_answers.push(WrongAnswer {
                    answer: Attempt::Code(fence.code()),
                    message: String::new(),
                });
                self.unexplained.push(fence.place);
                self.topic = Topic::WrongAnswer;
            }
            Role::Check => exercise.check = Some(fence.code()),
            Role::PrivateCheck => exercise.private_check = Some(fence.code()),
            Role::Hint => exercise.hints.push(self.links.resolve(&fence.body)),
            Role::Data | Role::Settings | Role::Setup | Role::Example => {
                fence.place.fault(format!(
                    "an exercise has no `{name}` block: end it first with `---` or a heading"
                ));
            }
        }
    }

    fn finish(self, heading: Place) -> Exercise {
        for place in &self.unexplained {
            place.fault("follow this wrong answer with the message for those who give it");
        }
        let exercise = &self.exercise;
        let lack = |what| heading.fault(format!("this exercise needs {what}"));
        if !self.seen.contains(&Role::Starter) {
            lack("a `starter` block");
        }
        if self.is_prediction() && exercise.choices.is_empty() {
            lack("choices: a list of `- [ ]` and one `- [x]`");
        } else if !self.is_prediction() && exercise.solution.is_none() {
            lack("a `solution` block");
        }
        let checked = exercise.check.is_some() || exercise.private_check.is_some();
        if exercise.kind == ExerciseKind::Tune && !checked {
            lack("a `check` block, to tell a better plan from the starter's");
        }
        self.exercise
    }
}
