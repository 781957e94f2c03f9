//! A level whose text the editor changes.

use std::sync::Arc;

use super::Level;

/// Tells texts apart.
pub fn fingerprint(text: &str) -> u64 {
    hash_of(text.bytes())
}

/// Fowler, Noll and Vo's FNV-1a, which unlike the standard library's hash is the same in every release.
pub fn hash_of(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl Level {
    /// Of its text, before any setting.
    #[doc(hidden)]
    pub fn revision(&self) -> u64 {
        fingerprint(&self.text)
    }

    #[doc(hidden)]
    pub fn with_text(&self, text: &Arc<str>) -> Self {
        Self { text: Arc::clone(text), guessed_encoding: None, ..self.clone() }
    }

    #[doc(hidden)]
    pub fn with_name(&self, name: &str) -> Self {
        Self { file: name.to_owned(), ..self.clone() }
    }

    #[doc(hidden)]
    pub fn drop_settings(&mut self, starting_with: &str) {
        self.settings.retain(|setting| !setting.starts_with(starting_with));
    }
}
