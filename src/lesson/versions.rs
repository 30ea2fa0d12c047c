//! The versions of the code of one example or exercise. Whatever replaces the learner's text sets
//! it aside first, so nothing here can lose any.

use kindling_protocol::course::{Code, Language};
use kindling_protocol::work::{BlockWork, digest};

/// The code that a lesson offers, against which saved work is read and changed.
#[derive(Clone, Copy)]
pub struct Starter<'a>(pub &'a Code);

impl Starter<'_> {
    /// What belongs in the editor.
    pub fn current(self, work: &BlockWork) -> Code {
        work.code.clone().unwrap_or_else(|| self.code())
    }

    /// The starter, without the place where its author wrote it.
    pub fn code(self) -> Code {
        Code {
            at: None,
            ..self.0.clone()
        }
    }

    /// Whether the learner's code began from another starter than this one.
    pub fn changed_under(self, work: &BlockWork) -> bool {
        let began_elsewhere = work
            .based_on
            .as_ref()
            .is_some_and(|it| *it != self.digest());
        began_elsewhere && self.current(work) != self.code()
    }

    /// What was set aside and is worth going back to, the latest first.
    pub fn earlier(self, work: &BlockWork) -> Vec<Code> {
        let known = [self.code(), self.current(work)];
        let latest_first = work.earlier.iter().rev();
        latest_first
            .filter(|it| !known.contains(it))
            .cloned()
            .collect()
    }

    pub fn edit(self, work: &mut BlockWork, code: Code) {
        if code == self.code() {
            (work.code, work.based_on) = (None, None);
            return;
        }
        if !self.changed_under(work) {
            self.acknowledge(work);
        }
        work.code = Some(code);
    }

    /// Notes that the learner has seen this starter, and goes on with their own code.
    pub fn acknowledge(self, work: &mut BlockWork) {
        work.based_on = Some(self.digest());
    }

    pub fn replace(self, work: &mut BlockWork, code: Code) {
        let replaced = self.current(work);
        work.earlier.retain(|it| *it != code && *it != replaced);
        if !replaced.text.trim().is_empty() {
            work.earlier.push(replaced);
        }
        self.edit(work, code);
    }

    /// Goes back to what was last written in `language`.
    pub fn switch(self, work: &mut BlockWork, language: Language) {
        let (current, starter) = (self.current(work), self.code());
        let blank = Code {
            language,
            ..Code::default()
        };
        let written = work.earlier.iter().chain([&current]).rev();
        let last = written.chain([&starter]).find(|it| it.language == language);
        let code = last.cloned().unwrap_or(blank);
        if code != current {
            self.replace(work, code);
        }
    }

    fn digest(self) -> String {
        digest(&self.0.text)
    }
}

#[cfg(test)]
mod tests {
    use Language::{Python, Sql};

    use super::*;

    fn code(language: Language, text: &str) -> Code {
        let text = text.to_string();
        Code {
            language,
            text,
            at: None,
        }
    }

    #[test]
    fn each_language_keeps_its_text() {
        let (first, mut work) = (code(Python, "df"), BlockWork::default());
        let starter = Starter(&first);
        starter.edit(&mut work, code(Python, "mine"));
        starter.switch(&mut work, Sql);
        assert_eq!(starter.current(&work), code(Sql, ""));
        starter.edit(&mut work, code(Sql, "SELECT 1"));
        starter.switch(&mut work, Python);
        assert_eq!(starter.current(&work), code(Python, "mine"));
        starter.switch(&mut work, Sql);
        assert_eq!(starter.current(&work), code(Sql, "SELECT 1"));
    }

    #[test]
    fn a_reset_can_be_undone_but_a_switch_does_not_undo_it() {
        let (first, mut work) = (code(Python, "df"), BlockWork::default());
        let starter = Starter(&first);
        starter.edit(&mut work, code(Python, "mine"));
        starter.replace(&mut work, starter.code());
        starter.switch(&mut work, Sql);
        starter.switch(&mut work, Python);
        assert_eq!(work.code, None);
        assert_eq!(starter.earlier(&work), [code(Python, "mine")]);
    }

    #[test]
    fn a_new_starter_is_noticed_until_the_learner_chooses() {
        let (old, new) = (code(Python, "old"), code(Python, "new"));
        let mut work = BlockWork::default();
        assert!(!Starter(&new).changed_under(&work));
        Starter(&old).edit(&mut work, code(Python, "mine"));
        assert!(!Starter(&old).changed_under(&work));
        Starter(&new).edit(&mut work, code(Python, "still mine"));
        assert!(Starter(&new).changed_under(&work));
        Starter(&new).acknowledge(&mut work);
        assert!(!Starter(&new).changed_under(&work));
    }
}
