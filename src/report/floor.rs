//! Floor studies for a person.

use super::{interval, table};
use crate::channel::Channel;
use crate::study::floor::{Census, FloorPoint, Method, Sampled, Sets, Weight};

pub(crate) const WEIGHT_HEADING: &str = "weight       patterns     failures  fraction  how";

pub(crate) fn weight_row(row: &Weight) -> String {
    let how = match row.exhaustive {
        true if row.decoded < row.patterns => format!("exhaustive, as {} frames by cyclic symmetry", row.decoded),
        true => "exhaustive".to_owned(),
        false => format!("sampled; 95% interval {}", interval(row.fraction)),
    };
    format!("{:>6} {:>14} {:>12} {:>9.2e}  {how}", row.weight, row.patterns, row.failures, row.fraction.value)
}

/// What a census proves.
pub(crate) fn statement(census: &Census) -> String {
    match (census.guarantee(), census.clean_weight()) {
        (Some(errors), _) => {
            format!("This exact design corrects every pattern of up to {errors} error(s), in every codeword.")
        }
        (None, Some(errors)) => format!(
            "No pattern of up to {errors} error(s) failed, each on one random codeword. That is no guarantee: this \
             decoder is not provably the same on every codeword."
        ),
        (None, None) => "No number of errors is shown to be always corrected.".to_owned(),
    }
}

pub(crate) fn floor_table(points: &[FloorPoint]) -> String {
    let row = |point: &FloorPoint| {
        [
            point.ebn0_db.to_string(),
            if point.trusted { format!("{:.2e}", point.wer) } else { format!("({:.2e})", point.wer) },
            interval(point.estimate()),
        ]
    };
    let doubt = match points.iter().find(|point| !point.trusted).map(|point| point.method) {
        Some(Method::Census) => {
            "\nIn parentheses: rough, and the interval says how rough. Raise --max-weight or --max-frames."
        }
        Some(Method::ImportanceSampling) => "\nIn parentheses: from too few failures to trust; raise --max-frames.",
        None => "",
    };
    table(["Eb/N0", "estimated WER", "interval"], points.iter().map(row)) + doubt
}

pub(crate) fn set_table(sets: &Sets) -> String {
    let rows = sets.classes.iter().map(|class| {
        [
            format!("({}, {})", class.a, class.b),
            class.sets().len().to_string(),
            format!("{:?}", class.sets().next().unwrap_or_default()),
        ]
    });
    let searched: Vec<String> =
        sets.searched.iter().enumerate().map(|(b, a)| format!("a <= {a} for b = {b}")).collect();
    let listing =
        if sets.classes.is_empty() { "none found".to_owned() } else { table(["(a, b)", "sets", "first"], rows) };
    format!("Connected elementary absorbing sets (searched in full: {})\n{listing}", searched.join(", "))
}

/// One Eb/N0 of importance sampling, with the escapes from each class.
pub(crate) fn sampled_table(ebn0_db: f64, channel: Channel, sampled: &Sampled) -> String {
    let push = if channel == Channel::Awgn { "amplitude" } else { "flip chance" };
    let headings = sampled.classes[0].push.map(|value| format!("{push} {value}"));
    let rows = sampled.classes.iter().map(|class| {
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|i| {
            format!("{:.2}% of {}", 100.0 * class.escaped[i] as f64 / class.started[i].max(1) as f64, class.started[i])
        });
        [
            format!("({}, {})", class.a, class.b),
            first,
            second,
            third,
            fourth,
            format!("{:.1e}", class.wer.iter().sum::<f64>()),
        ]
    });
    let caution = if !sampled.trusted() { "; too few to trust, so raise --max-frames" } else { "" };
    format!(
        "\n{ebn0_db} dB: {} failures in {} frames, worth {:.0} unweighted{caution}. Escapes when started near a set:\n{}",
        sampled.failures,
        sampled.frames,
        sampled.effective_failures,
        table(["(a, b)", &headings[0], &headings[1], &headings[2], &headings[3], "part of WER"], rows)
    )
}
