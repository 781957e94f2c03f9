//! The manual's tables of keys are written from the elements' own declarations.
//!
//! `THRONG_RENEW=1 cargo test --release key_tables` writes them again.

use throng::{Declared, Elements, Field, Form};
use throng_engine::level::SimulationTable;
use throng_engine::level::fire::Hazards;
use throng_engine::level::{Criteria, TitleBlock};

const PAGES: [&str; 3] = ["levels", "transport", "fire"];

fn takes(form: &Form, field: &Field) -> String {
    let within = |what: &str| {
        let unit = if field.unit.is_empty() { String::new() } else { format!(" {}", field.unit) };
        match field.range {
            Some([low, high]) if high >= 1e5 => format!("{what}, from {low}{unit}"),
            Some([low, high]) => format!("{what}, {low} to {high}{unit}"),
            None => what.to_owned(),
        }
    };
    match form {
        Form::Text => "Text".into(),
        Form::Switch => "`true` or `false`".into(),
        Form::Number => within("Number"),
        Form::Whole => within("Whole number"),
        Form::Quantity => within("Quantity"),
        Form::Choice(words) => words.iter().map(|word| format!("`\"{word}\"`")).collect::<Vec<_>>().join(" or "),
        Form::Model => "The name of a [model](models.md)".into(),
        Form::Floor | Form::One => "An id".into(),
        Form::Several => "An id or a list".into(),
        Form::Sequence => "A list".into(),
        Form::Periods => "A list of `[from, until]`, in s".into(),
        Form::Rates => "A list of `[from, people a second]`".into(),
        Form::Series => within("Series"),
        Form::Point => "`[x, y]`".into(),
        Form::Edge => "Two points".into(),
        Form::Path => "Points".into(),
        Form::Rectangle => "`[x0, y0, x1, y1]`".into(),
        Form::Shape => "Shape".into(),
        Form::Table(_) => "Table".into(),
        Form::List(Form::Table(_)) => "A list of tables".into(),
        Form::List(Form::Shape) => "A list of shapes".into(),
        Form::List(item) => format!("A list, each: {}", takes(item, field).to_lowercase()),
        _ => "Text".into(),
    }
}

fn rows(fields: &[Field], prefix: &str) -> String {
    let row = |field: &Field| {
        let left_out = match field.default {
            "" if field.is_required && field.otherwise.is_empty() => "required".to_owned(),
            "" => field.otherwise.to_owned(),
            value => format!("`{value}`"),
        };
        let (key, meaning) = (format!("{prefix}{}", field.key), field.meaning.trim_end_matches('.'));
        let inner = match field.form {
            Form::Table(inner) | Form::List(&Form::Table(inner)) => rows(inner, &format!("{key}.")),
            _ => String::new(),
        };
        format!("| `{key}` | {} | {left_out} | {meaning} |\n{inner}", takes(&field.form, field))
    };
    fields.iter().map(row).collect()
}

#[test]
fn the_manual_lists_every_key_of_every_element_as_it_is_declared() {
    let paths = PAGES.map(|page| format!("{}/docs/{page}.md", env!("CARGO_MANIFEST_DIR")));
    let pages = paths.each_ref().map(|path| std::fs::read_to_string(path).unwrap().replace('\r', ""));
    let mut renewed = pages.clone();
    let elements = Elements::default();
    let tables = elements
        .kinds()
        .map(|kind| (kind.key, kind.fields))
        .chain([("simulation", SimulationTable::FIELDS), ("hazards", Hazards::FIELDS)]);
    for (name, fields) in tables.chain([("criteria", Criteria::FIELDS), ("report", TitleBlock::FIELDS)]) {
        let marker = format!("<!-- The keys of {name}, from their declaration -->\n");
        let found = renewed.iter_mut().find_map(|page| Some((page.find(&marker)? + marker.len(), page)));
        let (start, page) = found.unwrap_or_else(|| panic!("the manual lacks {marker}"));
        let length: usize =
            page[start..].split_inclusive('\n').take_while(|line| line.starts_with('|')).map(str::len).sum();
        let table = format!("| Key | Takes | Left out | Meaning |\n|---|---|---|---|\n{}", rows(fields, ""));
        page.replace_range(start..start + length, &table);
    }
    for ((path, page), renewed) in paths.iter().zip(pages).zip(renewed) {
        if std::env::var_os("THRONG_RENEW").is_some() {
            std::fs::write(path, renewed).unwrap();
        } else {
            page.lines().zip(renewed.lines()).for_each(|(written, declared)| assert_eq!(written, declared));
            assert_eq!(page.len(), renewed.len());
        }
    }
}
