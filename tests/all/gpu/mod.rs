//! The GPU back end, held to the CPU's `social-force`.

mod refusals;
#[cfg(feature = "gui")]
mod runs;
#[cfg(feature = "gui")]
mod steps;
#[cfg(feature = "gui")]
mod switching;

use throng::Level;

use crate::common::parted_hall;

/// The environment of a machine whose Vulkan loader finds no driver.
pub const NO_DRIVER: [(&str, &str); 3] =
    [("WGPU_BACKEND", "vulkan"), ("VK_DRIVER_FILES", "none.json"), ("VK_ICD_FILENAMES", "none.json")];

/// Eighty people who leave by one door.
fn room() -> Level {
    let crowd = "[[crowd]]\nid = 'all'\nshape = { rect = [1, 0, 9.5, 10] }\ncount = 80\nexit = 'east'";
    parted_hall(1.2, crowd).with("simulation.model", "social-force")
}

fn on_gpu(level: &Level) -> Level {
    level.clone().with("simulation.backend", "gpu")
}

#[cfg(feature = "gui")]
fn built_in(name: &str) -> Level {
    Level::load(name).unwrap().with("simulation.model", "social-force")
}

/// Two blocks of seats with a tunnel each, and people who get up one by one.
#[cfg(feature = "gui")]
fn stand() -> Level {
    crate::common::level(
        "simulation.model = 'social-force'
        floor = [{ id = 'ground', walkable = { rect = [-5, -25, 35, 8] } }]
        exit = [{ floor = 'ground', shape = { rect = [-5, -25, 35, -24] } }]
        crowd = [{ id = 'fans', stand = 'main', count = 200, premovement = { uniform = [0, 8] } }]
        [[stand]]
        id = 'main'
        front = [[0, 0], [23.6, 0]]
        rows = 10
        seats = 20
        tunnels = { floor = 'ground', after_row = 4 }",
    )
}
