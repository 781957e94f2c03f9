// Poses each figure as its person stands on the device, so that nobody has to come back to be drawn.
// It follows the files of simulation/ that describe the venue and a person.

struct Moment {
    count: u32,
    // Since the figures were last posed, and of one tick.
    seconds: f32,
    seconds_a_tick: f32,
}

@group(0) @binding(0) var<uniform> moment: Moment;
@group(0) @binding(1) var<storage> people: array<Person>;
@group(0) @binding(3) var<storage> slots: array<u32>;
@group(0) @binding(4) var<storage, read_write> figures: array<Figure>;

@compute @workgroup_size(64)
fn pose(@builtin(global_invocation_id) invocation: vec3u, @builtin(num_workgroups) groups: vec3u) {
    // In seconds.
    const SPEED_MEMORY = 0.2;
    let index = invocation.y * groups.x * 64u + invocation.x;
    if index >= moment.count {
        return;
    }
    let person = &people[slots[index]];
    var figure = figures[index];
    figure.point = vec3((*person).point, height_at((*person).surface, (*person).point));
    let moved = (figure.point - vec3((*person).previous, height_at((*person).surface, (*person).previous))) / MOVE_UNIT;
    figure.moved_and_surface = vec2(pack2x16snorm(moved.xy), pack2x16snorm(vec2(moved.z, 0.0)) | ((*person).surface << 16u));
    if ((*person).marks & WAITING) == 0u {
        figure.colour_and_marks &= ~(SEATED << 24u);
        figure.headings = pack4x8snorm(vec4(unpack4x8snorm(figure.headings).zw, (*person).heading));
    }

    let bytes = 255.0 * unpack4x8unorm(figure.radius_and_gait);
    let speed = mix(SPEED_UNIT * bytes.y, length((*person).velocity), moment.seconds / (moment.seconds + SPEED_MEMORY));
    let phase_a_second = 256.0 * speed / max(1.25 * sqrt(speed), 0.5);
    let phase = round(bytes.z + phase_a_second * moment.seconds) % 256.0;
    let radius = select(bytes.x, 0.0, ((*person).marks & GONE) != 0u);
    figure.radius_and_gait = pack4x8unorm(vec4(radius, speed / SPEED_UNIT, phase, phase_a_second * moment.seconds_a_tick) / 255.0);
    figures[index] = figure;
}
