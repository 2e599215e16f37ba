//! What a solved problem reports.

use super::problem::Problem;
use super::settings::Settings;
use crate::distributions::summary::Summary;
use crate::error::Result;
use crate::estimation::optimiser::{Climb, Ending};
use crate::models::observations::{RADIX, Sampling};
use crate::models::parameters::{Space, Vector};
use crate::table::Table;
use statrs::function::gamma::ln_gamma;

#[derive(Clone, Debug)]
pub struct Optimum {
    pub theta: Vector,
    /// For the real deaths if they are known, else for 100,000; without any penalty.
    pub loglik: f64,
    pub penalty: f64,
    pub steps: usize,
    pub converged: bool,
}

#[derive(Clone, Debug)]
pub struct Fit {
    /// The fit itself first, then its rivals.
    pub optima: Vec<Optimum>,
    pub space: Space,
    pub limits: Vec<f64>,
    /// As shares of all deaths.
    pub observed: Vec<f64>,
    pub fitted: Vec<f64>,
    pub size: Option<f64>,
    pub e0: f64,
    pub components: Vec<Summary>,
    pub indices: Option<[f64; 6]>,
    /// Whether the hazard falls at old ages.
    pub falling_hazard: bool,
    pub trace: Vec<f64>,
    pub notes: Vec<String>,
}

impl Fit {
    /// The thesis's equation 3.1.
    pub fn error(&self) -> f64 {
        self.observed
            .iter()
            .zip(&self.fitted)
            .map(|(observed, fitted)| (observed - fitted).abs())
            .sum()
    }
}

impl Problem {
    /// What the Poisson log-likelihood holds beside the model. The multinomial's is left out, as in
    /// the papers.
    fn constant(&self) -> f64 {
        let (data, weight) = (&self.likelihood.data, self.weight());
        if data.sampling != Sampling::Poisson {
            return 0.0;
        }
        let cells = data.counts.iter().zip(&data.base).filter(|(count, _)| **count > 0.0);
        cells
            .map(|(count, base)| {
                weight * count * (weight * base).ln() - ln_gamma(weight * count + 1.0)
            })
            .sum()
    }

    pub fn report(&mut self, climbs: &[Climb], trace: &[f64]) -> Fit {
        let (space, weight, constant) = (self.likelihood.space, self.weight(), self.constant());
        let optimum = |climb: &Climb| {
            let penalty = self.likelihood.prior.map_or(0.0, |prior| prior.penalty(&climb.at));
            Optimum {
                theta: space.to_natural(&climb.at),
                loglik: weight * (climb.value + penalty) + constant,
                penalty: weight * penalty,
                steps: climb.steps,
                converged: climb.ending == Ending::Converged,
            }
        };
        let optima: Vec<Optimum> = climbs.iter().map(optimum).collect();
        let theta = optima[0].theta;
        self.likelihood.value(&climbs[0].at);
        let shares = |counts: &[f64]| counts.iter().map(|count| count / RADIX).collect();
        let (data, components) = (&self.likelihood.data, self.model.components(&theta));
        Fit {
            optima,
            space,
            limits: data.grid.limits().to_vec(),
            observed: shares(&data.counts[..data.grid.classes()]),
            fitted: shares(&self.likelihood.expected_counts()),
            size: self.size,
            e0: self.model.lifetime(&theta).mean_age_at_death(),
            indices: self.model.mixture(&theta).map(|mixture| mixture.indices(&components)),
            components,
            falling_hazard: self.model.hazard_falls(&theta),
            trace: trace.iter().map(|value| weight * value + constant).collect(),
            notes: self.notes.clone(),
        }
    }
}

pub fn fit(settings: &Settings, table: &Table) -> Result<Fit> {
    let mut problem = Problem::new(settings, table)?;
    let (optima, trace) = problem.solve(settings)?;
    Ok(problem.report(&optima, &trace))
}
