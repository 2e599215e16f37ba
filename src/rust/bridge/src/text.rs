//! Reading text files. The text and its cells stay here, and R asks for the parts that it needs.

use crate::fields::Fields;
use crate::output::names;
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::text::decode::{Decoded, decode};
use mortmix_core::text::fold::fold;
use mortmix_core::text::grid::{Grid, Limits, Row, distinct};
use mortmix_core::text::keys::number_pairs;
use mortmix_core::text::numbers::{
    DecimalMark, Number, find_decimal_mark, is_missing, is_number, read_number,
};
use mortmix_core::text::separator::find_separator;
use std::rc::Rc;

fn held<T: 'static>(pointer: &Robj) -> Result<&T> {
    let pointer = <&ExternalPtr<T>>::try_from(pointer);
    pointer.and_then(ExternalPtr::try_addr).map_err(|error| Error::Other(error.to_string()))
}

/// Rows and columns count from 1.
fn cell(grid: &Grid, row: i32, column: i32) -> &str {
    grid.cell((row as usize).wrapping_sub(1), (column as usize).wrapping_sub(1))
}

/// One column after another.
fn cells<'a>(grid: &'a Grid, rows: &'a [i32], columns: &'a [i32]) -> impl Iterator<Item = &'a str> {
    columns.iter().flat_map(move |&column| rows.iter().map(move |&row| cell(grid, row, column)))
}

/// `of` each string. extendr takes any bytes for UTF-8, and a lazy vector may free one string as it
/// makes the next, so each is checked and none is kept.
fn map_strings<T>(values: &Robj, of: impl Fn(&str) -> T) -> Result<Vec<T>> {
    let checked = |text: &str| std::str::from_utf8(text.as_bytes()).map(&of);
    let results = values.as_str_iter().unwrap_or_default().map(checked);
    results.map(|one| one.map_err(|_| Error::Other("The text is not UTF-8.".into()))).collect()
}

fn text_output(decoded: Option<Decoded>) -> Robj {
    decoded.map_or(Robj::from(()), |Decoded { text, guessed }| {
        list!(pointer = ExternalPtr::new(Rc::new(text)), guessed = guessed).into()
    })
}

