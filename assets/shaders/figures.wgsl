// People in 3D: a jointed body when near, four strokes of a pen when far, and a patch of shade at their feet.

@group(1) @binding(0) var<storage> lists: array<u32>;

// The joints' heights in the standing body, in metres.
const HIP = 0.9;
const KNEE = 0.48;
const SHOULDER = 1.39;
const ELBOW = 1.1;
// From standing to sitting, the hips go this far back and down.
const SITTING = vec2(-0.31, -0.4);

const ARM = 1u;
const LEG = 2u;

fn listed(list: u32, place: u32) -> Person {
    var person = person_at(lists[4u + list * crowd.count + place]);
    person.is_shown = place < lists[list];
    return person;
}

// How much broader and taller than the ordinary body.
fn build_of(person: Person) -> vec2f {
    let breadth = person.radius / ORDINARY_RADIUS;
    return vec2(breadth, clamp(sqrt(breadth), 0.6, 1.04) * (0.95 + 0.03 * f32(person.looks & 3u)));
}

fn skin_of(person: Person) -> vec3f {
    return mix(vec3(0.96, 0.8, 0.68), vec3(0.55, 0.38, 0.27), pow(f32((person.looks >> 2u) & 3u) / 3.0, 1.5));
}

fn hair_of(person: Person) -> vec3f {
    let young = mix(vec3(0.17, 0.13, 0.12), vec3(0.6, 0.45, 0.27), pow(f32(person.looks >> 4u) / 2.0, 2.0));
    return select(young, vec3(0.8, 0.8, 0.82), person.looks >= ELDERLY);
}

fn trousers_of(person: Person) -> vec3f {
    return mix(vec3(0.16, 0.19, 0.26), person.colour, 0.3);
}

// How far a thigh swings to either side, in radians.
fn swing_of(person: Person) -> f32 {
    return 0.38 * min(sqrt(person.speed / 1.3), 1.4) * smoothstep(0.03, 0.2, person.speed);
}

// The angles of a limb's upper and lower joint, forwards. `side` is 1 for the left and -1 for the right.
fn joint_angles(person: Person, limb: u32, side: f32) -> vec2f {
    let swing = swing_of(person);
    let forwards = side * sin(person.phase);
    // The knee bends as the leg comes through.
    let lifted = max(side * cos(person.phase + 0.5), 0.0);
    let leg = select(swing * vec2(forwards + 0.2, -0.3 - 2.0 * lifted * lifted), vec2(1.5, -1.5), person.is_seated);
    let arm = select(vec2(-0.9 * swing * forwards, 0.15 + swing * (0.7 - 0.5 * forwards)), vec2(0.25, 1.0), person.is_seated);
    return f32(limb == LEG) * leg + f32(limb == ARM) * arm;
}

fn swung(point: vec3f, pivot: f32, angle: f32) -> vec3f {
    let turn = vec2(cos(angle), sin(angle));
    let arm = vec2(point.x, point.z - pivot);
    return vec3(turn.x * arm.x - turn.y * arm.y, point.y, pivot + turn.y * arm.x + turn.x * arm.y);
}

// From the body's own frame, in which x is ahead.
fn placed(person: Person, point: vec3f) -> vec3f {
    let build = build_of(person);
    // With legs apart, the hips are lower.
    let dip = 0.25 * pow(swing_of(person) * abs(sin(person.phase)) + 1e-4, 2.0);
    let shift = select(vec2(0.0, -dip), SITTING, person.is_seated);
    return person.feet + vec3(turned(person, vec2(point.x + shift.x, point.y) * build.x), (point.z + shift.y) * build.y);
}

struct BodyPoint {
    @location(0) point: vec3f,
    // w is how far the lower joint moves it, from 0 to 1.
    @location(1) normal: vec4f,
    // The limb, the material, the list, and the garment that it is part of, if any.
    @location(2) part: vec4u,
}

