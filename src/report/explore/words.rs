//! A width search in words and table cells, for the terminal and the page alike.

use crate::arith::ShiftAdd;
use crate::study::explore::{Candidate, Exploration, Verdict};

pub(super) const HEADINGS: [&str; 11] = [
    "decoder",
    "bits",
    "scale",
    "constants",
    "rounding",
    "memory",
    "cycles",
    "loss dB",
    "errors/frames",
    "floor",
    "verdict",
];

pub(super) fn widths(candidate: &Candidate) -> String {
    format!("{}/{}/{}", candidate.llr_bits, candidate.msg_bits, candidate.sum_bits)
}

fn rate(value: f64, trusted: bool) -> String {
    match value {
        0.0 => "none seen".to_owned(),
        _ if trusted => format!("{value:.1e}"),
        _ => format!("rough {value:.0e}"),
    }
}

/// The settings that are not in a column of their own.
fn constants(candidate: &Candidate, usual_limit: u32) -> String {
    let fraction = |name: &str, value: Option<f64>| Some(format!("{name} {}", ShiftAdd::exact(value?)?));
    let parts = [
        fraction("factor", candidate.factor.filter(|&factor| factor < 1.0)),
        candidate.offset.filter(|&offset| offset > 0.0).map(|offset| format!("offset {offset}")),
        fraction("Z", candidate.z),
        (candidate.design.input_shift > 0).then(|| format!("shift {}", candidate.design.input_shift)),
        (candidate.max_iter != usual_limit).then(|| format!("limit {}", candidate.max_iter)),
    ];
    let text = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    if text.is_empty() { "-".to_owned() } else { text }
}

fn verdict(candidate: &Candidate) -> &'static str {
    match candidate.verdict {
        Verdict::Meets if candidate.floor_judged => "meets the target",
        Verdict::Meets => "waterfall only",
        Verdict::Loss => "rejected: loss",
        Verdict::Floor => "rejected: floor",
        Verdict::Undecided => "undecided",
        Verdict::Untested => "passed over",
    }
}

pub(super) fn cells(found: &Exploration, candidate: &Candidate) -> [String; HEADINGS.len()] {
    let Candidate { memory_bits, loss_db, loss_low_db, loss_high_db, errors, frames, .. } = candidate;
    [
        candidate.decoder.to_owned(),
        widths(candidate),
        candidate.scale.to_string(),
        constants(candidate, found.reference.design.max_iter),
        candidate.rounding.to_string(),
        candidate.luts.map_or_else(|| memory_bits.to_string(), |luts| format!("{memory_bits}; {luts} LUTs")),
        candidate.cycles_per_frame.map_or_else(|| "-".to_owned(), |cycles| cycles.to_string()),
        if loss_db.is_finite() {
            format!("{loss_db:.2} [{loss_low_db:.2}, {loss_high_db:.2}]")
        } else {
            "all frames lost".to_owned()
        },
        format!("{errors}/{frames}"),
        candidate.floor.map_or_else(|| "-".to_owned(), |floor| rate(floor, candidate.floor_trusted)),
        verdict(candidate).to_owned(),
    ]
}

/// What the designs were held against.
pub(super) fn premises(found: &Exploration) -> Vec<String> {
    let goal = found.goal;
    let reference = &found.reference;
    let mut lines = vec![format!(
        "The reference is layered floating-point DMBP at Z = {}. It reaches a word error rate of about {:e} at \
         {:.2} dB, with {} errors in {} frames. A design may need {} dB more. Losses come with their 99% intervals.",
        reference.z,
        goal.target_wer,
        reference.ebn0_db,
        reference.measured.errors,
        reference.measured.frames,
        goal.max_loss
    )];
    if reference.waterfall_z != reference.z {
        lines.push(format!(
            "Z = {} would gain {:.2} dB in the waterfall, but raises the floor.",
            reference.waterfall_z, reference.waterfall_z_gain_db
        ));
    }
    lines.push(floor_premise(found));
    if !found.complete {
        lines.push("The time ran out before everything was tried; run the same command again to go on.".to_owned());
    }
    lines
}

fn floor_premise(found: &Exploration) -> String {
    let goal = found.goal;
    let reference = &found.reference;
    let Some(limit) = reference.floor_limit else {
        let text = if goal.no_floor { "Floors were not measured." } else { "Floors were NOT judged." };
        return reference
            .no_floor_because
            .as_ref()
            .map_or(text.to_owned(), |reason| format!("{text} The reason: {reason}."));
    };
    let point = reference.design.link(reference.floor_ebn0_db).ok().and_then(|link| link.operating_point().crossover);
    let rber = point.map_or(String::new(), |rber| format!(" (RBER {rber:.2e})"));
    let mut text =
        format!("Floors are estimates at {} dB{rber}, where a design may have {limit:.1e}.", reference.floor_ebn0_db);
    if let Some(floor) = reference.floor {
        let z = reference.floor_z;
        let figure = rate(floor.value, reference.floor_trusted);
        text += &format!(" That is {} times floating point's floor at Z = {z}: {figure}.", goal.floor_factor);
    }
    match reference.codeword_bound {
        Some(bound) if bound > limit => text + &format!(" No decoder can: the code's codewords force {bound:.1e}."),
        Some(bound) => text + &format!(" The code's low-weight codewords force {bound:.1e} on any decoder."),
        None => text,
    }
}

/// What a recommendation leaves open.
pub(super) fn caveat(candidate: &Candidate) -> &'static str {
    match candidate.verdict {
        Verdict::Meets if candidate.floor_judged => "",
        Verdict::Meets => " for its waterfall alone, with its floor not judged",
        _ => " for now, though its verdict is UNDECIDED",
    }
}

/// The recommendation, and what each other decoder has to offer.
pub(super) fn conclusions(found: &Exploration) -> Vec<String> {
    let describe = |c: &Candidate| {
        let floor = match c.floor.zip(c.floor_low.zip(c.floor_high)) {
            Some((floor, (low, high))) if c.floor_trusted => format!(", floor {floor:.1e} [{low:.1e}, {high:.1e}]"),
            Some((floor, _)) => format!(", floor {}", rate(floor, false)),
            None => String::new(),
        };
        format!("{}. It has {} bits of memory, loss {:.2} dB{floor}", c.design, c.memory_bits, c.loss_db)
    };
    let mut lines = vec![match &found.recommended {
        Some(best) => format!("Recommended{}: {}.", caveat(best), describe(best)),
        None => {
            "No design met the target. Allow more with --max-loss or the floor's limit, or give more time.".to_owned()
        }
    }];
    let recommended = found.recommended.as_ref().map(|best| best.decoder);
    for decoder in ["min-sum", "rescue", "dmbp"].into_iter().filter(|&decoder| Some(decoder) != recommended) {
        let tried = found.candidates.iter().filter(|candidate| candidate.decoder == decoder).count();
        match found.best.iter().find(|best| best.decoder == decoder) {
            Some(best) if best.verdict == Verdict::Meets => lines.push(format!("Also meets it: {}.", describe(best))),
            Some(best) => lines.push(format!("Undecided: {}.", describe(best))),
            None if tried > 0 => {
                lines.push(format!("Of {tried} {decoder} design(s) tried, none was shown to meet it."))
            }
            None => {}
        }
    }
    lines
}
