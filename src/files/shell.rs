//! Text that goes into a shell script.

/// `text` as one word that a POSIX shell takes literally.
pub(crate) fn shell_quote(text: impl std::fmt::Display) -> String {
    let text = text.to_string();
    if !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:,+".contains(c)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shell_gives_the_text_back() {
        for text in ["plain", "", "a b", "it's $(echo x) `echo y` \"z\"\n;*", "~"] {
            let script = format!("printf %s {}", super::shell_quote(text));
            assert_eq!(
                std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout,
                text.as_bytes()
            );
        }
    }
}
