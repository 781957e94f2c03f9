// The crowd as it lies in its storage buffer, and one person of it between two ticks.

struct Crowd {
    count: u32,
    share_of_move: f32,
    // The people from the first to before the second have their cones drawn.
    cones: vec2u,
    cone_range: f32,
    cone_cosine: f32,
    // Somebody this many pixels tall gets the fine body, and the coarse one.
    detail_pixels: vec2f,
    contact_colour: vec4f,
    // Simulated, and wrapped round so that it stays exact. Those who stand still sway by it.
    seconds: f32,
}

@group(0) @binding(2) var<uniform> crowd: Crowd;
@group(0) @binding(3) var<storage> figures: array<Figure>;

// The lists that people are sorted into for 3D.
const FINE = 0u;
const COARSE = 1u;
const FAR = 2u;
const FOOTINGS = 3u;

// An instance is this many people of one triangle each. A software driver spends more on an instance than on a triangle.
const BATCH = 64u;
const ELDERLY = 48u;
const TAU = 6.2831853;
// The body that the meshes model, in metres.
const ORDINARY_RADIUS = 0.2;
const ORDINARY_HEIGHT = 1.72;

struct Person {
    feet: vec3f,
    heading: vec2f,
    radius: f32,
    colour: vec3f,
    speed: f32,
    // How far through a stride, in radians.
    phase: f32,
    // From 0 to 63. It picks their height, skin, hair and clothes. From ELDERLY up, their hair is grey.
    looks: u32,
    // Rise over run of their last move.
    slope: f32,
    is_in_contact: bool,
    is_seated: bool,
    is_shown: bool,
}

fn person_at(index: u32) -> Person {
    let figure = figures[index];
    let to_come = 1.0 - crowd.share_of_move;
    let packed = figure.moved_and_surface;
    let moved = MOVE_UNIT * vec3(unpack2x16snorm(packed.x), unpack2x16snorm(packed.y).x);
    let surface = &surfaces[packed.y >> 16u];
    let headings = unpack4x8snorm(figure.headings);
    let bytes = 255.0 * unpack4x8unorm(figure.radius_and_gait);
    let marks = figure.colour_and_marks >> 24u;
    return Person(
        figure.point - to_come * moved + vec3(0.0, 0.0, (*surface).lift),
        normalize(mix(headings.zw, headings.xy, to_come) + vec2(1e-4, 0.0)),
        RADIUS_UNIT * bytes.x,
        unpack4x8unorm(figure.colour_and_marks).rgb,
        SPEED_UNIT * bytes.y,
        (bytes.z - to_come * bytes.w) * TAU / 256.0,
        marks >> 2u,
        clamp(moved.z / max(length(moved.xy), 0.004), -0.7, 0.7),
        (marks & 1u) != 0u,
        (marks & SEATED) != 0u,
        (*surface).look != HIDDEN && index < crowd.count && bytes.x > 0.0,
    );
}

fn place_in_batches(instance: u32, vertex: u32) -> u32 {
    return instance * BATCH + vertex / 3u;
}

// A corner of the triangle round a circle of radius 1.
fn round_circle(vertex: u32) -> vec2f {
    let corner = vertex % 3u;
    return select(vec2(-1.0, select(-1.7321, 1.7321, corner == 1u)), vec2(2.0, 0.0), corner == 0u);
}

// From ahead and to the left, to east and north.
fn turned(person: Person, offset: vec2f) -> vec2f {
    return offset.x * person.heading + offset.y * left_of(person.heading);
}
