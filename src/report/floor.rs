//! Floor studies for a person.

use super::{interval, table};
use crate::channel::Channel;
use crate::study::floor::{
    Census, Codewords, Doubt, Endings, Escapes, FloorPoint, LARGEST_SET, Method, Sampled, Sets, Weight,
};

pub(crate) const WEIGHT_HEADING: &str = "weight       patterns     failures  fraction  how";

pub(crate) fn weight_row(row: &Weight) -> String {
    let how = if !row.exhaustive {
        format!("sampled; 95% interval {}", interval(row.fraction))
    } else if row.decoded < row.patterns {
        format!("exhaustive, as {} frames by cyclic symmetry", row.decoded)
    } else {
        "exhaustive".to_owned()
    };
    let Weight { weight, patterns, failures, fraction, .. } = row;
    let endings = if *failures > 0 { format!("; they end in {}", ending_list(&row.endings, 3)) } else { String::new() };
    format!("{weight:>6} {patterns:>14} {failures:>12} {:>9.2e}  {how}{endings}", fraction.value)
}

/// The `most` classes of sets that take the largest shares of some failures.
pub(crate) fn ending_list(endings: &Endings, most: usize) -> String {
    let listed = endings.listed();
    let mut parts = Vec::new();
    for ending in listed.iter().take(most) {
        let class = match ending.a.zip(ending.b) {
            Some((a, b)) => format!("({a}, {b})"),
            None => format!("over {LARGEST_SET} bits"),
        };
        parts.push(format!("{class} {:.0}%", 100.0 * ending.share));
    }
    if listed.len() > most {
        let rest: f64 = listed[most..].iter().map(|ending| ending.share).sum();
        parts.push(format!("{} more classes {:.0}%", listed.len() - most, 100.0 * rest));
    }
    parts.join(", ")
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

fn bound_cell(bound: Option<f64>) -> String {
    bound.map_or_else(|| "-".to_owned(), |bound| format!("{bound:.2e}"))
}

pub(crate) fn floor_table(points: &[FloorPoint]) -> String {
    let row = |point: &FloorPoint| {
        let estimate = if point.trusted {
            format!("{:.2e}", point.wer)
        } else if point.wer == point.codeword_bound.unwrap_or(0.0) {
            "none".to_owned()
        } else {
            format!("rough {:.0e}", point.wer)
        };
        [point.ebn0_db.to_string(), estimate, interval(point.estimate()), bound_cell(point.codeword_bound)]
    };
    let doubt = match points.iter().find(|point| !point.trusted).map(|point| point.method) {
        Some(Method::Census) => "\nWhere there is a rough estimate or none, raise --max-weight or --max-frames.",
        Some(Method::ImportanceSampling) => "\nThe truth may lie above the interval of a rough estimate.",
        None => "",
    };
    table(["Eb/N0", "estimated WER", "95% interval", "codeword bound"], points.iter().map(row)) + doubt
}

pub(crate) fn codeword_table(codewords: &Codewords) -> String {
    let counts = codewords.by_weight();
    let rows = counts.iter().map(|count| {
        let how = if count.exhaustive { "all" } else { "at least" };
        [count.weight.to_string(), format!("{how} {}", count.count), format!("{:?}", count.example)]
    });
    let listing =
        if counts.is_empty() { "none found".to_owned() } else { table(["weight", "codewords", "first"], rows) };
    format!(
        "Low-weight codewords (searched in full up to weight {}, with {} symmetries of the code)\n{listing}",
        codewords.exhaustive_to,
        codewords.symmetries()
    )
}

pub(crate) fn bound_table(channel: Channel, curve: &[(f64, Option<f64>)]) -> String {
    let rows = curve.iter().map(|&(ebn0_db, bound)| [ebn0_db.to_string(), bound_cell(bound)]);
    format!("On {channel}, no decoder has a lower word error rate than\n{}", table(["Eb/N0", "codeword bound"], rows))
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

/// Why an estimate is not as good as was asked, and what to do.
fn shortfall(sampled: &Sampled) -> String {
    let reason = match sampled.doubt {
        None if sampled.reached => return String::new(),
        None => format!("The frames ran out at an accuracy of {:.2}", sampled.wer.accuracy()),
        Some(Doubt::NoFailure) => "No estimate: no frame failed".to_owned(),
        Some(Doubt::TooFewRounds) => "Rough: the frames ran out before the sampler had learned".to_owned(),
        Some(Doubt::HeavyTail) => "Rough: a few failures that no known set explains make much of it".to_owned(),
        Some(Doubt::Unsettled) => "Rough: the last rounds do not agree yet".to_owned(),
        Some(Doubt::BelowBound) => "No estimate: it came out below the codeword bound".to_owned(),
    };
    format!("\n{reason}. Give --max-frames above {}.", sampled.frames)
}

/// One Eb/N0 of importance sampling.
pub(crate) fn sampled_table(ebn0_db: f64, channel: Channel, sampled: &Sampled) -> String {
    let Sampled { failures, frames, effective_failures, learned_sets, .. } = sampled;
    let mut text = format!(
        "\n{ebn0_db} dB: {failures} failures in {frames} frames, worth {effective_failures:.0} unweighted; \
         {learned_sets} sets learned.{}",
        shortfall(sampled)
    );
    if *failures > 0 {
        text += &format!("\nBy their part of the error rate, failures end in {}.", ending_list(&sampled.endings, 8));
    }
    if !sampled.classes.is_empty() {
        text += &format!("\nEscapes when started near a set:\n{}", escape_table(channel, &sampled.classes));
    }
    text
}

fn escape_table(channel: Channel, classes: &[Escapes]) -> String {
    let push = if channel == Channel::Awgn { "amplitude" } else { "flip chance" };
    let headings = classes[0].push.map(|value| format!("{push} {value}"));
    let rows = classes.iter().map(|class| {
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|i| {
            format!("{:.1}% of {}", 100.0 * class.escaped[i] as f64 / class.started[i].max(1) as f64, class.started[i])
        });
        let part = format!("{:.1e}", class.wer.iter().sum::<f64>());
        [format!("({}, {})", class.a, class.b), first, second, third, fourth, part]
    });
    table(["(a, b)", &headings[0], &headings[1], &headings[2], &headings[3], "part of WER"], rows)
}
