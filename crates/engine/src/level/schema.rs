//! The keys of a table, declared once. The reader, `--set`, the editor's panel and the manual all follow from that.

use std::ops::RangeInclusive;

use super::field_values::{FieldValue, Names};
use super::reader::TableReader;

/// One key of a table in a level. [`fields!`](crate::fields) declares them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// As the file spells it.
    pub key: &'static str,
    /// What kind of value it takes.
    pub form: Form,
    /// What it is for, in a sentence or two.
    pub meaning: &'static str,
    /// Such as `m/s`, or nothing.
    pub unit: &'static str,
    /// The least and the greatest number that it takes.
    pub range: Option<[f64; 2]>,
    /// The value that it has when it is left out, as the file would write it. Empty if there is none.
    pub default: &'static str,
    /// Without a default: what holds when it is left out, in words.
    pub otherwise: &'static str,
    /// Whether leaving it out is an error.
    pub is_required: bool,
    /// The kind of element whose ids it takes, or nothing.
    pub of: &'static str,
    /// The editor folds it away until it has a value.
    pub is_rare: bool,
    /// Its table means nothing without it, so the editor adds and removes the two together.
    pub heads_table: bool,
    /// Of an edge, the key of a number that sets its length about its middle, or nothing.
    pub resized_by: &'static str,
    label: &'static str,
    pub(super) example: &'static str,
}

/// What kind of value a [`Field`] takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// Any text.
    Text,
    /// `true` or `false`.
    Switch,
    /// A decimal or a whole number.
    Number,
    /// A whole number.
    Whole,
    /// A number, or a distribution from which each person draws one.
    Quantity,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// The name of a model.
    Model,
    /// The id of a floor, a stand or a stair.
    Floor,
    /// The id of one element.
    One,
    /// An id or a list of ids, in no order.
    Several,
    /// Ids in order, some of them in lists of choices.
    Sequence,
    /// A list of `[from, until]`, in seconds.
    Periods,
    /// A list of `[from, people a second]`, with the times in seconds.
    Rates,
    /// A number, or a list of `[time, value]` between which it changes evenly.
    Series,
    /// `[x, y]`.
    Point,
    /// Two points.
    Edge,
    /// A line through two points or more.
    Path,
    /// `[x0, y0, x1, y1]`.
    Rectangle,
    /// WKT, a list of points, a `rect` or a `circle`.
    Shape,
    /// A table with these keys.
    Table(&'static [Field]),
    /// A list of such values.
    List(&'static Form),
    /// Something that its element reads in its own way.
    Other,
}

/// A table whose keys are declared. [`fields!`](crate::fields) implements it.
pub trait Declared: Sized {
    /// In the order in which the editor and the manual list them.
    const FIELDS: &'static [Field];

    /// Reads every key, so that all faults are reported. `None` if a required one is missing or at fault.
    #[doc(hidden)]
    fn read_keys(table: &mut TableReader, names: &Names) -> Option<Self>;
}

/// Declares the keys of a table in a level, and a struct that holds their values.
///
/// A key's type says what it takes: `f64`, `u32`, `bool`, `String`, [`Quantity`](crate::Quantity),
/// [`Shape`](crate::Shape), [`OnFloor`](crate::OnFloor), a point (`DVec2`), an edge (`[DVec2; 2]`), another declared
/// table, or a `Vec` of any. It is required unless it has a default, or is an `Option` or a `Vec`.
/// Its doc comment is its meaning. `#[field(..)]` may give its `unit`, `range`, `label` in the editor, what holds
/// `otherwise`, an `example`, and that it is `rare`.
///
/// ```
/// throng_engine::fields! {
///     /// A fan in the ceiling.
///     pub struct Fan {
///         /// How fast it turns.
///         #[field(unit = "/s", range = 0.0..=50.0)]
///         turns: f64 = 2.5,
///     }
/// }
/// let turns = <Fan as throng_engine::Declared>::FIELDS[0];
/// assert_eq!((turns.key, turns.default, turns.range), ("turns", "2.5", Some([0.0, 50.0])));
/// ```
#[macro_export]
macro_rules! fields {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[doc = $meaning:literal])+ $(#[field($($attribute:ident $(= $value:expr)?),*)])?
        $key:ident: $type:ty $(= $default:literal)?,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone)]
        $visibility struct $name {
            $($(#[doc = $meaning])+ pub $key: $type,)+
        }

        impl $crate::Declared for $name {
            const FIELDS: &'static [$crate::Field] = &[$(
                $crate::Field::new::<$type>(stringify!($key), concat!($($meaning),+))
                    $(.default(stringify!($default)))? $($(.$attribute($($value)?))*)?,
            )+];

            fn read_keys(table: &mut $crate::level::TableReader, names: &$crate::level::Names) -> Option<Self> {
                let mut fields = Self::FIELDS.iter();
                $(let $key = table.value::<$type>(fields.next()?, names);)+
                Some(Self { $($key: $key?,)+ })
            }
        }

        impl $crate::level::FieldValue for $name {
            const FORM: $crate::Form = $crate::Form::Table(<Self as $crate::Declared>::FIELDS);

            fn read(given: $crate::level::Given) -> Option<Self> {
                given.table(<Self as $crate::Declared>::read_keys)
            }
        }
    };
}

