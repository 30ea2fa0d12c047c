//! Tests for one string within another, with and without SQL's wildcards.

use crate::builtin::prelude::*;
use crate::display::quoted;
use crate::pattern_cache::PatternCache;

pub static FUNCTIONS: &[Function] = &[
    Function::scalar(
        "like",
        "str, pattern, escapeChar=None",
        "Whether a string fits a pattern, where `_` is any character and `%` any run of them.",
        |call| {
            let patterns = patterns(call, str::to_string)?;
            typed!(call, [BACKSLASH], |text: Text,
                                       pattern: Text,
                                       _escape: Text|
             -> Bool {
                patterns.with(pattern, |pattern| pattern.matches(text))?
            })
        },
    )
    .printed(|name, arguments, style| match arguments {
        [text, pattern, escape] if escape != BACKSLASH => {
            format!("{text} LIKE {pattern} ESCAPE '{escape}'")
        }
        [text, pattern, ..] => format!("{text} LIKE {pattern}"),
        _ => Notation::Prefix.print(name, arguments, style),
    }),
    Function::scalar(
        "ilike",
        "str, pattern, escapeChar=None",
        "`like`, ignoring case.",
        |call| {
            let patterns = patterns(call, str::to_lowercase)?;
            typed!(call, [BACKSLASH], |text: Text,
                                       pattern: Text,
                                       _escape: Text|
             -> Bool {
                patterns.with(pattern, |pattern| pattern.matches(&text.to_lowercase()))?
            })
        },
    )
    .printed(|name, arguments, style| {
        let shown = arguments.len().min(style.pick(3, 2));
        Notation::Prefix.print(name, &arguments[..shown], style)
    }),
    Function::scalar(
        "likeany",
        "-",
        "SQL's `LIKE ANY` and `LIKE ALL`: the text, which names it, and its tests joined.",
        |call| {
            let [text, _] = call.exactly()?;
            let types = vec![text.data_type.clone(), call.coerce(1, DataType::Boolean)?];
            Ok(Binding::new(types, DataType::Boolean, |arguments, _| {
                Ok(arguments[1].clone())
            }))
        },
    )
    .also(&["likeall", "notlikeany", "notlikeall"])
    .printed(|name, arguments, style| match arguments {
        [text, tests] => style.pick(tests.clone(), format!("{name}({text})")),
        _ => Notation::Prefix.print(name, arguments, style),
    }),
    Function::scalar(
        "startswith",
        "str, prefix",
        "Whether a string begins with another.",
        |call| {
            search(call, <[u8]>::starts_with, |text, prefix| {
                text.starts_with(prefix)
            })
        },
    )
    .printed(|name, arguments, style| {
        Notation::Prefix.print(style.pick("StartsWith", name), arguments, style)
    }),
    Function::scalar(
        "endswith",
        "str, suffix",
        "Whether a string ends with another.",
        |call| {
            search(call, <[u8]>::ends_with, |text, suffix| {
                text.ends_with(suffix)
            })
        },
    )
    .printed(|name, arguments, style| {
        Notation::Prefix.print(style.pick("EndsWith", name), arguments, style)
    }),
    Function::scalar(
        "contains",
        "left, right",
        "Whether a string holds another.",
        |call| {
            search(
                call,
                |bytes, part| memchr::memmem::find(bytes, part).is_some(),
                |text, part| text.contains(part),
            )
        },
    )
    .printed(|name, arguments, style| {
        Notation::Prefix.print(style.pick("Contains", name), arguments, style)
    }),
];

const BACKSLASH: &str = "\\";

fn search(
    call: &Call,
    in_bytes: fn(&[u8], &[u8]) -> bool,
    in_text: impl Fn(&str, &str) -> bool + Send + Sync + 'static,
) -> Result<Binding> {
    match call.types().as_slice() {
        [DataType::Binary, DataType::Binary] => {
            typed!(call, |bytes: Bytes, part: Bytes| -> Option<Bool> {
                Some(in_bytes(bytes, part))
            })
        }
        _ => typed!(call, |text: Text, part: Text| -> Bool {
            in_text(text, part)
        }),
    }
}

