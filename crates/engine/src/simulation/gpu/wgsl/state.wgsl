// What the kernels of a tick share. Each invocation writes only its own person, and reads others only from what an
// earlier dispatch has written, so the order of workgroups cannot matter.

// `Rules` in gpu/rules.rs, which explains each field.
struct Rules {
    seed: vec2u,
    tick: u32,
    people: u32,
    held: u32,
    sampled_areas: u32,
    buckets: u32,
    row_length: u32,
    most_listed: u32,
    most_attempts: u32,
    nodes_at: u32,
    exits_at: u32,
    areas_at: u32,
    areas: u32,
    doors: u32,
    exits: u32,
    avoids: u32,
    has_contact: u32,
    ticks_a_spell: u32,
    substeps: u32,
    seconds: f32,
    cells_per_metre: f32,
    largest_radius: f32,
    edge_cosine: f32,
    lane_share: f32,
    stagger: f32,
    breadth: f32,
    count_at_unit_density: f32,
    relaxation_time: f32,
    person_strength: f32,
    person_range: f32,
    stride_time: f32,
    wall_strength: f32,
    wall_range: f32,
    unseen_weight: f32,
    overspeed: f32,
    stiffness: f32,
    friction: f32,
    fluctuation: f32,
    interaction_range: f32,
}

// Somebody as others see them in this tick: on their own surface, or as an echo beyond a joint.
struct Seen {
    point: vec2f,
    previous: vec2f,
    velocity: vec2f,
    // The way that they are going. Zero for somebody who stands.
    course: vec2f,
    radius: f32,
    surface: u32,
    id: u32,
    slot: u32,
}

struct Motion {
    // The shift since the start of the step, and the velocity. Substeps read one and write the other, by turns.
    turns: array<vec4f, 2>,
    // From all forces but contact, and the velocity that those alone would give.
    acceleration: vec2f,
    intent: vec2f,
}

// All that goes back to the host in every tick.
struct News {
    attempts: atomic<u32>,
    listed: atomic<u32>,
    collisions: atomic<u32>,
    to_thread: atomic<u32>,
    is_anybody_standing: atomic<u32>,
    // Three words for each area, and then for each attempt. The host puts those to hold back in the attempts' place.
    words: array<atomic<u32>>,
}

@group(0) @binding(0) var<uniform> rules: Rules;
@group(0) @binding(1) var<uniform> turn: u32;
// Whether each door and each exit is open, and then the address of each shared search: see gpu/ways.rs.
@group(0) @binding(3) var<storage> ways: array<u32>;
@group(0) @binding(4) var<storage> bodies: array<Body>;
@group(0) @binding(5) var<storage, read_write> people: array<Person>;
@group(0) @binding(7) var<storage, read_write> seen: array<Seen>;
@group(0) @binding(8) var<storage, read_write> motions: array<Motion>;
@group(0) @binding(9) var<storage, read_write> news: News;

const WORKGROUP = 64u;
// Nobody is faster, in m/s.
const TOP_SPEED = 4.0;

fn has_mark(slot: u32, mark: u32) -> bool {
    return (people[slot].marks & mark) != 0u;
}

fn set_mark(slot: u32, mark: u32, is_set: bool) {
    people[slot].marks = (people[slot].marks & ~mark) | select(0u, mark, is_set);
}

// As in crowd/progress.rs.
const HELD_UP = 0.4;
const STALLED = 0.1;

fn is_inside(slot: u32) -> bool {
    return slot < rules.people && !has_mark(slot, GONE);
}

fn is_standing(slot: u32) -> bool {
    return has_mark(slot, WAITING) | (bodies[slot].free_speed == 0.0);
}

fn is_solid(edge: Edge) -> bool {
    return edge.kind == WALL || (edge.kind == DOOR && ways[edge.number] == 0u);
}

fn cell_at(point: vec2f) -> vec2i {
    return vec2i(floor(point * rules.cells_per_metre));
}

// Cells wrap round a table that is sized by the crowd. Those that are scanned together never share a bucket.
fn bucket_of(surface: u32, cell: vec2i) -> u32 {
    let place = bitcast<vec2u>(cell);
    return (surface * 0x9e3779b1u + place.y * rules.row_length + place.x) & (rules.buckets - 1u);
}
