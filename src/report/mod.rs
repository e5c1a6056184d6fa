//! Tables, CSV, plots and the width search's report.

mod curves;
mod plot;
mod points;
mod table;

pub(crate) use curves::{Curve, read_curves};
pub(crate) use plot::error_rate_plot;
pub(crate) use points::{point_csv, point_heading, point_row};
pub(crate) use table::{csv, interval, table};
