//! A likelihood-ratio test of alpha = 0. That lies on the boundary, and leaves the premature
//! component's own parameters undefined, so the statistic's distribution is simulated.

use crate::error::{Error, Result};
use crate::estimation::likelihood::Likelihood;
use crate::estimation::search::search;
use crate::fit::{Problem, Settings};
use crate::models::parameters::Space;
use crate::numerics::multinomial::Multinomial;
use crate::numerics::workers::{Workers, stream};
use crate::table::Table;

pub struct Outcome {
    pub statistic: f64,
    /// Under the null model; NaN where a refit failed.
    pub simulated: Vec<f64>,
}

/// The box with alpha held at zero, and with it the parameters that then have no effect.
fn without_premature(problem: &Problem) -> Space {
    let mut space = problem.likelihood.space;
    for (i, parameter) in problem.model.parameters().iter().enumerate() {
        if parameter.name == "alpha" {
            space = space.holding(i, 0.0);
        } else if parameter.name.ends_with("_m") {
            space = space.holding(i, 0.5 * (space.natural_lower[i] + space.natural_upper[i]));
        }
    }
    space
}

/// Twice the gain of the full model, and the deaths that the null model expects.
fn likelihood_ratio(problem: &mut Problem) -> Option<(f64, Vec<f64>)> {
    let mut null = Likelihood::new(
        &*problem.model,
        problem.likelihood.data.clone(),
        without_premature(problem),
    );
    let restricted = *search(&*problem.model, &mut null, &[]).first()?;
    let full = *search(&*problem.model, &mut problem.likelihood, &[]).first()?;
    null.value(&restricted.at);
    Some((
        2.0 * problem.weight() * (full.value - restricted.value).max(0.0),
        null.expected_counts(),
    ))
}

pub fn premature_test(
    settings: &Settings,
    table: &Table,
    times: usize,
    seed: u64,
    workers: &Workers,
) -> Result<Outcome> {
    let memory = || Problem::new(settings, table);
    let mut problem = memory()?;
    let (statistic, expected) = likelihood_ratio(&mut problem).ok_or(Error::NoOptimum)?;
    let null = Multinomial::new(problem.size.unwrap_or(0.0), &expected).ok_or(Error::NoOptimum)?;
    let simulated = workers.map(times, memory, |problem, index, signals| {
        signals.tick()?;
        let mut deaths = Vec::new();
        null.draw(&mut stream(seed, index), &mut deaths);
        problem.likelihood.data.set_deaths(&deaths);
        Ok(likelihood_ratio(problem).map_or(f64::NAN, |ratio| ratio.0))
    })?;
    Ok(Outcome { statistic, simulated })
}
