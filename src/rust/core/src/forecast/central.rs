//! From the populations' years to their projections.

use super::coherence::{keep_apart, make_rising};
use super::learning::{Learned, learn};
use super::mixture::Term;
use super::pool::Pool;
use super::projection::Projection;
use super::shock::shock_years;
use super::uncertainty::Uncertainty;
use super::world::{Standard, World};
use crate::error::{Error, Result};
use crate::numerics::workers::Workers;
use crate::series::Member;
use crate::table::Sex;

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
    /// Life expectancy, and the terms of the fit, in each year that was learnt from.
    pub past: Vec<(f64, Vec<Term>)>,
    /// The dates of the last years, if they are a shock.
    pub shock: Vec<f64>,
}

pub fn forecast(
    populations: &[Population],
    trend: Trend,
    workers: &Workers,
) -> Result<Vec<Forecast>> {
    let learned = learn_all(populations, true, workers)?;
    let mut projections = project(populations, &learned, trend, workers)?;
    // The shares and modes of a future year are those of the mixture fitted to its rates.
    let fits = each_population(populations, workers, |i| {
        let (one, mut thetas) = (&projections[i], Vec::new());
        for rates in &one.rates {
            let start = thetas.last().unwrap_or(&learned[i].start.theta);
            thetas.push(one.model.fit(&one.ages.table(rates), Some(start))?);
        }
        Ok(thetas)
    })?;
    projections.iter_mut().zip(fits).for_each(|(one, thetas)| one.thetas = thetas);
    let with_past = |(projection, one): (Projection, &Learned)| {
        let years = one.history.years.iter();
        let expectancies = years.map(|year| year.own_expectancy.unwrap_or(year.expectancy));
        let past =
            expectancies.zip(one.thetas.iter().map(|theta| one.model.terms(theta))).collect();
        Forecast { projection, past, shock: shock_years(&one.history) }
    };
    Ok(projections.into_iter().zip(&learned).map(with_past).collect())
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
    let mut pools = Vec::<Pool>::new();
    for i in (0..count).filter(|_| trend == Trend::Series) {
        if pools.iter().all(|pool| pool.ages.limits != ages(i).limits) {
            pools.push(Pool::new(learned, ages(i)));
        }
    }
    let carried = each_population(populations, workers, |i| {
        let (one, horizon) = (&learned[i], populations[i].horizon);
        let standard = Standard::new(populations[i].world, ages(i))?;
        let future = match pools.iter().find(|pool| pool.ages.limits == ages(i).limits) {
            Some(pool) => pool.carry_forward(one, horizon),
            None => standard.carry_forward(one, horizon)?,
        };
        Ok((future, Uncertainty::new(one, &standard, trend == Trend::Series)))
    })?;
    let (mut futures, uncertainties): (Vec<_>, Vec<_>) = carried.into_iter().unzip();

    let related = |i: usize, j: usize| {
        populations[i].family == populations[j].family && ages(i).limits[0] == ages(j).limits[0]
    };
    for women in (0..count).filter(|&i| ages(i).sex == Sex::Female) {
        if let Some(men) = (0..count).find(|&i| related(women, i) && ages(i).sex == Sex::Male) {
            let lead = learned[men].history.origin() - learned[women].history.origin();
            let mut male = std::mem::take(&mut futures[men]);
            keep_apart([women, men].map(ages), &mut futures[women], &mut male, lead as isize);
            futures[men] = male;
        }
    }
    let projection = |(i, uncertainty): (usize, Uncertainty)| {
        let rates =
            |logs: &Vec<f64>| make_rising(ages(i), logs).into_iter().map(f64::exp).collect();
        Projection {
            ages: ages(i).clone(),
            model: learned[i].model.clone(),
            origin: learned[i].history.origin(),
            family: populations[i].family,
            rates: futures[i][1..].iter().map(rates).collect(),
            thetas: Vec::new(),
            uncertainty,
        }
    };
    Ok(uncertainties.into_iter().enumerate().map(projection).collect())
}
