//! The integration tests: one binary, a module a topic.

#[cfg(feature = "gui")]
mod window;
