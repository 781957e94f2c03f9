//! Divides a surface into squares: small at corners and in narrow places, large in the open.

use std::f32::consts::FRAC_1_SQRT_2;

use bevy::math::{UVec2, Vec2};

use crate::geometry::Segment;
use crate::venue::Region;

#[derive(Clone, Copy, Debug)]
pub enum Cell {
    /// Its four children start at this index.
    Branch(u32),
    Leaf(u32),
    /// Nobody can stand here.
    Void,
}

#[derive(Clone)]
pub struct Quadtree {
    pub centre: Vec2,
    pub size: f32,
    pub cells: Vec<Cell>,
    /// A grid of this many squares each way, with the cell that holds each. It spares a look-up the upper branches.
    tiles_across: u32,
    tiles: Vec<Cell>,
}

#[derive(Clone, Copy, Debug)]
pub struct Square {
    pub centre: Vec2,
    pub size: f32,
}

impl Square {
    pub fn half_diagonal(self) -> f32 {
        self.size * FRAC_1_SQRT_2
    }

    fn quarter(self, index: u32) -> Self {
        let side = |bit: u32| if index & bit == 0 { -0.25 } else { 0.25 };
        Self { centre: self.centre + self.size * Vec2::new(side(1), side(2)), size: self.size / 2.0 }
    }
}

/// A line that the squares must be small around.
#[derive(Clone, Copy)]
pub(super) struct Feature {
    pub segment: Segment,
    /// A plain wall by itself needs no finest squares. A door or a joint does.
    pub needs_finest: bool,
}

struct Builder<'a, F> {
    cells: Vec<Cell>,
    region: &'a Region,
    finest: f32,
    coarsest: f32,
    leaf: F,
}

impl Quadtree {
    /// `leaf` is offered each square that may be walkable, and returns the node it makes for it.
    pub(super) fn new(
        region: &Region,
        features: &[Feature],
        [finest, in_the_open]: [f32; 2],
        leaf: impl FnMut(Square) -> Option<u32>,
    ) -> Self {
        /// Open ground is cut finely enough to show a jam, until that would take more than this many squares.
        const OPEN_SQUARES: f64 = 40_000.0;
        /// Keeps the squares from lining up with walls drawn at round numbers.
        const OFFSET: Vec2 = Vec2::new(0.6137, 0.5871);
        let corner = region.low - OFFSET;
        let mut size = finest;
        while size < (region.high - corner).max_element() {
            size *= 2.0;
        }
        let root = Square { centre: corner + size / 2.0, size };
        let coarsest = ((region.area() / OPEN_SQUARES).sqrt() as f32 * 2.0).max(in_the_open);
        let mut builder = Builder { cells: vec![Cell::Void], region, finest, coarsest, leaf };
        builder.cells[0] = builder.divide(root, features);
        Self { centre: root.centre, size, cells: builder.cells, tiles_across: 0, tiles: Vec::new() }.tiled()
    }

    fn tiled(mut self) -> Self {
        const MOST_ACROSS: u32 = 256;
        (self.tiles_across, self.tiles) = (1, vec![self.cells[0]]);
        while self.tiles_across < MOST_ACROSS && self.tiles.len() < self.cells.len() {
            let across = 2 * self.tiles_across;
            let part = |(x, y): (u32, u32)| match self.tiles[(y / 2 * self.tiles_across + x / 2) as usize] {
                Cell::Branch(first) => self.cells[(first + x % 2 + 2 * (y % 2)) as usize],
                whole => whole,
            };
            self.tiles = (0..across).flat_map(|y| (0..across).map(move |x| (x, y))).map(part).collect();
            self.tiles_across = across;
        }
        self
    }

    /// With `first` added to the index of each node.
    pub(super) fn numbered_from(mut self, first: u32) -> Self {
        for cell in self.cells.iter_mut().chain(&mut self.tiles) {
            if let Cell::Leaf(node) = cell {
                *node += first;
            }
        }
        self
    }

    /// Visits, in order, each node whose square comes within its own size and `margin` of a box.
    pub(super) fn for_each_near(&self, [low, high]: [Vec2; 2], margin: f32, visit: &mut impl FnMut(u32)) {
        let mut next = vec![(self.cells[0], Square { centre: self.centre, size: self.size })];
        while let Some((cell, square)) = next.pop() {
            let apart = (low - square.centre).max(square.centre - high).max_element();
            match cell {
                _ if apart > 1.5 * square.size + margin + 0.01 => {}
                Cell::Branch(first) => {
                    next.extend(
                        (0..4).rev().map(|index| (self.cells[(first + index) as usize], square.quarter(index))),
                    );
                }
                Cell::Leaf(node) => visit(node),
                Cell::Void => {}
            }
        }
    }

    /// The node of the square that holds `point`.
    #[inline]
    pub fn node_at(&self, point: Vec2) -> Option<u32> {
        let (size, corner) = (self.size / self.tiles_across as f32, self.centre - self.size / 2.0);
        let tile = ((point - corner) / size).as_uvec2().min(UVec2::splat(self.tiles_across - 1));
        let mut cell = self.tiles[(tile.y * self.tiles_across + tile.x) as usize];
        let mut square = Square { centre: corner + (tile.as_vec2() + 0.5) * size, size };
        loop {
            match cell {
                Cell::Branch(first) => {
                    let quarter = u32::from(point.x >= square.centre.x) + 2 * u32::from(point.y >= square.centre.y);
                    (cell, square) = (self.cells[(first + quarter) as usize], square.quarter(quarter));
                }
                Cell::Leaf(node) => return Some(node),
                Cell::Void => return None,
            }
        }
    }
}

impl<F: FnMut(Square) -> Option<u32>> Builder<'_, F> {
    fn divide(&mut self, square: Square, features: &[Feature]) -> Cell {
        let reach = square.half_diagonal() + (square.size / 2.0).max(2.0 * self.finest);
        let near: Vec<Feature> =
            features.iter().filter(|f| f.segment.distance(square.centre) < reach).copied().collect();
        let is_crossed = near.iter().any(|feature| feature.segment.distance(square.centre) <= square.half_diagonal());
        if !is_crossed && !self.region.contains(square.centre) {
            return Cell::Void;
        }
        let largest = match near.as_slice() {
            [] => self.coarsest,
            [Feature { needs_finest: false, .. }] => 2.0 * self.finest,
            _ => self.finest,
        };
        if square.size <= largest {
            return (self.leaf)(square).map_or(Cell::Void, Cell::Leaf);
        }
        let first = self.cells.len() as u32;
        self.cells.extend([Cell::Void; 4]);
        for quarter in 0..4 {
            self.cells[(first + quarter) as usize] = self.divide(square.quarter(quarter), &near);
        }
        Cell::Branch(first)
    }
}
