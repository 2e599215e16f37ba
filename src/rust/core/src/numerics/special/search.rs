//! Roots and peaks in one dimension, by Brent's methods and Newton's.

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

/// A root by Newton's method, from a `start` that is known to lead to it. `curve` gives the value
/// and the slope.
pub fn newton(curve: impl Fn(f64) -> (f64, f64), start: f64) -> f64 {
    let mut x = start;
    for _ in 0..50 {
        let (value, slope) = curve(x);
        x -= value / slope;
        // The next step would be the square of this one.
        if (value / slope).abs() < 1e-8 {
            break;
        }
    }
    x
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
