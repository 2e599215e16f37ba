//! Special functions and small numerical tools.

mod chebyshev;
pub mod dual;
pub mod exponential_integral;
pub mod normal_tails;
pub mod quadrature;
pub mod search;

/// ln of the sum of the exponentials of `terms`.
pub fn log_sum_exp(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(f64::NEG_INFINITY, |sum, term| {
        let (large, small) = if sum > term { (sum, term) } else { (term, sum) };
        if small == f64::NEG_INFINITY { large } else { large + (small - large).exp().ln_1p() }
    })
}

pub fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

pub fn log_logistic(x: f64) -> f64 {
    x.min(0.0) - (-x.abs()).exp().ln_1p()
}

pub fn logit(p: f64) -> f64 {
    (p / (1.0 - p)).ln()
}
