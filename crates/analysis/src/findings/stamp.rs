//! What ties a report to its day and to its inputs.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::time::SystemTime;

use sha2::{Digest, Sha256};

/// In UTC, as 2026-12-31. `SOURCE_DATE_EPOCH` sets it, for those who need the same bytes on any day.
pub(crate) fn today() -> String {
    let given = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| seconds.parse::<u32>().ok());
    date_of(given.map_or_else(|| SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(), u64::from))
}

fn date_of(seconds_since_1970: u64) -> String {
    let (mut days, mut year, mut month) = (seconds_since_1970 / 86_400, 1970_u64, 1);
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        if days < length {
            return format!("{year}-{month:02}-{:02}", days + 1);
        }
        (days, year, month) = (days - length, year + u64::from(month == 12), month % 12 + 1);
    }
}

/// The first 64 bits of a SHA-256, in hexadecimal. How lines end makes no difference.
pub(crate) fn digest<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        part.lines().for_each(|line| hash.update([line, "\n"].concat()));
        hash.update([0]);
    }
    in_hexadecimal(hash)
}

/// The same of a file's bytes. A fire's slice may be too large to hold at once.
pub(crate) fn digest_of_file(path: &Path) -> io::Result<String> {
    let (mut file, mut hash) = (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    loop {
        let bytes = file.fill_buf()?;
        if bytes.is_empty() {
            return Ok(in_hexadecimal(hash));
        }
        let length = bytes.len();
        hash.update(bytes);
        file.consume(length);
    }
}

fn in_hexadecimal(hash: Sha256) -> String {
    hash.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_those_of_the_calendar() {
        // From `date -u -d @SECONDS`.
        let dates = [0, 951_868_799, 951_868_800, 4_107_542_400].map(date_of);
        assert_eq!(dates, ["1970-01-01", "2000-02-29", "2000-03-01", "2100-03-01"]);
    }
}
