//! Rates at every single age from one set of counts, in classes of any width.
//!
//! The log rates are those of a rough human schedule plus a Gaussian process, whose roughness is
//! estimated. Many deaths are followed closely, few are smoothed, and beyond the last class the
//! rough schedule takes over by degrees.

use super::classes::Splits;
use super::counts::Cell;
use super::matrix::{Column, Matrix, inverse, largest, outer, sandwich};
use super::schedule::{AGES, class_rate, scaled};
use super::variances::{Pattern, VarianceComponents, fade, matern};
use crate::error::{Error, Result};
use crate::numerics::special::logistic;
use crate::numerics::workers::Signals;
use std::collections::BTreeMap;

const MOST_ROUNDS: usize = 60;
/// Each round inverts a matrix with a row for each different class.
const MOST_CLASSES: usize = 500;
/// Deaths at more than this many times the rough schedule's are a mistake of units.
const IMPOSSIBLE_RATIO: f64 = 100.0;
/// How far the log rate of a class may be from that in the areas that split it, if most do. Without
/// this, the rates within the class would zigzag to satisfy both.
const SPLIT_SD: f64 = 0.2;
/// An area's level of mortality is shrunk towards the standard's by this many deaths.
const PRIOR_DEATHS: f64 = 30.0;

/// The cells of one age class that have exposure: the sum of those with known deaths, and then each
/// of the others.
struct Class {
    cells: Vec<Cell>,
    /// Of the log rate, beyond that of the counts.
    variance: f64,
}

fn classes<'a>(cells: impl Iterator<Item = &'a Cell>, splits: &Splits) -> Result<Vec<Class>> {
    let mut classes = BTreeMap::new();
    for cell in cells {
        let class = classes.entry((cell.ages.start, cell.ages.end)).or_insert_with(|| Class {
            cells: vec![Cell {
                ages: cell.ages.clone(),
                deaths: 0.0,
                range_width: 0,
                exposure: 0.0,
            }],
            variance: (SPLIT_SD * splits.of(&cell.ages).share).powi(2),
        });
        if cell.range_width > 0 {
            class.cells.push(cell.clone());
        } else {
            class.cells[0].deaths += cell.deaths;
            class.cells[0].exposure += cell.exposure;
        }
    }
    classes.values_mut().for_each(|class| class.cells.retain(|cell| cell.exposure > 0.0));
    classes.retain(|_, class| !class.cells.is_empty());
    if classes.len() > MOST_CLASSES {
        return Err(Error::Other(format!(
            "The areas have {} different age classes, and at most {MOST_CLASSES} are allowed. Give each area a row for every class, also where it has no deaths.",
            classes.len()
        )));
    }
    Ok(classes.into_values().collect())
}

/// The rates of some areas together.
pub fn standard_of(areas: &[&[Cell]], signals: &Signals) -> Result<Vec<f64>> {
    let splits = Splits::new(areas, &rough_schedule());
    let first = graduate(&classes(areas.iter().copied().flatten(), &splits)?, signals)?;
    if splits.is_empty() {
        return Ok(first);
    }
    // The areas with the finer classes may have lower mortality, so each one's level is taken out.
    let splits = Splits::new(areas, &first);
    let levelled = areas.iter().flat_map(|cells| {
        let cells = splits.adjusted(cells);
        let (observed, expected) = observed_and_expected(&cells, &first);
        let level = (observed + PRIOR_DEATHS) / (expected + PRIOR_DEATHS);
        cells.into_iter().map(move |cell| cell.with_exposure_times(level))
    });
    graduate(&classes(levelled.collect::<Vec<_>>().iter(), &splits)?, signals)
}

/// Falling through childhood, stepping up in youth, and logistic in old age.
pub fn rough_schedule() -> Vec<f64> {
    let rate = |age: f64| {
        let child = if age == 0.0 { 5e-3 } else { 5e-5 + 4e-4 / age };
        child + 4e-4 * logistic((age - 16.5) / 1.5) + logistic(0.112 * age - 11.6)
    };
    (0..AGES).map(|age| rate(age as f64)).collect()
}

