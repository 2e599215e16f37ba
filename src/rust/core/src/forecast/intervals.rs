//! Intervals, worked out without drawing paths.
//!
//! Life expectancy is near to linear in the log rates. Its quantile is taken as its exact value at
//! the likeliest departure that brings the linear part to that quantile.

use super::ages::Survival;
use super::projection::{Projection, Schedule};
use super::response::AGE_GROUPS;
use super::uncertainty::End;
use super::variances::Variances;
use crate::error::Result;
use crate::numerics::dense::{add_multiple, inner};
use crate::numerics::vector::{Each, padded};
use crate::series::Member;
use crate::table::life_table::LifeTable;
use std::ops::Range;

/// The draws behind a year's rates: the noise and the permanent part of progress, and the ages' walks.
const DRAWS: usize = 2 + AGE_GROUPS;

/// A life table. For one class after another, `ends` has life expectancy at each of some ends, and
/// then the rate at each.
pub struct Bounded {
    pub life: LifeTable,
    pub ends: Vec<f64>,
}

/// The slopes of a schedule's log rates in independent draws, each as large as makes the draw reach
/// one end.
struct Loadings {
    /// For each class: its year, which is zero if it was observed, and its slope in chance.
    ahead: Vec<usize>,
    chance: Vec<f64>,
    /// `draws` for each class: `count` of noise, as many permanent ones, and then random walks.
    slopes: Vec<f64>,
    draws: usize,
    count: usize,
}

impl Loadings {
    fn new(schedule: &Schedule, end: End) -> Self {
        let (cells, mut shifted) = (&schedule.cells, (0, 0.0));
        let saved = cells.iter().flatten().next().and_then(|(year, _)| year.saved_slopes.first());
        let (draws, count) = saved.map_or((DRAWS, 1), |own| (own.len(), own.len() / 2));
        let (mut slopes, mut chance) = (vec![0.0; draws * cells.len()], vec![0.0; cells.len()]);
        for ((cell, slopes), chance) in
            cells.iter().zip(slopes.chunks_exact_mut(draws)).zip(&mut chance)
        {
            let Some((year, class)) = *cell else { continue };
            if saved.is_some() {
                add_multiple(slopes, end.student.abs(), &year.saved_slopes[class]);
                continue;
            } else if year.ahead != shifted.0 {
                let shift = year.shift(end.student * year.sd);
                shifted = (year.ahead, shift.abs() / year.sd.max(f64::MIN_POSITIVE));
            }
            let response = &year.responses[class];
            let progress = response.progress * shifted.1;
            slopes[..2].copy_from_slice(&[progress * year.noise_sd, progress]);
            slopes[2..].copy_from_slice(&response.by_age.map(|slope| end.normal.abs() * slope));
            *chance = end.normal.abs() * response.chance;
        }
        let ahead = cells.iter().map(|cell| cell.map_or(0, |(year, _)| year.ahead)).collect();
        Loadings { ahead, chance, slopes, draws, count }
    }

    fn of(&self, class: usize) -> &[f64] {
        &self.slopes[class * self.draws..][..self.draws]
    }
}

/// A weighted sum of log rates, which grows class by class.
struct Sum<'a> {
    loadings: &'a Loadings,
    variances: &'a Variances,
    weights: Vec<f64>,
    /// The years of the classes, and the covariance of the sum with each draw of one after another.
    years: Range<usize>,
    with_draws: Vec<f64>,
    /// The year of the class that was added last, and the covariances of its draws with those.
    last: Option<usize>,
    with_last: Vec<f64>,
}

impl<'a> Sum<'a> {
    fn new(loadings: &'a Loadings, variances: &'a Variances) -> Self {
        let ahead = &loadings.ahead;
        let (years, weights) = (ahead[0]..ahead[ahead.len() - 1] + 1, vec![0.0; ahead.len()]);
        let zeros = vec![0.0; years.len() * loadings.draws];
        Sum {
            loadings,
            variances,
            weights,
            years,
            with_draws: zeros.clone(),
            last: None,
            with_last: zeros,
        }
    }

    fn add(&mut self, class: usize, weight: f64) {
        let (&Loadings { draws, count, .. }, own) = (self.loadings, self.loadings.ahead[class]);
        self.weights[class] = weight;
        if self.last.replace(own) != Some(own) {
            for (covariances, year) in
                self.with_last.chunks_exact_mut(draws).zip(self.years.clone())
            {
                covariances[..count].fill(f64::from(year == own));
                covariances[count..2 * count].fill(self.variances.covariance(year, own));
                covariances[2 * count..].fill(year.min(own) as f64);
            }
        }
        let slopes = self.loadings.of(class);
        for first in (0..self.years.len()).map(|year| year * draws) {
            let (sums, covariances) = (&mut self.with_draws[first..], &self.with_last[first..]);
            for ((sum, covariance), slope) in sums.iter_mut().zip(covariances).zip(slopes) {
                *sum += weight * slope * covariance;
            }
        }
    }

