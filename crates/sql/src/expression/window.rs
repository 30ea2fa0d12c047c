//! `OVER`, and the `WINDOW` clause that gives windows names.

use kindling_plan::{Bound, Expr, ExprKind, Frame, FrameUnit, Name, WindowSpec};
use kindling_protocol::{Error, Result};

use crate::parser::Parser;

/// What stands between the parentheses of `OVER`.
#[derive(Clone)]
struct Window {
    spec: WindowSpec,
    keys: Vec<Expr>,
}

#[derive(Default)]
pub struct NamedWindows(Vec<(Name, Window)>);

impl Parser<'_> {
    /// `function` with the `OVER` that follows it, if one does.
    pub(super) fn over(&mut self, function: Expr, start: usize) -> Result<Expr> {
        let is_named = self.ahead(1).is_name() && !self.ahead(1).is("FROM");
        if !(self.at("OVER (") || is_named) || !self.eat("OVER") {
            return Ok(function);
        }
        if let Some(name) = self.window_name()? {
            return self.node(ExprKind::UnresolvedNamedWindow(name), vec![function], start);
        }
        let Window { spec, keys } = self.parenthesized(Self::window)?;
        self.node(
            ExprKind::Window(spec),
            [vec![function], keys].concat(),
            start,
        )
    }

    /// `WINDOW a AS (...), b AS a`, if that is next.
    pub fn window_clause(&mut self) -> Result<NamedWindows> {
        let (start, mut windows) = (self.position(), NamedWindows::default());
        let mut more = self.ahead(2).is("AS") && self.eat("WINDOW");
        while more {
            let name = self.name("a name for the window")?;
            self.expect("AS")?;
            let window = match self.window_name()? {
                Some(other) => windows.find(&other).cloned().ok_or_else(|| {
                    let message = format!("No window `{other}` is defined before this one.");
                    Error::parse(
                        "INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE",
                        "42000",
                        message,
                    )
                    .with("windowName", format!("`{other}`"))
                })?,
                None => self.parenthesized(Self::window)?,
            };
            if windows.find(&name).is_some() {
                let message = format!("The window `{name}` is defined twice.");
                return Err(Error::parse(
                    "INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION",
                    "42000",
                    message,
                )
                .with("windowName", format!("`{name}`"))
                .at(&self.since(start)));
            }
            windows.0.push((name, window));
            more = self.eat(",");
        }
        Ok(windows)
    }

    /// `name` or `(name)`.
    fn window_name(&mut self) -> Result<Option<Name>> {
        let name = |parser: &mut Self| parser.name("the name of a window");
        if !self.at("(") {
            name(self).map(Some)
        } else if self.ahead(1).is_name() && self.ahead(2).is(")") {
            self.parenthesized(name).map(Some)
        } else {
            Ok(None)
        }
    }

    fn window(&mut self) -> Result<Window> {
        let mut keys = Vec::new();
        if self.eat("PARTITION BY") || self.eat("DISTRIBUTE BY") || self.eat("CLUSTER BY") {
            keys = self.list(Self::expression)?;
        }
        let partition_keys = keys.len();
        if self.eat("ORDER BY") || self.eat("SORT BY") {
            keys.extend(self.list(Self::sort_key)?);
        }
        Ok(Window {
            spec: WindowSpec {
                partition_keys,
                frame: self.frame()?,
            },
            keys,
        })
    }

    fn frame(&mut self) -> Result<Option<Frame>> {
        let unit = if self.eat("ROWS") {
            FrameUnit::Rows
        } else if self.eat("RANGE") {
            FrameUnit::Range
        } else {
            return Ok(None);
        };
        let between = self.eat("BETWEEN");
        let (start, mut end) = (self.bound()?, Bound::CurrentRow);
        if between {
            self.expect("AND")?;
            end = self.bound()?;
        }
        Ok(Some(Frame { unit, start, end }))
    }

    fn bound(&mut self) -> Result<Bound> {
        if self.eat("UNBOUNDED PRECEDING") {
            return Ok(Bound::UnboundedPreceding);
        } else if self.eat("UNBOUNDED FOLLOWING") {
            return Ok(Bound::UnboundedFollowing);
        } else if self.eat("CURRENT ROW") {
            return Ok(Bound::CurrentRow);
        }
        let offset = self.expression()?;
        if (offset.nodes()).any(|node| matches!(node.kind(), ExprKind::UnresolvedColumn(_))) {
            let message = "The bounds of a frame are constants, the same for every row.";
            let error = Error::parse(
                "INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND",
                "42000",
                message,
            );
            return Err(error.at(offset.origin()));
        }
        if self.eat("PRECEDING") {
            Ok(Bound::Preceding(offset))
        } else if self.eat("FOLLOWING") {
            Ok(Bound::Following(offset))
        } else {
            Err(self.expected("PRECEDING or FOLLOWING"))
        }
    }
}

impl NamedWindows {
    /// Writes out each window that the expressions name. An unknown name is left to the analyzer.
    pub fn expand(&self, exprs: Vec<Expr>) -> Result<Vec<Expr>> {
        if self.0.is_empty() {
            return Ok(exprs);
        }
        let mut write_out = |node: &Expr| {
            let ExprKind::UnresolvedNamedWindow(name) = node.kind() else {
                return Ok(None);
            };
            Ok(self.find(name).map(|Window { spec, keys }| {
                let children = [node.children(), keys].concat();
                Expr::new(
                    ExprKind::Window(spec.clone()),
                    children,
                    node.origin().clone(),
                )
            }))
        };
        exprs
            .iter()
            .map(|expr| expr.rewrite_up(&mut write_out))
            .collect()
    }

    fn find(&self, name: &str) -> Option<&Window> {
        let (_, window) = self
            .0
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))?;
        Some(window)
    }
}
