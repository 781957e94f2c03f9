// People from above: a disc each, with an arrowhead for their heading, and a ring while they touch somebody.

const PALETTE_SIZE = 7u;
// In points. From afar, a person stays a dot that can be seen.
const SMALLEST_RADIUS = 1.3;

struct Scene {
    crowd_colours: array<vec4f, PALETTE_SIZE>,
    contact_colour: vec4f,
    centre: vec2f,
    size_in_pixels: vec2f,
    pixels_per_metre: f32,
    pixels_per_point: f32,
    share_of_move: f32,
    floor: u32,
}

@group(0) @binding(0) var<uniform> scene: Scene;

struct Figure {
    @location(0) previous: vec2f,
    @location(1) point: vec2f,
    @location(2) heading: vec2f,
    @location(3) radius: f32,
    @location(4) floors: vec2u,
    @location(5) crowd: u32,
    @location(6) in_contact: u32,
}

// Lengths are in pixels.
struct Disc {
    @builtin(position) clip: vec4f,
    // Ahead of the centre, and to its left.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) colour: vec3f,
    @location(2) @interpolate(flat) radius: f32,
    @location(3) @interpolate(flat) ring_width: f32,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, figure: Figure) -> Disc {
    var disc: Disc;
    if all(figure.floors != vec2(scene.floor)) {
        // Four corners in one place cover nothing.
        disc.clip = vec4(2.0, 2.0, 0.0, 1.0);
        return disc;
    }
    disc.colour = scene.crowd_colours[figure.crowd % PALETTE_SIZE].rgb;
    disc.radius = max(figure.radius * scene.pixels_per_metre, SMALLEST_RADIUS * scene.pixels_per_point);
    disc.ring_width = f32(figure.in_contact) * min(0.4 * disc.radius, 2.0 * scene.pixels_per_point);
    let side = vec2(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
    disc.offset = side * (disc.radius + disc.ring_width + 1.0);

    let centre = (mix(figure.previous, figure.point, scene.share_of_move) - scene.centre) * scene.pixels_per_metre;
    let left = vec2(-figure.heading.y, figure.heading.x);
    let pixel = centre + disc.offset.x * figure.heading + disc.offset.y * left;
    disc.clip = vec4(2.0 * pixel / scene.size_in_pixels, 0.0, 1.0);
    return disc;
}

// How much of a pixel a shape covers, when the pixel's centre is `outside` its edge by so many pixels.
fn coverage(outside: f32) -> f32 {
    return saturate(0.5 - outside);
}

// How far outside the arrowhead a point is, in a disc of radius 1.
fn outside_arrowhead(at: vec2f) -> f32 {
    let folded = vec2(at.x, abs(at.y));
    let flank = dot(folded - vec2(0.78, 0.0), vec2(0.45, 0.893));
    let notch = dot(folded - vec2(-0.05, 0.0), vec2(-0.85, -0.527));
    return max(flank, notch);
}

@fragment
fn fragment(disc: Disc) -> @location(0) vec4f {
    let beyond_rim = length(disc.offset) - disc.radius;
    // Detail on a dot would only wash out its colour.
    let detail = smoothstep(3.0, 6.0, disc.radius);
    let arrowhead = coverage(outside_arrowhead(disc.offset / disc.radius) * disc.radius);
    var colour = mix(disc.colour, vec3(1.0), 0.9 * detail * arrowhead);

    // The rim tells overlapping discs apart.
    let rim = coverage(-beyond_rim - max(0.07 * disc.radius, 0.7));
    if disc.ring_width > 0.0 {
        colour = mix(colour, scene.contact_colour.rgb, rim);
    } else {
        colour = mix(colour, 0.4 * disc.colour, rim);
    }
    return vec4(colour, coverage(beyond_rim - disc.ring_width));
}
