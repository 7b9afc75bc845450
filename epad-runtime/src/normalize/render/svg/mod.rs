//! The tree as a picture that fits one screen.

mod fold;
mod layout;

use super::{Line, Topic, columns};
use crate::normalize::Tree;
use fold::{Detail, Folder};
use layout::{Block, GAP, Shape};

/// The largest picture, in pixels.
const WIDTH: usize = 1400;
const HEIGHT: usize = 900;

/// No picture of that size holds more nodes, or a longer run of only children.
const FULL_DETAIL: Detail = Detail {
    nodes: 128,
    run: 16,
};

/// In pixels. Monospaced letters are 0.6 of the font size wide.
const FONT: usize = 13;
const LETTER: usize = 8;
const ROW: usize = 18;
const PADDING: usize = 10;

#[derive(Clone, Copy)]
enum Kind {
    Step,
    Leaf,
    /// It stands for nodes that are not drawn.
    Fold,
}

struct Card {
    parent: Option<usize>,
    kind: Kind,
    lines: Vec<Line>,
}

/// Cards with their places.
struct Drawing {
    cards: Vec<Card>,
    shapes: Vec<Shape>,
    root: Block,
}

impl Tree {
    /// The tree as an SVG picture of at most 1400 by 900 pixels, with long numbers shortened to
    /// their bit length. Children wrap into rows. If the tree is still too large, the middle of each
    /// long chain and the last branches are folded into boxes that count them.
    ///
    /// ```
    /// # use epad_runtime::{Formula, formula::Sort};
    /// // The formula is `x | y; y <= 2 * x`, for positive x and y.
    /// # let mut b = Formula::builder();
    /// # let [x, y] = ["x", "y"].map(|name| b.declare(name, Sort::Pos));
    /// # for atom in [b.divides(x, y), b.le(y, 2 * x)] { b.require(atom); }
    /// # let formula = b.finish()?;
    /// let picture = formula.normalize()?.to_svg();
    /// assert!(picture.starts_with("<svg") && picture.contains("y = 2*x"));
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn to_svg(&self) -> String {
        let title = self.picture_title();
        let top = title.len() * ROW + GAP;
        let drawing = Drawing::fitting(self, HEIGHT - top - GAP);
        let width = drawing.root.width.max(text_width(&title)) + 2 * GAP;
        let height = top + drawing.root.height + GAP;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, monospace\" \
             font-size=\"{FONT}\" xml:space=\"preserve\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
        );
        svg += &text(&title, (width - text_width(&title)) / 2, PADDING / 2);
        drawing.draw(
            &drawing.root,
            [(width - drawing.root.width) / 2, top],
            &mut svg,
        );
        svg + "</svg>\n"
    }
}

impl Drawing {
    /// The first drawing that is no higher than this. Chains are shortened before branches go.
    fn fitting(tree: &Tree, height: usize) -> Drawing {
        let (folder, mut detail) = (Folder::new(tree), FULL_DETAIL);
        loop {
            let drawing = Drawing::new(folder.cards(detail));
            let fits = drawing.root.height <= height && drawing.root.width + 2 * GAP <= WIDTH;
            match detail {
                _ if fits => return drawing,
                Detail { run: 4.., .. } => detail.run -= 1,
                Detail { nodes: 2.., .. } => detail.nodes -= 1,
                _ => return drawing,
            }
        }
    }

    fn new(cards: Vec<Card>) -> Drawing {
        let mut shapes = Vec::<Shape>::new();
        for (position, card) in cards.iter().enumerate() {
            shapes.push(Shape {
                width: text_width(&card.lines) + 2 * PADDING,
                height: card.lines.len() * ROW + PADDING,
                children: Vec::new(),
            });
            if let Some(parent) = card.parent {
                shapes[parent].children.push(position);
            }
        }
        let root = Block::new(&shapes, 0, WIDTH - 2 * GAP);
        Drawing {
            cards,
            shapes,
            root,
        }
    }

    fn draw(&self, block: &Block, [left, top]: [usize; 2], svg: &mut String) {
        let (card, Shape { width, height, .. }) =
            (&self.cards[block.card], &self.shapes[block.card]);
        let (center, bottom) = (left + block.center, top + height);
        let style = match card.kind {
            Kind::Step => "fill=\"#f8fafc\" stroke=\"#64748b\"",
            Kind::Leaf => "fill=\"#ecfdf5\" stroke=\"#059669\"",
            Kind::Fold => "fill=\"white\" stroke=\"#64748b\" stroke-dasharray=\"4 3\"",
        };
        let x = center - width / 2;
        *svg += &format!(
            "<rect x=\"{x}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"6\" {style}/>\n"
        );
        *svg += &text(&card.lines, x + PADDING, top);
        for (child, [x, y]) in &block.children {
            let (x, y, fork) = (left + x, top + y, bottom + GAP / 2);
            let trunk = if y > bottom + GAP {
                format!("H{}V{}", left + GAP / 2, y - GAP / 2)
            } else {
                String::new()
            };
            *svg += &format!(
                "<path d=\"M{center} {bottom}V{fork}{trunk}H{}V{y}\" fill=\"none\" stroke=\"#64748b\" \
                 shape-rendering=\"crispEdges\"/>\n",
                x + child.center
            );
            self.draw(child, [x, y], svg);
        }
    }
}

fn text_width(lines: &[Line]) -> usize {
    let width = |line: &Line| line.text.chars().map(columns).sum();
    lines.iter().map(width).max().unwrap_or(0usize) * LETTER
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
