//! Measures of lifespan, decompositions and cross-validation.

use crate::fields::{Fields, each_fields, with_workers};
use crate::output::{names, numbers, records};
use crate::settings::{model, one_member};
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::inference::cross_validation::{PREDICTED, leave_one_out};
use mortmix_core::measures::gap::{Gap, decompose, exchange};
use mortmix_core::measures::lifespan::{Measure, summarise};
use mortmix_core::measures::population::{Columns, Population};
use mortmix_core::models::parameters::vector;

/// A model has `spec` and `theta`. A table has `limits`, `qx` and `ax`, and may have `causes`, with
/// one column of `deaths` after another. A fitted table has both.
fn population(fields: &Fields) -> Result<Population<'_>> {
    let spec = fields.get("spec").and_then(Robj::as_list);
    let model = spec.map(|spec| model(&spec)).transpose()?;
    let [limits, qx, ax, deaths] =
        ["limits", "qx", "ax", "deaths"].map(|name| fields.numbers(name));
    let cause = |(k, column)| (fields.text_at("causes", k).unwrap_or_default().into(), column);
    let causes = deaths.chunks(qx.len().max(1)).enumerate().map(cause).collect();
    Ok(Population {
        table: (!qx.is_empty()).then_some(Columns { limits, qx, ax, causes }),
        model: model.map(|model| (model, vector(fields.numbers("theta")))),
    })
}

/// Runs `work` on each of `x`, with the same one of `y` and of the steps' `ages`.
fn each_pair<T: Send>(
    [x, y, ages, run]: [&List; 4],
    work: impl Fn([&Population; 2], &[f64]) -> T + Sync,
) -> Result<Vec<T>> {
    let (x, y) = (each_fields(x), each_fields(y));
    let pair = |(x, y)| Ok([population(x)?, population(y)?]);
    let pairs = x.iter().zip(&y).map(pair).collect::<Result<Vec<_>>>()?;
    let ages: Vec<_> = ages.values().map(|a| a.as_real_vector().unwrap_or_default()).collect();
    with_workers(run, |workers| {
        workers.each(pairs.len(), |i, signals| {
            signals.tick().map(|()| work(pairs[i].each_ref(), &ages[i]))
        })
    })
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
        let gaps = each_pair([&x, &y, &ages, &run], |pair, ages| decompose(pair, measure, ages))?;
        Ok(List::from_values(gaps.into_iter().map(gap_list)))
    }

    /// As [`rs_gaps`], for the life expectancy of `x` with its own premature mortality and with `y`'s.
    fn rs_exchanges(x: List, y: List, ages: List, run: List) -> Result<_> {
        let found =
            each_pair([&x, &y, &ages, &run], |pair, ages| exchange(pair, "premature", ages));
        Ok(records(found?.into_iter().flatten(), &["e0", "e0_counterfactual"]))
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
