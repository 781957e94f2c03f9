// What the fine quality adds to people: clothes, age, ways of standing and climbing, and a shadow of their own shape.

// `Garment` in body.rs.
const SKIRT = 1u;
const RUCKSACK = 2u;
const LONG_HAIR = 3u;
const NECK = 1.45;

// From 0 to 1, and the same for the same person and `topic`.
fn chance(person: Person, topic: u32) -> f32 {
    let mixed = (person.looks + 64u * topic + 1u) * 0x9e3779b9u;
    return f32(((mixed ^ (mixed >> 15u)) * 0x85ebca6bu) >> 24u) / 256.0;
}

fn wears(person: Person, garment: u32) -> bool {
    let is_worn = select(chance(person, garment) < 0.22, chance(person, SKIRT) < 0.45, garment == LONG_HAIR);
    return garment == 0u || is_worn && (garment == LONG_HAIR || !person.is_seated);
}

// The top keeps the colour that the legend explains. All else is muted, so that it is not taken for that.
fn dress_of(person: Person, material: u32) -> vec3f {
    let pick = chance(person, 4u);
    var cloth = select(vec3(0.14, 0.15, 0.18), vec3(0.22, 0.3, 0.44), pick > 0.35);
    cloth = select(cloth, vec3(0.42, 0.43, 0.46), pick > 0.7);
    cloth = select(cloth, vec3(0.62, 0.56, 0.44), pick > 0.86);
    let is_bare = material == FOREARM && chance(person, 5u) < 0.4 || material == SHIN && wears(person, SKIRT);
    var colour = select(colour_of(person, material), mix(cloth, person.colour, 0.12), material == TROUSERS || material == SHIN);
    colour = select(colour, vec3(0.9), material == SHOE && chance(person, 6u) < 0.3);
    colour = select(colour, 0.5 * cloth.bgr + 0.1, material == BAG);
    return select(colour, skin_of(person), is_bare);
}

// From 0 for somebody who walks or sits, to 1 for somebody who stands.
fn idleness(person: Person) -> f32 {
    return (1.0 - smoothstep(0.03, 0.2, person.speed)) * f32(!person.is_seated);
}

fn idle_angles(person: Person, limb: u32, side: f32, sway: f32) -> vec2f {
    let habit = chance(person, 7u);
    let hanging = vec2(0.03 * side * sway, 0.1);
    let on_the_phone = select(hanging, vec2(0.2, 1.65), side < 0.0);
    let arm = select(select(hanging, on_the_phone, habit > 0.55), vec2(-0.35, 0.75), habit > 0.82);
    // The weight goes from one leg to the other, and the free knee bends.
    let leg = saturate(side * sway) * vec2(0.14, -0.26);
    return f32(limb == ARM) * arm + f32(limb == LEG) * leg;
}

// The leg that is ahead is lifted on to the next step, and going down the one behind is left on the last.
fn climbing_angles(person: Person, side: f32) -> vec2f {
    let ahead = side * sin(person.phase + 0.6);
    return saturate(ahead * sign(person.slope)) * abs(person.slope) * vec2(0.9, -1.5) * f32(!person.is_seated);
}

@vertex
fn fine_body_vertex(@builtin(instance_index) instance: u32, rest: BodyPoint) -> Shaded {
    let person = listed(rest.part.z, instance);
    let limb = rest.part.x;
    let side = sign(rest.point.y);
    let idle = idleness(person);
    // A whole number of sways goes into the time's period.
    let sway = clamp(2.0 * sin(TAU * (crowd.seconds / select(8.0, 12.8, chance(person, 8u) < 0.5) + chance(person, 9u))), -1.0, 1.0);
    let climbing = f32(limb == LEG) * (1.0 - idle) * climbing_angles(person, side);
    let angles = (joint_angles(person, limb, side) + idle * idle_angles(person, limb, side, sway) + climbing) * vec2(1.0, rest.normal.w);
    var point = bent(rest, angles);

    // A child's head is large for its body.
    let is_head = limb == 0u && (rest.part.y == SKIN || rest.part.y == HAIR);
    let build = build_of(person);
    let neck = vec3(0.0, 0.0, NECK);
    point = select(point, neck + (point - neck) * pow(build.xxy, vec3(-0.6)), is_head);
    let girth = 0.92 + 0.3 * pow(chance(person, 10u), 2.0);
    point.x *= select(1.0, girth, limb == 0u && !is_head);
    let stoop = 0.2 * f32(person.looks >= ELDERLY) + 0.25 * (1.0 - idle) * max(person.slope, 0.0);
    point.x += stoop * max(point.z - HIP, 0.0) * f32(limb != LEG && !person.is_seated);
    point.y -= 0.022 * idle * sway * min(point.z, HIP);

    var body = shaded(person, point, swung(rest.normal.xyz, 0.0, angles.x + angles.y), dress_of(person, rest.part.y));
    body.clip = select(NOWHERE, body.clip, wears(person, rest.part.w));
    return body;
}

struct CastShadow {
    @builtin(position) clip: vec4f,
    // On the floor, in metres from between the feet.
    @location(0) offset: vec2f,
    @location(1) @interpolate(flat) feet: vec4f,
    // The shadow of the head, and how broad they are.
    @location(2) @interpolate(flat) head: vec3f,
}

@vertex
fn cast_shadow_vertex(@builtin(instance_index) instance: u32, @builtin(vertex_index) vertex: u32) -> CastShadow {
    let person = listed(FOOTINGS, place_in_batches(instance, vertex));
    let build = build_of(person);
    let head = -scene.to_sun.xy / scene.to_sun.z * (ORDINARY_HEIGHT - 0.11) * build.y;
    let stride = vec2(0.8 * swing_of(person) * sin(person.phase), 0.085);
    let feet = vec4(turned(person, stride * build.x), turned(person, -stride * build.x));
    // A triangle with its base behind the feet, and its tip well beyond the head.
    let corner = round_circle(vertex);
    let along = normalize(head);
    let offset = along * select(-0.45, 1.9 * length(head), corner.x > 0.0) + left_of(along) * corner.y * 0.36 * build.x;
    let clip = to_clip_in_front(person.feet + vec3(offset, 0.02), 0.05);
    // On steps it would hang in the air.
    return CastShadow(select(NOWHERE, clip, person.is_shown && abs(person.slope) < 0.05), offset, feet, vec3(head, build.x));
}

@fragment
fn cast_shadow_fragment(shadow: CastShadow) -> @location(0) vec4f {
    let at = shadow.offset;
    let head = shadow.head.xy;
    let legs = min(distance_to_stroke(at, shadow.feet.xy, 0.52 * head), distance_to_stroke(at, shadow.feet.zw, 0.52 * head));
    let trunk = distance_to_stroke(at, 0.58 * head, 0.74 * head);
    let outside = min(min(legs - 0.06 * shadow.head.z, trunk - 0.16 * shadow.head.z), distance(at, head) - 0.09);
    return vec4(0.1, 0.12, 0.24, 0.19 * (1.0 - smoothstep(-0.03, 0.04, outside)));
}
