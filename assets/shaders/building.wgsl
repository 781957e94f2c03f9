// Floors, walls, steps and seats: flat in a plan, and in 3D lit by the sky and a sun that casts shadows.

@group(1) @binding(0) var shadow_map: texture_depth_2d;
@group(1) @binding(1) var shadow_sampler: sampler_comparison;

struct Corner {
    @location(0) point: vec3f,
    // w is 1 for what people walk on, -1 for the ground round the site, and otherwise 0.
    @location(1) normal: vec4f,
    @location(2) colour: vec4f,
    @location(3) surface: u32,
}

struct Face {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
    @location(1) point: vec2f,
    @location(2) in_shadow_map: vec3f,
    // The sky's light, the sun's, and the normal's w.
    @location(3) @interpolate(flat) light: vec3f,
    @location(4) @interpolate(flat) surface: u32,
}

@vertex
fn shadow_vertex(corner: Corner) -> @builtin(position) vec4f {
    let surface = &surfaces[corner.surface];
    let clip = scene.shadow_from_world * vec4(corner.point.xy, corner.point.z + (*surface).lift, 1.0);
    return select(NOWHERE, clip, (*surface).look != HIDDEN && corner.normal.w > -0.5);
}

@vertex
fn building_vertex(corner: Corner) -> Face {
    return face_of(corner, surfaces[corner.surface].look != HIDDEN);
}

@vertex
fn solid_vertex(corner: Corner) -> Face {
    return face_of(corner, surfaces[corner.surface].look == SOLID);
}

@vertex
fn glass_vertex(corner: Corner) -> Face {
    return face_of(corner, surfaces[corner.surface].look == GLASS);
}

fn face_of(corner: Corner, is_shown: bool) -> Face {
    let surface = &surfaces[corner.surface];
    let world = vec3(corner.point.xy, corner.point.z + (*surface).lift);
    // A face has two sides.
    let normal = faceForward(corner.normal.xyz, world - scene.eye, corner.normal.xyz);
    let sky = vec3(0.02, -0.045, 0.07);
    let sun = saturate(dot(normal, scene.to_sun) / scene.to_sun.z);
    // Looked up a little off the face, so that it does not shade itself.
    let in_sun = scene.shadow_from_world * vec4(world + normal * 2.0 * scene.metres_per_shadow_texel, 1.0);
    return Face(
        select(NOWHERE, to_clip(world), is_shown),
        corner.colour,
        corner.point.xy,
        vec3(in_sun.xy * vec2(0.5, -0.5) + 0.5, in_sun.z),
        vec3(0.75 + dot(sky, normal), 0.18 * sun, corner.normal.w),
        corner.surface,
    );
}

// Instance 0 lies on the floor of a plan. In 3D, the next few share its opacity and lie one above the other.
const SMOKE_LAYERS = 6.0;
const SMOKE_HEIGHT = 2.1;

@vertex
fn smoke_vertex(corner: Corner, @builtin(instance_index) layer: u32) -> Face {
    let surface = &surfaces[corner.surface];
    let rise = select(SMOKE_HEIGHT * f32(layer) / SMOKE_LAYERS, 0.03, layer == 0u);
    let world = vec3(corner.point.xy, corner.point.z + (*surface).lift + rise);
    let opacity = 1.0 - pow(1.0 - corner.colour.a, select(1.0 / SMOKE_LAYERS, 1.0, layer == 0u));
    let clip = select(NOWHERE, to_clip(world), (*surface).look != HIDDEN);
    return Face(clip, vec4(corner.colour.rgb, opacity), corner.point.xy, vec3(0.0), vec3(0.0), corner.surface);
}

fn sunshine(at: vec3f) -> f32 {
    let texel = 1.0 / f32(textureDimensions(shadow_map).x);
    let lit = textureSampleCompareLevel(shadow_map, shadow_sampler, at.xy + texel * vec2(0.55, 0.35), at.z)
        + textureSampleCompareLevel(shadow_map, shadow_sampler, at.xy - texel * vec2(0.55, 0.35), at.z);
    return select(1.0, 0.5 * lit, all(abs(at.xy - 0.5) < vec2(0.499)));
}

fn lit(face: Face, colour: vec3f) -> vec4f {
    let light = face.light.x + face.light.y * sunshine(face.in_shadow_map);
    // Shade is lit by the sky alone, and so is bluer.
    let shaded = colour * (light + (1.0 - light) * vec3(0.0, 0.08, 0.24));
    let is_ground = face.light.z < -0.5;
    let haze = smoothstep(0.25, 1.0, distance(face.point, scene.ground_centre) / scene.ground_radius);
    return vec4(mix(shaded, scene.backdrop.rgb, f32(is_ground) * haze), face.colour.a);
}

fn with_overlays(face: Face) -> vec3f {
    let overlaid = with_grid(with_map(face.colour.rgb, face.surface, face.point), face.point);
    return select(face.colour.rgb, overlaid, face.light.z > 0.5);
}

// An entry point for each case and no branch, since a software driver runs both sides of a branch.
@fragment
fn plain_flat(face: Face) -> @location(0) vec4f {
    return face.colour;
}

@fragment
fn mapped_flat(face: Face) -> @location(0) vec4f {
    return vec4(with_overlays(face), face.colour.a);
}

@fragment
fn plain_lit(face: Face) -> @location(0) vec4f {
    return lit(face, face.colour.rgb);
}

@fragment
fn mapped_lit(face: Face) -> @location(0) vec4f {
    return lit(face, with_overlays(face));
}

@fragment
fn cut_flat(face: Face) -> @location(0) vec4f {
    if is_cut_away(face.point) {
        discard;
    }
    return face.colour;
}

@fragment
fn cut_lit(face: Face) -> @location(0) vec4f {
    let colour = lit(face, with_overlays(face));
    if is_cut_away(face.point) && face.light.z > -0.5 {
        discard;
    }
    return colour;
}

// What is dark, such as a wall's top, and what a map has coloured stay easier to see than the rest.
@fragment
fn glass(face: Face) -> @location(0) vec4f {
    let colour = with_overlays(face);
    let painted = saturate(6.0 * distance(colour, face.colour.rgb));
    let opacity = mix(0.3 - 0.23 * face.colour.g, 0.7, painted);
    let tint = mix(colour * vec3(0.62, 0.72, 0.86), colour, painted);
    return vec4(tint, opacity * f32(!is_cut_away(face.point)));
}