/// The deaths in the cells that have exposure, and those that `rates` would give there.
pub fn observed_and_expected<'a>(
    cells: impl IntoIterator<Item = &'a Cell>,
    rates: &[f64],
) -> (f64, f64) {
    let slopes = &mut [0.0; AGES];
    cells.into_iter().filter(|cell| cell.exposure > 0.0).fold((0.0, 0.0), |sums, cell| {
        let expected = cell.exposure * class_rate(rates, cell.ages.clone(), slopes);
        (sums.0 + cell.likelihood(expected).deaths, sums.1 + expected)
    })
}

/// One area in the wrong units would pass for a great variety among all of them.
pub fn check_units(cells: &[Cell], rough: &[f64]) -> Result<()> {
    let (observed, expected) = observed_and_expected(cells, rough);
    if observed > IMPOSSIBLE_RATIO * expected.max(0.05) {
        Err(Error::ImpossibleRates)
    } else {
        Ok(())
    }
}

/// The square root of age stretches childhood and youth, where rates turn fastest.
fn departures() -> VarianceComponents {
    let ages: Vec<f64> = (0..AGES).map(|age| age as f64).collect();
    let smooth = |range: f64| {
        let height = |age| 0.1 + 0.9 * fade(age);
        move |x: f64, y: f64| height(x) * height(y) * matern((x.sqrt() - y.sqrt()) / range)
    };
    VarianceComponents(vec![
        Pattern::over(&ages, 0.1, |_, _| 1.0),
        Pattern::over(&ages, 0.7, smooth(6.0)),
        Pattern::over(&ages, 0.15, smooth(1.0)),
        Pattern::over(&ages, 0.02, |x, y| f64::from(x == y)),
    ])
}

fn graduate(classes: &[Class], signals: &Signals) -> Result<Vec<f64>> {
    let (rough, mut variances) = (rough_schedule(), departures());
    let (observed, expected) =
        observed_and_expected(classes.iter().flat_map(|class| &class.cells), &rough);
    if observed == 0.0 {
        return Err(Error::Other("There are no deaths to estimate the pool's rates from. Give a `standard` that has some.".into()));
    }
    let mut log_ratios = Column::from_elem(AGES, (observed / expected).ln());
    for _ in 0..MOST_ROUNDS {
        signals.check()?;
        // Fisher scoring: each class is a normal observation of a linear function of the log rates.
        let rates = scaled(&rough, &log_ratios);
        let count = classes.len();
        let mut design = Matrix::zeros((count, AGES));
        let (mut residuals, mut noise) = (Column::zeros(count), Column::zeros(count));
        for (j, class) in classes.iter().enumerate() {
            let (mut slopes, mut score, mut information) = ([0.0; AGES], 0.0, 0.0);
            let rate = class_rate(&rates, class.cells[0].ages.clone(), &mut slopes);
            for cell in &class.cells {
                let likelihood = cell.likelihood(cell.exposure * rate);
                score += likelihood.deaths - cell.exposure * rate;
                information += likelihood.information;
            }
            // A range that is all but certain to hold the count has no information.
            let variance = information.max(1e-12).recip();
            design.row_mut(j).assign(&ndarray::aview1(&slopes));
            (residuals[j], noise[j]) = (score * variance, variance + class.variance);
        }
        let prior = variances.covariance();
        let weights = inverse(&(sandwich(&design, &prior) + Matrix::from_diag(&noise)))?;
        let prior_score = design.t().dot(&weights.dot(&(design.dot(&log_ratios) + residuals)));
        let step = prior.dot(&prior_score) - &log_ratios;
        let length = largest(&step);
        log_ratios.scaled_add(1.0 / length.max(1.0), &step);
        if length < 1e-3 {
            break;
        } else if length < 1.0 {
            variances.update(&outer(&prior_score), &design.t().dot(&weights).dot(&design));
        }
    }
    Ok(scaled(&rough, &log_ratios))
}
