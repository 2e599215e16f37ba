//! Chains of the No-U-Turn Sampler.

use super::jumps::Jumps;
use super::modes::{Mode, find_modes};
use super::nuts::{Nuts, Point};
use super::posterior::Model;
use super::warmup::warm_up;
use crate::error::{Error, Result};
use crate::numerics::workers::{Signals, Stream, Workers, stream};
use rand::RngExt;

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
    /// The shares of the mass that the notable modes hold, the heaviest first.
    pub mode_shares: Vec<f64>,
}

/// A lesser mode with this share of the mass gets a chain of its own, and is reported.
const NOTABLE_SHARE: f64 = 0.01;

fn notable(modes: &[Mode]) -> impl Iterator<Item = f64> {
    modes.iter().map(|mode| mode.share).filter(|share| *share >= NOTABLE_SHARE)
}

/// A point around the mode of this chain's `number`, or else around the heaviest.
fn start(jumps: &mut Jumps, modes: &[Mode], number: usize, rng: &mut Stream) -> Result<Point> {
    // Wider than the approximation, as R-hat needs; narrower only where there is no density.
    for width in [2.0, 2.0, 1.0, 0.5, 0.1, 0.01] {
        let mut position: Vec<f64> =
            modes[0].point.iter().map(|_| rng.random_range(-width..width)).collect();
        if (1..notable(modes).count()).contains(&number) {
            position = jumps.outward(number - 1, &position);
        }
        let point = Point::new(&mut jumps.home, position);
        if point.value.is_finite() && point.gradient.iter().all(|slope| slope.is_finite()) {
            return Ok(point);
        }
    }
    Err(Error::Other("The sampler found no point to start from. Check the priors.".into()))
}

fn run_chain(
    model: &Model,
    modes: &[Mode],
    number: usize,
    request: Request,
    mut rng: Stream,
    signals: &Signals,
) -> Result<Draws> {
    let (mut jumps, rng) = (Jumps::new(model, modes), &mut rng);
    let mut chain = Nuts::new(start(&mut jumps, modes, number, rng)?);
    let Request { warmup, draws, target_accept, .. } = request;
    let tuned = warm_up(&mut chain, &mut jumps.home, warmup, target_accept, rng, signals)?;
    let values = Vec::with_capacity(draws * model.dimension());
    let mut kept = Draws { values, divergences: 0, gradients: tuned.gradients };
    for _ in 0..draws {
        // Steps of one length can resonate with the posterior.
        let step = tuned.step * rng.random_range(0.9..1.1);
        let transition = chain.advance(&mut jumps.home, step, rng);
        kept.values.extend(jumps.home.parameters(&chain.point.position));
        kept.gradients += transition.gradients;
        kept.divergences += usize::from(transition.diverged);
        jumps.attempt(&mut chain.point, rng);
        signals.tick()?;
    }
    Ok(kept)
}

/// Samples each model with its own seed. Chains also start at lesser modes, so that R-hat
/// shows it if the chains cannot pass between them.
pub fn sample(
    models: &[Model],
    seeds: &[u64],
    request: Request,
    workers: &Workers,
) -> Result<Vec<Sampled>> {
    let modes = workers.each(models.len(), |i, signals| find_modes(&models[i], signals))?;
    let job = |index: usize, signals: &Signals| {
        let (i, chain) = (index / request.chains, index % request.chains);
        run_chain(&models[i], &modes[i], chain, request, stream(seeds[i], chain), signals)
    };
    let mut chains = workers.each(models.len() * request.chains, job)?.into_iter();
    let sampled = |modes: &Vec<Mode>| Sampled {
        chains: chains.by_ref().take(request.chains).collect(),
        mode_shares: notable(modes).collect(),
    };
    Ok(modes.iter().map(sampled).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::causes::{arrow::Arrow, example::small_model, posterior::Posterior};
    use crate::numerics::order::median;

    #[test]
    fn jumps_leave_the_posterior_as_it_is() {
        let (model, signals) = (small_model(), Signals::default());
        let best = || find_modes(&model, &signals).unwrap().swap_remove(0);
        // A false rival, narrower and a little aside, to which many jumps are accepted.
        let mut rival = best();
        rival.point[0] += 0.05;
        let curvature = Arrow::curvature(&mut Posterior::new(&model), &best().point);
        (rival.root, rival.share) = (curvature.root(2.0).unwrap(), 0.0);
        let request = Request { chains: 1, warmup: 500, draws: 12_000, target_accept: 0.95 };
        let chain_moments = |modes: &[Mode], chain: usize| {
            let values =
                run_chain(&model, modes, 0, request, stream(1, chain), &signals).unwrap().values;
            let moment = |k: usize, power| {
                let column = values[k..].iter().step_by(model.dimension());
                column.map(|value| value.powi(power)).sum::<f64>() / request.draws as f64
            };
            let summary = |k| (moment(k, 1), (moment(k, 2) - moment(k, 1).powi(2)).sqrt());
            (0..model.dimension()).map(summary).collect::<Vec<_>>()
        };
        // One chain can stick in a tail for a while, and rounding decides which; so take medians.
        let moments = |modes: &[Mode]| {
            let chains: Vec<_> = (0..5).map(|chain| chain_moments(modes, chain)).collect();
            let middle = |k: usize| {
                let (means, sds) = chains.iter().map(|chain| chain[k]).unzip();
                (median(means), median(sds))
            };
            (0..model.dimension()).map(middle).collect::<Vec<_>>()
        };
        for (plain, jumped) in moments(&[best()]).into_iter().zip(moments(&[best(), rival])) {
            assert!((plain.0 - jumped.0).abs() < 0.06 * plain.1, "{plain:?} {jumped:?}");
            assert!((jumped.1 / plain.1 - 1.0).abs() < 0.05, "{plain:?} {jumped:?}");
        }
    }
}
