//! Reads WKT as people and programs write it, and says where it goes wrong.
//!
//! The `wkt` crate does the parsing. It gives no place for a mistake, drops whatever follows the first shape, and
//! recurses without limit, so the text is checked and cleaned for it first.

use geo::Geometry;
use wkt::TryFromWkt;

use super::problem::nearest;

const KEYWORDS: [&str; 8] = [
    "POLYGON",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
    "LINESTRING",
    "MULTILINESTRING",
    "LINEARRING",
    "POINT",
    "MULTIPOINT",
];
const EXAMPLE: &str = "write it like \"POLYGON ((0 0, 10 0, 10 8, 0 8, 0 0))\"";
const DEEPEST: usize = 32;

pub struct Mistake {
    /// The byte of the text.
    pub at: usize,
    pub cause: String,
    pub remedy: String,
}

fn mistake(at: usize, cause: impl AsRef<str>, remedy: impl Into<String>) -> Mistake {
    Mistake { at, cause: format!("the WKT cannot be read: {}", cause.as_ref()), remedy: remedy.into() }
}

/// Every shape in `text`. Heights and an `SRID=` are dropped.
pub fn read_wkt(text: &str) -> Result<Vec<Geometry>, Mistake> {
    let mut reader = Reader::default();
    let mut rest = text;
    loop {
        // Quotes come with a cell copied from a spreadsheet.
        let is_between = |c: char| reader.depth == 0 && matches!(c, '"' | ';' | ',' | '\u{1a}');
        rest = rest
            .trim_start_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') || is_between(c));
        let at = text.len() - rest.len();
        let length = match rest.chars().next() {
            None => break,
            Some('#') => rest.find('\n').unwrap_or(rest.len()),
            Some(mark @ ('(' | ')' | ',')) => reader.mark(mark, at).map(|()| 1)?,
            Some(first) => {
                let ends = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | ',' | ';' | '"');
                let length = rest.find(ends).unwrap_or(rest.len()).max(first.len_utf8());
                reader.word(&rest[..length], at).map(|()| length)?
            }
        };
        rest = &rest[length..];
    }
    match (reader.depth, reader.clean.is_empty() && reader.keyword.is_empty()) {
        (0, true) => Ok(reader.shapes),
        (0, false) => Err(mistake(reader.start, "it ends before any corner is given", EXAMPLE)),
        _ => Err(mistake(
            text.trim_end().len(),
            "it ends before its brackets are closed",
            "check that all of it was copied",
        )),
    }
}

#[derive(Default)]
struct Reader {
    shapes: Vec<Geometry>,
    /// The shape so far, as the parser likes it, and where it started.
    clean: String,
    start: usize,
    depth: usize,
    /// The words so far of a keyword, which may have stray spaces in it.
    keyword: String,
    /// How many numbers this corner has so far, and how many the one before it had.
    numbers: usize,
    numbers_before: Option<usize>,
}

impl Reader {
    fn word(&mut self, word: &str, at: usize) -> Result<(), Mistake> {
        const LONGEST_KEYWORD: usize = 24;
        if self.clean.is_empty() && self.keyword.is_empty() {
            self.start = at;
        }
        let shown = || word.chars().take(30).collect::<String>();
        if let Ok(number) = word.parse::<f64>().as_ref().map(|number| number.is_finite()) {
            // What follows x and y is ignored, and a GIS writes NaN for a height that it lacks.
            if !number && self.numbers < 2 || self.depth == 0 {
                return Err(mistake(
                    at,
                    format!("`{}` cannot stand here", shown()),
                    format!("use finite numbers, and {EXAMPLE}"),
                ));
            }
            self.numbers += 1;
            self.clean.extend([word, " "].into_iter().filter(|_| self.numbers <= 2));
        } else if word.eq_ignore_ascii_case("EMPTY") {
            self.end_keyword(at)?;
            self.clean += " EMPTY";
            self.end_shape()?;
        } else if word.chars().all(|c| c.is_ascii_alphabetic()) && self.keyword.len() <= LONGEST_KEYWORD {
            self.keyword += &shown().to_ascii_uppercase();
        } else if !word.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("SRID=")) {
            return Err(mistake(at, format!("`{}` is neither a keyword nor a number", shown()), EXAMPLE));
        }
        Ok(())
    }

    fn mark(&mut self, mark: char, at: usize) -> Result<(), Mistake> {
        self.end_keyword(at)?;
        match (std::mem::take(&mut self.numbers), self.numbers_before) {
            (0, _) => {}
            (1, _) => {
                let remedy = "write decimals with a point, not a comma, and a space between x and y: 10.5 8";
                return Err(mistake(at, "a corner has only one number, as a decimal comma would leave it", remedy));
            }
            (count, before) if count > 4 || before.is_some_and(|before| before != count) => {
                let remedy = "put a comma between corners, and write decimals with a point, not a comma";
                return Err(mistake(at, "its corners do not all have the same two or three numbers", remedy));
            }
            (count, _) => self.numbers_before = Some(count),
        }
        self.clean.push(mark);
        match mark {
            '(' if self.depth == DEEPEST => return Err(mistake(at, "its brackets nest too deep", EXAMPLE)),
            '(' => self.depth += 1,
            ')' if self.depth == 0 => return Err(mistake(at, "a bracket is closed that was not opened", EXAMPLE)),
            ')' => (self.depth, self.numbers_before) = (self.depth - 1, None),
            _ => {}
        }
        self.end_shape()
    }

    fn end_keyword(&mut self, at: usize) -> Result<(), Mistake> {
        let given = std::mem::take(&mut self.keyword);
        let bare = given.trim_end_matches('M').trim_end_matches('Z');
        if !given.is_empty() && !KEYWORDS.contains(&bare) {
            let remedy =
                nearest(&given, KEYWORDS).map_or(EXAMPLE.to_owned(), |meant| format!("did you mean `{meant}`?"));
            return Err(mistake(at, format!("`{given}` is not a kind of shape that is known"), remedy));
        }
        self.clean += bare;
        Ok(())
    }

    fn end_shape(&mut self) -> Result<(), Mistake> {
        if self.depth == 0 {
            let shape = Geometry::try_from_wkt_str(&std::mem::take(&mut self.clean));
            self.shapes.push(shape.map_err(|error| mistake(self.start, error.to_string(), EXAMPLE))?);
        }
        Ok(())
    }
}
