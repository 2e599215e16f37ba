//! Pastrello's hierarchical model of deaths by cause (her equations 4.3-4.13), sampled by NUTS.
//!
//! Each cause has its own weight and premature component, and all share the adult component. A
//! point holds the [`OWN`] numbers of one cause after another, and then the [`SHARED`] ones.

mod arrow;
mod densities;
pub mod diagnostics;
pub mod likelihood;
pub mod limits;
pub mod modes;
pub mod posterior;
pub mod priors;
pub mod sampler;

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