routines!(
    mod text;

    /// `text` must be UTF-8.
    fn rs_fold_text(text: Robj) -> Result<_> {
        let folded = |text: &str| (!text.is_na()).then(|| fold(text));
        map_strings(&text, folded)
    }

    /// `NULL` if the bytes are not text.
    fn rs_decode_text(bytes: &[u8]) -> Result<_> {
        Ok(text_output(decode(bytes.to_vec())))
    }

    /// As `rs_decode_text`, and also `NULL` if the file cannot be read.
    fn rs_decode_file(path: &str) -> Result<_> {
        Ok(text_output(std::fs::read(path).ok().and_then(decode)))
    }

    /// The first lines, of which those that are too long are left empty.
    fn rs_first_lines(text: Robj, count: i32, line_bytes: i32) -> Result<_> {
        let lines = held::<Rc<String>>(&text)?.lines().take(count as usize);
        Ok(names(lines.map(|line| if line.len() > line_bytes as usize { "" } else { line })))
    }

    /// An empty `separator` is found from the text.
    fn rs_split_text(text: Robj, separator: &str, skip: i32, limits: Fields) -> Result<_> {
        let text = held::<Rc<String>>(&text)?;
        let [line_bytes, rows, columns, cells] =
            ["line_bytes", "rows", "columns", "cells"].map(|name| limits.count(name));
        let limits = Limits { line_bytes, rows, columns, cells };
        let given = separator.bytes().next();
        let separator = given.unwrap_or_else(|| find_separator(text, limits.line_bytes));
        Ok(match Grid::split(text, separator, skip as usize, limits) {
            Err(excess) => list!(limit = excess.limit, line = excess.line as i32),
            Ok(grid) => {
                let of_rows = |field: fn(&Row) -> u32| -> Robj {
                    grid.rows.iter().map(|row| field(row) as i32).collect_robj()
                };
                list!(
                    line = of_rows(|row| row.line),
                    count = of_rows(|row| row.fields),
                    used = of_rows(|row| row.used),
                    sep = char::from(separator).to_string(),
                    pointer = ExternalPtr::new(grid)
                )
            }
        })
    }

    fn rs_cell_labels(grid: Robj, rows: &[i32], columns: &[i32]) -> Result<_> {
        let (labels, index) = distinct(cells(held(&grid)?, rows, columns));
        let index = index.into_iter().map(|at| at as i32 + 1).collect_robj();
        Ok(list!(labels = names(labels), index = index))
    }

    /// For each row, how many of the columns hold a number and how many a mark of a missing value.
    fn rs_count_cells(grid: Robj, rows: &[i32], columns: &[i32], marks: Robj) -> Result<_> {
        let (grid, marks) = (held(&grid)?, map_strings(&marks, str::to_owned)?);
        let (mut numbers, mut missing) = (vec![0; rows.len()], vec![0; rows.len()]);
        for (cell, row) in cells(grid, rows, columns).zip((0..rows.len()).cycle()) {
            if is_number(cell) {
                numbers[row] += 1;
            } else if is_missing(cell, &marks) {
                missing[row] += 1;
            }
        }
        Ok(list!(numbers = numbers, missing = missing))
    }

    fn rs_is_number(text: Robj) -> Result<_> {
        map_strings(&text, is_number)
    }

    /// The `mark`, or else the position of a cell that is `ambiguous`.
    fn rs_decimal_mark(grid: Robj, rows: &[i32], columns: &[i32]) -> Result<_> {
        Ok(match find_decimal_mark(cells(held(&grid)?, rows, columns)) {
            DecimalMark::Known(mark) => list!(mark = char::from(mark).to_string()),
            DecimalMark::Ambiguous(at) => list!(ambiguous = at as i32 + 1),
        })
    }

    /// The `values` of each column, of which R has yet to fill some (`row` of `column`) from their
    /// `digits`; or the row and column of the first `fault`. Positions are those in the arguments.
    fn rs_cell_numbers(
        grid: Robj,
        rows: &[i32],
        columns: &[i32],
        decimal: &str,
        marks: Robj,
    ) -> Result<_> {
        let (grid, marks) = (held(&grid)?, map_strings(&marks, str::to_owned)?);
        let decimal = decimal.bytes().next().unwrap_or(b'.');
        let mut values: Vec<Robj> =
            columns.iter().map(|_| Doubles::new(rows.len()).into()).collect();
        let mut slots: Vec<_> = values.iter_mut().filter_map(Robj::as_real_slice_mut).collect();
        let (mut at_rows, mut at_columns) = (Vec::new(), Vec::new());
        let (mut digits, mut percents) = (Vec::new(), Vec::new());
        // Row by row, so that a long text passes through the cache once.
        for (i, &row) in rows.iter().enumerate() {
            for ((slots, &column), j) in slots.iter_mut().zip(columns).zip(1..) {
                let cell = cell(grid, row, column);
                slots[i] = match read_number(cell, decimal) {
                    Some(Number::Value(value)) => value,
                    Some(Number::Digits { plain, percent }) => {
                        at_rows.push(i as i32 + 1);
                        at_columns.push(j);
                        digits.push(plain);
                        percents.push(percent);
                        f64::na()
                    }
                    None if is_missing(cell, &marks) => f64::na(),
                    None => return Ok(list!(fault = [i as i32 + 1, j])),
                };
            }
        }
        Ok(list!(
            values = List::from_values(values),
            row = at_rows,
            column = at_columns,
            digits = digits,
            percent = percents
        ))
    }

    fn rs_number_pairs(left: &[i32], right: &[i32]) -> Result<_> {
        Ok(number_pairs(left, right).collect_robj())
    }
);