fn patterns(call: &Call, prepare: fn(&str) -> String) -> Result<PatternCache<Pattern>> {
    let given = call.constant(2, "escapeChar", DataType::String)?;
    let text = given
        .as_ref()
        .map_or(Some(BACKSLASH), Scalar::as_str)
        .unwrap_or_default();
    let escape: char = text.parse().map_err(|_| {
        Error::analysis(
            "INVALID_ESCAPE_CHAR",
            "42604",
            "The escape must be one character.",
        )
        .with("sqlExpr", format!("\"{text}\""))
    })?;
    Ok(PatternCache::new(move |pattern| {
        Pattern::parse(&prepare(pattern), escape)
    }))
}

/// The runs between a pattern's `%` signs. There is at least one.
struct Pattern(Vec<Run>);

/// The literal texts between a run's `_` signs. There is at least one.
struct Run(Vec<String>);

impl Pattern {
    fn parse(pattern: &str, escape: char) -> Result<Self> {
        let invalid = |kind: &str, problem: String| {
            let message = format!("The pattern {} {problem}.", quoted(pattern));
            Error::analysis(&format!("INVALID_FORMAT.{kind}"), "42601", message)
                .with("format", quoted(pattern))
        };
        let (mut runs, mut run, mut literal) = (Vec::new(), Vec::new(), String::new());
        let mut characters = pattern.chars();
        while let Some(character) = characters.next() {
            match character {
                _ if character == escape => match characters.next() {
                    Some(next) if matches!(next, '_' | '%') || next == escape => literal.push(next),
                    Some(next) => {
                        let problem = format!("escapes `{next}`, which is not a wildcard");
                        return Err(
                            invalid("ESC_IN_THE_MIDDLE", problem).with("char", format!("'{next}'"))
                        );
                    }
                    None => return Err(invalid("ESC_AT_THE_END", "ends in its escape".into())),
                },
                '_' => run.push(std::mem::take(&mut literal)),
                '%' => {
                    run.push(std::mem::take(&mut literal));
                    runs.push(Run(std::mem::take(&mut run)));
                }
                _ => literal.push(character),
            }
        }
        run.push(literal);
        runs.push(Run(run));
        Ok(Self(runs))
    }

    fn matches(&self, text: &str) -> bool {
        match self.0.as_slice() {
            [first, middle @ .., last] => {
                // Taking each run at its first chance leaves the most room for those after it.
                let inner = first
                    .strip_start(text)
                    .and_then(|rest| last.strip_end(rest));
                let skip = |rest| {
                    middle
                        .iter()
                        .try_fold(rest, |rest, run| run.skip_past(rest))
                };
                inner.and_then(skip).is_some()
            }
            whole => whole.iter().all(|run| run.strip_start(text) == Some("")),
        }
    }
}

impl Run {
    fn strip_start<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (first, others) = self.0.split_first()?;
        others
            .iter()
            .try_fold(text.strip_prefix(first)?, |rest, literal| {
                rest.strip_prefix(|_| true)?.strip_prefix(literal)
            })
    }

    fn strip_end<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (last, others) = self.0.split_last()?;
        others
            .iter()
            .try_rfold(text.strip_suffix(last)?, |rest, literal| {
                rest.strip_suffix(|_| true)?.strip_suffix(literal)
            })
    }

    /// What follows the run's first occurrence.
    fn skip_past<'a>(&self, mut text: &'a str) -> Option<&'a str> {
        loop {
            text = &text[text.find(self.0.first()?)?..];
            match self.strip_start(text) {
                Some(rest) => return Some(rest),
                None => text = text.strip_prefix(|_| true)?,
            }
        }
    }
}
