//! Pastrello's hierarchical model of deaths by cause (her equations 4.3-4.13), sampled by NUTS.
//!
//! Each cause has its own weight and premature component, and all share the adult component. A
//! point holds the [`OWN`] numbers of one cause after another, and then the [`SHARED`] ones.

mod arrow;
mod coordinates;
mod densities;
pub mod diagnostics;
mod jumps;
pub mod likelihood;
pub mod limits;
pub mod modes;
pub mod posterior;
pub mod priors;
pub mod sampler;
mod target;

/// alpha, mu_m, sigma_m and gamma_m.
pub const OWN: usize = 4;
/// sd_mu, sd_gamma, mu_M, sigma_M and gamma_M.
pub const SHARED: usize = 5;

/// The causes' parts of a point, and its shared part.
fn parts(point: &[f64]) -> (&[[f64; OWN]], &[f64; SHARED]) {
    let (own, shared) = point.split_last_chunk().expect("a point has its shared part");
    (own.as_chunks().0, shared)
}

fn parts_mut(point: &mut [f64]) -> (&mut [[f64; OWN]], &mut [f64; SHARED]) {
    let (own, shared) = point.split_last_chunk_mut().expect("a point has its shared part");
    (own.as_chunks_mut().0, shared)
}

/// Two invented causes in six classes.
#[cfg(test)]
fn small_model() -> posterior::Model {
    use crate::distributions::skew_normal::SkewNormal;
    use {likelihood::Deaths, limits::Limits, posterior::Model, priors::Priors};
    let limits = |(lower, upper)| Limits { lower, upper };
    let priors = Priors {
        own: [(0.0, 0.9), (f64::NEG_INFINITY, 75.0), (0.0, 20.0), (-0.8, 0.9)].map(limits),
        shared: [(0.0, 9.0), (0.0, 0.5), (60.0, 99.0), (0.0, 12.0), (-0.9, 0.9)].map(limits),
        means: [60.0, 0.0],
        informed: [(85.0, 3.0, 0.0), (-1.0, 0.5, 1.0)].map(|(xi, omega, lambda)| SkewNormal {
            xi,
            omega,
            lambda,
        }),
    };
    let ages = [1.0, 40.0, 60.0, 70.0, 80.0, 90.0, f64::INFINITY];
    let counts = [20., 300., 500., 700., 600., 90., 150., 200., 150., 400., 900., 500.];
    Model { deaths: Deaths::new(&ages, &[], &counts).unwrap(), priors }
}
