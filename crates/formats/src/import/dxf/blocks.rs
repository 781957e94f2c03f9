//! Blocks: measures what they would expand to, and only then puts each copy on its layer.

use std::sync::Arc;

use bevy::math::{DAffine2, DVec2};
use throng_engine::level::ProblemKind;

use super::entity::Insert;
use super::{LAYER_ZERO, MODEL};
use crate::import::Refusal;
use crate::import::drawing::{Drawing, Figure, Label, Placement};
use crate::import::limits::{Bulk, DEEPEST_BLOCKS};
use crate::import::roles::{Role, symbol_named};

#[derive(Default)]
pub(super) struct Block {
    pub name: String,
    pub base: DVec2,
    pub is_defined: bool,
    /// The one that it refers to, if it is not defined here.
    pub file: String,
    pub items: Vec<Item>,
}

pub(super) struct Item {
    pub layer: usize,
    pub thing: Thing,
}

pub(super) enum Thing {
    /// Among the drawing's curves.
    Curve(usize),
    Label(Label),
    Insert(Box<Insert>),
    Skipped(Arc<str>),
}

impl Thing {
    pub fn skipped(what: &str) -> Self {
        Self::Skipped(what.into())
    }
}

pub(super) fn expand(blocks: &[Block], drawing: &mut Drawing) -> Result<(), Refusal> {
    let (bulk, _) = measure(MODEL, 0, blocks, drawing, &mut vec![Measured::NotYet; blocks.len()])?;
    bulk.check("its blocks expand to")?;
    let symbols = blocks.iter().map(|block| symbol_named(&block.name)).collect();
    let within = Within { placement: 0, layer: LAYER_ZERO, is_frozen: false };
    Expansion { blocks, symbols, drawing }.place(MODEL, within);
    Ok(())
}

#[derive(Clone, Copy)]
enum Measured {
    NotYet,
    UnderWay,
    /// With how deep blocks nest inside it.
    Done(Bulk, usize),
}

fn measure(
    block: usize,
    depth: usize,
    blocks: &[Block],
    drawing: &Drawing,
    known: &mut [Measured],
) -> Result<(Bulk, usize), Refusal> {
    let name = &blocks[block].name;
    let too_deep = || {
        let cause = format!("its blocks nest more than the limit of {DEEPEST_BLOCKS} deep, at `{name}`");
        Err(Refusal::new(cause, "explode some of them in the CAD program").of_kind(ProblemKind::TooLarge))
    };
    match known[block] {
        Measured::UnderWay => {
            let cause = format!("block `{name}` holds itself, so it would nest without end");
            return Err(Refusal::new(cause, "repair the drawing in the CAD program (AUDIT), and export it again"));
        }
        Measured::Done(_, nesting) if depth + nesting > DEEPEST_BLOCKS => return too_deep(),
        Measured::Done(bulk, nesting) => return Ok((bulk, nesting)),
        Measured::NotYet if depth > DEEPEST_BLOCKS => return too_deep(),
        Measured::NotYet => known[block] = Measured::UnderWay,
    }
    let (mut bulk, mut nesting) = (Bulk::default(), 0);
    for item in &blocks[block].items {
        let (vertices, copies) = match &item.thing {
            Thing::Curve(curve) => (drawing.curves[*curve].vertex_count(), 1),
            Thing::Insert(insert) => {
                let (inner, inner_nesting) = measure(insert.block, depth + 1, blocks, drawing, known)?;
                bulk.add(inner, insert.copies());
                nesting = nesting.max(inner_nesting + 1);
                (0, insert.copies())
            }
            Thing::Label(_) | Thing::Skipped(_) => (0, 1),
        };
        bulk.add(Bulk { entities: 1, vertices }, copies);
    }
    known[block] = Measured::Done(bulk, nesting);
    Ok((bulk, nesting))
}

/// What a copy of a block passes on to its contents.
#[derive(Clone, Copy)]
struct Within {
    placement: usize,
    layer: usize,
    /// A frozen layer hides all of a block on it, so all of it counts as that layer's.
    is_frozen: bool,
}

struct Expansion<'a> {
    blocks: &'a [Block],
    /// What each block stands for, by its name.
    symbols: Vec<Option<Role>>,
    drawing: &'a mut Drawing,
}

impl Expansion<'_> {
    fn place(&mut self, block: usize, within: Within) {
        let outer = self.drawing.placements[within.placement];
        for item in &self.blocks[block].items {
            let index = if within.is_frozen || item.layer == LAYER_ZERO { within.layer } else { item.layer };
            let layer = &mut self.drawing.layers[index];
            match &item.thing {
                Thing::Curve(curve) => layer.figures.push(Figure { curve: *curve, placement: within.placement }),
                Thing::Label(Label { text, at, .. }) => {
                    layer.labels.push(Label { text: text.clone(), at: outer.placing.transform_point2(*at), file: 0 });
                }
                Thing::Skipped(what) => layer.skip(what),
                Thing::Insert(insert) if !self.blocks[insert.block].is_defined => {
                    layer.skip("INSERT of a block that is not in the file");
                    let Block { name, file, .. } = &self.blocks[insert.block];
                    if !layer.is_hidden {
                        self.drawing.missing.insert(if file.is_empty() { name } else { file }.clone());
                    }
                }
                Thing::Insert(insert) if self.blocks[insert.block].items.is_empty() => layer.skip("empty block"),
                Thing::Insert(insert) => {
                    let is_frozen = layer.is_frozen;
                    for placing in insert.placings(self.blocks[insert.block].base) {
                        let placement = self.add_placement(outer, placing, insert.block);
                        self.place(insert.block, Within { placement, layer: index, is_frozen });
                    }
                }
            }
        }
    }

    fn add_placement(&mut self, outer: Placement, placing: DAffine2, block: usize) -> usize {
        let index = self.drawing.placements.len();
        let symbol = outer.symbol.or(self.symbols[block].map(|role| (role, index)));
        self.drawing.placements.push(Placement { placing: outer.placing * placing, symbol, ..outer });
        index
    }
}
