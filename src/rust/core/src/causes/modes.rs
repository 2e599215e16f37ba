//! The modes of the posterior, each with Laplace's approximation around it.

use super::arrow::{Arrow, Root};
use super::layout::parts_mut;
use super::posterior::{Model, Posterior};
use super::priors::{INFORMED, POOLED};
use crate::error::{Error, Result};
use crate::numerics::dense::squared_length;
use crate::numerics::workers::{Signals, Stream, stream};
use rand::RngExt;

const STARTS: usize = 40;
const MOST_STEPS: usize = 300;
/// Newton's method has converged when its predicted gain in log density is below this.
const TOLERANCE: f64 = 1e-4;
/// The curvature is never taken as less than this, so that a flat direction has a finite scale.
const LEAST_RIDGE: f64 = 1e-3;
/// A mode with less of the mass than this is left out.
const LEAST_SHARE: f64 = 1e-5;

pub struct Mode {
    pub point: Vec<f64>,
    pub(super) root: Root,
    value: f64,
    /// Its share of the posterior's mass, by Laplace's approximation.
    pub share: f64,
}

impl Mode {
    fn log_mass(&self) -> f64 {
        self.value + self.root.log_volume()
    }
}

/// Newton's method with Levenberg-Marquardt damping.
fn climb(posterior: &mut Posterior, mut point: Vec<f64>) -> Option<Mode> {
    let (mut gradient, mut next_gradient) = (point.clone(), point.clone());
    let mut value = Some(posterior.evaluate(&point, &mut gradient)).filter(|v| v.is_finite())?;
    let (mut curvature, mut ridge) = (Arrow::curvature(posterior, &point), 100.0);
    for _ in 0..MOST_STEPS {
        let Some(root) = curvature.root(ridge) else {
            ridge *= 4.0;
            continue;
        };
        let mut next = gradient.clone();
        root.pull_back(&mut next);
        let gain = 0.5 * squared_length(&next);
        // With very many deaths, smaller rises are lost in the rounding of the sum.
        if gain < TOLERANCE.max(1e-14 * value.abs()) {
            break;
        }
        root.colour(&mut next);
        // A long step could land where a map is flat, and take many steps to come back.
        let shortening = (3.0 / next.iter().fold(0.0, |most, x| x.abs().max(most))).min(1.0);
        next.iter_mut().zip(&point).for_each(|(step, from)| *step = from + shortening * *step);
        let next_value = posterior.evaluate(&next, &mut next_gradient);
        if next_value > value {
            (point, value, ridge) = (next, next_value, (0.2 * ridge).max(LEAST_RIDGE));
            std::mem::swap(&mut gradient, &mut next_gradient);
            curvature = Arrow::curvature(posterior, &point);
        } else {
            ridge = (4.0 * ridge).max(0.1);
        }
    }
    let root = (0..40).find_map(|k| curvature.root(LEAST_RIDGE * 4f64.powi(k)))?;
    Some(Mode { point, root, value, share: 0.0 })
}

/// A point from the wide middle of the priors.
fn random_start(model: &Model, rng: &mut Stream) -> Vec<f64> {
    let mut point: Vec<f64> = (0..model.dimension()).map(|_| rng.random_range(-2.0..2.0)).collect();
    let (own, shared) = parts_mut(&mut point);
    for cause in own {
        // Wide components give every death some probability.
        cause[2] = cause[2].abs();
        cause[POOLED[0]] *= 4.0;
    }
    shared[3] = shared[3].abs();
    let (limits, prior) = (model.priors.shared[INFORMED[0]], model.priors.informed[0]);
    let mean = prior.xi + prior.omega.min(5.0) * shared[INFORMED[0]];
    if limits.lower < mean && mean < limits.upper {
        shared[INFORMED[0]] = limits.free(mean);
    }
    point
}

/// The modes that matter, the heaviest first. The starts are the same in every call.
pub fn find_modes(model: &Model, signals: &Signals) -> Result<Vec<Mode>> {
    let (mut posterior, mut rng) = (Posterior::new(model), stream(0, 0));
    let mut modes: Vec<Mode> = Vec::new();
    for _ in 0..STARTS {
        signals.check()?;
        let Some(mode) = climb(&mut posterior, random_start(model, &mut rng)) else { continue };
        if model.deaths.has_spike(posterior.parameters(&mode.point)) {
            continue;
        }
        if !modes.iter().any(|known| joined(&mut posterior, known, &mode)) {
            modes.push(mode);
        }
    }
    modes.sort_by(|a, b| b.log_mass().total_cmp(&a.log_mass()));
    if modes.is_empty() {
        let reason = "The posterior has no proper mode. Check the ages, `points` and `priors`.";
        return Err(Error::Other(reason.into()));
    }
    let total = crate::numerics::special::log_sum_exp(modes.iter().map(Mode::log_mass));
    modes.iter_mut().for_each(|mode| mode.share = (mode.log_mass() - total).exp());
    modes.retain(|mode| mode.share >= LEAST_SHARE);
    Ok(modes)
}

/// Whether two modes are equally high, with no valley between them that would hold up a chain.
fn joined(posterior: &mut Posterior, a: &Mode, b: &Mode) -> bool {
    let mut gradient = a.point.clone();
    (a.value - b.value).abs() < 1.0
        && [0.25, 0.5, 0.75].into_iter().all(|part| {
            let between = a.point.iter().zip(&b.point).map(|(a, b)| a + part * (b - a));
            posterior.evaluate(&between.collect::<Vec<_>>(), &mut gradient) > a.value - 2.0
        })
}