struct Shaded {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec3f,
}

// `Material` in body.rs.
const TROUSERS = 1u;
const SKIN = 2u;
const HAIR = 3u;
const SHOE = 4u;
const FOREARM = 5u;
const SHIN = 6u;
const BAG = 7u;

fn colour_of(person: Person, material: u32) -> vec3f {
    var colour = select(person.colour, trousers_of(person), material == TROUSERS || material == SHIN);
    colour = select(colour, skin_of(person), material == SKIN);
    colour = select(colour, hair_of(person), material == HAIR);
    return select(colour, vec3(0.15), material == SHOE);
}

// `angles` are those of the limb's joints.
fn bent(rest: BodyPoint, angles: vec2f) -> vec3f {
    let joints = select(vec2(SHOULDER, ELBOW), vec2(HIP, KNEE), rest.part.x == LEG);
    return swung(swung(rest.point, joints.y, angles.y), joints.x, angles.x);
}

@vertex
fn body_vertex(@builtin(instance_index) instance: u32, rest: BodyPoint) -> Shaded {
    let person = listed(rest.part.z, instance);
    let angles = joint_angles(person, rest.part.x, sign(rest.point.y)) * vec2(1.0, rest.normal.w);
    return shaded(person, bent(rest, angles), swung(rest.normal.xyz, 0.0, angles.x + angles.y), colour_of(person, rest.part.y));
}

// `point` and `own_normal` are in the body's own frame.
fn shaded(person: Person, point: vec3f, own_normal: vec3f, colour: vec3f) -> Shaded {
    let world = placed(person, point);
    let normal = vec3(turned(person, own_normal.xy), own_normal.z);
    // A lamp at the eye keeps the colour true from every side, and darkens the outline.
    let facing = saturate(dot(normal, normalize(scene.eye - world)));
    return Shaded(to_clip(world), colour * (0.58 + 0.3 * facing + 0.26 * saturate(dot(normal, scene.to_sun))));
}

@fragment
fn body_fragment(body: Shaded) -> @location(0) vec4f {
    return vec4(body.colour, 1.0);
}

// Places are in pixels from the hips.
struct Sketch {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(linear) offset: vec2f,
    @location(1) @interpolate(flat) feet: vec4f,
    // The head, what a metre measures, and half the trunk's width.
    @location(2) @interpolate(flat) head: vec4f,
    // The shirt, the trousers and the head.
    @location(3) @interpolate(flat) colours: vec3u,
}

@vertex
fn sketch_vertex(@builtin(instance_index) instance: u32, @builtin(vertex_index) vertex: u32) -> Sketch {
    // In points. From afar, a person stays a speck that can be seen.
    const SMALLEST_METRE = 3.6;
    let person = listed(FAR, place_in_batches(instance, vertex));
    let hips = to_clip_in_front(placed(person, vec3(0.0, 0.0, HIP)), 0.2);
    let head = to_clip_in_front(placed(person, vec3(0.0, 0.0, ORDINARY_HEIGHT - 0.11)), 0.2);
    let metre = max(scene.focal_pixels / (hips.w + 0.2), SMALLEST_METRE * scene.pixels_per_point) * build_of(person).x;
    let stride = 0.8 * swing_of(person) * sin(person.phase);
    let sole = select(vec3(0.0, 0.0, 0.07), vec3(0.42, 0.0, 0.47), person.is_seated);
    let origin = in_pixels(hips);
    let left = in_pixels(to_clip(placed(person, sole + vec3(stride, 0.085, 0.0)))) - origin;
    let right = in_pixels(to_clip(placed(person, sole - vec3(stride, 0.085, 0.0)))) - origin;
    let top = in_pixels(head) - origin;

    // A triangle that stands on the feet, with its tip well over the head.
    let half_width = max(max(abs(left.x), abs(right.x)), abs(top.x)) + 0.17 * metre + 0.5;
    let low = min(min(left.y, right.y), min(top.y, 0.0)) - 0.15 * metre - 0.5;
    let high = max(max(left.y, right.y), top.y) + 0.15 * metre + 0.5;
    let corner = round_circle(vertex);
    let offset = vec2(corner.y * 1.1 * half_width, select(low, 2.0 * high - low, corner.x > 0.0));
    // Depth follows the body from the hips up, so that a low wall hides the legs alone.
    let along = offset.y / max(top.y, 0.5 * metre);
    let depth = mix(hips.z / hips.w, head.z / head.w, along);
    let clip = shifted(vec4(hips.xy / hips.w, depth, 1.0), offset);

    // What is only a speck shows its colouring alone.
    let detail = smoothstep(3.0, 9.0, metre / scene.pixels_per_point);
    let face = mix(skin_of(person), hair_of(person), 0.45);
    let colours = vec3(
        pack4x8unorm(vec4(person.colour, 1.0)),
        pack4x8unorm(vec4(mix(0.75 * person.colour, trousers_of(person), detail), 1.0)),
        pack4x8unorm(vec4(mix(person.colour, face, 0.3 + 0.7 * detail), 1.0)),
    );
    return Sketch(select(NOWHERE, clip, person.is_shown), offset, vec4(left, right), vec4(top, metre, 0.175 * metre), colours);
}

