//! Measures of lifespan, decompositions and cross-validation.

use crate::fields::{Fields, each_fields, with_workers};
use crate::output::{names, numbers, records};
use crate::settings::{model, one_member};
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::inference::cross_validation::{PREDICTED, leave_one_out};
use mortmix_core::measures::gap::{Gap, decompose};
use mortmix_core::measures::lifespan::{Measure, summarise};
use mortmix_core::measures::population::Population;
use mortmix_core::models::parameters::vector;

/// A model has `spec` and `theta`. A table has `limits`, `qx` and `ax`, and may have `causes`, with
/// one column of `deaths` after another.
fn population(fields: &Fields) -> Result<Population<'_>> {
    if let Some(spec) = fields.get("spec").and_then(Robj::as_list) {
        let theta = vector(fields.numbers("theta"));
        return Ok(Population::Model { model: model(&spec)?, theta });
    }
    let [limits, qx, ax, deaths] =
        ["limits", "qx", "ax", "deaths"].map(|name| fields.numbers(name));
    let cause = |(k, column)| (fields.text_at("causes", k).unwrap_or_default().into(), column);
    let causes = deaths.chunks(qx.len()).enumerate().map(cause).collect();
    Ok(Population::Table { limits, qx, ax, causes })
}

fn gap_list(gap: Gap) -> List {
    list!(
        x = gap.ends[0],
        y = gap.ends[1],
        parts = names(gap.parts.iter().map(String::as_str)),
        contribution = numbers(gap.contributions.into_iter().flatten())
    )
}

routines!(
    mod measures;

    /// A column for each age of one population after another.
    fn rs_lifespans(populations: List, ages: &[f64], run: List) -> Result<_> {
        let fields = each_fields(&populations);
        let populations = fields.iter().map(population).collect::<Result<Vec<_>>>()?;
        let summaries = with_workers(&run, |workers| {
            workers.each(populations.len(), |i, signals| {
                signals.tick().map(|_| summarise(&populations[i], ages))
            })
        })?;
        Ok(records(summaries.into_iter().flatten().flatten(), &Measure::ALL.map(|entry| entry.0)))
    }

    /// The gap from each of `x` to the same one of `y`, in steps that start at the same one of `ages`.
    fn rs_gaps(x: List, y: List, ages: List, measure: &str, run: List) -> Result<_> {
        let known = Measure::ALL.into_iter().find(|entry| entry.0 == measure);
        let measure = known.ok_or_else(|| Error::Other("There is no such measure.".into()))?.1;
        let (x, y) = (each_fields(&x), each_fields(&y));
        let pair = |(x, y)| Ok([population(x)?, population(y)?]);
        let pairs = x.iter().zip(&y).map(pair).collect::<Result<Vec<_>>>()?;
        let ages: Vec<_> = ages.values().map(|a| a.as_real_vector().unwrap_or_default()).collect();
        let gaps = with_workers(&run, |workers| {
            workers.each(pairs.len(), |i, signals| {
                signals.tick().map(|_| decompose(pairs[i].each_ref(), measure, &ages[i]))
            })
        })?;
        Ok(List::from_values(gaps.into_iter().map(gap_list)))
    }

    /// The predicted rate and share of each class, from a fit to all the others.
    fn rs_cross_validate(settings: List, table: Fields, theta: &[f64], run: List) -> Result<_> {
        let member = one_member(&settings, &table)?;
        let predicted = with_workers(&run, |workers| {
            leave_one_out(&member.settings, &member.table, &vector(theta), workers)
        })?;
        Ok(records(predicted.into_iter().flatten(), &PREDICTED))
    }
);
