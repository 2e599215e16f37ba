//! The years' likelihoods, and the penalty that ties them.

use crate::estimation::likelihood::Likelihood;
use crate::models::parameters::Vector;

/// The penalty's slope for large changes, at strength 1.
const UNIT: f64 = 200.0;
/// The change, in scaled units, around which the penalty turns from quadratic to linear.
const CALM: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct Ties {
    /// `None` is chosen from the data.
    pub strength: Option<f64>,
    /// Whether a year counts for its real deaths, or else for 100,000.
    pub by_deaths: bool,
}

pub(super) struct Years<'a> {
    /// In the order of their times, each with its own prior if it has one.
    pub likelihoods: Vec<&'a mut Likelihood>,
    pub weights: Vec<f64>,
    pub times: &'a [f64],
    pub strength: f64,
}

impl Years<'_> {
    /// The penalty for the step between the neighbouring years `t` and `u`, and the precisions of
    /// the quadratic that touches it there.
    pub fn link(&self, t: usize, here: &Vector, u: usize, there: &Vector) -> (f64, Vector) {
        let strength = UNIT * self.strength;
        let (space, other) = (&self.likelihoods[t].space, &self.likelihoods[u].space);
        let (mut penalty, mut precision) = (0.0, Vector::default());
        for i in (0..space.size).filter(|&i| space.is_free(i) && other.is_free(i)) {
            let unit = space.scales[i] * (self.times[t] - self.times[u]).abs().sqrt();
            let root = (1.0 + ((here[i] - there[i]) / (unit * CALM)).powi(2)).sqrt();
            penalty += strength * CALM * (root - 1.0);
            precision[i] = strength / (CALM * root * unit * unit);
        }
        (penalty, precision)
    }

    /// The sum of the log-likelihoods along a path, and of the penalties. Each likelihood is left
    /// at its point.
    pub fn evaluate(&mut self, path: &[Vector]) -> (f64, f64) {
        let years = self.likelihoods.iter_mut().zip(&self.weights).zip(path);
        let value = years.map(|((year, weight), at)| weight * year.value(at)).sum();
        (value, (1..path.len()).map(|t| self.link(t, &path[t], t - 1, &path[t - 1]).0).sum())
    }
}
