// The overlays that colour whatever people walk on. Each surface has a raster, whose values mean what `MapStyle` says.

const BANDS = 1u;
const CONTOURS = 2u;
const CELLS = 3u;
const SQUARES = 4u;
const SHADES = 5u;

const INK = vec3(0.2, 0.27, 0.4);
const CONTOUR_LINES = 20.0;

@group(1) @binding(2) var<storage> map_values: array<f32>;

fn value_at(surface: Surface, cell: vec2i) -> f32 {
    let inside = vec2u(clamp(cell, vec2(0), vec2i(surface.map_size) - 1));
    return map_values[surface.map_start + inside.y * surface.map_size.x + inside.x];
}

// `share` runs from 0 to 1.
fn on_ramp(share: f32) -> vec3f {
    let place = 5.0 * saturate(share);
    let stop = min(u32(place), 4u);
    return mix(scene.map_colours[stop].rgb, scene.map_colours[stop + 1u].rgb, place - f32(stop));
}

// How much of this pixel is on a line of a lattice. Lines fade before they merge.
fn on_lattice(offset: vec2f, spacing: vec2f, metres_per_pixel: vec2f) -> f32 {
    let apart = spacing / metres_per_pixel;
    let pixels = abs(fract(offset / spacing + 0.5) - 0.5) * apart;
    let lines = saturate(0.5 + 0.45 * scene.pixels_per_point - pixels);
    let each = mix(vec2(0.25), lines, smoothstep(vec2(1.5), vec2(3.5), apart));
    return max(each.x, each.y);
}

fn metres_per_pixel(point: vec2f) -> vec2f {
    let east = dpdx(point);
    let south = dpdy(point);
    return max(sqrt(east * east + south * south), vec2(1e-6));
}

fn with_map(floor_colour: vec3f, index: u32, point: vec2f) -> vec3f {
    let surface = surfaces[index];
    let place = (point - surface.map_corner) / surface.map_cell - 0.5;
    let cell = vec2i(floor(place));
    let share = fract(place);
    let around = vec4(
        value_at(surface, cell),
        value_at(surface, cell + vec2(1, 0)),
        value_at(surface, cell + vec2(0, 1)),
        value_at(surface, cell + vec2(1, 1)),
    );
    let row = select(around.xy, around.zw, share.y > 0.5);
    let nearest = select(row.x, row.y, share.x > 0.5);
    // A negative value is no value, and has no weight.
    let across = vec2(1.0 - share.x, share.x);
    let weights = vec4(across * (1.0 - share.y), across * share.y) * step(vec4(0.0), around);
    let total = dot(weights, vec4(1.0));
    let blended = dot(weights, around) / max(total, 1e-6);
    let per_pixel = max(fwidth(blended), 1e-6);
    let pixel = metres_per_pixel(point);

    var paint = vec4(0.0);
    switch scene.map_style {
        case BANDS: {
            let edge = clamp(round(blended), 1.0, 5.0);
            let band = edge - 1.0 + saturate(0.5 + (blended - edge) / per_pixel);
            paint = vec4(on_ramp(band / 5.0), smoothstep(0.02, 0.12, blended));
        }
        case CONTOURS: {
            let off_line = abs(fract(blended * CONTOUR_LINES) - 0.5) / (per_pixel * CONTOUR_LINES);
            paint = vec4(mix(on_ramp(blended), INK, 0.3 * saturate(1.0 - off_line)), f32(total > 0.01));
        }
        case SHADES: {
            paint = vec4(on_ramp(blended), 0.85 * smoothstep(0.3, 0.6, total));
        }
        case CELLS: {
            paint = vec4(on_ramp(nearest), f32(nearest > 0.0));
        }
        case SQUARES: {
            let doublings = floor(nearest / 2.0);
            let congestion = nearest - 2.0 * doublings;
            let line = on_lattice(point - surface.map_corner, vec2(surface.map_cell * exp2(doublings)), pixel);
            let fill = mix(floor_colour, on_ramp(congestion), f32(congestion > 0.0));
            paint = vec4(mix(fill, INK, 0.45 * line), f32(nearest >= 0.0));
        }
        default: {}
    }
    // Some of the floor's own shade stays, so that steps and seats still show.
    let shade = 0.7 + 0.3 * dot(floor_colour, vec3(0.34));
    return mix(floor_colour, paint.rgb * min(shade, 1.0), paint.a * f32(surface.map_size.x > 0u));
}

fn with_grid(colour: vec3f, point: vec2f) -> vec3f {
    let line = on_lattice(point - scene.grid_corner, max(scene.grid_cell, vec2(1e-3)), metres_per_pixel(point));
    return mix(colour, vec3(0.0, 0.45, 0.55), 0.4 * line * f32(scene.grid_cell.x > 0.0));
}
