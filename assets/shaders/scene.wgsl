// What every shader knows: the camera, the light, and where each surface is shown.
// Colours are sRGB as they stand, and are mixed so, as egui mixes its own.

struct Scene {
    clip_from_world: mat4x4f,
    shadow_from_world: mat4x4f,
    eye: vec3f,
    // What a metre measures at a clip w of 1.
    focal_pixels: f32,
    to_sun: vec3f,
    metres_per_shadow_texel: f32,
    size_in_pixels: vec2f,
    pixels_per_point: f32,
    is_plan: u32,
    ground_centre: vec2f,
    ground_radius: f32,
    map_style: u32,
    grid_corner: vec2f,
    // Zero while the grid is off.
    grid_cell: vec2f,
    backdrop: vec4f,
    map_colours: array<vec4f, 6>,
    // Upright planes. A place is kept if (x, y, 1) points with each of them.
    cuts: array<vec4f, 4>,
}

struct Surface {
    lift: f32,
    // HIDDEN, SOLID or GLASS.
    look: u32,
    map_corner: vec2f,
    map_size: vec2u,
    map_cell: f32,
    map_start: u32,
}

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var<storage> surfaces: array<Surface>;

const HIDDEN = 0u;
const SOLID = 1u;
const GLASS = 2u;

// How far inside each cut a place is, in metres.
fn inside_cuts(place: vec2f) -> vec4f {
    return vec4(place, 1.0, 0.0) * mat4x4(scene.cuts[0], scene.cuts[1], scene.cuts[2], scene.cuts[3]);
}

fn is_cut_away(place: vec2f) -> bool {
    return any(inside_cuts(place) < vec4(0.0));
}

// Corners that all lie here cover nothing.
const NOWHERE = vec4(2.0, 2.0, 0.0, 1.0);

fn to_clip(world: vec3f) -> vec4f {
    return scene.clip_from_world * vec4(world, 1.0);
}

// The same place on the screen, but nearer, so that a step or a floor does not hide what lies on it.
fn to_clip_in_front(world: vec3f, metres: f32) -> vec4f {
    let to_eye = scene.eye - world;
    return to_clip(world + select(to_eye * min(metres / length(to_eye), 0.5), vec3(0.0, 0.0, 1.0), scene.is_plan != 0u));
}

fn shifted(clip: vec4f, pixels: vec2f) -> vec4f {
    return vec4(clip.xy + 2.0 * clip.w * pixels / scene.size_in_pixels, clip.zw);
}

// From the middle of the view, with y up.
fn in_pixels(clip: vec4f) -> vec2f {
    return 0.5 * scene.size_in_pixels * clip.xy / clip.w;
}

// How much of a pixel a shape covers, when the pixel's centre is `outside` its edge by so many pixels.
fn coverage(outside: f32) -> f32 {
    return saturate(0.5 - outside);
}

fn left_of(direction: vec2f) -> vec2f {
    return vec2(-direction.y, direction.x);
}
