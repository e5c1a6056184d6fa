//! Text inside XML and HTML.

/// Text as the contents of an element or of a quoted attribute. XML has no way to hold control characters.
pub(super) fn escape(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
