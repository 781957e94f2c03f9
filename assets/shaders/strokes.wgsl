// Lines of a fixed width on the screen: outlines, routes, trails and links.

// In points.
const DASH_PERIOD = 8.0;
const DASH = 5.0;
// In metres. What is nearer the eye than this is cut off.
const NEAREST = 0.1;

struct Stroke {
    @location(0) start: vec3f,
    @location(1) end: vec3f,
    @location(2) colour: vec4f,
    // The surface, then the width in tenths of a point, with the top bit set for dashes.
    @location(3) style: vec2u,
}

struct Ink {
    @builtin(position) clip: vec4f,
    // In pixels, along the line and to its left.
    @location(0) @interpolate(linear) offset: vec2f,
    @location(1) @interpolate(flat) colour: vec4f,
    @location(2) @interpolate(flat) half_width: f32,
    @location(3) @interpolate(flat) dash: f32,
}

fn cut_at_eye(end: vec4f, other: vec4f) -> vec4f {
    return select(end, mix(end, other, (NEAREST - end.w) / (other.w - end.w)), end.w < NEAREST);
}

// The shares of its length between which no cut takes it away. The first is the greater if nothing is left.
fn kept_part(stroke: Stroke) -> vec2f {
    let start = inside_cuts(stroke.start.xy);
    let end = inside_cuts(stroke.end.xy);
    let crossing = abs(start) / max(abs(start) + abs(end), vec4(1e-6));
    let first = select(vec4(0.0), select(crossing, vec4(2.0), end < vec4(0.0)), start < vec4(0.0));
    let last = select(vec4(1.0), crossing, end < vec4(0.0));
    return vec2(max(max(first.x, first.y), max(first.z, first.w)), min(min(last.x, last.y), min(last.z, last.w)));
}

@vertex
fn stroke_vertex(@builtin(vertex_index) corner: u32, stroke: Stroke) -> Ink {
    let surface = &surfaces[stroke.style.x];
    let lift = vec3(0.0, 0.0, (*surface).lift + 0.02);
    let kept = kept_part(stroke);
    let one = to_clip_in_front(mix(stroke.start, stroke.end, kept.x) + lift, 0.2);
    let other = to_clip_in_front(mix(stroke.start, stroke.end, kept.y) + lift, 0.2);
    let start = cut_at_eye(one, other);
    let end = cut_at_eye(other, one);

    let span = in_pixels(end) - in_pixels(start);
    let pixels = max(length(span), 1e-4);
    let half_width = 0.05 * f32(stroke.style.y & 0x7fffu) * scene.pixels_per_point;
    let is_end = corner >= 2u;
    let aside = (2.0 * f32(corner & 1u) - 1.0) * (half_width + 0.5);
    // Solid lines overlap to close their corners. See-through ones would show the overlap.
    let beyond = select(-1.0, 1.0, is_end) * half_width * f32(stroke.colour.a == 1.0);
    let clip = shifted(select(start, end, is_end), (span * beyond + left_of(span) * aside) / pixels);
    return Ink(
        select(NOWHERE, clip, (*surface).look != HIDDEN && kept.x <= kept.y && max(one.w, other.w) > NEAREST),
        vec2(f32(is_end) * pixels + beyond, aside),
        stroke.colour,
        half_width,
        select(DASH_PERIOD, DASH, stroke.style.y > 0x7fffu),
    );
}

@fragment
fn stroke_fragment(ink: Ink) -> @location(0) vec4f {
    let is_on_dash = fract(ink.offset.x / (DASH_PERIOD * scene.pixels_per_point)) * DASH_PERIOD <= ink.dash;
    return vec4(ink.colour.rgb, ink.colour.a * f32(is_on_dash) * coverage(abs(ink.offset.y) - ink.half_width));
}
