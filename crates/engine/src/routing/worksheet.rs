//! What one search knows of each node. A page of it is filled in only when the search comes near.

use std::cell::RefCell;

use bevy::math::Vec2;
use bytemuck::NoUninit;

use super::marching::March;
use super::protection::COST_OF_TURNING_BACK;
use super::sides::SidesPassed;
use super::ways::{NextStep, PAGE, Ways};

/// What is asked of a node whenever a neighbour is settled. [`Ring`](super::ring::Ring) reads it by its layout.
#[derive(Clone, Copy, Default, NoUninit)]
#[repr(C, align(32))]
pub(super) struct Cell {
    pub point: [f32; 2],
    pub cost: f32,
    /// Of a metre there: as it is, and with no crowd.
    pub price: f32,
    pub empty: f32,
    /// Its cost, with any reluctance to change.
    pub seeming: f32,
    pub sides: SidesPassed,
    /// The signature that it had before.
    pub habit: SidesPassed,
    pub marks: u32,
}

pub(super) const SETTLED: u32 = 1;
/// No way may lead from it.
pub(super) const BARRED: u32 = 2;
/// Its district cannot be left until it is settled; nor can the search end, if it is wanted too.
pub(super) const AWAITED: u32 = 4;
pub(super) const WANTED: u32 = 8;
/// Its best way so far leads straight into an end.
pub(super) const FINAL: u32 = 16;
/// Its best way so far begins with a toll, so there may well be a far better one.
pub(super) const TOLLED: u32 = 32;
/// It had a way before this search.
pub(super) const KNOWN: u32 = 64;
/// Without this, the cell holds nothing.
pub(super) const FILLED: u32 = 128;

/// The rest of its best way so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Rest {
    /// Not of unit length.
    pub towards: Vec2,
    /// The metres of delay that it has met with.
    pub delay: f32,
    /// The share of the delay in its first link that counts.
    pub counted: f32,
    pub exit: u32,
    pub halt: u16,
}

#[derive(Default)]
pub(super) struct Worksheet {
    pub cells: Vec<Cell>,
    pub rests: Vec<Rest>,
    /// The pages that are filled in.
    filled: Vec<usize>,
}

impl Worksheet {
    /// Lends that of this thread, with no page filled in.
    pub fn with(nodes: usize, work: impl FnOnce(&mut Self)) {
        thread_local! {
            static OWN: RefCell<Worksheet> = RefCell::default();
        }
        OWN.with_borrow_mut(|sheet| {
            for page in sheet.filled.drain(..) {
                sheet.cells[page * PAGE..].iter_mut().take(PAGE).for_each(|cell| cell.marks = 0);
            }
            sheet.cells.resize(nodes, Cell::default());
            sheet.rests.resize(nodes, Rest::default());
            work(sheet);
        });
    }

    #[inline(always)]
    pub fn fill_at(&mut self, node: u32, march: &March, before: &Ways) {
        if self.cells[node as usize].marks & FILLED == 0 {
            self.fill(node as usize / PAGE, march, before);
        }
    }

    #[inline(never)]
    fn fill(&mut self, page: usize, march: &March, before: &Ways) {
        self.filled.push(page);
        let (graph, nodes) = (march.graph, page * PAGE..self.cells.len().min((page + 1) * PAGE));
        for (node, way) in nodes.zip(before.page(page)) {
            let point = graph.nodes[node].point;
            let is_barred = march.keeps_sides && way.choice != before.choice
                || march.range.is_some_and(|(middle, metres)| point.distance_squared(middle) > metres * metres);
            self.cells[node] = Cell {
                point: point.into(),
                cost: f32::INFINITY,
                price: march.per_metre[node],
                empty: march.empty[node],
                seeming: f32::INFINITY,
                sides: way.sides,
                habit: way.sides,
                marks: FILLED | (BARRED * u32::from(is_barred)) | (KNOWN * u32::from(way.choice != 0)),
            };
        }
    }

    /// Nodes that the search has not reached keep the ways that they have. Those lead into newer ones and never out
    /// of them, so nobody is led in a circle.
    pub fn write_to(&self, ways: &mut Ways, is_choice: bool) {
        ways.choice += u32::from(is_choice);
        let (choice, mut longest) = (ways.choice, ways.longest);
        let is_walked = !(is_choice && ways.has_queues);
        let is_found = |cell: &Cell| cell.cost < f32::INFINITY && cell.marks & (SETTLED | TOLLED) != TOLLED;
        for &page in &self.filled {
            let nodes = page * PAGE..self.cells.len().min((page + 1) * PAGE);
            if !self.cells[nodes.clone()].iter().any(is_found) {
                continue;
            }
            let found = self.cells[nodes.clone()].iter().zip(&self.rests[nodes]).zip(ways.page_mut(page));
            for ((cell, rest), way) in found.filter(|((cell, _), _)| is_found(cell)) {
                let (direction, is_final) = (rest.towards.normalize_or_zero(), cell.marks & FINAL != 0);
                way.lead = NextStep { cost: cell.cost, direction, exit: rest.exit, halt: rest.halt, is_final };
                if is_choice {
                    (way.expected, way.choice, way.sides) = (cell.cost, choice, cell.sides);
                }
                if cell.cost < COST_OF_TURNING_BACK && cell.cost > longest && is_walked {
                    longest = cell.cost;
                }
            }
        }
        ways.longest = longest;
    }
}
