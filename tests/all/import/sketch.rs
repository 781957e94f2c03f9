//! Writes small drawings in DXF.

use super::{Outcome, import_bytes};

/// In metres.
#[derive(Clone, Default)]
pub struct Sketch {
    entities: String,
    /// What is added to every point.
    pub shift: [f64; 2],
}

impl Sketch {
    fn entity(&mut self, kind: &str, layer: &str, points: &[[f64; 2]], rest: &str) -> &mut Self {
        self.entities += &format!("0\n{kind}\n8\n{layer}\n");
        for (code, [x, y]) in (10..).zip(points) {
            self.entities += &format!("{code}\n{}\n{}\n{}\n", x + self.shift[0], code + 10, y + self.shift[1]);
        }
        self.entities += rest;
        self
    }

    pub fn line(&mut self, layer: &str, points: &[[f64; 2]]) -> &mut Self {
        points.windows(2).for_each(|ends| _ = self.entity("LINE", layer, ends, ""));
        self
    }

    pub fn text(&mut self, layer: &str, at: [f64; 2], words: &str) -> &mut Self {
        self.entity("TEXT", layer, &[at], &format!("1\n{words}\n"))
    }

    /// A leaf and its swing: it is shut towards one angle, and open towards another, in degrees.
    pub fn door(&mut self, layer: &str, [x, y]: [f64; 2], width: f64, [shut, open]: [f64; 2]) -> &mut Self {
        let (sine, cosine) = open.to_radians().sin_cos();
        let angles = format!("40\n{width}\n50\n{}\n51\n{}\n", shut.min(open), shut.max(open));
        self.entity("ARC", layer, &[[x, y]], &angles).line(layer, &[[x, y], [x + width * cosine, y + width * sine]])
    }

    /// Walls round 12 m by 8 m with a gap from x = 5 to 6 in the south, and a room in the west behind a door.
    pub fn house(&mut self) -> &mut Self {
        self.line("Walls", &[[5.0, 0.0], [0.0, 0.0], [0.0, 8.0], [12.0, 8.0], [12.0, 0.0], [6.0, 0.0]]);
        self.line("Walls", &[[4.0, 0.0], [4.0, 1.0]]).line("Walls", &[[4.0, 1.9], [4.0, 8.0]]);
        self.door("Doors", [4.0, 1.0], 0.9, [90.0, 180.0])
    }

    pub fn front_door(&mut self) -> &mut Self {
        self.door("Doors", [5.0, 0.0], 1.0, [0.0, 90.0])
    }

    pub fn dxf(&self) -> String {
        format!(
            "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n6\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n0\nEOF\n",
            self.entities
        )
    }

    pub fn import(&self, flags: &[&str]) -> Outcome {
        import_bytes(self.dxf().as_bytes(), &[&["--walls", "Walls", "--doors", "Doors"], flags].concat())
    }
}
