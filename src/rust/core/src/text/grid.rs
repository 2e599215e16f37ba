//! The cells of a file. Empty rows, and empty cells at the end of a row, take no memory.

use super::split::{Record, Records, Splitter};
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Limits {
    pub line_bytes: usize,
    pub rows: usize,
    pub columns: usize,
    pub cells: usize,
}

/// The limit that a file passes, and the line at which it does.
#[derive(Debug, PartialEq)]
pub struct Excess {
    pub limit: &'static str,
    pub line: usize,
}

pub struct Row {
    /// Its line in the file, from 1.
    pub line: u32,
    pub fields: u32,
    /// The number of fields up to the last that is not empty.
    pub used: u32,
    first_cell: u32,
    /// Where its spans count from: in the text or, past the end of that, in the copied cells.
    start: u32,
}

pub struct Grid {
    text: Rc<String>,
    /// The cells of the rows that are not simply pieces of the text.
    copied: String,
    spans: Vec<[u16; 2]>,
    pub rows: Vec<Row>,
}

impl Grid {
    /// Splits the text after its first `skip` lines. The text must be shorter than 2 GB.
    pub fn split(
        text: &Rc<String>,
        separator: u8,
        skip: usize,
        limits: Limits,
    ) -> Result<Grid, Excess> {
        let (copied, spans, rows) = Default::default();
        let mut grid = Grid { text: Rc::clone(text), copied, spans, rows };
        let mut splitter = Splitter::new(separator);
        let is_filler = |byte: u8| byte == separator || byte == b' ';
        let mut width = 0;
        let body = text.splitn(skip + 1, '\n').nth(skip).unwrap_or("");
        for (seen, record) in Records::new(body).enumerate() {
            let line = skip + record.line;
            if record.text.len() > limits.line_bytes.min(u16::MAX.into()) {
                return Err(Excess { limit: "line_bytes", line });
            }
            if !record.text.bytes().all(is_filler) {
                width = width.max(grid.push_row(&mut splitter, &record, line));
            }
            let limit = if seen >= limits.rows {
                "rows"
            } else if width > limits.columns {
                "columns"
            } else if grid.rows.len() * width > limits.cells {
                "cells"
            } else {
                continue;
            };
            return Err(Excess { limit, line });
        }
        Ok(grid)
    }

    /// Returns the number of cells that the row uses.
    fn push_row(&mut self, splitter: &mut Splitter, record: &Record, line: usize) -> usize {
        let first_cell = self.spans.len();
        let (mut fields, mut used) = (0, 0);
        let (origin, copied_before) = (record.text.as_ptr().addr(), self.copied.len());
        let in_place = splitter.splits_in_place(record);
        splitter.split(record, |field| {
            let from = if in_place {
                field.as_ptr().addr() - origin
            } else {
                self.copied.push_str(field);
                self.copied.len() - field.len() - copied_before
            };
            self.spans.push([from as u16, (from + field.len()) as u16]);
            fields += 1;
            if !field.is_empty() {
                used = fields;
            }
        });
        self.spans.truncate(first_cell + used as usize);
        if used > 0 {
            let start = if in_place {
                origin - self.text.as_ptr().addr()
            } else {
                self.text.len() + copied_before
            };
            let [line, first_cell, start] = [line, first_cell, start].map(|at| at as u32);
            self.rows.push(Row { line, fields, used, first_cell, start });
        }
        used as usize
    }

    /// Empty outside the grid.
    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> &str {
        match self.rows.get(row) {
            Some(row) if column < row.used as usize => {
                let span = self.spans[row.first_cell as usize + column];
                let [start, end] = span.map(|at| row.start as usize + usize::from(at));
                match start.checked_sub(self.text.len()) {
                    None => &self.text[start..end],
                    Some(from) => &self.copied[from..from + end - start],
                }
            }
            _ => "",
        }
    }
}

/// The distinct cells in order of appearance, and the position of each cell among them.
pub fn distinct<'a>(cells: impl Iterator<Item = &'a str>) -> (Vec<&'a str>, Vec<u32>) {
    let mut labels: Vec<&str> = Vec::new();
    let mut positions = HashMap::new();
    let mut last = 0;
    let mut index = Vec::with_capacity(cells.size_hint().0);
    cells.for_each(|cell| {
        // Keys repeat the row above or go round in a cycle, and then need no hashing. They are
        // short, and differ at their ends.
        let is_at = |at: &usize| {
            labels.get(*at).is_some_and(|label| label.bytes().rev().eq(cell.bytes().rev()))
        };
        last = [last, last + 1, 0].into_iter().find(is_at).unwrap_or_else(|| {
            *positions.entry(cell).or_insert_with(|| {
                labels.push(cell);
                labels.len() - 1
            })
        });
        index.push(last as u32);
    });
    (labels, index)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

    const LIMITS: Limits = Limits { line_bytes: 200, rows: 9, columns: 5, cells: 30 };

    #[test]
    fn each_limit_is_named() {
        let passed =
            |text: String| Grid::split(&Rc::new(text), b',', 0, LIMITS).err().map(|e| e.limit);
        assert_eq!(passed("1".repeat(201)), Some("line_bytes"));
        assert_eq!(passed("1\n".repeat(10)), Some("rows"));
        assert_eq!(passed("1,".repeat(6)), Some("columns"));
        assert_eq!(passed("1,1,1,1\n".repeat(8)), Some("cells"));
        assert_eq!(passed(format!("1{}{}", ",".repeat(99), "\n".repeat(99))), None);
    }

    #[test]
    fn labels_keep_their_order() {
        let found = distinct(["b", "b", "a", "b", "c", "a"].into_iter());
        assert_eq!(found, (vec!["b", "a", "c"], vec![0, 0, 1, 0, 2, 1]));
    }

    #[test]
    fn quoted_cells_come_back() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let letters = ['a', 'é', '1', ',', ';', '"', ' ', '\t', '|'];
        for separator in [",", ";", "\t", "|", " "].into_iter().cycle().take(2000) {
            let mut cell = || -> String {
                let inner = (0..4).map(|_| letters[random.random_range(0..letters.len())]);
                format!(
                    "<{}>",
                    inner.filter(|&c| separator != " " || c != '\t').collect::<String>()
                )
            };
            let cells = [cell(), cell(), cell()];
            let quoted = cells.each_ref().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
            let grid =
                Grid::split(&Rc::new(quoted.join(separator)), separator.as_bytes()[0], 0, LIMITS);
            let grid = grid.unwrap();
            assert_eq!([0, 1, 2].map(|column| grid.cell(0, column)), cells);
        }
    }
}
