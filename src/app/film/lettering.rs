//! The writing on a film. egui lays it out as it does in the window, and its few triangles are filled on the CPU.

use bevy::math::UVec2;
use bevy_egui::egui::epaint::{ClippedShape, ImageData, Primitive, Vertex};
use bevy_egui::egui::{Color32, ColorImage, Context, FontId, Painter, Pos2, RawInput, Rect, Vec2, vec2};
use image::RgbaImage;
use throng_engine::level::printable;

use crate::app::panels::style;
use crate::app::theme;

/// Writing has its usual size in a picture of this many pixels, and grows with it.
const USUAL_SIZE: Vec2 = vec2(900.0, 720.0);
const SMALLEST_SCALE: f32 = 0.6;

pub(super) struct Lettering {
    pub pixels_per_point: f32,
    context: Context,
    screen: Rect,
    glyphs: ColorImage,
    shapes: Vec<ClippedShape>,
}

impl Lettering {
    pub fn new(size: UVec2) -> Self {
        let size = vec2(size.x as f32, size.y as f32);
        let (pixels_per_point, context) = ((size / USUAL_SIZE).min_elem().max(SMALLEST_SCALE), Context::default());
        style::apply(&context);
        let screen = Rect::from_min_size(Pos2::ZERO, size / pixels_per_point);
        Self { pixels_per_point, context, screen, glyphs: ColorImage::default(), shapes: Vec::new() }
    }

    /// `write` gets the room that the caption leaves.
    pub fn lay_out<T: Default>(&mut self, caption: &str, mut write: impl FnMut(&Painter, Rect) -> T) -> T {
        let (screen, mut written) = (self.screen, T::default());
        let mut input = RawInput { screen_rect: Some(screen), max_texture_side: Some(8192), ..RawInput::default() };
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(self.pixels_per_point);
        let mut output = self.context.run_ui(input, |ui| {
            let painter = ui.painter().with_clip_rect(screen);
            written = write(&painter, paint_caption(&painter, screen, caption));
        });
        for change in output.textures_delta.set.get(&Default::default()).into_iter().flatten() {
            let ImageData::Color(part) = &change.image;
            let Some([left, top]) = change.pos else {
                self.glyphs = ColorImage::clone(part);
                continue;
            };
            for (row, pixels) in part.pixels.chunks(part.width()).enumerate() {
                let start = (top + row) * self.glyphs.width() + left;
                self.glyphs.pixels[start..start + pixels.len()].copy_from_slice(pixels);
            }
        }
        output.textures_delta.clear();
        self.shapes = std::mem::take(&mut output.shapes);
        written
    }

    /// What was last laid out.
    pub fn paint_on(&mut self, picture: &mut RgbaImage) {
        let whole = Rect::from_min_size(Pos2::ZERO, vec2(picture.width() as f32, picture.height() as f32));
        for clipped in self.context.tessellate(std::mem::take(&mut self.shapes), self.pixels_per_point) {
            let Primitive::Mesh(mesh) = &clipped.primitive else { continue };
            let clip = (clipped.clip_rect * self.pixels_per_point).intersect(whole);
            for corners in mesh.triangles() {
                self.fill(picture, corners.map(|index| mesh.vertices[index as usize]), clip);
            }
        }
    }

    fn fill(&self, picture: &mut RgbaImage, corners: [Vertex; 3], clip: Rect) {
        /// Off the pixel's very centre, so that one on the edge between two triangles is in just one of them.
        const SAMPLE: Vec2 = vec2(0.5037, 0.5013);
        let [a, b, c] = corners.map(|corner| corner.pos * self.pixels_per_point);
        let area = |a: Pos2, b: Pos2, c: Pos2| (b - a).x * (c - a).y - (b - a).y * (c - a).x;
        let (bounds, whole) = (Rect::from_points(&[a, b, c]).expand(1.0).intersect(clip), area(a, b, c));
        for y in bounds.top().round() as u32..bounds.bottom().round() as u32 {
            for x in bounds.left().round() as u32..bounds.right().round() as u32 {
                let at = Pos2::new(x as f32, y as f32) + SAMPLE;
                let shares = [area(at, b, c), area(at, c, a), area(at, a, b)].map(|part| part / whole);
                if !shares.iter().all(|share| (0.0..=1.0).contains(share)) {
                    continue;
                }
                let mixed = |of: &dyn Fn(&Vertex) -> f32| (0..3).map(|it| shares[it] * of(&corners[it])).sum::<f32>();
                let glyph = self.glyph_at([mixed(&|corner| corner.uv.x), mixed(&|corner| corner.uv.y)]);
                // Colours are premultiplied.
                let ink = [0, 1, 2, 3]
                    .map(|part| mixed(&|corner| corner.color[part].into()) * f32::from(glyph[part]) / 255.0);
                for (under, own) in picture.get_pixel_mut(x, y).0[..3].iter_mut().zip(ink) {
                    *under = (own + f32::from(*under) * (1.0 - ink[3] / 255.0)).round() as u8;
                }
            }
        }
    }

    fn glyph_at(&self, shares: [f32; 2]) -> Color32 {
        let [x, y] = [0, 1]
            .map(|axis| ((shares[axis] * self.glyphs.size[axis] as f32) as usize).min(self.glyphs.size[axis] - 1));
        self.glyphs[(x, y)]
    }
}

/// In a band along the bottom. Gives what is left above it.
fn paint_caption(painter: &Painter, screen: Rect, caption: &str) -> Rect {
    const PADDING: Vec2 = vec2(16.0, 11.0);
    if caption.trim().is_empty() {
        return screen;
    }
    let text = painter.layout(
        printable(caption),
        FontId::proportional(19.0),
        Color32::WHITE,
        screen.width() - 2.0 * PADDING.x,
    );
    let (rest, band) =
        screen.split_top_bottom_at_y(screen.bottom() - (text.size().y + 2.0 * PADDING.y).min(screen.height() / 2.0));
    painter.rect_filled(band.expand2(vec2(2.0, 0.0)).with_max_y(band.bottom() + 2.0), 0.0, theme::INK);
    painter.galley(band.center_top() + vec2(-text.size().x / 2.0, PADDING.y), text, Color32::WHITE);
    rest
}
