//! Placing the cards of a tree within a width.
//!
//! Each card gets a rectangle that holds it and all below it, so no two subtrees overlap. Children
//! stand side by side under their parent. Where they are too wide for that, they wrap into rows as
//! words do, and a trunk on the left joins the rows.

/// The room between cards, and the room of a trunk, in pixels.
pub(super) const GAP: usize = 20;

/// A card, with its children.
pub(super) struct Shape {
    pub width: usize,
    pub height: usize,
    pub children: Vec<usize>,
}

/// The rectangle of a card and all below it.
pub(super) struct Block {
    pub card: usize,
    pub width: usize,
    pub height: usize,
    /// From the left of the block to the middle of its card.
    pub center: usize,
    /// Each child with the offset of its top left corner.
    pub children: Vec<(Block, [usize; 2])>,
}

impl Block {
    /// The result is wider than `room` only if a single card is. The recursion is as deep as the
    /// tree of cards, which is small.
    pub fn new(shapes: &[Shape], card: usize, room: usize) -> Block {
        let shape = &shapes[card];
        let indent = if shape.children.len() > 1 { GAP } else { 0 };
        let room = room.saturating_sub(indent);
        let (mut children, mut has_trunk) = (Vec::new(), false);
        let (mut x, mut y, mut width, mut height) = (0, shape.height + GAP, 0, shape.height);
        for &child in &shape.children {
            let block = Block::new(shapes, child, room);
            if x > 0 && x + block.width > room {
                (x, y, has_trunk) = (0, height + GAP, true);
            }
            let corner = [x, y];
            (width, height) = (width.max(x + block.width), height.max(y + block.height));
            x += block.width + GAP;
            children.push((block, corner));
        }
        let shift = if has_trunk {
            indent
        } else {
            shape.width.saturating_sub(width) / 2
        };
        children.iter_mut().for_each(|(_, [x, _])| *x += shift);
        let width = shape.width.max(width + shift);
        Block {
            card,
            width,
            height,
            // A row that wraps starts on the left, and so does the card above it.
            center: match &children[..] {
                _ if has_trunk => shape.width / 2,
                [(only, [x, _])] => {
                    (x + only.center).clamp(shape.width / 2, width - shape.width / 2)
                }
                _ => width / 2,
            },
            children,
        }
    }
}
