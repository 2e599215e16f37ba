//! How the mixture's free parameters depart from their central path.
//!
//! They follow the noise and the lasting part of [`Variances`]. All of a path's departures are
//! multiplied by one factor, which makes them Student's t.

use super::mixture::HeldMixture;
use super::variances::{Variances, Volatility};
use crate::models::parameters::Vector;
use crate::numerics::dense::{cholesky, inner, squared_length};
use crate::numerics::order::median;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use statrs::distribution::{ContinuousCDF, StudentsT};

const DEGREES_OF_FREEDOM: usize = 5;

/// For a year's lasting change in the adult mean: that in the logit of a weight, and that in any
/// other parameter, in strides. These share the uncertainty out, and leave its size alone.
const WEIGHT_CHANGE: f64 = -0.15;
const OTHER_CHANGE: f64 = 0.05;

/// Yearly changes count up to so many times their median size, as a fit may jump to a bound.
const LARGEST_CHANGE: f64 = 4.0;

/// The factors are lower triangles, by row, over the mixture's free parameters.
#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// Turns standard normals into a year's noise.
    pub noise: Vec<Vec<f64>>,
    /// Turns paths of [`Variances::draw`] into lasting departures.
    pub lasting: Vec<Vec<f64>>,
    pub variances: Variances,
}

impl Uncertainty {
    /// `gradient` is that of life expectancy in the free parameters.
    pub fn new(
        model: &HeldMixture,
        times: &[f64],
        thetas: &[Vector],
        gradient: &[f64],
        volatility: Volatility,
        variances: Variances,
    ) -> Self {
        let spread = |factor: &[Vec<f64>]| squared_length(&loadings(gradient, factor));
        let scaled = |factor: Vec<Vec<f64>>, variance: f64| {
            let scale = if variance.is_finite() { variance.sqrt() } else { 0.0 };
            factor.into_iter().map(|row| row.iter().map(|x| scale * x).collect()).collect()
        };
        let (noise, lasting) = (yearly_changes(model, times, thetas), lasting_changes(model));
        let wanted = volatility.noise + 0.5 * volatility.walk;
        let (noise_ratio, lasting_ratio) =
            ((wanted / spread(&noise)).min(1.0), 1.0 / spread(&lasting));
        Uncertainty {
            noise: scaled(noise, noise_ratio),
            lasting: scaled(lasting, lasting_ratio),
            variances,
        }
    }
}

/// By how many standard deviations an interval that holds `level` of the paths reaches out.
pub fn reach(level: f64) -> f64 {
    let law = StudentsT::new(0.0, 1.0, DEGREES_OF_FREEDOM as f64);
    law.map_or(f64::NAN, |law| law.inverse_cdf(0.5 + 0.5 * level))
}

/// The factor of one path's departures.
pub fn draw_scale(rng: &mut impl Rng) -> f64 {
    let squares = (0..DEGREES_OF_FREEDOM).map(|_| rng.sample::<f64, _>(StandardNormal).powi(2));
    (DEGREES_OF_FREEDOM as f64 / squares.sum::<f64>()).sqrt()
}

/// The slopes of a quantity in the independent draws behind `factor`.
pub fn loadings(slopes: &[f64], factor: &[Vec<f64>]) -> Vec<f64> {
    (0..slopes.len()).map(|j| (j..slopes.len()).map(|i| slopes[i] * factor[i][j]).sum()).collect()
}

/// A factor of half the covariance of the changes from one table to the next.
fn yearly_changes(model: &HeldMixture, times: &[f64], thetas: &[Vector]) -> Vec<Vec<f64>> {
    let about_trend = |&i: &usize| {
        let change = |t: usize| (thetas[t][i] - thetas[t - 1][i], times[t] - times[t - 1]);
        let changes = || (1..times.len()).map(change);
        let drift = median(changes().map(|(change, gap)| change / gap).collect());
        let rest: Vec<f64> = changes().map(|(change, gap)| change - drift * gap).collect();
        let most = LARGEST_CHANGE * median(rest.iter().map(|x| x.abs()).collect());
        rest.into_iter().map(|x| x.clamp(-most, most)).collect::<Vec<f64>>()
    };
    let changes: Vec<Vec<f64>> = model.free.iter().map(about_trend).collect();
    factor(changes.len(), |a, b| 0.5 * inner(&changes[a], &changes[b]) / changes[a].len() as f64)
}

/// Half of the variance of the weights and of the adult mean is common to them: progress.
fn lasting_changes(model: &HeldMixture) -> Vec<Vec<f64>> {
    let size_and_tie = |&i: &usize| match model.name(i) {
        "eta" | "beta" | "alpha" => (WEIGHT_CHANGE, 0.5),
        "mu_M" => (1.0, 0.5),
        _ => (OTHER_CHANGE * model.space.strides[i], 0.0),
    };
    let parts: Vec<(f64, f64)> = model.free.iter().map(size_and_tie).collect();
    factor(parts.len(), |a, b| {
        parts[a].0 * parts[b].0 * if a == b { 1.0 } else { parts[a].1.min(parts[b].1) }
    })
}

/// The lower Cholesky factor, of a covariance that may be singular.
fn factor(size: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    let upper =
        cholesky((0..size * size).map(|k| entry(k / size, k % size)).collect(), size, 1e-10);
    (0..size).map(|i| (0..size).map(|j| upper[j * size + i]).collect()).collect()
}