    /// The covariance of the sum with the log rate of each of the `classes`.
    fn covariances(&self, classes: Range<usize>) -> Vec<f64> {
        let Loadings { ahead, chance, draws, .. } = self.loadings;
        let with_sum = |i: usize| {
            let with_draws = &self.with_draws[(ahead[i] - self.years.start) * draws..];
            let slopes = self.loadings.of(i);
            // A known length lets the compiler unroll the usual case.
            let drawn = match (slopes.first_chunk::<DRAWS>(), with_draws.first_chunk::<DRAWS>()) {
                (Some(slopes), Some(with_draws)) if *draws == DRAWS => inner(slopes, with_draws),
                _ => inner(slopes, with_draws),
            };
            drawn + self.weights[i] * chance[i].powi(2)
        };
        let mut covariances = Vec::with_capacity(padded(classes.len()));
        covariances.extend(classes.map(with_sum));
        covariances
    }

    /// Life expectancy at an `end`, at the start of each of the increasing `classes` of `life`.
    fn expectancies(&mut self, life: &LifeTable, end: End, classes: &[usize]) -> Vec<f64> {
        let (survival, effects) = (Survival::near(life), life.ex_slopes());
        let (mut found, mut added) = (vec![0.0; classes.len()], effects.len());
        self.with_draws.fill(0.0);
        for (value, &from) in found.iter_mut().zip(classes).rev() {
            (from..added).for_each(|class| self.add(class, effects[class]));
            added = from;
            *value = end.expectancy(
                &survival,
                &life.mx,
                &effects,
                self.covariances(from..effects.len()),
            );
        }
        found
    }

    /// The factors that bring the rate from each of the `classes` up to the next to the `end` of life
    /// expectancy.
    fn rate_factors(&mut self, life: &LifeTable, end: End, classes: &[usize]) -> Vec<f64> {
        let deaths: Vec<f64> = life.dx().iter().map(|dx| dx.max(f64::MIN_POSITIVE)).collect();
        let log_factor = |span: &[usize]| {
            let span = span[0]..span[1];
            let (total, mut chance): (f64, f64) = (deaths[span.clone()].iter().sum(), 0.0);
            self.with_draws.fill(0.0);
            for i in span.clone() {
                self.add(i, deaths[i] / total);
                chance += (deaths[i] / total * self.loadings.chance[i] / end.normal).powi(2);
            }
            let sd = inner(&self.covariances(span.clone()), &self.weights[span]).max(0.0).sqrt();
            // Poisson variation does not change the mean of a rate, so it lowers the median.
            -end.normal.signum() * sd - 0.5 * chance
        };
        Each::Exp.of(classes.windows(2).map(log_factor))
    }
}

impl Projection {
    /// The tables of the years, or of any `cohorts`, whose classes start at `breaks` if there are any.
    pub fn tables(
        &self,
        observed: &[Member],
        cohorts: &[f64],
        breaks: &[f64],
        ends: &[End],
    ) -> Result<Vec<Result<Bounded>>> {
        if cohorts.is_empty() && ends.is_empty() {
            let central = |rates: &Vec<f64>| {
                let life = self.ages.life_table(rates)?.regrouped(breaks)?;
                Ok(Bounded { life, ends: Vec::new() })
            };
            return Ok(self.rates.iter().map(central).collect());
        }
        let years = self.years()?;
        let schedules = self.schedules(&years, observed, cohorts).into_iter();
        Ok(schedules.map(|one| self.bounded(&one?, breaks, ends)).collect())
    }

    fn bounded(&self, schedule: &Schedule, breaks: &[f64], ends: &[End]) -> Result<Bounded> {
        let classes = match breaks.is_empty() {
            true => (0..schedule.cells.len()).collect(),
            false => schedule.life.classes_at(breaks)?,
        };
        let life = schedule.life.clone().into_owned().regrouped(breaks)?;
        let mut found = vec![0.0; 2 * ends.len() * classes.len()];
        for (k, &end) in ends.iter().enumerate() {
            let loadings = Loadings::new(schedule, end);
            let mut sum = Sum::new(&loadings, &self.uncertainty.variances);
            let expectancies = sum.expectancies(&schedule.life, end, &classes);
            let factors = sum.rate_factors(&schedule.life, end, &classes);
            for (i, (row, ex)) in found.chunks_mut(2 * ends.len()).zip(expectancies).enumerate() {
                row[k] = ex;
                // The lower end of life expectancy goes with the upper end of the rates.
                row[ends.len() + (k ^ 1)] = factors.get(i).map_or(1.0 / ex, |by| by * life.mx[i]);
            }
        }
        Ok(Bounded { life, ends: found })
    }
}
