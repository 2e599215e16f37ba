//! Life tables and fits.

use crate::input::{Fields, members, model, one_member, problem, tables, with_workers};
use crate::output::{component_values, failure, guarded, numbers};
use extendr_api::prelude::*;
use mortmix_core::em::expect_and_maximise;
use mortmix_core::error::Error;
use mortmix_core::fit::{Fit, Problem, fit};
use mortmix_core::parameters::vector;
use mortmix_core::series::{fit_each, fit_smoothed};
use mortmix_core::table::Table;
use mortmix_core::table::life_table::LifeTable;

fn life_table_list(life: &LifeTable) -> List {
    list!(
        limits = &life.limits[..],
        mx = &life.mx[..],
        qx = &life.qx[..],
        ax = &life.ax[..],
        lx = &life.lx()[..life.qx.len()],
        dx = life.dx(),
        Lx = life.person_years(),
        ex = life.ex(),
        notes = life.notes.clone()
    )
}

/// `optima` has, for one optimum after another, the parameters and four facts about the climb.
fn fit_list(fit: &Fit) -> List {
    let size = fit.space.size;
    let optima = fit.optima.iter().flat_map(|optimum| {
        let facts =
            [optimum.loglik, optimum.penalty, optimum.steps as f64, f64::from(optimum.converged)];
        optimum.theta.into_iter().take(size).chain(facts)
    });
    list!(
        optima = numbers(optima),
        lower = &fit.space.natural_lower[..size],
        upper = &fit.space.natural_upper[..size],
        limits = &fit.limits[..],
        observed = &fit.observed[..],
        fitted = &fit.fitted[..],
        n_deaths = fit.size,
        e0 = fit.e0,
        error = fit.error(),
        components = component_values(&fit.components),
        indices = numbers(fit.indices.into_iter().flatten()),
        trace = &fit.trace[..],
        notes = fit.notes.clone()
    )
}

#[extendr]
fn rs_check_table(table: List) -> Robj {
    guarded(|| {
        tables(&Fields::new(&table))?.iter().try_for_each(|table| table.sample(false).map(drop))
    })
}

/// The first column that disagrees with the source in any of the tables, or "".
#[extendr]
fn rs_disagreeing_column(stack: List) -> Robj {
    guarded(|| {
        Ok(tables(&Fields::new(&stack))?.iter().find_map(Table::disagreeing_column).unwrap_or(""))
    })
}

#[extendr]
fn rs_life_table(table: List) -> Robj {
    guarded(|| {
        let fields = Fields::new(&table);
        let table = tables(&fields)?.pop().ok_or(Error::Empty)?;
        Ok(life_table_list(&LifeTable::from_table(&table, true)?))
    })
}

#[extendr]
fn rs_model_life_table(spec: List, theta: &[f64], limits: &[f64]) -> Robj {
    guarded(|| {
        Ok(life_table_list(&LifeTable::from_model(
            &*model(&spec)?.lifetime(&vector(theta)),
            limits,
        )))
    })
}

#[extendr]
fn rs_fit(settings: List, table: List) -> Robj {
    guarded(|| {
        let fields = Fields::new(&table);
        let member = one_member(&settings, &fields)?;
        Ok(fit_list(&fit(&member.settings, &member.table)?))
    })
}

/// `populations` has the last table of each; with a `strength` of zero, it is not used.
#[extendr]
fn rs_fit_series(
    settings: List,
    tables: List,
    populations: &[f64],
    strength: f64,
    run: List,
) -> Robj {
    guarded(|| {
        let fields = Fields::new(&tables);
        let members = members(&settings, &fields)?;
        let starts = std::iter::once(&0.0).chain(populations);
        let runs: Vec<_> =
            starts.zip(populations).map(|(start, end)| *start as usize..*end as usize).collect();
        let fits = with_workers(&run, |workers| match strength > 0.0 {
            true => fit_smoothed(&members, &runs, strength, workers),
            false => fit_each(&members, workers),
        })?;
        Ok(List::from_values(
            fits.iter().map(|fit| fit.as_ref().map_or_else(failure, |fit| fit_list(fit).into())),
        ))
    })
}

#[extendr]
fn rs_completed(settings: List, table: List, theta: &[f64]) -> Robj {
    guarded(|| {
        let completed = problem(&settings, &table)?.completed(&vector(theta));
        Ok(list!(limits = completed.grid.limits(), deaths = completed.deaths()))
    })
}

/// EM from the settings' start with no relabelling, as the thesis runs it.
#[extendr]
fn rs_thesis_em(settings: List, table: List, last_age: f64) -> Robj {
    guarded(|| {
        let fields = Fields::new(&table);
        let member = one_member(&settings, &fields)?;
        let mut problem = Problem::new(&member.settings, &member.table)?;
        let start = problem.working(&member.settings.start.ok_or(Error::NoOptimum)?);
        let run = expect_and_maximise(&*problem.model, &mut problem.likelihood, &start, last_age);
        let space = problem.likelihood.space;
        Ok(list!(
            theta = &space.to_natural(&run.climb.at)[..space.size],
            iterations = run.climb.steps as i32,
            limits = run.completed.grid.limits(),
            deaths = run.completed.deaths()
        ))
    })
}

extendr_module! {
    mod fits;
    fn rs_check_table;
    fn rs_disagreeing_column;
    fn rs_life_table;
    fn rs_model_life_table;
    fn rs_fit;
    fn rs_fit_series;
    fn rs_completed;
    fn rs_thesis_em;
}
