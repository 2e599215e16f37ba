//! Life tables of data.

use crate::fields::{Fields, with_workers};
use crate::output::numbers;
use crate::settings::models;
use crate::table_input::tables;
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::table::Table;
use mortmix_core::table::last_row::cut_tables;
use mortmix_core::table::life_table::LifeTable;
use mortmix_core::table::stand_in::could_be_exposure;

pub fn life_table_list(life: &LifeTable) -> List {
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

/// Life tables one below another, for `keyed_life_tables()` in R. One that failed has a single row
/// of NaN, and the reason as its `status`.
pub fn stacked_life_tables(lives: &[Result<LifeTable>]) -> List {
    let column = |of: &dyn Fn(&LifeTable) -> Vec<f64>| {
        let mut values = Vec::new();
        for life in lives {
            match life {
                Ok(life) => values.extend_from_slice(&of(life)[..life.qx.len()]),
                Err(_) => values.push(f64::NAN),
            }
        }
        values
    };
    let size = |life: &Result<LifeTable>| life.as_ref().map_or(1, |life| life.qx.len() as i32);
    let notes =
        |life: &Result<LifeTable>| life.as_ref().map_or(String::new(), |l| l.notes.join("\n"));
    let status =
        |life: &Result<LifeTable>| life.as_ref().map_or_else(Error::to_string, |_| "ok".into());
    list!(
        age = column(&|life| life.limits.clone()),
        width = column(&|life| life.limits.windows(2).map(|span| span[1] - span[0]).collect()),
        mx = column(&|life| life.mx.clone()),
        qx = column(&|life| life.qx.clone()),
        ax = column(&|life| life.ax.clone()),
        lx = column(&LifeTable::lx),
        dx = column(&LifeTable::dx),
        Lx = column(&LifeTable::person_years),
        ex = column(&LifeTable::ex),
        sizes = lives.iter().map(size).collect::<Vec<_>>(),
        notes = lives.iter().map(notes).collect::<Vec<_>>(),
        status = lives.iter().map(status).collect::<Vec<_>>()
    )
}

routines!(
    mod tables;

    /// The life tables of stacked data. `breaks` may be empty. `ex_error` is empty unless asked for.
    fn rs_life_tables(stack: Fields, breaks: &[f64], with_errors: bool, run: List) -> Result<_> {
        let tables = tables(&stack)?;
        let build = |table: &Table| {
            let life = LifeTable::from_table(table, true)?;
            let mut errors = if with_errors { life.ex_errors(table) } else { Vec::new() };
            if with_errors && !breaks.is_empty() {
                errors = life.classes_at(breaks)?.iter().map(|&i| errors[i]).collect();
            }
            Ok((life.regrouped(breaks)?, errors))
        };
        // One table is not worth a thread.
        let built: Vec<Result<_>> = match &tables[..] {
            [table] => vec![build(table)],
            _ => with_workers(&run, |workers| {
                workers.each(tables.len(), |i, signals| signals.tick().map(|()| build(&tables[i])))
            })?,
        };
        let none = vec![f64::NAN; usize::from(with_errors)];
        let errors = built.iter().flat_map(|one| one.as_ref().map_or(&none, |pair| &pair.1));
        let ex_error = numbers(errors.copied());
        let lives: Vec<_> = built.into_iter().map(|one| one.map(|pair| pair.0)).collect();
        Ok(list!(stack = stacked_life_tables(&lives), ex_error = ex_error))
    }

    /// Life expectancy at the first age of each table; NA if it has no life table.
    fn rs_first_expectancies(stack: Fields) -> Result<_> {
        let first =
            |table| LifeTable::from_table(table, true).map_or(f64::na(), |life| life.ex()[0]);
        Ok(numbers(tables(&stack)?.iter().map(first)))
    }

    /// The life tables of models. `limits` has an element for each.
    fn rs_model_life_tables(fitted: Fields, limits: List, run: List) -> Result<_> {
        let models = models(&fitted)?;
        let limits: Vec<_> = limits.values().filter_map(|own| own.as_real_vector()).collect();
        let build = |i: usize| {
            let (model, theta) = &models[i];
            Ok(LifeTable::from_model(&*model.lifetime(theta), &limits[i]))
        };
        let lives = with_workers(&run, |workers| {
            workers.each(models.len(), |i, signals| signals.tick().map(|()| build(i)))
        })?;
        Ok(stacked_life_tables(&lives))
    }

    /// `life` is a [`life_table_list`].
    fn rs_regroup(life: Fields, breaks: &[f64]) -> Result<_> {
        let [limits, mx, qx, ax] =
            ["limits", "mx", "qx", "ax"].map(|name| life.numbers(name).to_vec());
        let notes = life.get("notes").and_then(Robj::as_string_vector).unwrap_or_default();
        let life = LifeTable { limits, mx, qx, ax, notes, ..LifeTable::default() };
        Ok(life_table_list(&life.regrouped(breaks)?))
    }

    fn rs_check_table(table: Fields) -> Result<_> {
        tables(&table)?.iter().try_for_each(|table| table.sample(false).map(drop))
    }

    /// The first column that disagrees with the source in any of the tables, or "".
    fn rs_disagreeing_column(stack: Fields) -> Result<_> {
        Ok(tables(&stack)?.iter().find_map(Table::disagreeing_column).unwrap_or(""))
    }

    /// Whether the ages increase within each table. `rows` count from 1, and `ends` are positions in
    /// them.
    fn rs_ages_increase(age: &[f64], rows: &[i32], ends: &[i32]) -> Result<_> {
        let starts = std::iter::once(&0).chain(ends);
        let mut tables = starts.zip(ends).map(|(&start, &end)| &rows[start as usize..end as usize]);
        let rises = |pair: &[i32]| age[pair[0] as usize - 1] < age[pair[1] as usize - 1];
        Ok(tables.all(|rows| rows.windows(2).all(rises)))
    }

    /// The share of the tables in which `exposure` could be that behind their `deaths`.
    fn rs_exposure_likeness(stack: Fields) -> Result<_> {
        let tables = tables(&stack)?;
        let likely = |table: &&Table| could_be_exposure(table.age, table.deaths, table.exposure);
        Ok(tables.iter().filter(likely).count() as f64 / tables.len() as f64)
    }

    /// Whether each table was cut. `populations` has the last table of each; later ones are alone.
    fn rs_cut_tables(stack: Fields, populations: &[f64]) -> Result<_> {
        let (tables, mut cut) = (tables(&stack)?, Vec::new());
        for end in populations.iter().map(|&end| end as usize).chain(1..=tables.len()) {
            cut.extend(cut_tables(tables.get(cut.len()..end).unwrap_or_default()));
        }
        Ok(cut)
    }
);
