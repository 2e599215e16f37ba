//! From the tables of each pool to their rates, with standard errors.

use super::counts::{Cell, cells, standard_cells, totals};
use super::hierarchy::{Hierarchy, Normal, TICKS};
use super::matrix::{Column, Matrix};
use super::schedule::{AGES, class_rate, life_table, scaled};
use super::spline;
use super::standard::{check_units, graduate, rough_schedule};
use crate::error::{Error, Result};
use crate::numerics::workers::{Signals, Workers};
use crate::table::life_table::LifeTable;
use crate::table::{Source, Table};
use rayon::prelude::*;

/// Tables of deaths and exposures that lean on each other.
pub struct Pool<'a> {
    pub areas: Vec<Table<'a>>,
    /// Takes the place of the areas' total.
    pub standard: Option<Table<'a>>,
}

/// At the single ages from a pool's first to 110.
pub struct Rates {
    pub mx: Vec<f64>,
    pub ex: Vec<f64>,
}

pub struct Area {
    pub rates: Rates,
    pub ex_se: Vec<f64>,
    /// Of the table's own classes, in which the expected deaths are too.
    pub limits: Vec<f64>,
    pub expected_deaths: Vec<f64>,
    /// Of the spline's values, row by row.
    pub covariance: Vec<f64>,
    pub notes: Vec<String>,
}

pub struct Pooled {
    pub first_age: usize,
    /// Of the area that all others lean towards.
    pub centre: Rates,
    /// The standard deviation between areas of the true life expectancy at the first age.
    pub spread: f64,
    /// A table that cannot be used has its error in its place, and does not affect the others.
    pub areas: Vec<Result<Area>>,
}

/// The result of each pool, or why it has none.
pub fn pool_each(pools: &[Pool], workers: &Workers) -> Result<Vec<Result<Pooled>>> {
    // Progress is reported in whole areas.
    let workers = Workers { monitor: &|ticks| (workers.monitor)(ticks / TICKS), ..*workers };
    workers.run(|signals| Ok(pools.par_iter().map(|pool| fit_pool(pool, signals)).collect()))
}

fn fit_pool(pool: &Pool, signals: &Signals) -> Result<Pooled> {
    let rough = rough_schedule();
    let checked =
        |table| cells(table).and_then(|cells| check_units(&cells, &rough).map(|()| cells));
    let counts: Vec<Result<Vec<Cell>>> = pool.areas.iter().map(checked).collect();
    let usable: Vec<&[Cell]> = counts.iter().flatten().map(Vec::as_slice).collect();
    let Some(first_age) = usable.iter().map(|cells| cells[0].ages.start).min() else {
        return Err(counts.into_iter().find_map(Result::err).unwrap_or(Error::Empty));
    };
    let standard = match &pool.standard {
        Some(table) => outside_standard(table, first_age, &rough, signals)?,
        None => graduate(&totals(usable.iter().copied().flatten()), signals)?,
    };
    let hierarchy = Hierarchy::fit(&standard, pool.standard.is_some(), &usable, signals)?;

    let mut posteriors = hierarchy.posteriors()?.into_iter();
    let fitted: Vec<_> =
        counts.iter().map(|own| own.as_ref().map(|own| (own, posteriors.next()))).collect();
    let areas = fitted.into_par_iter().zip(&pool.areas).map(|(fitted, table)| {
        let (cells, posterior) = fitted.map_err(Error::clone)?;
        signals.check()?;
        area(table, cells, &posterior.ok_or(Error::Empty)?, &standard, first_age)
    });
    let centre = scaled(&standard, &spline::at_ages(hierarchy.centre()));
    Ok(Pooled {
        first_age,
        spread: expectancy_sds(&centre, first_age, hierarchy.between())[0],
        centre: with_expectancies(&pool.areas[0], &centre, first_age)?,
        areas: areas.collect(),
    })
}

fn outside_standard(
    table: &Table,
    first_age: usize,
    rough: &[f64],
    signals: &Signals,
) -> Result<Vec<f64>> {
    let rates = standard_cells(table).and_then(|cells| {
        if table.age[0] > first_age as f64 {
            let start = table.age[0];
            return Err(Error::Other(format!(
                "It starts at age {start}, and the areas at {first_age}."
            )));
        }
        check_units(&cells, rough)?;
        graduate(&totals(cells.iter()), signals)
    });
    rates.map_err(|error| Error::Other(format!("`standard` cannot be used. {error}")))
}

fn area(
    table: &Table,
    cells: &[Cell],
    posterior: &Normal,
    standard: &[f64],
    first_age: usize,
) -> Result<Area> {
    let rates = scaled(standard, &spline::at_ages(&posterior.mean));
    let expected =
        |cell: &Cell| cell.exposure * class_rate(&rates, cell.ages.clone(), &mut [0.0; AGES]);
    Ok(Area {
        ex_se: expectancy_sds(&rates, first_age, &posterior.covariance),
        limits: table.limits(true)?,
        expected_deaths: cells.iter().map(expected).collect(),
        covariance: posterior.covariance.iter().copied().collect(),
        notes: table.cut_note(table.age.last() < Some(&100.0)).into_iter().collect(),
        rates: with_expectancies(table, &rates, first_age)?,
    })
}

/// The standard deviation of life expectancy at each age from `first_age` on.
fn expectancy_sds(rates: &[f64], first_age: usize, covariance: &Matrix) -> Vec<f64> {
    let life = life_table(rates);
    let (own, mut slopes, mut sds) =
        (life.own_ex_slopes(), Column::zeros(spline::SIZE), Vec::new());
    for age in (first_age..AGES).rev() {
        slopes *= 1.0 - life.qx[age];
        slopes += &ndarray::aview1(&spline::to_knots(&own, age..age + 1));
        sds.push(covariance.dot(&slopes).dot(&slopes).sqrt());
    }
    sds.into_iter().rev().collect()
}

/// By the rules that `like` sets for its life table.
fn with_expectancies(like: &Table, rates: &[f64], first_age: usize) -> Result<Rates> {
    let ages: Vec<f64> = (first_age..AGES).map(|age| age as f64).collect();
    let mx = &rates[first_age..];
    let Table { sex, infant_rule, cohort, .. } = *like;
    let table =
        Table { mx, sex, infant_rule, cohort, open: Some(true), ..Table::new(Source::Mx, &ages) };
    Ok(Rates { mx: mx.to_vec(), ex: LifeTable::from_table(&table, true)?.ex() })
}
