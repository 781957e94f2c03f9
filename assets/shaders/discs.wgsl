// People from above: a disc each, with an arrowhead for their heading, and a ring while they touch somebody.
// Also their cones, which lie on the floor in both views.

// In points. From afar, a person stays a dot that can be seen.
const SMALLEST_RADIUS = 0.9;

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
fn disc_vertex(@builtin(instance_index) instance: u32, @builtin(vertex_index) vertex: u32) -> Disc {
    let person = person_at(place_in_batches(instance, vertex));
    let radius = max(person.radius * scene.focal_pixels, SMALLEST_RADIUS * scene.pixels_per_point);
    // Round a dot, a ring would hide its colour.
    let has_ring = person.is_in_contact && radius > 2.0 * scene.pixels_per_point;
    let ring_width = f32(has_ring) * min(0.4 * radius, 2.0 * scene.pixels_per_point);
    let offset = round_circle(vertex) * (radius + ring_width + 0.7);
    let clip = shifted(to_clip_in_front(person.feet, 0.0), turned(person, offset));
    return Disc(select(NOWHERE, clip, person.is_shown), offset, person.colour, radius, ring_width);
}

// How far outside the arrowhead a point is, in a disc of radius 1.
fn outside_arrowhead(at: vec2f) -> f32 {
    let folded = vec2(at.x, abs(at.y));
    let flank = dot(folded - vec2(0.78, 0.0), vec2(0.45, 0.893));
    let notch = dot(folded - vec2(-0.05, 0.0), vec2(-0.85, -0.527));
    return max(flank, notch);
}

@fragment
fn disc_fragment(disc: Disc) -> @location(0) vec4f {
    let beyond_rim = length(disc.offset) - disc.radius;
    // Detail on a dot would only wash out its colour.
    let detail = smoothstep(3.0, 6.0, disc.radius);
    let arrowhead = coverage(outside_arrowhead(disc.offset / disc.radius) * disc.radius);
    let colour = mix(disc.colour, vec3(1.0), 0.92 * detail * arrowhead);

    // The rim tells overlapping discs apart.
    let rim = coverage(-beyond_rim - max(0.07 * disc.radius, 0.7)) * smoothstep(1.0, 2.5, disc.radius);
    // It is darker on a floor map, which may have the disc's own colour.
    let rim_colour = select(select(0.6, 0.15, scene.map_style != 0u) * disc.colour, crowd.contact_colour.rgb, disc.ring_width > 0.0);
    return vec4(mix(colour, rim_colour, rim), coverage(beyond_rim - disc.ring_width));
}

struct Cone {
    @builtin(position) clip: vec4f,
    // Ahead and to the left, in ranges.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) colour: vec3f,
}

@vertex
fn cone_vertex(@builtin(instance_index) instance: u32, @builtin(vertex_index) vertex: u32) -> Cone {
    let index = crowd.cones.x + place_in_batches(instance, vertex);
    let person = person_at(index);
    let offset = 1.05 * round_circle(vertex);
    let clip = to_clip_in_front(person.feet + vec3(turned(person, offset) * crowd.cone_range, 0.03), 0.15);
    return Cone(select(NOWHERE, clip, person.is_shown && index < crowd.cones.y && !is_cut_away(person.feet.xy)), offset, person.colour);
}

@fragment
fn cone_fragment(cone: Cone) -> @location(0) vec4f {
    let reach = length(cone.offset);
    let edge = vec2(crowd.cone_cosine, sqrt(1.0 - crowd.cone_cosine * crowd.cone_cosine));
    let beyond_edge = dot(vec2(cone.offset.x, abs(cone.offset.y)), left_of(edge));
    let outside = max(reach - 1.0, beyond_edge) / (0.6 * length(fwidth(cone.offset)));
    // One cone stands out. Many must be seen through each other.
    let strength = select(0.4, 1.0, crowd.cones.y - crowd.cones.x == 1u);
    let alpha = mix(0.3 - 0.2 * reach, 0.8, coverage(-outside - 1.0));
    return vec4(cone.colour, strength * alpha * coverage(outside));
}
