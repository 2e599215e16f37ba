//! Any bytes must split into cells and numbers without a panic.

#![no_main]

// The module uses nothing else of the core, which therefore need not be built.
#[path = "../core/src/text/mod.rs"]
#[allow(dead_code)]
mod text;

use std::rc::Rc;
use text::grid::{Grid, Limits, distinct};
use text::numbers::{Number, find_decimal_mark, is_missing, read_number};

const LIMITS: Limits = Limits { line_bytes: 300, rows: 60, columns: 40, cells: 1000 };

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(decoded) = text::decode::decode(bytes.to_vec()) else { return };
    text::fold::fold(&decoded.text);
    let found = text::separator::find_separator(&decoded.text, LIMITS.line_bytes);
    let text = Rc::new(decoded.text);
    for (separator, skip) in [(found, 0), (b' ', 1)] {
        if let Ok(grid) = Grid::split(&text, separator, skip, LIMITS) {
            check_cells(&grid);
        }
    }
});

fn check_cells(grid: &Grid) {
    let rows = grid.rows.iter().enumerate();
    let cells: Vec<&str> =
        rows.flat_map(|(i, row)| (0..=row.used as usize).map(move |j| grid.cell(i, j))).collect();
    let (labels, index) = distinct(cells.iter().copied());
    assert!(index.iter().map(|&at| labels[at as usize]).eq(cells.iter().copied()));
    find_decimal_mark(cells.iter().copied());
    for cell in labels {
        is_missing(cell, &["", "."]);
        match read_number(cell, b'.').or(read_number(cell, b',')) {
            Some(Number::Value(value)) => assert_eq!(cell.replace(',', ".").parse(), Ok(value)),
            Some(Number::Digits { plain, .. }) => assert!(plain.parse::<f64>().is_ok()),
            None => {}
        }
    }
}
