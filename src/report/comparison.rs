//! A bench's results against a vector set, for a person.

use crate::hw::{Dumps, FrameComparison};

/// The most frames that are listed after the first that differs.
const LISTED: usize = 10;

pub(crate) fn comparison_text(frames: &[FrameComparison], dumps: &Dumps) -> String {
    let compared = dumps.named().map(|(part, _)| part.name()).collect::<Vec<_>>().join(", ");
    let wrong: Vec<&FrameComparison> = frames.iter().filter(|frame| !frame.differences.is_empty()).collect();
    let Some((first, others)) = wrong.split_first() else {
        return format!("PASS: all {} frames match in {compared}", frames.len());
    };
    let mut text = String::new();
    for difference in &first.differences {
        text += &format!("FAIL: frame {}, {difference}\n", first.frame);
    }
    text += &format!("frame {} is \"{}\"\n", first.frame, first.label);
    if first.has_control {
        text += "it has limits of its own in control.hex; if your decoder has none, give `vectors` --no-controls\n";
    }
    text += &format!("{} of {} frames match in {compared}", frames.len() - wrong.len(), frames.len());
    if !others.is_empty() {
        let numbers: Vec<String> = others.iter().take(LISTED).map(|frame| frame.frame.to_string()).collect();
        text += &format!("; the next that differ are {}", numbers.join(", "));
    }
    text
}
