//! The frame of every report: a title, the answer, and then numbered sections.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

pub(super) const STYLE: &str = include_str!("style.css");
/// The page may fetch nothing, and run nothing but its own script, whatever it holds.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(crate) struct Page<'a> {
    /// Such as "Evacuation study".
    pub kind: &'a str,
    pub title: &'a str,
    pub subtitle: &'a str,
    pub answer: Markup,
    pub sections: Vec<Section<'a>>,
    pub script: Option<&'static str>,
}

pub(crate) struct Section<'a> {
    pub title: &'a str,
    pub body: Markup,
}

/// How good a piece of news is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Good,
    Doubtful,
    Bad,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Good => "good",
            Self::Doubtful => "doubtful",
            Self::Bad => "bad",
        }
    }
}

impl Page<'_> {
    pub fn render(&self) -> String {
        // A browser takes the digest after it has made every line end alike.
        let script = self.script.map(|script| script.replace('\r', ""));
        let allow =
            |script| format!("{POLICY}; script-src 'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(script)));
        let policy = script.as_ref().map_or_else(|| POLICY.to_owned(), allow);
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(policy);
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " – " (self.kind) }
                    link rel="icon" href="data:,";
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header { p.kind { (self.kind) } h1 { (self.title) } p.subtitle { (self.subtitle) } }
                    (self.answer)
                    nav {
                        @for (number, section) in (1..).zip(&self.sections) {
                            a href={ "#section-" (number) } { (section.title) }
                        }
                    }
                    @for (number, section) in (1..).zip(&self.sections) {
                        section id={ "section-" (number) } {
                            h2 { span.number { (number) } (section.title) }
                            (section.body)
                        }
                    }
                    @if let Some(script) = &script { script { (PreEscaped(script)) } }
                }
            }
        };
        page.into_string()
    }
}

/// One question with its answer in large type. Put a few in a `div.cards`.
pub(crate) fn card(question: &str, answer: &str, tone: Tone, reasons: &Markup) -> Markup {
    html! { div class={ "card " (tone.class()) } { h2 { (question) } p.answer { (answer) } (reasons) } }
}

/// What a reader must not miss.
pub(crate) fn notice(tone: Tone, headline: &str, more: &str) -> Markup {
    html! { p class={ "notice " (tone.class()) } { strong { (headline) } " " (more) } }
}

/// A verdict within a line or a table.
pub(crate) fn badge(tone: Tone, text: &str) -> Markup {
    html! { span class={ "badge " (tone.class()) } { (text) } }
}

pub(crate) fn figure(picture: &Markup, title: &str, caption: &str) -> Markup {
    html! { figure { (picture) figcaption { strong { (title) } " " (caption) } } }
}
