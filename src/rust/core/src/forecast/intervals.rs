//! Intervals, worked out without drawing paths.
//!
//! Life expectancy is near to linear in the log rates. Its quantile is taken as its exact value at
//! the likeliest departure that brings the linear part to that quantile.

use super::ages::Survival;
use super::projection::Projection;
use super::uncertainty::{loadings, reach};
use crate::error::Result;
use crate::numerics::dense::{inner, squared_length};
use crate::table::life_table::LifeTable;

/// The signed standard deviations of the lower and the upper end of each level.
pub fn ends_of(levels: &[f64]) -> Vec<f64> {
    levels.iter().flat_map(|&level| [-reach(level), reach(level)]).collect()
}

/// How one log rate, or one term, follows the independent draws of its year.
pub struct Response {
    /// Zero for a year that was observed.
    ahead: usize,
    noise: Vec<f64>,
    lasting: Vec<f64>,
}

impl Response {
    pub const OBSERVED: Response = Response { ahead: 0, noise: Vec::new(), lasting: Vec::new() };

    pub fn new(projection: &Projection, ahead: usize, slopes: &[f64]) -> Self {
        let uncertainty = &projection.uncertainty;
        let (noise, lasting) =
            (loadings(slopes, &uncertainty.noise), loadings(slopes, &uncertainty.lasting));
        Response { ahead, noise, lasting }
    }
}

/// A life table, and life expectancy at each of some ends for its first classes.
pub struct Bounded {
    pub life: LifeTable,
    pub ends: Vec<Vec<f64>>,
}

impl Bounded {
    /// As [`LifeTable::regrouped`], for a table with ends in all its classes.
    pub fn regrouped(self, breaks: &[f64]) -> Result<Self> {
        if breaks.is_empty() {
            return Ok(self);
        }
        let ends =
            self.life.classes_at(breaks)?.into_iter().map(|i| self.ends[i].clone()).collect();
        Ok(Bounded { life: self.life.regrouped(breaks)?, ends })
    }
}

impl Projection {
    /// With ends for `count` classes.
    pub fn period_table(&self, ahead: usize, ends: &[f64], count: usize) -> Result<Bounded> {
        let life = self.ages.life_table(&self.rates[ahead - 1])?;
        if ends.is_empty() {
            return Ok(Bounded { life, ends: vec![Vec::new(); count] });
        }
        let respond = |slopes: &Vec<f64>| Response::new(self, ahead, slopes);
        let responses: Vec<Response> = self.rate_slopes(ahead).iter().map(respond).collect();
        Ok(self.bound(life, &responses, ends, count))
    }

    /// Life expectancy at the first age, and its `ends`.
    pub fn expectancy(&self, ahead: usize, ends: &[f64]) -> Result<Vec<f64>> {
        let table = self.period_table(ahead, ends, 1)?;
        Ok([&table.life.ex()[..1], &table.ends[0]].concat())
    }

    /// For life expectancy and then each of the mixture's terms: the estimate, and its `ends`.
    pub fn estimates(&self, ahead: usize, ends: &[f64]) -> Result<Vec<Vec<f64>>> {
        let mut rows = vec![self.expectancy(ahead, ends)?];
        let (theta, lasting) =
            (&self.thetas[ahead - 1], self.uncertainty.variances.covariance(ahead, ahead));
        for (term, slopes) in self.model.terms(theta).iter().zip(self.model.term_slopes(theta)) {
            let response = Response::new(self, ahead, &slopes);
            let sd = (squared_length(&response.noise)
                + lasting * squared_length(&response.lasting))
            .sqrt();
            let at = |end: &f64| match sd > 0.0 {
                true => term.link.to_natural(term.link.to_working(term.value) + end * sd),
                false => term.value,
            };
            rows.push([term.value].into_iter().chain(ends.iter().map(at)).collect());
        }
        Ok(rows)
    }

    /// `responses` has one for each class of `life`, whose years may differ.
    pub(super) fn bound(
        &self,
        life: LifeTable,
        responses: &[Response],
        ends: &[f64],
        count: usize,
    ) -> Bounded {
        let (survival, effects, n) = (Survival::near(&life), life.ex_slopes(), responses.len());
        // The covariance of each log rate with the years lived from class `from` on, and the
        // variance of those years. Both grow as `from` moves down.
        let (mut with_rates, mut variance) = (vec![0.0; n], 0.0);
        let mut found = vec![Vec::new(); count.min(n)];
        for (from, own) in responses.iter().enumerate().rev() {
            let before = with_rates[from];
            let (mut year, mut lasting) = (0, 0.0);
            for (sum, other) in with_rates.iter_mut().zip(responses) {
                if own.ahead == 0 || other.ahead == 0 {
                    continue;
                }
                if other.ahead != year {
                    year = other.ahead;
                    lasting = self.uncertainty.variances.covariance(own.ahead, year);
                }
                let noise = if year == own.ahead { inner(&own.noise, &other.noise) } else { 0.0 };
                *sum += effects[from] * (noise + lasting * inner(&own.lasting, &other.lasting));
            }
            variance += effects[from] * (before + with_rates[from]);
            if from < count {
                let unit = if variance > 0.0 { 1.0 / variance.sqrt() } else { 0.0 };
                let at = |end: &f64| {
                    survival.expectancy(from, |i| life.mx[i] * (end * unit * with_rates[i]).exp())
                };
                found[from] = ends.iter().map(at).collect();
            }
        }
        Bounded { life, ends: found }
    }
}