fn distance_to_stroke(point: vec2f, start: vec2f, end: vec2f) -> f32 {
    let span = end - start;
    return distance(point, start + span * saturate(dot(point - start, span) / max(dot(span, span), 1e-6)));
}

@fragment
fn sketch_fragment(sketch: Sketch) -> @location(0) vec4f {
    let at = sketch.offset;
    let metre = sketch.head.z;
    let to_legs = min(
        distance_to_stroke(at, 0.15 * sketch.feet.xy, sketch.feet.xy),
        distance_to_stroke(at, 0.15 * sketch.feet.zw, sketch.feet.zw),
    );
    let to_trunk = distance_to_stroke(at, 0.15 * sketch.head.xy, 0.58 * sketch.head.xy);
    let legs = coverage(to_legs - 0.075 * metre);
    let trunk = coverage(to_trunk - sketch.head.w);
    let head = coverage(distance(at, sketch.head.xy) - 0.11 * metre);
    let alpha = max(legs, max(trunk, head));
    let shirt = unpack4x8unorm(sketch.colours.x).rgb * (1.04 - 0.22 * saturate(to_trunk / sketch.head.w));
    let body = mix(unpack4x8unorm(sketch.colours.y).rgb, shirt, trunk / max(max(legs, trunk), 1e-3));
    return vec4(mix(body, unpack4x8unorm(sketch.colours.z).rgb, head / max(alpha, 1e-3)), alpha);
}

struct Footing {
    @builtin(position) clip: vec4f,
    // In radii.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) ring: f32,
}

// In radii.
const FOOTING = 1.7;

@vertex
fn footing_vertex(@builtin(instance_index) instance: u32, @builtin(vertex_index) vertex: u32) -> Footing {
    let person = listed(FOOTINGS, place_in_batches(instance, vertex));
    let offset = FOOTING * round_circle(vertex);
    let clip = to_clip_in_front(person.feet + vec3(offset * person.radius, 0.02), 0.05);
    return Footing(select(NOWHERE, clip, person.is_shown), offset, f32(person.is_in_contact));
}

@fragment
fn footing_fragment(footing: Footing) -> @location(0) vec4f {
    let reach = length(footing.offset);
    let shade = 0.3 * (1.0 - smoothstep(0.2, FOOTING - 0.25, length(footing.offset + 0.35 * scene.to_sun.xy)));
    let ring = footing.ring * coverage((abs(reach - 1.25) - 0.14) / max(fwidth(reach), 1e-4));
    return mix(vec4(0.1, 0.12, 0.2, shade), crowd.contact_colour, ring);
}
