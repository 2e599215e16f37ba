//! From the tables of each pool to its fit.

use super::classes::Splits;
use super::counts::{Cell, cells, standard_cells};
use super::hierarchy::{Hierarchy, Member, PROGRESS_ROUNDS};
use super::kinds::Posterior;
use super::regression::{Covariates, Regression, Row};
use super::results::{Fitted, Pooled};
use super::standard::{check_units, rough_schedule, standard_of};
use crate::error::{Error, Result};
use crate::numerics::workers::{Signals, Workers, in_parallel};
use crate::table::Table;

/// Tables of deaths and exposures that borrow from each other.
pub struct Pool<'a> {
    pub areas: Vec<Table<'a>>,
    /// Takes the place of the areas' total.
    pub standard: Option<Table<'a>>,
    pub covariates: Covariates<'a>,
    /// The least and the most that a missing count can be.
    pub suppressed: Option<[f64; 2]>,
}

/// The result of each pool, or why it has none.
pub fn pool_each(pools: &[Pool], workers: &Workers) -> Result<Vec<Result<Pooled>>> {
    // Progress is reported in whole areas.
    let workers =
        Workers { monitor: &|ticks| (workers.monitor)(ticks / PROGRESS_ROUNDS), ..*workers };
    workers.run(|signals| in_parallel(pools.len(), |i| Ok(fit_pool(&pools[i], signals))))
}

fn fit_pool(pool: &Pool, signals: &Signals) -> Result<Pooled> {
    let rough = rough_schedule();
    let checked = |table| {
        cells(table, pool.suppressed).and_then(|cells| check_units(&cells, &rough).map(|()| cells))
    };
    let counts: Vec<Result<Vec<Cell>>> = pool.areas.iter().map(checked).collect();
    let usable: Vec<&[Cell]> = counts.iter().flatten().map(Vec::as_slice).collect();
    let Some(first_age) = usable.iter().map(|cells| cells[0].ages.start).min() else {
        return Err(counts.into_iter().find_map(Result::err).unwrap_or(Error::Empty));
    };
    let standard = match &pool.standard {
        Some(table) => outside_standard(table, first_age, &rough, signals)?,
        None => standard_of(&usable, signals)?,
    };
    let splits = Splits::new(&usable, &standard);
    let adjusted = |cells: Vec<Cell>| splits.adjusted(&cells);
    let counts: Vec<_> = counts.into_iter().map(|cells| cells.map(adjusted)).collect();
    let members = counts.iter().enumerate().filter_map(|(i, cells)| {
        let (row, posterior) = (Row::new(pool.covariates.of_area(i)), Posterior::start());
        Some(Member { cells: cells.as_ref().ok()?, row, posterior })
    });
    let regression = Regression::new(&pool.covariates.terms, pool.standard.is_some());
    let hierarchy = Hierarchy::fit(&standard, members.collect(), regression, signals)?;
    let (tables, covariates, factor_sd) = (&pool.areas, &pool.covariates, hierarchy.factor_sd());
    Fitted { tables, covariates, hierarchy, standard: &standard, first_age, factor_sd }
        .results(&counts, signals)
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
        standard_of(&[&cells], signals)
    });
    rates.map_err(|error| Error::Other(format!("`standard` cannot be used. {error}")))
}
