// `Figure` in frame/figure.rs, which explains each field.
struct Figure {
    point: vec3f,
    colour_and_marks: u32,
    moved_and_surface: vec2u,
    headings: u32,
    radius_and_gait: u32,
}

const SEATED = 2u;
// In metres, and in m/s. A figure with no radius is not drawn.
const RADIUS_UNIT = 0.005;
const SPEED_UNIT = 0.02;
// The metres that the longest move stands for.
const MOVE_UNIT = 32.767;
