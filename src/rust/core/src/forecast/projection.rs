//! A population's forecast.

use super::ages::Ages;
use super::mixture::HeldMixture;
use super::uncertainty::Uncertainty;
use crate::models::parameters::Vector;

/// When the parameters depart from `thetas`, the log rates follow by their slopes in them.
pub struct Projection {
    pub ages: Ages,
    pub model: HeldMixture,
    /// The whole year in which the last table that was learnt from is dated.
    pub origin: f64,
    pub family: usize,
    /// For each year after the origin: the central rates, and their fit on the working scale.
    pub rates: Vec<Vec<f64>>,
    pub thetas: Vec<Vector>,
    pub uncertainty: Uncertainty,
}

impl Projection {
    pub fn horizon(&self) -> usize {
        self.rates.len()
    }

    /// For each class, the slopes of its log rate in the free parameters, `ahead` years on.
    pub fn rate_slopes(&self, ahead: usize) -> Vec<Vec<f64>> {
        self.model.rate_slopes(&self.thetas[ahead - 1], &self.ages)
    }
}
