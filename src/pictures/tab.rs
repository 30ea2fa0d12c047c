//! Which of the six pictures is on show.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Plan,
    Optimizer,
    Shuffle,
    Jobs,
    Compare,
    Advice,
}

impl Tab {
    pub const ALL: [Self; 6] = [
        Self::Plan,
        Self::Optimizer,
        Self::Shuffle,
        Self::Jobs,
        Self::Compare,
        Self::Advice,
    ];

    /// The tab of a lesson's `picture=`. The texts of the `plans` are under the plan.
    pub fn named(name: &str) -> Self {
        let is_it = |tab: &Self| tab.title().eq_ignore_ascii_case(name);
        Self::ALL.into_iter().find(is_it).unwrap_or_default()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Plan => "Plan",
            Self::Optimizer => "Optimizer",
            Self::Shuffle => "Shuffle",
            Self::Jobs => "Jobs",
            Self::Compare => "Compare",
            Self::Advice => "Advice",
        }
    }

    /// Where a key leads from this tab, if it is one that moves among tabs.
    pub fn after_key(self, key: &str) -> Option<Self> {
        let (place, count) = (self as usize, Self::ALL.len());
        let next = match key {
            "ArrowRight" => place + 1,
            "ArrowLeft" => place + count - 1,
            "Home" => 0,
            "End" => count - 1,
            _ => return None,
        };
        Some(Self::ALL[next % count])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lesson_names_its_tab() {
        assert_eq!(Tab::named("jobs"), Tab::Jobs);
        assert_eq!(Tab::named("plans"), Tab::Plan);
    }

    #[test]
    fn the_arrows_go_round() {
        assert_eq!(Tab::Advice.after_key("ArrowRight"), Some(Tab::Plan));
        assert_eq!(Tab::Plan.after_key("ArrowLeft"), Some(Tab::Advice));
        assert_eq!(Tab::Plan.after_key("Enter"), None);
    }
}
