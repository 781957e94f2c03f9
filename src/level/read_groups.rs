//! Reads how a crowd is split into groups, and who influences whom.

use std::sync::Arc;

use super::document::{Node, Value};
use super::fields::Fields;
use super::problem::Fault;
use super::quantity::{Quantity, Spread};

/// Every member weighs up every other, so the work grows with the square of this.
const LARGEST_GROUP: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    /// To be rounded to a whole number.
    pub size: Quantity,
    pub structure: Structure,
    /// Scales the whole structure.
    pub intra: f32,
    pub inter: Inter,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Structure {
    Linear,
    FollowLeader,
    Mixed,
    All,
    Matrix(Matrix),
}

impl Structure {
    pub const FORMS: [(&str, &Self); 4] = [
        ("linear", &Self::Linear),
        ("follow-leader", &Self::FollowLeader),
        ("mixed", &Self::Mixed),
        ("all", &Self::All),
    ];
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Inter {
    Everybody(f32),
    Matrix(Matrix),
}

/// Square and not empty. A row holds the influence of each column on it.
pub(crate) type Matrix = Arc<[Vec<f32>]>;

pub(super) fn grouping(crowd: &mut Fields) -> Option<Grouping> {
    let node = crowd.node("groups")?;
    let mut fields = Fields::new(node, format!("`groups` of {}", crowd.what), crowd.report)?;
    let structure = fields.optional("structure", structure).unwrap_or(Structure::FollowLeader);
    let size = match (&structure, fields.node("structure").map(|node| &node.value)) {
        (Structure::Matrix(rows), _) => {
            fields.optional("size", |node| size(node, rows.len())).or(Some(Quantity::fixed(rows.len() as f64)))
        }
        // A faulty matrix would have given the size, and is one mistake, not two.
        (_, Some(Value::List(_))) => fields.optional("size", |node| size(node, LARGEST_GROUP)),
        _ => fields.required("size", "4", |node| size(node, LARGEST_GROUP)),
    };
    let intra = fields.number("intra", 0.0..=1.0).unwrap_or(1.0) as f32;
    let inter = fields.optional("inter", inter).unwrap_or(Inter::Everybody(0.0));
    fields.finish()?;
    Some(Grouping { size: size?, structure, intra, inter })
}

fn size(node: &Node, most: usize) -> Result<Quantity, Fault> {
    let size = Quantity::read(node, 1.0..=LARGEST_GROUP as f64)?;
    let needed = match size.spread {
        Spread::Fixed(_) => node.whole(1..=LARGEST_GROUP as u64)? as f64,
        Spread::Uniform { high, .. } => high,
        Spread::Normal { mean, .. } => mean,
        Spread::LogNormal { mu, .. } => libm::exp(mu),
    };
    if needed > most as f64 {
        let cause = format!("a group of {} is larger than the {most} rows of `structure`", needed.ceil());
        return Err(node.place.fault(cause, "give the matrix a row and a column for each member, or lower `size`"));
    }
    // Each whole number stands for all that round to it, so that those at the ends get their full share.
    const HALF: f64 = 0.499_999;
    let (low, high) = (size.low.round() - HALF, size.high.min(most as f64).round() + HALF);
    Ok(match size.spread {
        Spread::Fixed(_) => size,
        Spread::Uniform { .. } => Quantity { spread: Spread::Uniform { low, high }, low, high },
        spread => Quantity { spread, low, high },
    })
}

fn structure(node: &Node) -> Result<Structure, Fault> {
    match &node.value {
        Value::Text(_) => node.choice(&Structure::FORMS).cloned(),
        Value::List(rows) if rows.len() > LARGEST_GROUP => Err(node
            .place
            .fault(format!("the matrix has {} rows", rows.len()), format!("keep groups to {LARGEST_GROUP} or fewer"))),
        Value::List(_) => matrix(node).map(Structure::Matrix),
        _ => Err(node.expected("a name or a matrix", "\"follow-leader\" or [[0, 0], [1, 0]]")),
    }
}

fn inter(node: &Node) -> Result<Inter, Fault> {
    match node.value {
        Value::Whole(_) | Value::Decimal(_) => Ok(Inter::Everybody(node.number(0.0..=1.0)? as f32)),
        Value::List(_) => matrix(node).map(Inter::Matrix),
        _ => Err(node.expected("a number or a matrix", "0.5 or [[0, 0], [1, 0]]")),
    }
}

fn matrix(node: &Node) -> Result<Matrix, Fault> {
    const EXAMPLE: &str = "[[0, 0], [1, 0]]";
    let rows = node.list(EXAMPLE)?;
    if rows.is_empty() {
        return Err(node.expected("at least one row", EXAMPLE));
    }
    let row = |row: &Node| {
        let cells = row.list(EXAMPLE)?;
        if cells.len() != rows.len() {
            let cause = format!("the matrix is not square: it has {} rows, and a row of {}", rows.len(), cells.len());
            return Err(row.place.fault(cause, format!("give every row {} numbers", rows.len())));
        }
        cells.iter().map(|cell| Ok(cell.number(0.0..=1.0)? as f32)).collect()
    };
    rows.iter().map(row).collect()
}
