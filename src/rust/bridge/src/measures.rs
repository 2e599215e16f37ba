//! Measures of lifespan, decompositions and cross-validation.

use crate::fields::{Fields, with_workers};
use crate::output::{names, numbers, records};
use crate::settings::{models, one_member};
use extendr_api::prelude::*;
use mortmix_core::error::{Error, Result};
use mortmix_core::inference::cross_validation::{PREDICTED, leave_one_out};
use mortmix_core::measures::gap::{Gap, decompose, exchange};
use mortmix_core::measures::lifespan::{Measure, summarise};
use mortmix_core::measures::population::{Columns, Population};
use mortmix_core::models::parameters::vector;
use std::iter::repeat_n;

/// R's populations. A table has `limits`, `qx` and `ax`, and may have `cause_names`, with one column
/// of `deaths` after another. Each of these is a list with an element for each population.
struct Populations {
    fields: Fields,
    columns: [Vec<Robj>; 5],
}

impl Populations {
    fn new(fields: Fields) -> Self {
        let names = ["limits", "qx", "ax", "deaths", "cause_names"];
        Populations { columns: names.map(|name| fields.list(name).values().collect()), fields }
    }

    fn each(&self) -> Result<Vec<Population<'_>>> {
        let mut models = models(&self.fields)?.into_iter();
        let population = |i: usize| {
            let [limits, qx, ax, deaths] = [0, 1, 2, 3].map(|k| {
                self.columns[k].get(i).and_then(|values| values.as_real_slice()).unwrap_or_default()
            });
            let names = self.columns[4].get(i).and_then(Robj::as_string_vector).unwrap_or_default();
            let causes = names.into_iter().zip(deaths.chunks(qx.len().max(1))).collect();
            let table = (!qx.is_empty()).then_some(Columns { limits, qx, ax, causes });
            Population { table, model: models.next() }
        };
        Ok((0..self.columns[0].len()).map(population).collect())
    }
}

/// Runs `work` on each of `x`, with the same one of `y`.
fn each_pair<T: Send>(
    sides: [Fields; 2],
    run: &List,
    work: impl Fn([&Population; 2]) -> T + Sync,
) -> Result<Vec<T>> {
    let [x, y] = sides.map(Populations::new);
    let (x, y) = (x.each()?, y.each()?);
    with_workers(run, |workers| {
        workers.each(x.len(), |i, signals| signals.tick().map(|()| work([&x[i], &y[i]])))
    })
}

/// Each pair has the measure in `x` and in `y`, and `sizes` rows. Each row has an `age`, a `width`,
/// a `contribution`, and the position of its `part` in `parts` if there are any.
fn stacked_gaps(gaps: &[Gap]) -> List {
    let (mut parts, mut part) = (Vec::<&str>::new(), Vec::new());
    let (mut age, mut width, mut contribution) = (Vec::new(), Vec::new(), Vec::new());
    for gap in gaps {
        let mut places = Vec::new();
        for name in &gap.parts {
            let known = parts.iter().position(|part| part == name);
            places.push(known.unwrap_or(parts.len()) as i32 + 1);
            parts.extend(known.is_none().then_some(name.as_str()));
        }
        let ends = gap.starts[1..].iter().chain([&f64::INFINITY]);
        for (&start, end) in gap.starts.iter().zip(ends) {
            age.extend(repeat_n(start, places.len().max(1)));
            width.extend(repeat_n(end - start, places.len().max(1)));
            part.extend_from_slice(&places);
        }
        contribution.extend_from_slice(&gap.contributions);
    }
    list!(
        x = numbers(gaps.iter().map(|gap| gap.ends[0])),
        y = numbers(gaps.iter().map(|gap| gap.ends[1])),
        sizes = gaps.iter().map(|gap| gap.contributions.len() as i32).collect::<Vec<_>>(),
        parts = names(parts),
        part = part,
        age = age,
        width = width,
        contribution = contribution
    )
}

routines!(
    mod measures;

    /// A column for each age of one population after another.
    fn rs_lifespans(populations: Fields, ages: &[f64], run: List) -> Result<_> {
        let populations = Populations::new(populations);
        let each = populations.each()?;
        let summaries = with_workers(&run, |workers| {
            workers
                .each(each.len(), |i, signals| signals.tick().map(|()| summarise(&each[i], ages)))
        })?;
        Ok(records(summaries.into_iter().flatten().flatten(), &Measure::ALL.map(|entry| entry.0)))
    }

    /// The gap from each of `x` to the same one of `y`. `breaks` may be empty.
    fn rs_gaps(
        x: Fields,
        y: Fields,
        measure: &str,
        age: f64,
        breaks: &[f64],
        run: List,
    ) -> Result<_> {
        let known = Measure::ALL.into_iter().find(|entry| entry.0 == measure);
        let measure = known.ok_or_else(|| Error::Other("There is no such measure.".into()))?.1;
        Ok(stacked_gaps(&each_pair([x, y], &run, |pair| decompose(pair, measure, age, breaks))?))
    }

    /// The life expectancy of each of `x` with its own premature mortality, and with `y`'s.
    fn rs_exchanges(x: Fields, y: Fields, run: List) -> Result<_> {
        let found = each_pair([x, y], &run, |pair| exchange(pair, "premature"))?;
        Ok(records(found.into_iter().flatten(), &["e0", "e0_counterfactual"]))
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
