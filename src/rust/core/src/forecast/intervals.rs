//! Intervals, worked out without drawing paths.
//!
//! Life expectancy is near to linear in the log rates. Its quantile is taken as its exact value at
//! the likeliest departure that brings the linear part to that quantile.

use super::ages::Survival;
use super::projection::{Projection, Schedule};
use super::uncertainty::{End, Year};
use super::variances::Variances;
use crate::error::Result;
use crate::numerics::dense::inner;
use crate::table::life_table::LifeTable;
use std::ops::Range;

/// A life table, and for each class life expectancy at each of some ends, and then the rate at each.
pub struct Bounded {
    pub life: LifeTable,
    pub ends: Vec<Vec<f64>>,
}

/// The slopes of a log rate in independent draws, each as large as makes the draw reach one end.
#[derive(Default)]
struct Loading {
    /// Zero for a year that was observed.
    ahead: usize,
    /// In `count` draws of noise, as many lasting ones, and then random walks.
    slopes: Vec<f64>,
    count: usize,
    chance: f64,
}

impl Loading {
    fn new(year: &Year, class: usize, end: End, shift: f64) -> Self {
        let (ahead, response) = (year.ahead, &year.responses[class]);
        if let Some(saved) = year.saved_slopes.get(class) {
            let slopes = saved.iter().map(|slope| end.student.abs() * slope).collect();
            return Loading { ahead, slopes, count: saved.len() / 2, chance: 0.0 };
        }
        let progress = response.progress * shift.abs() / year.sd.max(f64::MIN_POSITIVE);
        let by_age = response.by_age.map(|slope| end.normal.abs() * slope);
        let slopes = [&[progress * year.noise_sd, progress][..], &by_age].concat();
        Loading { ahead, slopes, count: 1, chance: end.normal.abs() * response.chance }
    }
}

/// A weighted sum of log rates, which grows class by class.
struct Sum<'a> {
    loadings: &'a [Loading],
    variances: &'a Variances,
    weights: Vec<f64>,
    /// The covariance of the sum with each draw of each year from `first` on.
    first: usize,
    with_draws: Vec<Vec<f64>>,
}

impl<'a> Sum<'a> {
    fn new(loadings: &'a [Loading], variances: &'a Variances) -> Self {
        let years = loadings.iter().map(|one| one.ahead);
        let (first, last) = (years.clone().min().unwrap_or(0), years.max().unwrap_or(0));
        let draws = loadings.last().map_or(0, |one| one.slopes.len());
        let with_draws = vec![vec![0.0; draws]; last - first + 1];
        Sum { loadings, variances, weights: vec![0.0; loadings.len()], first, with_draws }
    }

    fn add(&mut self, class: usize, weight: f64) {
        let own = &self.loadings[class];
        self.weights[class] = weight;
        for (sums, year) in self.with_draws.iter_mut().zip(self.first..) {
            let covariances = [
                f64::from(year == own.ahead),
                self.variances.covariance(year, own.ahead),
                year.min(own.ahead) as f64,
            ];
            for (j, (sum, slope)) in sums.iter_mut().zip(&own.slopes).enumerate() {
                *sum += weight * slope * covariances[(j / own.count).min(2)];
            }
        }
    }

    /// The likeliest departure of each log rate that brings the sum to its upper end.
    fn departures(&self) -> Vec<f64> {
        let with_sum = |(one, weight): (&Loading, &f64)| {
            inner(&one.slopes, &self.with_draws[one.ahead - self.first])
                + weight * one.chance.powi(2)
        };
        let covariances: Vec<f64> = self.loadings.iter().zip(&self.weights).map(with_sum).collect();
        let variance = inner(&covariances, &self.weights);
        let unit = if variance > 0.0 { variance.sqrt().recip() } else { 0.0 };
        covariances.into_iter().map(|covariance| unit * covariance).collect()
    }
}

