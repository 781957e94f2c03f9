//! How large a drawing or a model may be. Each limit is checked before the work that it bounds.

use std::time::Duration;

use throng_engine::level::ProblemKind;

use super::Refusal;

pub(super) const LARGEST_FILE_BYTES: u64 = 128 << 20;
pub(super) const MOST_STOREYS: usize = 200;
pub(super) const MOST_LAYERS: usize = 50_000;
pub(super) const DEEPEST_BLOCKS: usize = 64;
/// In the file, and again with every block expanded.
pub(super) const MOST_ENTITIES: u64 = 2_000_000;
/// Vertices and control points, counted as entities are.
pub(super) const MOST_VERTICES: u64 = 10_000_000;
/// On the chosen layers, once curves are cut into straight pieces. More would not fit in a level.
pub(super) const MOST_CORNERS: usize = 2_000_000;

/// Of an IFC file, packed or not.
pub(super) const LARGEST_MODEL_BYTES: u64 = 256 << 20;
pub(super) const MOST_MODEL_ENTITIES: usize = 5_000_000;
/// The elements that are given triangles, and those triangles.
pub(super) const MOST_PARTS: usize = 100_000;
pub(super) const MOST_TRIANGLES: usize = 10_000_000;
/// Floors and landings.
pub(super) const MOST_LEVELS: usize = 2_000;
/// For one element, or one floor.
pub(super) const LONGEST_STEP: Duration = Duration::from_secs(60);

/// `subject` starts the message: "it".
pub(super) fn too_large(subject: &str, bytes: u64) -> Refusal {
    Refusal::new(format!("{subject} is larger than the limit of {} MB", bytes >> 20), TRIM)
        .of_kind(ProblemKind::TooLarge)
}

/// What a drawing, or one block of it, holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulk {
    pub entities: u64,
    pub vertices: u64,
}

impl Bulk {
    pub fn add(&mut self, other: Bulk, times: u64) {
        self.entities = self.entities.saturating_add(other.entities.saturating_mul(times));
        self.vertices = self.vertices.saturating_add(other.vertices.saturating_mul(times));
    }

    /// `subject` starts the message: "it holds".
    pub fn check(self, subject: &str) -> Result<(), Refusal> {
        let (limit, what) = match self {
            Self { entities, .. } if entities > MOST_ENTITIES => (MOST_ENTITIES, "entities"),
            Self { vertices, .. } if vertices > MOST_VERTICES => (MOST_VERTICES, "vertices"),
            _ => return Ok(()),
        };
        Err(Refusal::new(format!("{subject} more than the limit of {} million {what}", limit / 1_000_000), TRIM)
            .of_kind(ProblemKind::TooLarge))
    }
}

pub(super) const TRIM: &str = "export only the floors and the layers that you need";
