//! What `tune` has found: for a person, as JSON, and as a design file.

use super::{decibels, table};
use crate::design::DesignFamily;
use crate::error::{Error, Result};
use crate::files::Format;
use crate::study::tune::{Tuned, TunedCode};

/// The losses, and what they are measured against.
fn losses(tuned: &Tuned) -> String {
    let design = tuned.family.first();
    let row = |code: &TunedCode| {
        let loss = code.loss_db.zip(code.loss_low_db.zip(code.loss_high_db));
        [
            code.code.clone(),
            if design.scales_llrs() { code.llr_scale } else { code.scale }.to_string(),
            code.ebn0_db.map_or("-".to_owned(), |ebn0_db| format!("{ebn0_db:.2}")),
            loss.map_or("not measured in time".to_owned(), |(loss, (low, high))| {
                format!("{} [{}, {}]", decibels(loss), decibels(low), decibels(high))
            }),
        ]
    };
    let gain = if design.scales_llrs() { "llr-scale" } else { "scale" };
    format!(
        "At a word error rate of {}, against layered sum-product with {} iterations, on frames that took no part in the choice:\n{}",
        tuned.target_wer,
        design.max_iter,
        table(["code", gain, "Eb/N0", "loss in dB, 95% interval"], tuned.codes.iter().map(row))
    )
}

pub(crate) fn tune_text(tuned: &Tuned) -> String {
    let mut lines = vec![tuned.family.to_string(), String::new(), losses(tuned), String::new()];
    if !tuned.complete {
        lines.push("The time ran out during the search, so a better design may exist.".to_owned());
    }
    if tuned.family.has_choice() {
        lines.push("These codes stood for the family. The receiver must set the scale by the code.".to_owned());
    }
    lines.push("The error floor was not judged; see `dmbp floor` and `dmbp explore`.".to_owned());
    lines.join("\n")
}

pub(crate) fn tune_json(tuned: &Tuned) -> Result<String> {
    let Tuned { family, target_wer, seed, complete, codes, .. } = tuned;
    let record = serde_json::json!({
        "design": family.first().settings(), "target_wer": target_wer, "seed": seed, "complete": complete, "codes": codes,
    });
    serde_json::to_string(&Format::TUNE.tag(&record)).map_err(Error::new)
}

/// `made_by` is the command, or the function.
pub(crate) fn tuned_file(tuned: &Tuned, made_by: &str) -> Result<String> {
    let design = tuned.family.first();
    let mut entries = tuned.family.entries(&design.background.hardware)?;
    // Phi's tables fix what a step is, so each code's scale follows from them.
    if tuned.family.has_choice() && design.phi.is_some() && !design.channel.is_hard() {
        entries.shift_remove("scale");
    }
    let notes = format!("Made by {made_by}\n{}", losses(tuned));
    let comment: String = notes.lines().map(|line| format!("# {}\n", line.replace(char::is_control, " "))).collect();
    Ok(comment + &DesignFamily::to_toml(&entries)?)
}
