// Leaves out whoever is off the screen, lists the rest by how large they are, and counts the instances to draw.

// Four indirect draws of five words each, whose second word is the number of instances.
@group(1) @binding(0) var<storage, read_write> draws: array<atomic<u32>, 20>;
// The lengths of the four lists, and then the lists, each with room for everybody.
@group(1) @binding(1) var<storage, read_write> lists: array<atomic<u32>>;

// Somebody smaller than this many pixels has no shadow that could be seen.
const SMALLEST_WITH_FOOTING = 12.0;

fn enlist(list: u32, index: u32, people_per_instance: u32) {
    let place = atomicAdd(&lists[list], 1u);
    atomicStore(&lists[4u + list * crowd.count + place], index);
    atomicMax(&draws[5u * list + 1u], place / people_per_instance + 1u);
}

@compute @workgroup_size(64)
fn sort_by_size(@builtin(global_invocation_id) invocation: vec3u) {
    let person = person_at(invocation.x);
    let middle = to_clip(person.feet + vec3(0.0, 0.0, 0.5 * ORDINARY_HEIGHT));
    let pixels = ORDINARY_HEIGHT * scene.focal_pixels / middle.w;
    let is_off_screen = middle.w < 0.3 || any(abs(in_pixels(middle)) > 0.5 * scene.size_in_pixels + pixels);
    if !person.is_shown || is_off_screen || is_cut_away(person.feet.xy) {
        return;
    }
    let list = u32(pixels < crowd.detail_pixels.x) + u32(pixels < crowd.detail_pixels.y);
    enlist(list, invocation.x, select(1u, BATCH, list == FAR));
    if pixels > SMALLEST_WITH_FOOTING && !person.is_seated {
        enlist(FOOTINGS, invocation.x, BATCH);
    }
}
