// Averages each pixel's samples, and puts the picture among the panels.

@group(0) @binding(0) var picture: texture_multisampled_2d<f32>;

struct Place {
    @builtin(position) clip: vec4f,
    @location(0) share: vec2f,
}

@vertex
fn present_vertex(@builtin(vertex_index) corner: u32) -> Place {
    let share = vec2(f32(corner & 1u), f32(corner >> 1u));
    return Place(vec4((2.0 * share - 1.0) * vec2(1.0, -1.0), 0.0, 1.0), share);
}

// IEC 61966-2-1.
fn linear_from_srgb(colour: vec3f) -> vec3f {
    return select(pow((colour + 0.055) / 1.055, vec3(2.4)), colour / 12.92, colour < vec3(0.04045));
}

@fragment
fn present_fragment(place: Place) -> @location(0) vec4f {
    let pixel = vec2u(place.share * vec2f(textureDimensions(picture)));
    let sum = textureLoad(picture, pixel, 0) + textureLoad(picture, pixel, 1) + textureLoad(picture, pixel, 2)
        + textureLoad(picture, pixel, 3);
    return vec4(linear_from_srgb(0.25 * sum.rgb), 1.0);
}
