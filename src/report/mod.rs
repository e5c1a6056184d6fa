//! Tables, CSV, plots and the width search's report.

mod axes;
mod check;
mod code_info;
mod comparison;
mod curves;
mod diff;
mod explore;
mod floor;
mod junit;
mod markup;
mod plot;
mod points;
mod synth;
mod table;
mod tune;

pub(crate) use axes::{Axes, XAxis, YAxis};
pub(crate) use check::{check_table, encoder_check, losses_text};
pub(crate) use code_info::{CodeInfo, ranges};
pub(crate) use comparison::{comparison_text, found_text, match_flags};
pub(crate) use curves::read_curves;
pub(crate) use diff::diff_text;
pub(crate) use explore::{ExploreText, check_exploration, explore_json, write_exploration};
pub(crate) use floor::{ending_list, finding_json, finding_text, floor_table, sampled_json};
pub(crate) use junit::{comparison_junit, junit};
use markup::escape;
pub(crate) use plot::error_rate_plot_on;
pub(crate) use points::{point_csv, point_heading, point_row};
pub(crate) use synth::synthesis;
use table::decibels;
pub(crate) use table::{csv, interval, table};
pub(crate) use tune::{tune_json, tune_text, tuned_file};
