//! Roots and peaks in one dimension, by Brent's methods.

use argmin::core::{CostFunction, Error, Executor, State};
use argmin::solver::brent::{BrentOpt, BrentRoot};

struct Objective<F>(F);

impl<F: Fn(f64) -> f64> CostFunction for Objective<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, x: &f64) -> Result<f64, Error> {
        Ok(self.0(*x))
    }
}

/// A root of `curve` between two points at which its signs differ; NaN if they do not.
pub fn root(curve: impl Fn(f64) -> f64, from: f64, to: f64, tolerance: f64) -> f64 {
    let run = Executor::new(Objective(curve), BrentRoot::new(from, to, tolerance))
        .timer(false)
        .configure(|state| state.max_iters(300))
        .run();
    run.ok().and_then(|result| result.state().get_param().copied()).unwrap_or(f64::NAN)
}

/// Where `curve` is highest on [from, to], if it has one peak there.
pub fn peak(curve: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let solver = BrentOpt::new(from, to).set_tolerance(1e-8, 1e-8);
    let run = Executor::new(Objective(|x| -curve(x)), solver)
        .timer(false)
        .configure(|s| s.max_iters(200))
        .run();
    run.ok().and_then(|result| result.state().get_best_param().copied()).unwrap_or(f64::NAN)
}
