//! What the panel shows of each kind of thing. It all comes from the keys that the kind declares.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use throng_engine::level::leaves;
use throng_engine::{Field, Form, Models};

use super::kind::Kind;

pub struct Property {
    /// In the file, with dots between its keys.
    pub path: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    /// What holds when it is left out.
    pub usual: &'static str,
    pub help: &'static str,
    pub input: Input,
    pub is_whole: bool,
    /// Whether it is folded away at first.
    pub is_rare: bool,
    /// The table that this is part of, if that is there only while it has the key that heads it.
    pub table: Option<&'static str>,
    pub heads_its_table: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Id,
    Text,
    Number,
    /// One for each position.
    Numbers,
    Quantity,
    Periods,
    Rates,
    /// A number, or times with values.
    Series,
    /// One side of the thing's edge.
    Side,
    Switch,
    Choice(&'static [&'static str]),
    /// The id of a floor, a stand or a stair.
    Surface,
    /// The id of one thing of a kind.
    One(Kind),
    Several(Kind),
}

const ID: Property = Property {
    path: "id",
    label: "Name",
    unit: "",
    usual: "",
    help: "What results and other things call it",
    input: Input::Id,
    is_whole: false,
    is_rare: false,
    table: None,
    heads_its_table: false,
};

impl Kind {
    pub fn properties(self) -> &'static [Property] {
        static ALL: LazyLock<BTreeMap<Kind, Vec<Property>>> = LazyLock::new(|| {
            Kind::listed().chain([Kind::Level, Kind::Wall]).map(|kind| (kind, of_kind(kind))).collect()
        });
        ALL.get(&self).map_or(&[], Vec::as_slice)
    }
}

fn of_kind(kind: Kind) -> Vec<Property> {
    // The plan and its measures show where a thing is and how large.
    let is_a_size = |field: &Field| kind.declared().iter().any(|edge| edge.resized_by == field.key);
    let own = leaves(kind.declared()).into_iter().filter(|(_, field, _)| !is_a_size(field));
    let own = own.filter_map(|(path, field, table)| {
        let is_a_side = field.form == Form::Point && kind.declared().iter().any(|other| other.form == Form::Edge);
        Some(property(path.leak(), field, table, if is_a_side { Input::Side } else { input(field)? }))
    });
    kind.is_listed().then_some(ID).into_iter().chain(own).collect()
}

fn property(path: &'static str, field: &'static Field, table: Option<&'static Field>, input: Input) -> Property {
    // The floor at an end of a stair goes by the name of that end.
    let named = table.filter(|_| input == Input::Surface).unwrap_or(field);
    let is_headed = |table: &&Field| matches!(table.form, Form::Table(keys) if keys.iter().any(|key| key.heads_table));
    let range = field.range.filter(|[_, high]| *high < 1000.0).map(|[low, high]| format!("\nFrom {low} to {high}"));
    Property {
        path,
        label: named.caption().leak(),
        unit: field.unit,
        usual: if input == Input::Surface || field.otherwise == "required" { "" } else { field.when_left_out() },
        help: (field.meaning.replace('`', "") + &range.unwrap_or_default()).leak(),
        input,
        is_whole: field.form == Form::Whole,
        is_rare: field.is_rare,
        table: table.filter(is_headed).map(|table| table.key),
        heads_its_table: field.heads_table,
    }
}

/// `None` for what is drawn and not typed.
fn input(field: &Field) -> Option<Input> {
    let others = |names: &mut dyn Iterator<Item = &'static str>| {
        Input::Choice(names.filter(|name| *name != field.when_left_out()).collect::<Vec<_>>().leak())
    };
    Some(match field.form {
        Form::Text => Input::Text,
        Form::Number | Form::Whole => Input::Number,
        Form::List(Form::Number | Form::Whole) => Input::Numbers,
        Form::Quantity => Input::Quantity,
        Form::Periods => Input::Periods,
        Form::Rates => Input::Rates,
        Form::Series => Input::Series,
        Form::Switch => Input::Switch,
        Form::Choice(names) => others(&mut names.iter().copied()),
        Form::Model => others(&mut Models::default().names()),
        Form::Floor => Input::Surface,
        Form::One => Input::One(Kind::named(field.of)?),
        Form::Several | Form::Sequence => Input::Several(Kind::named(field.of)?),
        _ => return None,
    })
}
