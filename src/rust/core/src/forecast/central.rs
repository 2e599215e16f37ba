//! From the populations' years to their projections.

use super::coherence::{keep_apart, make_rising};
use super::learning::{Learned, learn};
use super::mixture::Term;
use super::pool::Pool;
use super::projection::Projection;
use super::uncertainty::Uncertainty;
use super::variances::Variances;
use crate::error::{Error, Result};
use crate::numerics::workers::Workers;
use crate::series::Member;
use crate::table::Sex;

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
    let pool = Pool::new(&learned);
    let mut futures = workers.each(count, |i, signals| {
        signals.check()?;
        Ok(pool.carry_forward(&learned[i], populations[i].horizon))
    })?;
    for (women, men) in couples(populations, &learned) {
        let lead = learned[men].history.last().time - learned[women].history.last().time;
        let mut male = std::mem::take(&mut futures[men]);
        keep_apart(&mut futures[women], &mut male, lead.round() as isize);
        futures[men] = male;
    }
    let variances = pool.variances(&learned, |i| populations[i].family);
    let forecasts = workers.each(count, |i, signals| {
        signals.tick()?;
        Ok(populations[i].named(finish(
            &learned[i],
            &futures[i][1..],
            populations[i].family,
            variances[i],
        )))
    })?;
    forecasts.into_iter().collect()
}

/// The women and the men of each family, where they have the same classes.
fn couples(populations: &[Population], learned: &[Learned]) -> Vec<(usize, usize)> {
    let ages = |i: usize| &learned[i].history.ages;
    let of_sex = |sex: Sex| (0..learned.len()).filter(move |&i| ages(i).sex == sex);
    let with_men = |women: usize| {
        let matches = |&men: &usize| {
            populations[men].family == populations[women].family
                && ages(men).limits == ages(women).limits
        };
        of_sex(Sex::Male).find(matches).map(|men| (women, men))
    };
    of_sex(Sex::Female).filter_map(with_men).collect()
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
        thetas
            .push(model.fit(&ages.table(&year), Some(thetas.last().unwrap_or(&one.start_theta)))?);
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
    let terms = one.thetas.iter().map(|theta| model.terms(theta));
    Ok(Forecast {
        projection: Projection {
            ages: ages.clone(),
            model: model.clone(),
            origin: history.last().time,
            family,
            rates,
            thetas,
            uncertainty,
        },
        past: history.expectancies().into_iter().zip(terms).collect(),
    })
}
