//! A covariance that is a sum of known patterns, each with a variance that is estimated.

use super::matrix::{Matrix, trace_of_product};

pub struct Pattern {
    shape: Matrix,
    /// The median of the half-Cauchy prior on the standard deviation, squared.
    typical: f64,
    variance: f64,
}

impl Pattern {
    pub fn new(shape: Matrix, typical_sd: f64) -> Self {
        Pattern { shape, typical: typical_sd.powi(2), variance: typical_sd.powi(2) }
    }

    /// `covariance` of each pair of `ages`.
    pub fn over(ages: &[f64], typical_sd: f64, covariance: impl Fn(f64, f64) -> f64) -> Self {
        let size = (ages.len(), ages.len());
        Self::new(Matrix::from_shape_fn(size, |(i, j)| covariance(ages[i], ages[j])), typical_sd)
    }
}

pub struct VarianceComponents(pub Vec<Pattern>);

impl VarianceComponents {
    pub fn covariance(&self) -> Matrix {
        let zero = Matrix::zeros(self.0[0].shape.dim());
        self.0.iter().fold(zero, |sum, pattern| sum + pattern.variance * &pattern.shape)
    }

    /// One of MacKay's fixed-point steps, where the marginal log-likelihood has the derivative
    /// (`squared_scores` - `information`) / 2 by the covariance. It leads to the posterior mode of
    /// each log variance, which is never at a variance of zero: few deaths do not prove areas to be
    /// alike.
    pub fn update(&mut self, squared_scores: &Matrix, information: &Matrix) {
        for Pattern { shape, typical, variance } in &mut self.0 {
            let up = *variance * trace_of_product(shape, squared_scores).max(0.0) + 1.0;
            let down = *variance * trace_of_product(shape, information).max(0.0)
                + 2.0 * *variance / (*variance + *typical);
            *variance *= (up / down).clamp(0.1, 10.0);
        }
    }
}

/// Matérn's correlation of order 3/2, at a distance in units of its range.
pub fn matern(distance: f64) -> f64 {
    let scaled = 3.0_f64.sqrt() * distance.abs();
    (1.0 + scaled) * (-scaled).exp()
}

/// How much of a difference in log rates is left at an age: populations converge as they grow old.
pub fn fade(age: f64) -> f64 {
    ((110.0 - age) / 60.0).clamp(0.0, 1.0)
}
