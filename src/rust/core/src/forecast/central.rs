//! From the populations' years to their projections.

use super::ages::rates_of;
use super::coherence::{keep_apart, make_rising};
use super::learning::{Learned, learn};
use super::pool::Pool;
use super::projection::Projection;
use super::shock::shock_years;
use super::uncertainty::{End, Uncertainty};
use super::world::{Standard, World};
use crate::error::{Error, Result};
use crate::models::parameters::Vector;
use crate::numerics::workers::Workers;
use crate::series::Member;
use crate::table::Sex;
use std::collections::HashMap;

/// What a population's own trend fades into.
#[derive(Clone, Copy, PartialEq)]
pub enum Trend {
    World,
    Series,
}

#[derive(Clone, Copy)]
pub struct Population<'a> {
    /// The years to learn from, in order. Their settings hold the shape.
    pub members: &'a [Member<'a>],
    pub horizon: usize,
    pub world: World<'a>,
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
    /// By year, life expectancy and then each of the mixture's terms: the estimate, and then its ends.
    pub estimates: Vec<f64>,
    /// The same estimates alone, in each year that was learnt from.
    pub past: Vec<f64>,
    /// The dates of the last years, if they are a shock.
    pub shock: Vec<f64>,
}

pub fn forecast(
    populations: &[Population],
    trend: Trend,
    ends: &[End],
    workers: &Workers,
) -> Result<Vec<Forecast>> {
    let learned = learn_all(populations, true, workers)?;
    let projections = project(populations, &learned, trend, workers)?;
    let results = each_population(populations, workers, |i| {
        let fits = fit_years(&projections[i], learned[i].start.theta, ends)?;
        Ok((fits, past_estimates(&learned[i]), shock_years(&learned[i].history)))
    })?;
    let forecast = |(projection, ((thetas, estimates), past, shock))| Forecast {
        projection: Projection { thetas, ..projection },
        estimates,
        past,
        shock,
    };
    Ok(projections.into_iter().zip(results).map(forecast).collect())
}

/// The mixture fitted to each future year's rates, and [`Forecast::estimates`].
fn fit_years(
    projection: &Projection,
    start: Vector,
    ends: &[End],
) -> Result<(Vec<Vector>, Vec<f64>)> {
    let first = projection.ages.table(&projection.rates[0]);
    let (mut fit, mut terms) =
        (projection.model.successive_fits(&first, start)?, projection.terms());
    let (mut thetas, mut estimates) = (Vec::with_capacity(projection.horizon()), Vec::new());
    for ahead in 1..=projection.horizon() {
        let year = projection.year(ahead)?;
        let theta = fit(&year.deaths)?;
        year.add_estimates(&terms(&year, &theta), ends, &mut estimates);
        thetas.push(theta);
    }
    Ok((thetas, estimates))
}

fn past_estimates(one: &Learned) -> Vec<f64> {
    let years = one.history.years.iter().zip(&one.thetas).flat_map(|(year, theta)| {
        let terms = one.model.terms(theta).into_iter().map(|term| term.value);
        [year.own_expectancy.unwrap_or(year.expectancy)].into_iter().chain(terms)
    });
    years.collect()
}

/// What `make` gives for the first of each distinct key, and the place of every key's among those.
/// Populations have few distinct sets of classes.
pub fn once_each<K: PartialEq, T>(
    keys: impl Iterator<Item = K>,
    make: impl Fn(usize) -> Result<T>,
) -> Result<(Vec<T>, Vec<usize>)> {
    let (mut distinct, mut made, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for (i, key) in keys.enumerate() {
        places.push(distinct.iter().position(|known| *known == key).unwrap_or(made.len()));
        if places[i] == made.len() {
            made.push(make(i)?);
            distinct.push(key);
        }
    }
    Ok((made, places))
}

/// An error is that of the first population to have one, on any threads.
pub fn each_population<T: Send>(
    populations: &[Population],
    workers: &Workers,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results = workers.each(populations.len(), |i, signals| {
        signals.tick()?;
        Ok(populations[i].named(work(i)))
    })?;
    results.into_iter().collect()
}

pub fn learn_all(
    populations: &[Population],
    with_fits: bool,
    workers: &Workers,
) -> Result<Vec<Learned>> {
    each_population(populations, workers, |i| {
        let one = learn(populations[i].members)?;
        if with_fits { one.with_fits(populations[i].members) } else { Ok(one) }
    })
}

/// The projections have no fits yet.
pub fn project(
    populations: &[Population],
    learned: &[Learned],
    trend: Trend,
    workers: &Workers,
) -> Result<Vec<Projection>> {
    let (count, ages) = (populations.len(), |i: usize| &learned[i].history.ages);
    let (standards, standard_of) =
        once_each((0..count).map(|i| (ages(i), populations[i].world)), |i| {
            populations[i].named(Standard::new(populations[i].world, ages(i)))
        })?;
    let (pools, pool_of) = once_each((0..count).map(|i| &ages(i).limits), |i| {
        Ok((trend == Trend::Series).then(|| Pool::new(learned, ages(i))))
    })?;
    let carried = each_population(populations, workers, |i| {
        let (one, horizon) = (&learned[i], populations[i].horizon);
        let standard = &standards[standard_of[i]];
        let future = match &pools[pool_of[i]] {
            Some(pool) => pool.carry_forward(one, horizon),
            None => standard.carry_forward(one, horizon)?,
        };
        Ok((future, Uncertainty::new(one, standard, trend == Trend::Series)))
    })?;
    let (mut futures, uncertainties): (Vec<_>, Vec<_>) = carried.into_iter().unzip();

    let couple = |i: usize| (populations[i].family, ages(i).limits[0].to_bits());
    let of_sex = |sex| (0..count).filter(move |&i| ages(i).sex == sex);
    let males: HashMap<_, _> = of_sex(Sex::Male).rev().map(|i| (couple(i), i)).collect();
    for women in of_sex(Sex::Female) {
        if let Some(&men) = males.get(&couple(women)) {
            let lead = learned[men].history.origin() - learned[women].history.origin();
            let mut male = std::mem::take(&mut futures[men]);
            keep_apart([women, men].map(ages), &mut futures[women], &mut male, lead as isize);
            futures[men] = male;
        }
    }
    let projection = |(i, (future, uncertainty)): (usize, (Vec<Vec<f64>>, Uncertainty))| {
        let rates = |logs: &Vec<f64>| rates_of(&make_rising(ages(i), logs));
        Projection {
            ages: ages(i).clone(),
            model: learned[i].model.clone(),
            origin: learned[i].history.origin(),
            family: populations[i].family,
            rates: future[1..].iter().map(rates).collect(),
            thetas: Vec::new(),
            uncertainty,
        }
    };
    Ok(futures.into_iter().zip(uncertainties).enumerate().map(projection).collect())
}
