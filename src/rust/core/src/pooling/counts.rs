//! A table's deaths and exposures, on the single ages of a schedule.

use super::schedule::AGES;
use crate::error::{Error, Result};
use crate::table::life_table::LifeTable;
use crate::table::{Source, Table};
use std::ops::Range;

/// A standard that comes without counts is followed as if each rate rested on this many deaths.
const DEATHS_BEHIND_A_RATE: f64 = 1e5;

#[derive(Clone, Debug)]
pub struct Cell {
    pub ages: Range<usize>,
    /// The count; or if it is suppressed, the least that it can be.
    pub deaths: f64,
    /// By how much a suppressed count can exceed that.
    pub range_width: usize,
    pub exposure: f64,
}

/// A cell's likelihood, as a function of the log of its expected deaths.
pub struct CellLikelihood {
    /// Up to a constant.
    pub log_likelihood: f64,
    /// The count, or its mean given its range. The score is this less the expected deaths.
    pub deaths: f64,
    pub information: f64,
}

impl Cell {
    pub fn with_exposure_times(&self, factor: f64) -> Cell {
        Cell { exposure: factor * self.exposure, ..self.clone() }
    }

    /// The likelihood is the sum of the Poisson probabilities of the possible counts.
    pub fn likelihood(&self, expected: f64) -> CellLikelihood {
        let of_least = if self.deaths > 0.0 { self.deaths * expected.ln() } else { 0.0 } - expected;
        if self.range_width == 0 {
            return CellLikelihood {
                log_likelihood: of_least,
                deaths: self.deaths,
                information: expected,
            };
        }
        // The moments of the excess over the least count, in a unit that keeps them finite.
        let (mut term, mut sums, mut log_unit) = (1.0, [1.0, 0.0, 0.0], 0.0);
        for excess in (1..=self.range_width).map(|excess| excess as f64) {
            term *= expected / (self.deaths + excess);
            sums = [sums[0] + term, sums[1] + excess * term, sums[2] + excess * excess * term];
            if term > 1e100 {
                (sums, log_unit, term) = (sums.map(|sum| sum / term), log_unit + term.ln(), 1.0);
            }
        }
        let mean = sums[1] / sums[0];
        CellLikelihood {
            log_likelihood: of_least + log_unit + sums[0].ln(),
            deaths: self.deaths + mean,
            information: (expected - (sums[2] / sums[0] - mean * mean)).max(0.0),
        }
    }
}

/// The single ages of each class.
fn spans(limits: &[f64]) -> Result<Vec<Range<usize>>> {
    if let Some(age) = limits.iter().find(|age| age.is_finite() && age.fract() != 0.0) {
        return Err(Error::Other(format!(
            "Pooling needs classes of whole years, but one has a limit at age {age}. Join it to its neighbour."
        )));
    }
    let span = |pair: &[f64]| (pair[0] as usize).min(AGES - 1)..(pair[1] as usize).min(AGES);
    Ok(limits.windows(2).map(span).collect())
}

/// A cell for each row. Deaths may be zero throughout, and missing where nobody lives. Other missing
/// deaths need the least and the most that a `suppressed` count can be.
pub fn cells(table: &Table, suppressed: Option<[f64; 2]>) -> Result<Vec<Cell>> {
    let cell = |(i, ages): (usize, Range<usize>)| {
        let (age, exposure) = (table.age[i], table.exposure[i]);
        let (deaths, range_width) = match (table.deaths[i], suppressed) {
            (deaths, _) if !deaths.is_nan() => (deaths, 0),
            _ if exposure == 0.0 => (0.0, 0),
            (_, Some([least, most])) => (least, (most - least) as usize),
            (missing, None) => (missing, 0),
        };
        for (column, value) in [("exposure", exposure), ("deaths", deaths)] {
            match value {
                _ if value.is_nan() => return Err(Error::Missing { column, age }),
                ..0.0 => return Err(Error::Negative { column, age, value }),
                1e12.. => return Err(Error::Infinite { column, age }),
                _ => {}
            }
        }
        Ok(Cell { ages, deaths, range_width, exposure })
    };
    let cells: Vec<Cell> =
        spans(&table.limits(true)?)?.into_iter().enumerate().map(cell).collect::<Result<_>>()?;
    if cells.iter().all(|cell| cell.exposure == 0.0) {
        return Err(Error::Other("`exposure` is zero at all ages: nobody lives here.".into()));
    }
    Ok(cells)
}

/// The cells of an outside standard, from whichever columns it has. Rates of zero are left out.
pub fn standard_cells(table: &Table) -> Result<Vec<Cell>> {
    if table.source == Source::DeathsAndExposure {
        return cells(table, None);
    }
    let life = LifeTable::from_table(table, true)?;
    let rates = spans(&life.limits)?.into_iter().zip(life.mx).filter(|(_, rate)| *rate > 0.0);
    let deaths = DEATHS_BEHIND_A_RATE;
    Ok(rates
        .map(|(ages, rate)| Cell { ages, deaths, range_width: 0, exposure: deaths / rate })
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{Discrete, Poisson};

    #[test]
    fn a_suppressed_count_has_the_likelihood_of_its_range() {
        for (least, most, expected) in [(1, 4, 0.3), (0, 9, 7.0), (1, 9, 40.0), (1, 900, 800.0)] {
            let range_width = (most - least) as usize;
            let cell = Cell { ages: 0..1, deaths: least as f64, range_width, exposure: 1.0 };
            let at = |step: f64| {
                let poisson = Poisson::new(expected * step.exp()).unwrap();
                (least..=most).map(|count| poisson.pmf(count)).sum::<f64>().ln()
            };
            let (found, h) = (cell.likelihood(expected), 1e-4);
            assert!((found.log_likelihood - at(0.0)).abs() < 1e-9);
            assert!((found.deaths - expected - (at(h) - at(-h)) / (2.0 * h)).abs() < 1e-4);
            assert!((found.information + (at(h) - 2.0 * at(0.0) + at(-h)) / (h * h)).abs() < 1e-2);
        }
    }
}
