//! From the populations' years to their projections.

use super::coherence::{keep_apart, make_rising};
use super::learning::{Learned, learn};
use super::mixture::Term;
use super::pool::Pool;
use super::projection::Projection;
use super::uncertainty::Uncertainty;
use super::variances::Variances;
use crate::error::{Error, Result};
use crate::numerics::dense::mean;
use crate::numerics::workers::Workers;
use crate::series::Member;
use crate::table::Sex;

#[derive(Clone, Copy)]
pub struct Population<'a> {
    /// The years to learn from, in order. Their settings hold the shape.
    pub members: &'a [Member<'a>],
    pub horizon: usize,
    /// Populations that differ only in sex have the same number.
    pub family: usize,
    /// Starts a message about it.
    pub label: &'a str,
}

impl Population<'_> {
    pub fn named<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| Error::Other(format!("{}{error}", self.label)))
    }
}

pub struct Forecast {
    pub projection: Projection,
    /// Life expectancy, and the terms of the fit, in each year that was learnt from.
    pub past: Vec<(f64, Vec<Term>)>,
}

pub fn forecast(populations: &[Population], workers: &Workers) -> Result<Vec<Forecast>> {
    let count = populations.len();
    let learned = workers.each(count, |i, signals| {
        signals.tick()?;
        Ok(populations[i].named(learn(populations[i].members)))
    })?;
    let learned: Vec<Learned> = learned.into_iter().collect::<Result<_>>()?;
    let families: Vec<usize> = populations.iter().map(|one| one.family).collect();
    let ages = |i: usize| &learned[i].history.ages;
    let (mut pools, mut pool_of) = (Vec::<Pool>::new(), Vec::new());
    for i in 0..count {
        pool_of.push(pools.iter().take_while(|pool| pool.ages.limits != ages(i).limits).count());
        if pool_of[i] == pools.len() {
            pools.push(Pool::new(&learned, &families, ages(i)));
        }
    }
    let mut futures = workers.each(count, |i, signals| {
        signals.check()?;
        Ok(pools[pool_of[i]].carry_forward(&learned[i], populations[i].horizon))
    })?;

    let related =
        |i: usize, j: usize| families[i] == families[j] && ages(i).limits[0] == ages(j).limits[0];
    for women in (0..count).filter(|&i| ages(i).sex == Sex::Female) {
        if let Some(men) = (0..count).find(|&i| related(women, i) && ages(i).sex == Sex::Male) {
            let lead = learned[men].history.origin() - learned[women].history.origin();
            let mut male = std::mem::take(&mut futures[men]);
            keep_apart([women, men].map(ages), &mut futures[women], &mut male, lead as isize);
            futures[men] = male;
        }
    }
    let own: Vec<_> = (0..count).map(|i| pools[pool_of[i]].variances(&learned[i])).collect();
    let forecasts = workers.each(count, |i, signals| {
        signals.tick()?;
        // The sexes of a family have the same errors of trend, or their paths would drift apart.
        let family = (0..count).filter(|&j| related(i, j)).map(|j| [own[j].drift, own[j].trend]);
        let [drift, trend] = [0, 1].map(|k| mean(family.clone().map(|errors| errors[k])));
        let variances = Variances { drift, trend, ..own[i] };
        Ok(populations[i].named(finish(&learned[i], &futures[i][1..], families[i], variances)))
    })?;
    forecasts.into_iter().collect()
}

/// The shares and modes of a future year are those of the mixture fitted to its rates.
fn finish(
    one: &Learned,
    future: &[Vec<f64>],
    family: usize,
    variances: Variances,
) -> Result<Forecast> {
    let (history, model, ages) = (&one.history, &one.model, &one.history.ages);
    let (mut rates, mut thetas) = (Vec::new(), Vec::new());
    for log_rates in future {
        let year: Vec<f64> = make_rising(ages, log_rates).into_iter().map(f64::exp).collect();
        let start = thetas.last().unwrap_or(&one.start.theta);
        thetas.push(model.fit(&ages.table(&year), Some(start))?);
        rates.push(year);
    }

    let (by_class, slopes) =
        (ages.life_table(&rates[0])?.ex_slopes(), model.rate_slopes(&thetas[0], ages));
    let gradient: Vec<f64> = (0..model.free.len())
        .map(|k| by_class.iter().zip(&slopes).map(|(effect, row)| effect * row[k]).sum())
        .collect();
    let times = history.times();
    let uncertainty =
        Uncertainty::new(model, &times, &one.thetas, &gradient, one.volatility, variances);
    let expectancies =
        history.years.iter().map(|year| year.own_expectancy.unwrap_or(year.expectancy));
    let past = expectancies.zip(one.thetas.iter().map(|theta| model.terms(theta))).collect();
    let (ages, model, origin) = (ages.clone(), model.clone(), history.origin());
    let projection = Projection { ages, model, origin, family, rates, thetas, uncertainty };
    Ok(Forecast { projection, past })
}
