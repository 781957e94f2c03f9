// The social forces, and contact in substeps. As in models/social_force and models/forces, which give the sources.

// The forces on one person, and the matrix 1 + D of the linearly implicit step.
struct Balance {
    velocity: vec2f,
    seconds: f32,
    force: vec2f,
    // The part that is the same in every direction, and the rest as xx, xy and yy.
    inertia: f32,
    directed_inertia: vec3f,
}

fn repel(balance: ptr<function, Balance>, force: vec2f, stiffness: f32) {
    (*balance).force += force;
    (*balance).inertia += stiffness * ((*balance).seconds * (*balance).seconds);
}

fn projection(direction: vec2f) -> vec3f {
    return direction.xxy * direction.xyy;
}

// The body force and the sliding friction. `movers` is how many bodies answer them.
fn touch(balance: ptr<function, Balance>, normal: vec2f, overlap: f32, its_velocity: vec2f, movers: f32) {
    let seconds = (*balance).seconds;
    let relative = its_velocity - (*balance).velocity;
    let next_overlap = overlap + seconds * dot(relative, normal);
    if next_overlap > 0.0 {
        let tangent = perp(normal);
        let drag = rules.friction * max(overlap, 0.0);
        (*balance).force += rules.stiffness * next_overlap * normal + drag * dot(relative, tangent) * tangent;
        (*balance).directed_inertia += (projection(normal) * (rules.stiffness * seconds) + projection(tangent) * drag) * (movers * seconds);
    }
}

fn next_velocity(balance: Balance) -> vec2f {
    let d = balance.directed_inertia;
    // Term by term, none of which is negative, so that in a heap of stiff bodies it cannot cancel to nothing.
    let determinant = balance.inertia * (balance.inertia + d.x + d.z) + max(d.x * d.z - d.y * d.y, 0.0);
    let impulse = balance.force * balance.seconds;
    return balance.velocity + ((d.zx + balance.inertia) * impulse - d.y * impulse.yx) / determinant;
}

// e^−x for x ≥ 0.
fn decay(x: f32) -> f32 {
    let eighth = 0.125 * x;
    let root = 1.0 / (1.0 + eighth * (1.0 + eighth * (0.5 + eighth * (1.0 / 6.0 + eighth * (1.0 / 24.0)))));
    let square = root * root;
    return (square * square) * (square * square);
}

// −∇V with V = V0·e^(−b/σ), from somebody who walks at `pace`. Ilies, Sabou and Gorgan, eq. 3.
fn repel_from_person(balance: ptr<function, Balance>, route: vec2f, normal: vec2f, apart: f32, pace: vec2f) {
    // The gradient of b is rounded off over this many metres.
    const ROUNDING = 0.05;
    let stride = pace * rules.stride_time;
    let from_end = normal * apart - stride;
    let to_end = max(length(from_end), 1e-6);
    let major_axis = apart + to_end;
    let minor_axis = 0.5 * sqrt(max(major_axis * major_axis - squared(stride), 0.0));
    let gradient = (normal * to_end + from_end) * (major_axis / (4.0 * to_end * max(minor_axis, ROUNDING)));
    let weight = select(rules.unseen_weight, 1.0, -dot(route, normal) >= rules.edge_cosine);
    let strength = weight * rules.person_strength * decay(minor_axis / rules.person_range) / rules.person_range;
    repel(balance, strength * gradient, strength / rules.person_range);
}

// −∇U with U = U0·e^(−d/R), less what opposes the route. Ilies, Sabou and Gorgan, eq. 2.
fn repel_from_wall(balance: ptr<function, Balance>, route: vec2f, normal: vec2f, apart: f32) {
    let strength = rules.wall_strength / rules.wall_range * decay(apart / rules.wall_range);
    repel(balance, strength * (normal - route * min(dot(normal, route), 0.0)), strength / rules.wall_range);
}

// A random push, of length up to 1, on somebody who is held up.
fn fluctuation(slot: u32) -> vec2f {
    let id = bodies[slot].id;
    if (people[slot].progress >= HELD_UP) | (people[slot].speed == 0.0) {
        return ZERO;
    }
    let strength = min(1.0 - people[slot].progress / HELD_UP, 1.0);
    return random_direction(FLUCTUATION, id, (rules.tick + id) / rules.ticks_a_spell) * strength;
}

fn top_speed(slot: u32) -> f32 {
    // Somebody who wants to stand gives way as if they wanted this speed, in m/s.
    const STANDING = 0.3;
    return rules.overspeed * max(people[slot].speed, STANDING);
}

// A gap of less than this may be gone within the step.
fn closable(closing_speed: f32) -> f32 {
    // Allows for the two to speed up, in m/s.
    const SPEEDING_UP = 0.5;
    return (closing_speed + SPEEDING_UP) * rules.seconds;
}

// From the other whom a scan has found. Two on the same spot get opposite directions.
fn away_from(scan: Scan, id: u32, its_id: u32) -> vec2f {
    if squared(scan.offset) >= SAME_SPOT * SAME_SPOT {
        return -scan.offset;
    }
    return random_direction(PARTING, min(id, its_id), max(id, its_id)) * select(-SAME_SPOT, SAME_SPOT, id < its_id);
}

