//! Text in the DOT language.

/// The inside of a quoted label, where Graphviz reads escapes after a backslash and entities after
/// an ampersand.
pub(crate) fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
