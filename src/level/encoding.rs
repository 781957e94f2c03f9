//! Bytes to text, as editors on every system save it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and the name of its encoding if that had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    // A level starts with an ASCII character, which shows UTF-16 even without a byte-order mark.
    let unmarked = match bytes {
        [0, 1..=127, ..] => Some(UTF_16BE),
        [1..=127, 0, ..] => Some(UTF_16LE),
        _ => None,
    };
    let (text, guess) = match (marked.or(unmarked), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding.decode(bytes).0, None),
        (None, Ok(text)) => (text.into(), None),
        (None, Err(_)) => (WINDOWS_1252.decode(bytes).0, Some(WINDOWS_1252.name())),
    };
    (text.replace("\r\n", "\n").replace('\r', "\n"), guess)
}
