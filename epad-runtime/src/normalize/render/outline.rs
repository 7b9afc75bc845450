//! The tree as indented text.

use crate::normalize::Tree;
use crate::normalize::system::spelling;
use std::fmt;

/// An only child is not indented, so that a long chain of forced steps stays at the margin.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = spelling(f);
        f.write_str(&self.summary())?;
        if let Some(obstacle) = self.obstacle() {
            write!(f, "\n{}", obstacle.text)?;
        }
        let mut margins: Vec<String> = Vec::with_capacity(self.nodes.len());
        for node in self.all() {
            let (outer, branch, inner) = match node.parent() {
                None => ("", "", ""),
                Some(parent) => {
                    let outer = margins[parent.index].as_str();
                    match parent.children() {
                        [_] => (outer, "└─ ", ""),
                        [.., last] if *last == node.index => (outer, "└─ ", "   "),
                        _ => (outer, "├─ ", "│  "),
                    }
                }
            };
            for (row, line) in node.lines(number).iter().enumerate() {
                write!(
                    f,
                    "\n{outer}{}{}",
                    if row == 0 { branch } else { inner },
                    line.text
                )?;
            }
            margins.push(format!("{outer}{inner}"));
        }
        self.warning()
            .map_or(Ok(()), |warning| write!(f, "\n{warning}"))
    }
}
