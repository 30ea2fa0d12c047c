//! A fenced block, and the part that its opening line gives it.

use kindling_protocol::course::{Code, Language};

use crate::attributes::Attributes;
use crate::excerpt::Excerpt;
use crate::fault::{Place, unknown};

/// A closed list, so that a misspelt `solution` is never taken for a language and published.
const SHOWN_LANGUAGES: &[&str] = &[
    "python", "sql", "text", "json", "csv", "sh", "bash", "console", "toml", "yaml", "scala",
    "java", "r", "markdown", "diff",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Data,
    Settings,
    Setup,
    Example,
    Starter,
    Solution,
    Wrong,
    Check,
    PrivateCheck,
    Hint,
}

/// Each role's name, and the languages that it may be written in.
const ROLES: &[(&str, Role, &[&str])] = &[
    ("data", Role::Data, &["toml"]),
    ("settings", Role::Settings, &["toml"]),
    ("setup", Role::Setup, &["python"]),
    ("example", Role::Example, &["python", "sql"]),
    ("starter", Role::Starter, &["python", "sql"]),
    ("solution", Role::Solution, &["python", "sql"]),
    ("wrong", Role::Wrong, &["python", "sql"]),
    ("check", Role::Check, &["python"]),
    ("private-check", Role::PrivateCheck, &["python"]),
    ("hint", Role::Hint, &["markdown"]),
];

pub struct Fence<'a> {
    pub role: Role,
    /// The role as the author wrote it.
    pub name: &'static str,
    pub attributes: Attributes<'a>,
    pub body: Excerpt<'a>,
    /// Its opening line.
    pub place: Place<'a>,
    language: Language,
}

impl<'a> Fence<'a> {
    /// Whether a block that opens with `info` is only there to be read.
    pub fn is_shown(info: &str) -> bool {
        info.trim().is_empty() || SHOWN_LANGUAGES.contains(&info.trim())
    }

    pub fn read(info: &str, text: &str, place: Place<'a>) -> Option<Self> {
        let mut words = info.split_whitespace();
        let (language, name) = match words.next()? {
            "hint" => ("markdown", "hint"),
            first => (first, words.next().unwrap_or(first)),
        };
        let Some(&(name, role, languages)) = ROLES.iter().find(|role| role.0 == name) else {
            let names: Vec<_> = ROLES.iter().map(|role| role.0).collect();
            let refusal = unknown("kind of block", name, &names);
            place.fault(format!("{refusal}, or just `text` for code to read"));
            return None;
        };
        if !languages.contains(&language) {
            let openings: Vec<_> = languages.iter().map(|l| format!("`{l} {name}`")).collect();
            place.fault(format!("open this block with {}", openings.join(" or ")));
        }
        if text.trim().is_empty() && role != Role::Starter {
            place.fault(format!("this `{name}` block is empty"));
        }
        let options: &[&str] = match role {
            Role::Example => &["#", "picture=", "raises="],
            _ => &[],
        };
        Some(Self {
            role,
            name,
            attributes: Attributes::read(words, options, place),
            body: Excerpt {
                text: text.trim_end().to_string(),
                place: place.below(1),
            },
            place,
            language: match language {
                "sql" => Language::Sql,
                _ => Language::Python,
            },
        })
    }

    pub fn code(&self) -> Code {
        Code {
            language: self.language,
            text: self.body.text.clone(),
            at: Some((self.place.file.to_string(), self.body.place.line)),
        }
    }

    /// Adds its role to `seen`, where it must not be already.
    pub fn once(&self, seen: &mut Vec<Role>, within: &str) {
        if seen.contains(&self.role) {
            let name = self.name;
            self.place
                .fault(format!("this {within} already has a `{name}` block"));
        }
        seen.push(self.role);
    }
}
