//! The tree as a picture, laid out from the top down.

use super::{Line, Topic};
use crate::normalize::Tree;

/// The most children of one step, and the most nodes, that are drawn. A box stands for the others.
const CHILDREN: usize = 12;
const BOXES: usize = 600;

/// In pixels. Monospaced letters are 0.6 of the font size wide.
const FONT: usize = 13;
const LETTER: usize = 8;
const ROW: usize = 18;
const PADDING: usize = 10;
const GAP: usize = 24;

struct Card {
    parent: Option<usize>,
    lines: Vec<Line>,
    is_leaf: bool,
    /// The room that its children need side by side.
    children_width: usize,
    center: usize,
    top: usize,
}

impl Card {
    fn new(parent: Option<usize>, lines: Vec<Line>, is_leaf: bool) -> Card {
        Card {
            parent,
            lines,
            is_leaf,
            children_width: 0,
            center: 0,
            top: 0,
        }
    }

    fn width(&self) -> usize {
        text_width(&self.lines) + 2 * PADDING
    }

    fn bottom(&self) -> usize {
        self.top + self.lines.len() * ROW + PADDING
    }

    /// The room that it needs with everything below it.
    fn span(&self) -> usize {
        self.children_width.max(self.width() + GAP)
    }
}

impl Tree {
    /// The tree as an SVG picture, with long numbers shortened to their bit length. A step shows
    /// its first 12 children and the picture its first 600 nodes; a box counts the others.
    pub fn to_svg(&self) -> String {
        let mut title = vec![Line::new(Topic::Atom, self.summary())];
        title.extend(
            self.warning()
                .map(|warning| Line::new(Topic::Unfinished, warning)),
        );
        let mut cards = self.cards();
        let width = place(
            &mut cards,
            text_width(&title) + GAP,
            title.len() * ROW + GAP,
        );
        let height = cards.iter().map(Card::bottom).max().unwrap_or(0) + GAP / 2;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, monospace\" \
             font-size=\"{FONT}\" xml:space=\"preserve\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
        );
        svg += &text(&title, (width - text_width(&title)) / 2, PADDING / 2);
        for card in &cards {
            let Card { center, top, .. } = *card;
            if let Some(parent) = card.parent.map(|parent| &cards[parent]) {
                let (x, y, fork) = (parent.center, parent.bottom(), top - GAP / 2);
                svg += &format!(
                    "<path d=\"M{x} {y}V{fork}H{center}V{top}\" fill=\"none\" stroke=\"#64748b\"/>\n"
                );
            }
            let (fill, stroke) = if card.is_leaf {
                ("#ecfdf5", "#059669")
            } else {
                ("#f8fafc", "#64748b")
            };
            let (left, width, height) =
                (center - card.width() / 2, card.width(), card.bottom() - top);
            svg += &format!(
                "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"6\" \
                 fill=\"{fill}\" stroke=\"{stroke}\"/>\n"
            );
            svg += &text(&card.lines, left + PADDING, top);
        }
        svg + "</svg>\n"
    }

    /// Breadth first, so that a large tree loses its depths and not its right half.
    fn cards(&self) -> Vec<Card> {
        let card = |parent, index| {
            let node = self.node(index);
            Card::new(parent, node.picture_lines(), node.leaf().is_some())
        };
        let mut cards = vec![card(None, 0)];
        let mut pending = std::collections::VecDeque::from([(0, self.root())]);
        while let Some((position, node)) = pending.pop_front() {
            let children = node.children();
            let room = CHILDREN.min(BOXES.saturating_sub(cards.len()));
            for &child in children.iter().take(room) {
                pending.push_back((cards.len(), self.node(child)));
                cards.push(card(Some(position), child));
            }
            if children.len() > room {
                let note = format!("{} more", children.len() - room);
                cards.push(Card::new(
                    Some(position),
                    vec![Line::new(Topic::Quotients, note)],
                    false,
                ));
            }
        }
        cards
    }
}

/// Centers each card above its children, which come after it. Returns the width of the picture.
fn place(cards: &mut [Card], least_width: usize, top: usize) -> usize {
    for position in (0..cards.len()).rev() {
        if let Some(parent) = cards[position].parent {
            cards[parent].children_width += cards[position].span();
        }
    }
    let width = cards[0].span().max(least_width);
    (cards[0].center, cards[0].top) = (width / 2, top);
    let mut used = vec![0; cards.len()];
    for position in 0..cards.len() {
        if let Some(index) = cards[position].parent {
            let (parent, span) = (&cards[index], cards[position].span());
            let center = parent.center + used[index] + span / 2 - parent.children_width / 2;
            (cards[position].center, cards[position].top) = (center, parent.bottom() + GAP);
            used[index] += span;
        }
    }
    width
}

/// East Asian letters take two columns.
fn text_width(lines: &[Line]) -> usize {
    let columns = |line: &Line| {
        line.text
            .chars()
            .map(|c| 1 + usize::from(c >= '\u{2E80}'))
            .sum()
    };
    lines.iter().map(columns).max().unwrap_or(0usize) * LETTER
}

fn text(lines: &[Line], left: usize, top: usize) -> String {
    let element = |(row, line): (usize, &Line)| {
        let style = match line.topic {
            Topic::Equation => "fill=\"#1d4ed8\"",
            Topic::Atom => "fill=\"#0f172a\" font-weight=\"bold\"",
            Topic::Quotients => "fill=\"#64748b\"",
            Topic::Solutions => "fill=\"#065f46\" font-weight=\"bold\"",
            Topic::Unfinished => "fill=\"#b45309\"",
        };
        let escaped = line
            .text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        format!(
            "<text x=\"{left}\" y=\"{}\" {style}>{escaped}</text>\n",
            top + (row + 1) * ROW
        )
    };
    lines.iter().enumerate().map(element).collect()
}
