//! The datasheet's figures for other languages and tools.

use super::datasheet::{Column, Datasheet};
use super::tables::File;
use super::{Template, localparams};
use crate::code::FAMILIES;
use crate::hw::ports::Port;
use crate::hw::tuser;

fn scalars(sheet: &Datasheet) -> Vec<(String, usize)> {
    let (circuit, family) = (sheet.circuit, sheet.circuit.family());
    let width = |port: Port| Some((format!("{}_BITS", port.name.to_uppercase()), port.width?));
    let mut all: Vec<(String, usize)> = circuit.ports().into_iter().filter_map(width).collect();
    let fields = tuser::in_use(family, circuit.options().is_wrapped());
    all.extend(fields.into_iter().flat_map(|(_, field, _)| field.constants()));
    all.push(("CODES".to_owned(), family.members().len()));
    // A code from a file has no name that every language takes, and goes by its number alone.
    for (number, name) in family.members().iter().map(|design| design.code.name()).enumerate() {
        let constant = format!("CODE_{}", name.to_uppercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        if FAMILIES.iter().any(|family| family.has(name)) && all.iter().all(|known| known.0 != constant) {
            all.push((constant, number));
        }
    }
    all
}

fn package(sheet: &Datasheet) -> String {
    let column = |Column { name, values, .. }: &Column| {
        let words: Vec<String> = values.iter().rev().map(|value| format!("32'd{value}")).collect();
        let lines: Vec<String> = words.chunks(10).map(|line| line.join(", ")).collect();
        format!("  localparam logic [32*CODES-1:0] {name} = {{{}}};\n", lines.join(",\n      "))
    };
    let (options, columns) = (sheet.circuit.options(), sheet.columns.iter().map(column).collect::<String>());
    let scalars = localparams("  ", scalars(sheet));
    Template::CONSTANTS.fill_for(options, &[("TOP", &options.top()), ("SCALARS", &scalars), ("COLUMNS", &columns)])
}

fn header(sheet: &Datasheet) -> String {
    let options = sheet.circuit.options();
    let define =
        |(name, value): (String, usize)| format!("#define {}_{name} {value}\n", options.prefix().to_uppercase());
    let member = |column: &Column| format!("    uint32_t {};\n", column.name.to_lowercase());
    let row = |code: usize| {
        let values: Vec<String> = sheet.columns.iter().map(|column| column.values[code].to_string()).collect();
        format!("        {{{}}},\n", values.join(", "))
    };
    Template::HEADER.fill_for(
        options,
        &[
            ("TOP", &options.top()),
            ("SCALARS", &scalars(sheet).into_iter().map(define).collect::<String>()),
            ("MEMBERS", &sheet.columns.iter().map(member).collect::<String>()),
            ("ROWS", &(0..sheet.circuit.family().members().len()).map(row).collect::<String>()),
        ],
    )
}

fn component(sheet: &Datasheet) -> String {
    let declare = |Port { name, is_input, width, .. }: Port| {
        let kind = width.map_or("std_logic".to_owned(), |bits| format!("std_logic_vector({} downto 0)", bits - 1));
        format!("      {name:<20} : {} {kind}", if is_input { "in " } else { "out" })
    };
    // A name with two underscores in a row needs VHDL's backslashes.
    let name = |name: String| if name.contains("__") { format!("\\{name}\\") } else { name };
    let (options, ports) = (sheet.circuit.options(), Vec::from_iter(sheet.circuit.ports().into_iter().map(declare)));
    let [top, package] = [options.top(), options.prefixed("dmbp_component")].map(name);
    Template::COMPONENT.fill_for(options, &[("TOP", &top), ("PACKAGE", &package), ("PORTS", &ports.join(";\n"))])
}

pub(super) fn files(sheet: &Datasheet) -> [File; 4] {
    let (top, clock) = (sheet.circuit.options().top(), sheet.circuit.ports().swap_remove(0).name);
    [
        ("dmbp_constants.sv", package(sheet)),
        ("dmbp_constants.h", header(sheet)),
        ("dmbp_component.vhd", component(sheet)),
        ("dmbp_clock.sdc", Template::CLOCK.fill(&[("TOP", &top), ("CLOCK", &clock)])),
    ]
}
