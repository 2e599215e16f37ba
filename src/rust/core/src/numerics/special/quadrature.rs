//! Gauss-Legendre quadrature.

use std::f64::consts::PI;
use std::sync::LazyLock;

pub const POINTS: usize = 12;

/// Nodes and weights on [-1, 1], by Newton's method on the Legendre polynomial.
static RULE: LazyLock<[(f64, f64); POINTS]> = LazyLock::new(|| {
    let n = POINTS as f64;
    std::array::from_fn(|i| {
        let mut x = (PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        let mut slope = 0.0;
        for _ in 0..8 {
            let (mut before, mut value) = (1.0, x);
            for k in (2..=POINTS).map(|k| k as f64) {
                (before, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k);
            }
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
});

/// Nodes and weights on [from, to], exact for polynomials of degree 23.
pub fn panel(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    RULE.iter().map(move |&(node, weight)| (middle + half * node, half * weight))
}

/// The integral of `integrand` over `panels` equal parts of [from, to].
pub fn integrate(integrand: impl Fn(f64) -> f64, from: f64, to: f64, panels: usize) -> f64 {
    let width = (to - from) / panels as f64;
    (0..panels)
        .flat_map(|i| panel(from + i as f64 * width, from + (i + 1) as f64 * width))
        .map(|(x, weight)| weight * integrand(x))
        .sum()
}
