//! Areas whose age classes differ.
//!
//! The people in a wide class are not spread over its ages as in a life table: in an open class they
//! are mostly younger. Where other areas split the class, their exposures show by how much.

use super::counts::Cell;
use super::schedule::{AGES, class_rate};
use std::collections::BTreeMap;
use std::ops::Range;

/// The life table's own age structure counts as this many person-years.
const PRIOR_EXPOSURE: f64 = 500.0;

/// A class that some areas have, and others split.
#[derive(Clone, Copy)]
pub struct Split {
    /// Its death rate with the age structure of those that split it, over that in a life table.
    pub factor: f64,
    /// Their share of all the exposure at its ages.
    pub share: f64,
}

pub struct Splits(BTreeMap<(usize, usize), Split>);

impl Splits {
    pub fn new(areas: &[&[Cell]], rates: &[f64]) -> Self {
        let mut exposures: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        for cell in areas.iter().copied().flatten().filter(|cell| cell.ages.len() > 1) {
            *exposures.entry((cell.ages.len(), cell.ages.start)).or_default() += cell.exposure;
        }
        let rate = |ages: &Range<usize>| class_rate(rates, ages.clone(), &mut [0.0; AGES]);
        // Narrow classes come first, as the wider ones are made of them.
        let mut splits = Splits(BTreeMap::new());
        for ((width, start), whole) in exposures {
            let ages = start..start + width;
            let mut finer: BTreeMap<(usize, usize), f64> = BTreeMap::new();
            for cell in areas.iter().flat_map(|cells| finer_cells(cells, &ages)) {
                *finer.entry((cell.ages.start, cell.ages.end)).or_default() += cell.exposure;
            }
            let exposure: f64 = finer.values().sum();
            if exposure > 0.0 {
                let deaths = finer.iter().map(|(&(from, to), exposure)| {
                    exposure * rate(&(from..to)) * splits.of(&(from..to)).factor
                });
                let factor = (deaths.sum::<f64>() / rate(&ages) + PRIOR_EXPOSURE)
                    / (exposure + PRIOR_EXPOSURE);
                let share = exposure / (exposure + whole);
                splits.0.insert((ages.start, ages.end), Split { factor, share });
            }
        }
        splits
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, ages: &Range<usize>) -> Split {
        self.0.get(&(ages.start, ages.end)).copied().unwrap_or(Split { factor: 1.0, share: 0.0 })
    }

    /// The cells with the exposures that a life table's rates would need to give their deaths.
    pub fn adjusted(&self, cells: &[Cell]) -> Vec<Cell> {
        cells.iter().map(|cell| cell.with_exposure_times(self.of(&cell.ages).factor)).collect()
    }
}

/// The cells into which an area splits `ages`; none unless several of them cover just those.
fn finer_cells<'a>(cells: &'a [Cell], ages: &Range<usize>) -> &'a [Cell] {
    let from = |age: usize| cells.partition_point(|cell| cell.ages.start < age);
    match &cells[from(ages.start)..from(ages.end)] {
        own @ [first, .., last] if (first.ages.start..last.ages.end) == *ages => own,
        _ => &[],
    }
}
