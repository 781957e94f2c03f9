//! A scatter plot as SVG.

pub struct Series {
    pub label: &'static str,
    pub points: Vec<(f64, f64)>,
    pub is_line: bool,
    /// An index into the palette.
    pub colour: usize,
}

pub struct Axis {
    pub label: &'static str,
    pub top: f64,
    pub step: f64,
}

/// Okabe and Ito's colours, which stay distinct for colour-blind readers, and grey.
const PALETTE: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#888888"];
const SIDE: f64 = 300.0;
const MARGIN: f64 = 50.0;

pub fn scatter(x: &Axis, y: &Axis, all: &[Series]) -> String {
    let place = |(across, up): (f64, f64)| (MARGIN + SIDE * across / x.top, 15.0 + SIDE * (1.0 - up / y.top));
    let text = |(x, y): (f64, f64), anchor: &str, words: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{words}</text>")
    };
    let line = |points: &[(f64, f64)], colour: &str| {
        let corners: Vec<String> =
            points.iter().map(|point| place(*point)).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        format!("<polyline points='{}' fill='none' stroke='{colour}'/>", corners.join(" "))
    };
    let dot = |(x, y): (f64, f64), colour: &str| format!("<circle cx='{x:.1}' cy='{y:.1}' r='3.5' fill='{colour}'/>");
    let ticks = |axis: &Axis| {
        (0..=(axis.top / axis.step).round() as u32).map(|tick| f64::from(tick) * axis.step).collect::<Vec<_>>()
    };

    let mut parts = vec![
        "<svg xmlns='http://www.w3.org/2000/svg' width='520' height='360' font-family='sans-serif' font-size='12'>"
            .to_owned(),
        "<rect width='520' height='360' fill='white'/>".to_owned(),
        text((MARGIN + SIDE / 2.0, 352.0), "middle", x.label),
        format!("<g transform='rotate(-90)'>{}</g>", text((-15.0 - SIDE / 2.0, 14.0), "middle", y.label)),
    ];
    for tick in ticks(x) {
        parts.push(line(&[(tick, 0.0), (tick, y.top)], "#e4e4e4"));
        parts.push(text((place((tick, 0.0)).0, SIDE + 31.0), "middle", &tick.to_string()));
    }
    for tick in ticks(y) {
        parts.push(line(&[(0.0, tick), (x.top, tick)], "#e4e4e4"));
        parts.push(text((MARGIN - 6.0, place((0.0, tick)).1 + 4.0), "end", &tick.to_string()));
    }
    for (row, series) in (0..).zip(all) {
        let (colour, key) = (PALETTE[series.colour], (MARGIN + SIDE + 18.0, 24.0 + 18.0 * f64::from(row)));
        if series.is_line {
            parts.push(line(&series.points, colour));
            parts.push(format!("<path d='M{} {}h14' stroke='{colour}'/>", key.0 - 7.0, key.1));
        } else {
            parts.extend(series.points.iter().map(|point| place(*point)).chain([key]).map(|at| dot(at, colour)));
        }
        parts.push(text((key.0 + 12.0, key.1 + 4.0), "start", series.label));
    }
    parts.join("\n") + "\n</svg>\n"
}