impl Schedule<'_> {
    /// For an `end` of life expectancy.
    fn loadings(&self, end: End) -> Vec<Loading> {
        let (mut ahead, mut shift) = (0, 0.0);
        let loading = |cell: &Option<(&Year, usize)>| {
            let Some((year, class)) = *cell else { return Loading::default() };
            if year.ahead != ahead {
                (ahead, shift) = (year.ahead, year.shift(end.student * year.sd));
            }
            Loading::new(year, class, end, shift)
        };
        self.cells.iter().map(loading).collect()
    }

    /// Life expectancy at an `end`, at the start of each of the increasing `classes`.
    fn expectancies(&self, variances: &Variances, end: End, classes: &[usize]) -> Vec<f64> {
        let (life, loadings) = (&self.life, self.loadings(end));
        let (survival, effects) = (Survival::near(life), life.ex_slopes());
        let (mut years_lived, mut added) = (Sum::new(&loadings, variances), effects.len());
        let mut found = vec![0.0; classes.len()];
        for (value, &from) in found.iter_mut().zip(classes).rev() {
            (from..added).for_each(|class| years_lived.add(class, effects[class]));
            added = from;
            let (departures, side) = (years_lived.departures(), end.normal.signum());
            *value = survival.expectancy(from, |i| life.mx[i] * (side * departures[i]).exp());
        }
        found
    }

    /// The factors that bring the rate of each span of classes to the `end` of life expectancy.
    fn rate_factors(&self, variances: &Variances, end: End, spans: &[Range<usize>]) -> Vec<f64> {
        let (loadings, deaths) = (self.loadings(end), self.life.dx());
        let factor = |span: &Range<usize>| {
            let weights = deaths[span.clone()].iter().map(|dx| dx.max(f64::MIN_POSITIVE));
            let (total, mut chance): (f64, f64) = (weights.clone().sum(), 0.0);
            let mut sum = Sum::new(&loadings[span.clone()], variances);
            for (i, weight) in weights.enumerate() {
                sum.add(i, weight / total);
                chance += (weight / total * sum.loadings[i].chance / end.normal).powi(2);
            }
            // Chance leaves the mean of a rate alone, and so lowers its median.
            (-end.normal.signum() * inner(&sum.departures(), &sum.weights) - 0.5 * chance).exp()
        };
        spans.iter().map(factor).collect()
    }
}

impl Projection {
    /// The table of a `schedule`, whose classes start at `breaks` if there are any.
    pub fn bounded(&self, schedule: &Schedule, breaks: &[f64], ends: &[End]) -> Result<Bounded> {
        let variances = &self.uncertainty.variances;
        let classes = match breaks.is_empty() {
            true => (0..schedule.cells.len()).collect(),
            false => schedule.life.classes_at(breaks)?,
        };
        let spans: Vec<_> = classes.windows(2).map(|pair| pair[0]..pair[1]).collect();
        let life = schedule.life.clone().regrouped(breaks)?;
        let mut found = vec![vec![0.0; 2 * ends.len()]; classes.len()];
        for (k, &end) in ends.iter().enumerate() {
            let expectancies = schedule.expectancies(variances, end, &classes);
            let factors = schedule.rate_factors(variances, end, &spans);
            for (i, (row, ex)) in found.iter_mut().zip(expectancies).enumerate() {
                row[k] = ex;
                // The lower end of life expectancy goes with the upper end of the rates.
                row[ends.len() + (k ^ 1)] = factors.get(i).map_or(1.0 / ex, |by| by * life.mx[i]);
            }
        }
        Ok(Bounded { life, ends: found })
    }

    /// Life expectancy at the first age, and its `ends`.
    pub fn expectancy(&self, year: &Year, ends: &[End]) -> Vec<f64> {
        let schedule = year.schedule();
        let at = |&end: &End| schedule.expectancies(&self.uncertainty.variances, end, &[0])[0];
        [year.life.ex()[0]].into_iter().chain(ends.iter().map(at)).collect()
    }

    /// For life expectancy and then each of the mixture's terms: the estimate, and its `ends`.
    pub fn estimates(&self, year: &Year, ends: &[End]) -> Vec<Vec<f64>> {
        let mut rows = vec![self.expectancy(year, ends)];
        for (term, response) in self.terms(year) {
            let at = |&end: &End| match year.reach(&response, end) {
                0.0 => term.value,
                reach => term.link.to_natural(term.link.to_working(term.value) + reach),
            };
            rows.push([term.value].into_iter().chain(ends.iter().map(at)).collect());
        }
        rows
    }
}
