//! Commands for a user to paste, or for a script to run.

/// A command that this system's shell splits into these very words, and runs nothing within.
pub fn shell_words(words: &[String]) -> String {
    joined(words, if cfg!(windows) { for_cmd } else { for_posix })
}

/// The same for a POSIX shell, on any system.
pub fn posix_words(words: &[String]) -> String {
    joined(words, for_posix)
}

fn joined(words: &[String], otherwise: fn(&str) -> String) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=,:+".contains(c);
    // Every shell reads these alike between double quotes, so a report's command serves on another system.
    let is_inert = |c: char| is_plain(c) || " '()[]{}<>&|;#*?@~".contains(c);
    let quoted = |word: &String| match word {
        _ if !word.is_empty() && word.chars().all(is_plain) => word.clone(),
        _ if word.chars().all(is_inert) => format!("\"{word}\""),
        _ => otherwise(word),
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

fn for_posix(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// A doubled quote leaves cmd.exe within quotes, and is one quote to the program. A percent sign is safe only outside
/// them, after a caret. Backslashes count half before a quote.
fn for_cmd(word: &str) -> String {
    let (mut quoted, mut backslashes) = (String::from('"'), 0);
    for letter in word.chars() {
        match letter {
            '"' => quoted += &(r"\".repeat(backslashes) + "\"\""),
            '%' => quoted += &(r"\".repeat(backslashes) + "\"^%\""),
            _ => quoted.push(if letter.is_control() { ' ' } else { letter }),
        }
        backslashes = if letter == '\\' { backslashes + 1 } else { 0 };
    }
    quoted + &r"\".repeat(backslashes) + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: [&str; 8] =
        ["a=1,2", "", "Anne's plan.toml", "x={ a = [1] }", r"C:\my plans\", r#"id="a&b""#, "%PATH%", "$(id)`id`!"];

    #[test]
    #[cfg(unix)]
    fn a_posix_shell_gets_the_very_words() {
        let line = format!(r"printf '%s\n' {}", posix_words(&WORDS.map(str::to_owned)));
        let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout;
        assert!(String::from_utf8(printed).unwrap().lines().eq(WORDS));
    }

    /// By Microsoft's "Parsing C command-line arguments".
    #[test]
    fn cmd_gets_only_double_quotes() {
        assert_eq!(
            joined(&WORDS.map(str::to_owned), for_cmd),
            r#"a=1,2 "" "Anne's plan.toml" "x={ a = [1] }" "C:\my plans\\" "id=""a&b""" ""^%"PATH"^%"" "$(id)`id`!""#
        );
    }
}
