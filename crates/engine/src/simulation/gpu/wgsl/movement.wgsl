// Moves each person as near to their intent as the walls allow, and reports every threshold that they step over.
// As in crowd/moving/movement.rs and crowd/moving/free_space.rs.

// Rounding that a move along a limit may show, in metres.
const SLACK = 1e-6;
// The kind of threshold that is no edge. The kind takes the top two bits of an attempt's second word.
const EXIT = 3u;

// A move may go at most `gap` metres in the unit `direction`.
struct Limit {
    direction: vec2f,
    gap: f32,
    // The push out of the wall, up to 1, if the core is in it.
    parting: vec2f,
}

// An edge that is no wall, or is out of reach, limits nothing.
fn limit_of(slot: u32, listing: u32) -> Limit {
    let core = CORE_SHARE * bodies[slot].radius;
    let offset = offset_to_wall(listed_edge(listing), people[slot].point);
    let apart = length(offset);
    let direction = select(ZERO, offset / apart, apart < core + bodies[slot].longest_step);
    return Limit(direction, max(apart - core, 0.0), -direction * saturate((core - apart - 0.0005) / 0.02));
}

// Seidel's incremental method: a move that breaks a limit is best mended on that limit's edge.
fn nearest_allowed(slot: u32, edges: Span, wanted: vec2f) -> vec2f {
    var best = wanted;
    for (var at = edges.first; at < edges.end; at++) {
        let limit = limit_of(slot, at);
        if dot(best, limit.direction) > limit.gap + SLACK {
            let foot = limit.direction * limit.gap;
            let tangent = perp(limit.direction);
            var low = -FAR;
            var high = FAR;
            for (var before = edges.first; before < at; before++) {
                let earlier = limit_of(slot, before);
                let slope = dot(earlier.direction, tangent);
                if slope > 1e-5 {
                    high = min(high, (earlier.gap - dot(earlier.direction, foot)) / slope);
                } else if slope < -1e-5 {
                    low = max(low, (earlier.gap - dot(earlier.direction, foot)) / slope);
                }
            }
            best = foot + tangent * max(min(dot(wanted, tangent), high), low);
        }
    }
    // Nearly parallel limits can defeat the rounding, and a shorter move is always safe.
    var overshoot = 1.0;
    for (var at = edges.first; any(best != wanted) & (at < edges.end); at++) {
        let limit = limit_of(slot, at);
        overshoot = max(overshoot, dot(best, limit.direction) / (limit.gap + SLACK));
    }
    return best / overshoot;
}

fn step_towards(slot: u32, edges: Span, intent: vec2f) -> Segment {
    // How fast people step out of a wall, where they were put in one, in m/s.
    const PARTING_SPEED = 0.7;
    let start = people[slot].point;
    let longest = bodies[slot].longest_step;
    let is_near_wall = length(people[slot].wall) < bodies[slot].radius + longest;
    let walls = Span(edges.first, select(edges.first, edges.end, is_near_wall));
    var parting = ZERO;
    for (var at = walls.first; at < walls.end; at++) {
        parting += limit_of(slot, at).parting;
    }
    let wanted = no_longer_than((intent + no_longer_than(parting, 1.0) * PARTING_SPEED) * rules.seconds, longest);
    let path = Segment(start, start + nearest_allowed(slot, walls, wanted));

    // Walls are absolute, whatever rounding has done.
    var is_barred = false;
    for (var at = edges.first; at < edges.end; at++) {
        let edge = listed_edge(at);
        // Somebody who has yet to set off stays in their room.
        is_barred |= (is_solid(edge) | has_mark(slot, WAITING)) & is_crossed_by(edge.segment, path);
    }
    // A core fits through a slit that is no route, so a crush could press somebody through.
    let passage = Passage(people[slot].surface, bodies[slot].routed_width, NONE);
    is_barred |= is_near_wall && crosses_slit(passage, start, path) && locate(passage, start) != NONE;
    return Segment(start, select(path.end, start, is_barred));
}

// Set in the number of a threshold that is crossed to the left of its edge.
const BACKWARDS = 1u << 29u;

// The host decides, since a door's flow may be capped.
fn attempt(slot: u32, kind: u32, number: u32) {
    let place = atomicAdd(&news.attempts, 1u);
    if place < rules.most_attempts {
        let at = 3u * (rules.areas + place);
        atomicStore(&news.words[at], bodies[slot].id);
        atomicStore(&news.words[at + 1u], (kind << 30u) | number);
        atomicStore(&news.words[at + 2u], bitcast<u32>(people[slot].progress));
    }
}

// Whether a step ends inside, or passes right through a part that is thinner than the step is long.
fn enters(exit: vec3u, path: Segment) -> bool {
    if !is_near_region(exit.y, path.end, length(along(path))) {
        return false;
    }
    var is_in = region_contains(exit.y, path.end);
    let rim = sides_of(exit.z);
    for (var at = rim.first; at < rim.end; at += 4u) {
        is_in |= is_crossed_by(segment_at(at), path);
    }
    return is_in;
}

// The open exit of their own that a step enters, or NONE.
fn exit_entered(slot: u32, path: Segment) -> u32 {
    let field = bodies[slot].field;
    for (var at = part_of_field(field, FIRST_EXIT); at < part_of_field(field, END_OF_EXITS); at++) {
        let exit = exit_at(ways[at]);
        if ((exit.x == people[slot].surface) & (ways[rules.doors + ways[at]] != 0u)) && enters(exit, path) {
            return ways[at];
        }
    }
    return NONE;
}

@compute @workgroup_size(WORKGROUP)
fn move_people(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = invocation.x;
    if !is_inside(slot) {
        return;
    }
    let person = &people[slot];
    let is_pressed = has_mark(slot, PRESSED);
    let pressed = motions[slot].turns[rules.substeps % 2u];
    let intent = select(motions[slot].intent, pressed.xy / rules.seconds, is_pressed);
    (*person).surplus = select(ZERO, pressed.zw - intent, is_pressed);

    let surface = (*person).surface;
    let edges = edges_near(surface, EDGES, (*person).point);
    var path = step_towards(slot, edges, intent);
    for (var at = edges.first; at < edges.end; at++) {
        let edge = listed_edge(at);
        if (edge.kind != WALL) & is_crossed_by(edge.segment, path) {
            if !is_joint(edge) {
                attempt(slot, edge.kind, edge.number | select(BACKWARDS, 0u, has_on_left(edge.segment, path.start)));
            } else if !has_on_own_side(edge, path.end) {
                (*person).surface = edge.number;
            }
        }
    }
    let may_leave = (bodies[slot].field != NONE) & (has_mark(slot, NEAR_EXIT) | ((*person).surface != surface));
    var exit = NONE;
    if may_leave {
        exit = exit_entered(slot, path);
    }
    if (exit != NONE) & has_mark(slot, WAITING) & any(path.end != path.start) {
        path.end = path.start;
    } else if exit != NONE {
        attempt(slot, EXIT, exit);
        set_mark(slot, LEAVING, true);
    }
    (*person).previous_surface = surface;
    (*person).previous = path.start;
    (*person).point = path.end;
    (*person).velocity = along(path) / rules.seconds;
}
