//! The EM algorithm over the open class (thesis, section 4.1).
//!
//! The E step shares the open class's deaths out over single ages, and the M step fits the
//! completed table. Where most of the tail is missing, such steps shrink very slowly; so a small
//! one is followed by a Newton step on the observed likelihood (Louis's acceleration). Neither kind
//! can lower it.

use crate::estimation::likelihood::Likelihood;
use crate::estimation::optimiser::{Climb, Ending, Goal, climb};
use crate::models::Model;
use crate::models::observations::Observations;
use crate::models::parameters::Vector;

/// The thesis's rule 4.6, here per 100,000 deaths.
const TOLERANCE: f64 = 1e-6;
const SLOW: f64 = 0.05;
const MOST_ITERATIONS: usize = 2000;

pub struct Completion {
    pub climb: Climb,
    /// The observed log-likelihood at the start and after each iteration.
    pub trace: Vec<f64>,
    /// The table of the last E step.
    pub completed: Observations,
}

/// `limits` with the open class split into single ages up to `last_age`, where it opens again.
pub fn completed_limits(limits: &[f64], last_age: f64) -> Vec<f64> {
    let (&end, closed) = limits.split_last().expect("a grid has limits");
    let opening = closed[closed.len() - 1];
    let ages = (1..)
        .map(|k| opening.floor() + f64::from(k))
        .take_while(|&age| end.is_infinite() && age <= last_age);
    closed.iter().copied().chain(ages).chain([end]).collect()
}

/// The E step: puts the `observed` deaths into `complete`, with the open class's shared out as the
/// model at `at` would. They stay together if it leaves them no probability.
pub fn share_out(observed: &Observations, complete: &mut Likelihood, at: &Vector) {
    let (open, classes) = (observed.grid.classes() - 1, complete.data.grid.classes());
    complete.value(at);
    let mut deaths = observed.counts[..=open].to_vec();
    let tail = &complete.prediction().values[open..classes];
    let total: f64 = tail.iter().map(|p| p.max(0.0)).sum();
    if total > 0.0 {
        deaths.splice(open.., tail.iter().map(|p| observed.counts[open] * p.max(0.0) / total));
    }
    deaths.resize(classes, 0.0);
    complete.data.set_deaths(&deaths);
}

/// The likelihood of the completed table, before any E step.
fn complete_likelihood(model: &dyn Model, observed: &Likelihood, last_age: f64) -> Likelihood {
    let limits = completed_limits(observed.data.grid.limits(), last_age);
    observed.on(model, Observations::multinomial(&limits, &vec![1.0; limits.len() - 1]))
}

/// `start` is on the working scale.
pub fn expect_and_maximise(
    model: &dyn Model,
    observed: &mut Likelihood,
    start: &Vector,
    last_age: f64,
) -> Completion {
    let mut complete = complete_likelihood(model, observed, last_age);
    let mut now =
        Climb { at: *start, value: observed.value(start), steps: 0, ending: Ending::OutOfSteps };
    let mut trace = vec![now.value];
    while now.ending == Ending::OutOfSteps && now.steps < MOST_ITERATIONS {
        share_out(&observed.data, &mut complete, &now.at);
        let maximised =
            climb(&mut complete, &now.at, Goal { warm: now.steps > 0, ..Goal::PRECISE });
        let mut next = Climb { value: observed.value(&maximised.at), ..maximised };
        if next.value - now.value < SLOW {
            next = climb(observed, &next.at, Goal { most_steps: 1, ..Goal::WARM });
        }
        let rise = next.value - now.value;
        if rise > 0.0 {
            (now.at, now.value) = (next.at, next.value);
        }
        if !now.value.is_finite() {
            now.ending = Ending::Failed;
        } else if rise <= TOLERANCE {
            now.ending = Ending::Converged;
        }
        now.steps += 1;
        trace.push(now.value);
    }
    share_out(&observed.data, &mut complete, &now.at);
    Completion { climb: now, trace, completed: complete.data }
}

/// EM from `start` to the optimum that direct maximisation found. The two methods have the same
/// optima but not the same basins, so if EM heads for another one, it runs again after more and
/// more direct steps. In the trace those count as one iteration.
pub fn reach_by_em(
    model: &dyn Model,
    observed: &mut Likelihood,
    start: &Vector,
    optimum: &Climb,
    last_age: f64,
) -> Completion {
    let mut run = expect_and_maximise(model, observed, start, last_age);
    let at_start = run.trace[0];
    for direct_steps in [Some(3), Some(8), Some(20), None] {
        if (run.climb.value - optimum.value).abs() < 1e-3 {
            break;
        }
        let lead = |most_steps| climb(observed, start, Goal { most_steps, ..Goal::PRECISE }).at;
        let nearer = direct_steps.map_or(optimum.at, lead);
        run = expect_and_maximise(model, observed, &nearer, last_age);
        if at_start < run.trace[0] {
            run.trace.insert(0, at_start);
        }
    }
    run
}
