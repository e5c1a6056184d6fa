//! The front and the histograms as SVG.

use super::widths;
use crate::error::Result;
use crate::report::plot::{Area, Drawn, FONT, colour, figure, span};
use crate::study::explore::{Candidate, Exploration, Histogram, Verdict};
use plotters::prelude::*;

/// One score of the front against memory, with the limit as a line.
fn panel(
    area: &Area<'_>,
    found: &Exploration,
    title: &str,
    limit: f64,
    score: impl Fn(&Candidate) -> Option<f64>,
) -> Drawn {
    let points: Vec<(&Candidate, (f64, f64))> = found
        .candidates
        .iter()
        .filter(|c| c.on_front)
        .filter_map(|c| Some((c, (c.memory_bits as f64 / 1000.0, score(c)?))))
        .collect();
    let across = span(points.iter().map(|point| point.1.0), 0.1);
    let across = across.start..across.end + (across.end - across.start) * 0.08;
    let up = span(points.iter().map(|point| point.1.1).chain([limit]), 0.01);
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d(across.clone(), up)?;
    chart
        .configure_mesh()
        .x_desc("memory (kbit)")
        .y_desc(title)
        .x_labels(6)
        .label_style(FONT)
        .max_light_lines(0)
        .draw()?;
    chart.draw_series(DashedLineSeries::new(
        [(across.start, limit), (across.end, limit)],
        6,
        4,
        BLACK.stroke_width(1),
    ))?;
    chart.draw_series(points.iter().map(|&(candidate, at)| {
        let colour = colour(usize::from(candidate.decoder != "dmbp"));
        let style = if candidate.verdict == Verdict::Meets { colour.filled() } else { colour.stroke_width(1) };
        EmptyElement::at(at) + Circle::new((0, 0), 5, style) + Text::new(widths(candidate), (7, -12), (FONT.0, 12))
    }))?;
    Ok(())
}

pub(super) fn front(found: &Exploration) -> Result<String> {
    let legend = ["DMBP (filled: meets the target; dashed line: the limit)", "normalized min-sum"];
    figure(&format!("Pareto front of {}, {}", found.code, found.channel), (1000, 460), &legend, |area| {
        let halves = area.split_evenly((1, 1 + usize::from(found.reference.floor_limit.is_some())));
        panel(&halves[0], found, "loss (dB)", found.goal.max_loss, |c| Some(c.loss_db))?;
        let Some(limit) = found.reference.floor_limit else { return Ok(()) };
        let title = format!("log10 of the floor at {} dB", found.reference.floor_ebn0_db);
        panel(&halves[1], found, &title, limit.log10(), |c| c.floor.filter(|&floor| floor > 0.0).map(f64::log10))
    })
}

/// Shares on a log axis, in at most 128 bars. The two at the limits have their own colour.
pub(super) fn histogram(histogram: &Histogram) -> Result<String> {
    let Histogram { name, max, counts, saturated } = histogram;
    let (total, width) = (counts.iter().sum::<u64>().max(1) as f64, counts.len().div_ceil(128));
    figure(&format!("{name}: {:.2}% saturate", 100.0 * saturated), (330, 260), &[], |area| {
        let reach = f64::from(*max) + 1.0;
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .x_label_area_size(24)
            .y_label_area_size(44)
            .build_cartesian_2d(-reach..reach, (1e-5..1.0).log_scale())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(5).x_label_formatter(&|x| format!("{x:.0}")).y_label_formatter(&|share| format!("{share:.0e}"));
        mesh.label_style((FONT.0, 14)).max_light_lines(0).draw()?;
        chart.draw_series(counts.chunks(width).enumerate().map(|(i, bar)| {
            let (left, share) = ((i * width) as f64 - reach + 0.5, bar.iter().sum::<u64>() as f64 / total);
            let at_limit = i == 0 || (i + 1) * width >= counts.len();
            Rectangle::new(
                [(left, 1e-5), (left + bar.len() as f64, share.max(1e-5))],
                colour(usize::from(at_limit)).filled(),
            )
        }))?;
        Ok(())
    })
}
