//! The life-table functions of a model.

use crate::fields::{Fields, with_workers};
use crate::output::numbers;
use crate::settings::{model, models, one_member};
use crate::tables::life_table_list;
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::inference::completion::completed_table;
use mortmix_core::inference::prediction::{Column, Query};
use mortmix_core::models::parameters::vector;
use mortmix_core::table::life_table::LifeTable;

/// The ages of one job of a long prediction.
const AGES_AT_A_TIME: usize = 2000;

/// `fields` has `type`, `age`, `end` and `first_age`.
pub fn read_query(fields: &Fields) -> Result<Query<'_>> {
    let column = match fields.text("type") {
        "dx" => Column::Deaths,
        "lx" => Column::Survivors,
        "qx" => Column::Probability,
        "mx" => Column::Rate,
        "poisson_mx" => Column::PoissonRate,
        "ex" => Column::Expectancy,
        "table_ex" => Column::TableExpectancy,
        "density" => Column::Density,
        "hazard" => Column::Hazard,
        other => return Err(Error::Other(format!("There is no column called \"{other}\"."))),
    };
    let first_age = fields.number("first_age", 0).unwrap_or(0.0);
    Ok(Query { column, ages: fields.numbers("age"), ends: fields.numbers("end"), first_age })
}

routines!(
    mod lifetimes;

    /// The values at the ages of a `query`, for one of the models after another.
    fn rs_predict(fitted: Fields, query: Fields, run: List) -> Result<_> {
        let (models, query) = (models(&fitted)?, read_query(&query)?);
        let pieces = query.ages.len().div_ceil(AGES_AT_A_TIME).max(1);
        let piece = |job: usize| {
            let ((model, theta), first) = (&models[job / pieces], job % pieces * AGES_AT_A_TIME);
            let rows = first..query.ages.len().min(first + AGES_AT_A_TIME);
            let ends = query.ends.get(rows.clone()).unwrap_or_default();
            Query { ages: &query.ages[rows], ends, ..query }.values(&*model.lifetime(theta))
        };
        let values = match models.len() * pieces {
            1 => vec![piece(0)],
            jobs => with_workers(&run, |workers| {
                workers.each(jobs, |job, signals| {
                    let values = piece(job);
                    values.iter().try_for_each(|_| signals.tick())?;
                    Ok(values)
                })
            })?,
        };
        Ok(values.concat())
    }

    fn rs_lifetime(spec: List, theta: &[f64], age: &[f64], what: &str) -> Result<_> {
        let lifetime = model(&spec)?.lifetime(&vector(theta));
        if what == "ex" {
            return Ok(numbers(lifetime.life_expectancies(age)));
        }
        Ok(numbers(age.iter().map(|&age| match what {
            _ if age.is_nan() => age,
            "hazard" => lifetime.hazard(age),
            "log_hazard" => lifetime.log_hazard(age),
            _ => lifetime.log_survival(age),
        })))
    }

    fn rs_model_life_table(spec: List, theta: &[f64], limits: &[f64]) -> Result<_> {
        Ok(life_table_list(&LifeTable::from_model(
            &*model(&spec)?.lifetime(&vector(theta)),
            limits,
        )))
    }

    fn rs_completed(settings: List, table: Fields, theta: &[f64]) -> Result<_> {
        let member = one_member(&settings, &table)?;
        Ok(life_table_list(&completed_table(&member.settings, &member.table, &vector(theta))?))
    }
);
