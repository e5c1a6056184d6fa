//! The designs that come with the program, so that they need no checkout. docs/designs.md lists them.

macro_rules! named {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../designs/", $name, ".toml")))),*]
    };
}

const DESIGNS: [(&str, &str); 12] = named!(
    "ar4ja",
    "array-awgn",
    "array-bsc",
    "array-rescue-awgn",
    "ccsds-c2",
    "ccsds-c2-small",
    "dvbs2",
    "dvbs2-small",
    "nr",
    "nr-small",
    "wifi",
    "wifi-1944-5-6"
);

/// The text of a design's file.
pub(super) fn text(name: &str) -> Option<&'static str> {
    DESIGNS.iter().find(|design| design.0 == name).map(|design| design.1)
}

pub(super) fn names() -> String {
    DESIGNS.map(|design| design.0).join(", ")
}
