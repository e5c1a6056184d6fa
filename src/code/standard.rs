//! The standards' matrices and progressive edge growth, from the crates ldpc-toolbox and labrador-ldpc.

use super::layout::Layout;
use super::limits::number;
use crate::error::{Error, Result, ensure};
// That crate lists its graphs and lifting sizes only through this trait.
use clap::ValueEnum;
use labrador_ldpc::LDPCCode;
use ldpc_toolbox::codes::ccsds::{AR4JACode, AR4JAInfoSize, AR4JARate, C2Code};
use ldpc_toolbox::codes::dvbs2::Code as Dvb;
use ldpc_toolbox::codes::nr5g::{BaseGraph, LiftingSize};
use ldpc_toolbox::sparse::SparseMatrix;

pub(super) fn build(parts: &[&str], size: Option<usize>) -> Result<Layout> {
    match *parts {
        ["nr", graph, lifting] => nr(graph, lifting, None, size),
        ["nr", graph, lifting, layers] => nr(graph, lifting, Some(number(layers)?), size),
        ["ccsds-c2"] | ["ccsds-c2", "8160"] => layout(&C2Code::new().h(), size),
        ["ccsds-tc", n] => telecommand(n, size),
        ["ar4ja", rate, k] => ar4ja(rate, k, size),
        ["dvbs2", rate] => layout(&dvbs2(rate, false)?.h(), size),
        ["dvbs2", "3/4", "short"] | ["dvbs2x", _] | ["dvbs2x", _, _] => super::dvb::build(&parts.join(":"), size),
        ["dvbs2", rate, "short"] => layout(&dvbs2(rate, true)?.h(), size),
        ["peg", n, m, degree] => layout(&peg(n, m, degree, "1")?, size),
        ["peg", n, m, degree, seed] => layout(&peg(n, m, degree, seed)?, size),
        _ => Err(Error::new("the name does not have its family's form")),
    }
}

fn checks(matrix: &SparseMatrix, count: usize) -> Vec<Vec<u32>> {
    (0..count).map(|row| matrix.iter_row(row).map(|&bit| bit as u32).collect()).collect()
}

fn layout(matrix: &SparseMatrix, size: Option<usize>) -> Result<Layout> {
    Layout::from_checks(matrix.num_cols(), checks(matrix, matrix.num_rows()), size)
}

fn nr(graph: &str, lifting: &str, layers: Option<usize>, size: Option<usize>) -> Result<Layout> {
    let graph = BaseGraph::from_str(graph.trim_start_matches("bg"), false)
        .map_err(|_| Error::new("the base graph is 1 or 2"))?;
    let lifting = number(lifting)?;
    // By value, because the crate's name for 208 is "204".
    let known = LiftingSize::value_variants().iter().find(|&&size| usize::from(size) == lifting);
    let unknown =
        || Error::new(format!("{lifting} is not a lifting size: 2, 3, 5, 7, 9, 11, 13 or 15 times a power of two"));
    let matrix = graph.h(*known.ok_or_else(unknown)?);
    let all = matrix.num_rows() / lifting;
    let layers = layers.unwrap_or(all);
    ensure!((4..=all).contains(&layers), "LAYERS must be from 4 to {all}");
    let n = matrix.num_cols() - (all - layers) * lifting;
    let layout = Layout::from_checks(n, checks(&matrix, layers * lifting), size.or(Some(lifting)))?;
    Ok(Layout { punctured: (0..2 * lifting as u32).collect(), ..layout })
}

fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    found.ok_or_else(|| Error::new(format!("there is no {what} {name}")))
}

fn ar4ja(rate: &str, k: &str, size: Option<usize>) -> Result<Layout> {
    use {AR4JAInfoSize::*, AR4JARate::*};
    let rate = choose("rate", rate, &[("1/2", R1_2), ("2/3", R2_3), ("4/5", R4_5)])?;
    let matrix = AR4JACode::new(rate, choose("K", k, &[("1024", K1024), ("4096", K4096), ("16384", K16384)])?).h();
    // The protograph has three rows, and its last column is not sent.
    let n = matrix.num_cols() as u32;
    Ok(Layout { punctured: (n - matrix.num_rows() as u32 / 3..n).collect(), ..layout(&matrix, size)? })
}

fn dvbs2(rate: &str, short: bool) -> Result<Dvb> {
    use Dvb::*;
    let both = [
        ("1/4", [R1_4, R1_4short]),
        ("1/3", [R1_3, R1_3short]),
        ("2/5", [R2_5, R2_5short]),
        ("1/2", [R1_2, R1_2short]),
        ("3/5", [R3_5, R3_5short]),
        ("2/3", [R2_3, R2_3short]),
        ("3/4", [R3_4, R3_4short]),
        ("4/5", [R4_5, R4_5short]),
        ("5/6", [R5_6, R5_6short]),
        ("8/9", [R8_9, R8_9short]),
    ];
    if rate == "9/10" && !short { Ok(R9_10) } else { Ok(choose("rate", rate, &both)?[usize::from(short)]) }
}

fn telecommand(n: &str, size: Option<usize>) -> Result<Layout> {
    let code = choose("N", n, &[("128", LDPCCode::TC128), ("256", LDPCCode::TC256), ("512", LDPCCode::TC512)])?;
    let mut checks = vec![Vec::new(); code.n() - code.k()];
    code.iter_paritychecks().for_each(|(check, bit)| checks[check].push(bit as u32));
    Layout::from_checks(code.n(), checks, size)
}

fn peg(n: &str, m: &str, degree: &str, seed: &str) -> Result<SparseMatrix> {
    let ncols = number(n)?;
    let nrows = number(m)?;
    let wc = number(degree)?;
    ensure!(
        0 < wc && wc <= nrows.min(16) && nrows < ncols && ncols <= 10_000,
        "it needs 0 < DEGREE <= M < N <= 10000 and DEGREE <= 16"
    );
    ldpc_toolbox::peg::Config { nrows, ncols, wc }.run(number(seed)? as u64).map_err(Error::new)
}
