//! Chains of the No-U-Turn Sampler, in coordinates that make a mode a standard normal.

use super::modes::{Mode, find_modes};
use super::posterior::{Model, Posterior};
use crate::error::{Error, Result};
use crate::workers::{Signals, Stream, Workers, stream};
use nuts_rs::{
    Chain, CpuLogpFunc, CpuMath, CpuMathError, DiagNutsSettings, HasDims, LogpError, Settings,
};
use rand::RngExt;
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub struct Request {
    pub chains: usize,
    pub warmup: usize,
    pub draws: usize,
    pub target_accept: f64,
}

pub struct Draws {
    /// The model's parameters, one draw after another.
    pub values: Vec<f64>,
    pub divergences: usize,
    /// Warm-up included.
    pub gradients: u64,
}

pub struct Sampled {
    pub chains: Vec<Draws>,
    /// The shares of the mass that the modes hold, the heaviest first.
    pub mode_shares: Vec<f64>,
}

#[derive(Debug, thiserror::Error)]
#[error("the posterior is zero here")]
struct NoDensity;

impl LogpError for NoDensity {
    fn is_recoverable(&self) -> bool {
        true
    }
}

struct Whitened<'a> {
    posterior: Posterior<'a>,
    mode: &'a Mode,
    point: Vec<f64>,
}

impl<'a> Whitened<'a> {
    fn new(model: &'a Model, mode: &'a Mode) -> Self {
        Whitened { posterior: Posterior::new(model), mode, point: mode.point.clone() }
    }

    fn move_to(&mut self, position: &[f64]) {
        self.point.copy_from_slice(position);
        self.mode.root.colour(&mut self.point);
        self.point.iter_mut().zip(&self.mode.point).for_each(|(cell, centre)| *cell += centre);
    }

    fn parameters(&mut self, position: &[f64]) -> &[f64] {
        self.move_to(position);
        self.posterior.parameters(&self.point)
    }
}

impl HasDims for Whitened<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".into(), self.dim() as u64)])
    }
}

impl CpuLogpFunc for Whitened<'_> {
    type LogpError = NoDensity;
    type FlowParameters = ();
    type ExpandedVector = Vec<f64>;

    fn dim(&self) -> usize {
        self.point.len()
    }

    fn logp(&mut self, at: &[f64], gradient: &mut [f64]) -> std::result::Result<f64, NoDensity> {
        self.move_to(at);
        let value = self.posterior.evaluate(&self.point, gradient);
        self.mode.root.pull_back(gradient);
        if value.is_finite() { Ok(value) } else { Err(NoDensity) }
    }

    fn expand_vector<R: rand::Rng + ?Sized>(
        &mut self,
        _: &mut R,
        position: &[f64],
    ) -> std::result::Result<Vec<f64>, CpuMathError> {
        Ok(self.parameters(position).to_vec())
    }
}

fn run_chain(
    model: &Model,
    mode: &Mode,
    request: Request,
    mut rng: Stream,
    signals: &Signals,
) -> Result<Draws> {
    let failed = |error| Error::Other(format!("The sampler failed ({error}). Check the priors."));
    let mut settings = DiagNutsSettings { num_tune: request.warmup as u64, ..Default::default() };
    settings.adapt_options.step_size_settings.target_accept = request.target_accept;
    let math = CpuMath::new(Whitened::new(model, mode));
    let mut chain = settings.new_chain(0, math, &mut rng).map_err(failed)?;
    // Wider than the approximation, as R-hat needs.
    let start: Vec<f64> = mode.point.iter().map(|_| rng.random_range(-2.0..2.0)).collect();
    chain.set_position(&start).map_err(failed)?;

    let mut reader = Whitened::new(model, mode);
    let values = Vec::with_capacity(request.draws * start.len());
    let mut kept = Draws { values, divergences: 0, gradients: 0 };
    for iteration in 0..request.warmup + request.draws {
        let (position, progress) = chain.draw().map_err(failed)?;
        kept.gradients += progress.num_gradients;
        if iteration >= request.warmup {
            kept.values.extend(reader.parameters(&position));
            kept.divergences += usize::from(progress.diverging);
        }
        signals.tick()?;
    }
    Ok(kept)
}

/// Samples each model with its own seed. Chains take turns at the modes that matter, so that R-hat
/// shows it if they cannot pass between them.
pub fn sample(
    models: &[Model],
    seeds: &[u64],
    request: Request,
    workers: &Workers,
) -> Result<Vec<Sampled>> {
    let modes =
        workers.map(models.len(), || (), |_, i, signals| find_modes(&models[i], signals))?;
    let job = |_: &mut (), index: usize, signals: &Signals| {
        let (i, chain) = (index / request.chains, index % request.chains);
        let mode = &modes[i][chain % modes[i].len()];
        run_chain(&models[i], mode, request, stream(seeds[i], chain), signals)
    };
    let mut chains = workers.map(models.len() * request.chains, || (), job)?.into_iter();
    let sampled = |modes: &Vec<Mode>| Sampled {
        chains: chains.by_ref().take(request.chains).collect(),
        mode_shares: modes.iter().map(|mode| mode.share).collect(),
    };
    Ok(modes.iter().map(sampled).collect())
}
