//! The posterior of one area's spline, under a prior with heavy tails.
//!
//! The prior is a mixture of normal distributions with one mean, and each is a kind of area:
//! ordinary, exceptional, or so far off that its data must be faulty. Under each kind the Poisson
//! likelihood is expanded about the posterior mode (Laplace).

use super::counts::Cell;
use super::matrix::{Column, Matrix, inverse_and_log_det, largest, times};
use super::schedule::{AGES, class_rate, scaled};
use super::spline::{self, SIZE};
use crate::error::Result;
use crate::numerics::special::log_sum_exp;
use crate::numerics::special::search::root;
use std::f64::consts::FRAC_1_SQRT_2;

pub const ORDINARY: usize = 0;
pub const EXCEPTIONAL: usize = 1;
pub const FAULTY: usize = 2;
/// What each kind adds to the covariance of ordinary areas, in units of [`spline::exceptions`].
const ADDED_VARIANCE: [f64; 3] = [0.0, 1.0, 16.0];
const FAULTY_SHARE: f64 = 0.001;
/// A kind that is less probable for an area is left out of its sums and results.
pub const NEGLIGIBLE: f64 = 1e-3;

/// The prior of one kind of area.
pub struct Kind {
    pub share: f64,
    pub covariance: Matrix,
    pub precision: Matrix,
    log_det: f64,
}

pub fn kinds(ordinary: &Matrix, exceptional_share: f64) -> Result<Vec<Kind>> {
    let shares = [1.0 - exceptional_share, exceptional_share, FAULTY_SHARE];
    let exceptions = spline::exceptions();
    let kind = |(added, share): (f64, f64)| {
        let covariance = ordinary + added * &exceptions;
        let (precision, log_det) = inverse_and_log_det(&covariance)?;
        Ok(Kind { share, covariance, precision, log_det })
    };
    ADDED_VARIANCE.into_iter().zip(shares).map(kind).collect()
}

/// An area's posterior if it is of one kind.
#[derive(Clone)]
pub struct Part {
    pub probability: f64,
    pub mode: Column,
    /// The derivative of the mode by the prior mean: the posterior covariance times the prior
    /// precision.
    pub shrinkage: Matrix,
}

pub struct Posterior {
    pub prior_mean: Column,
    /// In the order of the kinds. Few areas need the last.
    pub parts: Vec<Part>,
}

impl Posterior {
    pub fn start() -> Self {
        let (mode, shrinkage) = (Column::zeros(SIZE), Matrix::zeros((SIZE, SIZE)));
        let part = Part { probability: 0.5, mode, shrinkage };
        Posterior { prior_mean: Column::zeros(SIZE), parts: vec![part; FAULTY] }
    }

    pub fn mean(&self) -> Column {
        self.parts.iter().fold(Column::zeros(SIZE), |sum, part| sum + part.probability * &part.mode)
    }

    /// Only an area that is probably exceptional can be faulty.
    pub fn consider_fault(&mut self) {
        if self.parts.len() == FAULTY && self.parts[EXCEPTIONAL].probability > 0.5 {
            self.parts.push(Part { probability: 0.0, ..self.parts[EXCEPTIONAL].clone() });
        }
    }

    /// Each mode follows as far as it is shrunk towards the prior mean.
    pub fn move_prior_mean(&mut self, to: Column) {
        let shift = &to - &self.prior_mean;
        self.parts.iter_mut().for_each(|part| part.mode += &times(&part.shrinkage, &shift));
        self.prior_mean = to;
    }

    /// One scoring step under each of `kinds`, or the share `damping` of it. Returns its mean length.
    /// If `kinds` has only the first, the probabilities stay as they are.
    pub fn step(
        &mut self,
        cells: &[Cell],
        standard: &[f64],
        kinds: &[Kind],
        damping: f64,
    ) -> Result<f64> {
        let (mut log_weights, mut lengths) = ([f64::NEG_INFINITY; 3], [0.0; 3]);
        for (k, (part, kind)) in self.parts.iter_mut().zip(kinds).enumerate() {
            let (log_likelihood, score, information) = expansion(cells, standard, &part.mode);
            let (covariance, log_det) = inverse_and_log_det(&(information + &kind.precision))?;
            let deviation = &part.mode - &self.prior_mean;
            let penalty_gradient = times(&kind.precision, &deviation);
            let gradient = score - &penalty_gradient;
            let step = times(&covariance, &gradient);
            lengths[k] = largest(&step);
            // Scoring overshoots where the deaths far exceed those expected.
            let taken = damping / lengths[k].max(1.0);
            part.mode.scaled_add(taken, &step);
            part.shrinkage = covariance.dot(&kind.precision);
            let gain = taken * (1.0 - 0.5 * taken) * step.dot(&gradient);
            log_weights[k] = kind.share.ln() + log_likelihood + gain
                - 0.5 * (deviation.dot(&penalty_gradient) + log_det + kind.log_det);
        }
        if kinds.len() > 1 {
            let total = log_sum_exp(log_weights.into_iter());
            for (part, log_weight) in self.parts.iter_mut().zip(log_weights) {
                part.probability = (log_weight - total).exp();
            }
        }
        Ok(self.parts.iter().zip(lengths).map(|(part, length)| part.probability * length).sum())
    }
}

/// The log-likelihood of an area's deaths, with its score and information. A cell with no exposure
/// has no rate.
fn expansion(cells: &[Cell], standard: &[f64], values: &Column) -> (f64, Column, Matrix) {
    let rates = scaled(standard, &spline::at_ages(values));
    let (mut log_likelihood, mut score, mut information, mut slopes) =
        (0.0, [0.0; SIZE], vec![[0.0; SIZE]; SIZE], [0.0; AGES]);
    for cell in cells.iter().filter(|cell| cell.exposure > 0.0) {
        let expected = cell.exposure * class_rate(&rates, cell.ages.clone(), &mut slopes);
        let likelihood = cell.likelihood(expected);
        log_likelihood += likelihood.log_likelihood;
        let row = spline::to_knots(&slopes, cell.ages.clone());
        let knots = spline::knots_of(&cell.ages);
        for i in knots.clone() {
            score[i] += (likelihood.deaths - expected) * row[i];
            knots
                .clone()
                .for_each(|j| information[i][j] += likelihood.information * row[i] * row[j]);
        }
    }
    (log_likelihood, score.into_iter().collect(), information.into())
}

/// A quantile of a mixture of log-normal distributions. Each of the `parts` is a probability, a
/// median, and a standard error.
pub fn mixture_quantile(parts: &[[f64; 3]], probability: f64) -> f64 {
    let below = |log_value: f64| -> f64 {
        let of_part = |&[weight, median, error]: &[f64; 3]| {
            weight * 0.5 * libm::erfc((median.ln() - log_value) * median / error * FRAC_1_SQRT_2)
        };
        parts.iter().map(of_part).sum()
    };
    let bounds = |side: f64| parts.iter().map(move |part| part[1].ln() + side * part[2] / part[1]);
    let (from, to) = (bounds(-9.0).fold(f64::MAX, f64::min), bounds(9.0).fold(f64::MIN, f64::max));
    let total: f64 = parts.iter().map(|part| part[0]).sum();
    root(|log_value| below(log_value) / total - probability, from, to, 1e-10).exp()
}
