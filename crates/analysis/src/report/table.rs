//! Tables, with text to the left and numbers to the right.

use maud::{Markup, Render, html};

use super::words::{counted, decimal, percent};

pub(crate) struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
    most_rows: usize,
}

pub(crate) struct Cell {
    content: Markup,
    is_number: bool,
}

impl Cell {
    pub fn text(text: impl AsRef<str>) -> Self {
        /// A short id is not broken at its hyphens.
        const SHORT: usize = 20;
        match text.as_ref() {
            id if id.len() <= SHORT && id.contains('-') && !id.contains(' ') => {
                Self::markup(html! { span.id { (id) } })
            }
            text => Self::markup(html! { (text) }),
        }
    }

    pub fn markup(content: Markup) -> Self {
        Self { content, is_number: false }
    }

    /// Set as a number, whatever it holds.
    pub fn figure(content: impl Render) -> Self {
        Self { content: content.render(), is_number: true }
    }

    pub fn number(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        Self::figure(decimal(value, decimals))
    }

    /// A share from 0 to 1, with a bar that is full at `most`.
    pub fn share(share: f64, most: f64, colour: &str) -> Self {
        let style = format!("width:{:.1}%;background:{colour}", 100.0 * share / most.max(f64::MIN_POSITIVE));
        Self::markup(html! { span.share { span.track { span style=(style) {} } (percent(share)) } })
    }
}

impl Table {
    /// A unit in brackets at the end of a heading is set below it.
    pub fn new(columns: impl IntoIterator<Item = impl ToString>) -> Self {
        /// Nobody reads more, and the page must stay small.
        const MOST_ROWS: usize = 300;
        let columns = columns.into_iter().map(|column| column.to_string()).collect();
        Self { columns, rows: Vec::new(), most_rows: MOST_ROWS }
    }

    /// Rows past this many are counted, but not shown.
    pub fn at_most(self, most_rows: usize) -> Self {
        Self { most_rows, ..self }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        let is_number = |column: usize| self.rows.first().and_then(|row| row.get(column)).is_some_and(|c| c.is_number);
        html! {
            div.table {
                table {
                    thead { tr {
                        @for (column, heading) in self.columns.iter().enumerate() {
                            th.n[is_number(column)] {
                                @match heading.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")) {
                                    Some((name, unit)) => { (name) " " small { (unit) } }
                                    None => (heading),
                                }
                            }
                        }
                    } }
                    tbody {
                        @for row in self.rows.iter().take(self.most_rows) {
                            tr { @for cell in row { td.n[cell.is_number] { (cell.content) } } }
                        }
                    }
                }
            }
            @if self.rows.len() > self.most_rows {
                p.note { "Not shown: " (counted(self.rows.len() - self.most_rows, "further row")) "." }
            }
        }
    }
}