// Somebody who waits feels forces only while a walker, or somebody who is giving way, is near.
fn is_asked_for_room(slot: u32) -> bool {
    const ASKING_GAP = 0.1;
    const GIVING_WAY = 0.05;
    let may_be = has_mark(slot, WAITING) & (bodies[slot].free_speed > 0.0) & (rules.has_contact != 0u);
    let reach = bodies[slot].radius + ASKING_GAP;
    var is_asked = false;
    if may_be {
        var scan = scan_round(people[slot].surface, people[slot].point, reach + rules.largest_radius);
        while next_seen(&scan) {
            let other = &seen[scan.found];
            let is_astir = !is_zero((*other).course) | (length((*other).velocity) > GIVING_WAY);
            let is_near = ((*other).slot != slot) & (length(scan.offset) < reach + (*other).radius);
            is_asked |= (is_astir & is_near) && !is_hidden(slot, (*other).point);
        }
    }
    return is_asked;
}

// Sums every force but contact, marks who is about to be in contact, and counts those who have just come to touch.
@compute @workgroup_size(WORKGROUP)
fn steer(@builtin(global_invocation_id) invocation: vec3u) {
    // One has come round after walking about this many metres.
    const TURNING_DISTANCE = 0.2;
    let slot = invocation.x;
    if !is_inside(slot) {
        return;
    }
    let person = &people[slot];
    let id = bodies[slot].id;
    let radius = bodies[slot].radius;
    let velocity = (*person).velocity;
    let route = (*person).direction;
    let walks = !is_standing(slot);
    let feels = walks | is_asked_for_room(slot);
    let feels_others = feels & ((rules.avoids | rules.has_contact) != 0u);

    // (v0·e − v)/τ. Ilies, Sabou and Gorgan, eq. 1.
    let drive = (route * (*person).speed - velocity) / rules.relaxation_time + rules.fluctuation * fluctuation(slot);
    var balance = Balance(velocity, rules.seconds, drive, 1.0 + rules.seconds / rules.relaxation_time, vec3(0.0));
    var touches = false;
    let range = select(radius + rules.largest_radius, rules.interaction_range, feels_others);
    var scan = scan_round((*person).surface, (*person).point, range);
    while next_seen(&scan) {
        let other = &seen[scan.found];
        let its_id = (*other).id;
        let touching = radius + (*other).radius;
        if ((squared(scan.offset) < touching * touching) & (id < its_id))
            && squared((*other).previous - (*person).previous) >= touching * touching {
            atomicAdd(&news.collisions, 1u);
        }
        if (feels_others & (its_id != id)) && !is_hidden(slot, (*other).point) {
            let away = away_from(scan, id, its_id);
            let apart = length(away);
            let its_velocity = (*other).velocity;
            if rules.avoids != 0u {
                let course = (*other).course;
                repel_from_person(&balance, route, away / apart, apart, course * max(dot(its_velocity, course), 0.0));
            }
            touches |= (rules.has_contact != 0u) & (apart - touching < closable(max(dot(its_velocity - velocity, away / apart), 0.0)));
        }
    }
    var walls = walls_round(slot, select(0.0, REACH, feels));
    while next_wall(&walls) {
        repel_from_wall(&balance, route, walls.normal, walls.apart);
        touches |= walls.apart - radius < closable(max(-dot(velocity, walls.normal), 0.0));
    }

    let untouched = next_velocity(balance);
    let intent = select(ZERO, no_longer_than(untouched, top_speed(slot)), feels);
    if walks {
        (*person).heading = unit_or((*person).heading + intent * rules.seconds / TURNING_DISTANCE, (*person).heading);
    }
    set_mark(slot, PRESSED, touches);
    let start = vec4(ZERO, velocity + select(ZERO, (*person).surplus, touches));
    motions[slot] = Motion(array(start, start), (untouched - velocity) / rules.seconds, intent);
}

// One substep of contact. Those who touch nothing keep their velocity.
@compute @workgroup_size(WORKGROUP)
fn press(@builtin(global_invocation_id) invocation: vec3u) {
    let slot = invocation.x;
    if !is_inside(slot) {
        return;
    }
    let seconds = rules.seconds / f32(rules.substeps);
    let shift = motions[slot].turns[turn].xy;
    var velocity = motions[slot].turns[turn].zw;
    if has_mark(slot, PRESSED) {
        let radius = bodies[slot].radius;
        let fastest = top_speed(slot);
        var balance = Balance(velocity, seconds, motions[slot].acceleration, 1.0, vec3(0.0));
        let reach = radius + rules.largest_radius + (fastest + TOP_SPEED) * rules.seconds;
        var scan = scan_round(people[slot].surface, people[slot].point, reach * f32(rules.has_contact));
        while next_seen(&scan) {
            let other = &seen[scan.found];
            let touching = radius + (*other).radius;
            let may_touch = length(scan.offset) - touching < closable(fastest + length((*other).velocity));
            if (may_touch & ((*other).slot != slot)) && !is_hidden(slot, (*other).point) {
                let theirs = motions[(*other).slot].turns[turn];
                let away = away_from(scan, bodies[slot].id, (*other).id) + (shift - theirs.xy);
                touch(&balance, unit_or(away, vec2(1.0, 0.0)), touching - length(away), theirs.zw, 2.0);
            }
        }
        var walls = walls_round(slot, radius + closable(fastest));
        while next_wall(&walls) {
            touch(&balance, walls.normal, radius - walls.apart - dot(shift, walls.normal), ZERO, 1.0);
        }
        velocity = no_longer_than(next_velocity(balance), fastest);
    }
    motions[slot].turns[1u - turn] = vec4(shift + velocity * seconds, velocity);
}
