// Ends each pre-movement time, and tells each person which way their goal lies. As in crowd/route.rs.

// As much of perception as the way depends on.
struct Glance {
    has_leader: bool,
    density: f32,
    // The one whom they walk behind stands, or somebody close does.
    is_beside_standing: bool,
}

fn glance_round(slot: u32) -> Glance {
    // Courses merge when the cosine of the angle between them is above this.
    const MERGING = -0.5;
    let heading = people[slot].heading;
    let course = people[slot].direction;
    let radius = bodies[slot].radius;
    let close = close_range(slot);
    let half_axes = vec2(rules.interaction_range, rules.breadth);
    var glance = Glance(false, 0.0, false);
    var leader = NONE;
    var least = FAR;
    var scan = scan_round(people[slot].surface, people[slot].point, rules.interaction_range);
    while next_seen(&scan) {
        if seen[scan.found].slot == slot {
            continue;
        }
        let its_course = seen[scan.found].course;
        glance.is_beside_standing |= is_zero(its_course) & (squared(scan.offset) < close * close);
        let ahead = dot(scan.offset, heading);
        let side = dot(scan.offset, perp(heading));
        if ahead > max(length(scan.offset) * rules.edge_cosine, 0.0) {
            glance.density += ahead * max(1.0 - squared(vec2(ahead, side) / half_axes), 0.0) / rules.count_at_unit_density;
            let is_merging_behind = (dot(its_course, course) > MERGING) & (dot(scan.offset, its_course + course) < 0.0);
            let is_in_lane = abs(side) < (radius + seen[scan.found].radius) * rules.lane_share;
            let seeming = ahead + side * side * rules.stagger / (2.0 * radius * rules.lane_share);
            if is_in_lane & !is_merging_behind & (seeming < least) {
                leader = scan.found;
                least = seeming;
            }
        }
    }
    if leader != NONE && !is_hidden(slot, seen[leader].point) {
        glance.has_leader = true;
        glance.is_beside_standing |= is_zero(seen[leader].course);
    }
    return glance;
}

fn nearest_wall(edges: Span, point: vec2f) -> vec2f {
    var nearest = vec2(REACH);
    for (var at = edges.first; at < edges.end; at++) {
        let offset = offset_to_wall(listed_edge(at), point);
        nearest = select(nearest, offset, squared(offset) < squared(nearest));
    }
    return nearest;
}

// Whether a wall opposite the nearest leaves no room for two to pass.
fn is_in_single_file(slot: u32, edges: Span) -> bool {
    let width = 4.4 * CORE_SHARE * bodies[slot].radius;
    let nearest = people[slot].wall;
    var is_narrow = false;
    for (var at = edges.first; (2.0 * length(nearest) < width) & (at < edges.end); at++) {
        let offset = offset_to_wall(listed_edge(at), people[slot].point);
        is_narrow |= (-dot(offset, nearest) > 0.9 * length(offset) * length(nearest)) & (distance(offset, nearest) < width);
    }
    return is_narrow;
}

fn has_standing_in_the_way(slot: u32, metres: f32) -> bool {
    let straight = Segment(people[slot].point, people[slot].point + people[slot].own_direction * metres);
    var is_blocked = false;
    var scan = scan_round(people[slot].surface, point_on(straight, 0.5), 0.5 * length(along(straight)) + 0.5);
    while next_seen(&scan) {
        let berth = berth_of(slot, scan.found);
        is_blocked |= (berth > 0.0) & (distance_to(straight, seen[scan.found].point) <= berth);
    }
    return is_blocked;
}


fn look_again(slot: u32, edges: Span) {
    let person = &people[slot];
    let was_weaving = has_mark(slot, WEAVING);
    set_mark(slot, WEAVING, false);
    (*person).seconds_since_look = 0.0;
    (*person).looked_from = (*person).point;
    (*person).holds_for = PATH_HOLDS_FOR;
    let may_be_caught = ((*person).progress < STALLED) & (length((*person).wall) < bodies[slot].radius);
    let may_thread = ((*person).speed > 0.0) & (atomicLoad(&news.is_anybody_standing) != 0u);
    var glance: Glance;
    if may_be_caught | (may_thread & !was_weaving) {
        glance = glance_round(slot);
    }
    if bodies[slot].field != NONE {
        let is_caught = may_be_caught & !glance.has_leader & (glance.density < 1.0);
        let way = look_for_exit(slot, (*person).point, (*person).wall, is_caught);
        (*person).own_direction = way.direction;
        (*person).remaining = way.remaining;
        (*person).holds_for = way.holds_for;
        set_mark(slot, NEAR_EXIT, way.is_near_exit);
    }
    if (may_thread & (was_weaving | glance.is_beside_standing))
        && !is_in_single_file(slot, edges)
        && !is_led_along_row(footing_at((*person).surface, (*person).point))
        && has_standing_in_the_way(slot, select(1.2, PLANNED, was_weaving)) {
        cells[2u * rules.buckets + atomicAdd(&news.to_thread, 1u)] = slot;
    }
}

@compute @workgroup_size(WORKGROUP)
fn follow_routes(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = invocation.x;
    if !is_inside(slot) {
        return;
    }
    let person = &people[slot];
    let edges = edges_near((*person).surface, EDGES, (*person).point);
    (*person).wall = nearest_wall(edges, (*person).point);
    set_mark(slot, WAITING, rules.tick < bodies[slot].starts_at);

    var edition = 0u;
    if bodies[slot].field != NONE {
        edition = part_of_field(bodies[slot].field, EDITION);
    }
    let has_news = ((*person).edition != edition) & ((*person).progress < HELD_UP);
    let is_getting_on = ((*person).speed == 0.0) | ((*person).progress > STALLED);
    let has_moved_on = squared((*person).point - (*person).looked_from) >= (*person).holds_for * (*person).holds_for;
    (*person).edition = edition;
    (*person).seconds_since_look += rules.seconds;
    if has_news | has_moved_on | ((*person).seconds_since_look > select(0.4, 1.0, is_getting_on) + 1e-3) {
        look_again(slot, edges);
    }
}