impl Field {
    /// What the editor calls it.
    pub fn caption(&self) -> String {
        match self.label {
            "" => crate::text::in_words(self.key),
            label => label.to_owned(),
        }
    }

    /// What holds when it is left out, as a value or in words.
    pub fn when_left_out(&self) -> &'static str {
        if self.default.is_empty() { self.otherwise } else { self.default.trim_matches('"') }
    }

    pub(super) fn allowed(&self) -> RangeInclusive<f64> {
        self.range.map_or(f64::MIN..=f64::MAX, |[low, high]| low..=high)
    }
}

/// What `fields!` expands to: a method for each word of `#[field(..)]`.
#[doc(hidden)]
impl Field {
    pub const fn new<T: FieldValue>(key: &'static str, meaning: &'static str) -> Self {
        // A key such as `use` has to be a raw identifier.
        let key = if let [b'r', b'#', ..] = key.as_bytes() { key.split_at(2).1 } else { key };
        Self {
            key,
            form: T::FORM,
            meaning: meaning.trim_ascii(),
            unit: "",
            range: None,
            default: "",
            otherwise: "",
            is_required: T::IS_REQUIRED,
            of: "",
            is_rare: false,
            heads_table: false,
            resized_by: "",
            label: "",
            example: T::EXAMPLE,
        }
    }

    pub const fn default(self, default: &'static str) -> Self {
        Self { default, is_required: false, ..self }
    }

    pub const fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub const fn range(self, range: RangeInclusive<f64>) -> Self {
        Self { range: Some([*range.start(), *range.end()]), ..self }
    }

    pub const fn otherwise(self, otherwise: &'static str) -> Self {
        Self { otherwise, ..self }
    }

    pub const fn of(self, of: &'static str) -> Self {
        Self { of, ..self }
    }

    pub const fn rare(self) -> Self {
        Self { is_rare: true, ..self }
    }

    pub const fn heads_table(self) -> Self {
        Self { heads_table: true, ..self }
    }

    pub const fn resized_by(self, resized_by: &'static str) -> Self {
        Self { resized_by, ..self }
    }

    pub const fn label(self, label: &'static str) -> Self {
        Self { label, ..self }
    }

    pub const fn example(self, example: &'static str) -> Self {
        Self { example, ..self }
    }
}

/// Every key that holds a value, with the dotted path to it and the table that it is in, if not the outermost.
pub fn leaves(fields: &'static [Field]) -> Vec<(String, &'static Field, Option<&'static Field>)> {
    let of_field = |field: &'static Field| match field.form {
        Form::Table(inner) => {
            let within =
                |(path, leaf, table): (_, _, Option<_>)| (format!("{}.{path}", field.key), leaf, table.or(Some(field)));
            leaves(inner).into_iter().map(within).collect()
        }
        _ => vec![(field.key.to_owned(), field, None)],
    };
    fields.iter().flat_map(of_field).collect()
}
