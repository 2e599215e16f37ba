//! The hierarchical model of deaths by cause.

use crate::fields::{Fields, each_fields, with_workers};
use crate::output::{numbers, records};
use extendr_api::prelude::*;
use mortmix_core::causes::diagnostics::{diagnose, highest_density};
use mortmix_core::causes::layout::{OWN_NAMES, SHARED_NAMES, terms};
use mortmix_core::causes::likelihood::Deaths;
use mortmix_core::causes::limits::Limits;
use mortmix_core::causes::posterior::{Model, Posterior};
use mortmix_core::causes::priors::{POOLED, Priors};
use mortmix_core::causes::sampler::{Request, Sampled, sample};
use mortmix_core::distributions::skew_normal::SkewNormal;
use mortmix_core::error::Result;

/// The number called `field` in the prior of one parameter.
fn prior_number(fields: &Fields, parameter: &str, field: &str) -> f64 {
    let place = fields.get(parameter).and_then(|prior| prior.names()?.position(|n| n == field));
    fields.numbers(parameter)[place.expect("R gives every prior all its fields")]
}

/// `table` has `limits`, `points` and `counts`, and a vector of named numbers for each prior.
fn model(fields: &Fields) -> Result<Model> {
    let prior = |parameter, field| prior_number(fields, parameter, field);
    let limits = |name| Limits { lower: prior(name, "lower"), upper: prior(name, "upper") };
    let [xi, omega, lambda] = ["xi", "omega", "lambda"].map(|field| prior("gamma_M", field));
    let priors = Priors {
        own: OWN_NAMES.map(limits),
        shared: SHARED_NAMES.map(limits),
        means: POOLED.map(|k| prior(OWN_NAMES[k], "mean")),
        informed: [
            SkewNormal { xi: prior("mu_M", "mean"), omega: prior("mu_M", "sd"), lambda: 0.0 },
            SkewNormal { xi, omega, lambda },
        ],
    };
    let [limits, points, counts] = ["limits", "points", "counts"].map(|name| fields.numbers(name));
    Ok(Model { deaths: Deaths::new(limits, points, counts)?, priors })
}

/// `draws` has a vector for each term, which goes by iteration, then chain, then cause.
fn sampled_list(sampled: Sampled, dimension: usize) -> List {
    let chains = &sampled.chains;
    let column = |k| chains.iter().flat_map(move |one| one.values[k..].iter().step_by(dimension));
    let term = |(name, places): (_, Vec<usize>)| {
        (name, numbers(places.into_iter().flat_map(column).copied()))
    };
    list!(
        draws = List::from_pairs(terms(dimension).map(term).collect::<Vec<_>>()),
        divergences = numbers(chains.iter().map(|one| one.divergences as f64)),
        gradients = numbers(chains.iter().map(|one| one.gradients as f64)),
        mode_shares = sampled.mode_shares.clone()
    )
}

routines!(
    mod causes;

    /// `request` has `chains`, `warmup`, `draws` and `target_accept`.
    fn rs_sample_causes(tables: List, seeds: &[f64], request: Fields, run: List) -> Result<_> {
        let models = each_fields(&tables).iter().map(model).collect::<Result<Vec<_>>>()?;
        let seeds: Vec<u64> = seeds.iter().map(|&seed| seed as u64).collect();
        let [chains, warmup, draws] = ["chains", "warmup", "draws"].map(|n| request.count(n));
        let target_accept = request.number("target_accept", 0).unwrap_or(0.0);
        let request = Request { chains, warmup, draws, target_accept };
        let sampled = with_workers(&run, |workers| sample(&models, &seeds, request, workers))?;
        let lists = sampled.into_iter().zip(&models);
        Ok(List::from_values(lists.map(|(one, model)| sampled_list(one, model.dimension()))))
    }

    /// The log posterior at a point in the sampler's free coordinates.
    fn rs_cause_posterior(table: Fields, point: &[f64]) -> Result<_> {
        let (model, mut gradient) = (model(&table)?, point.to_vec());
        let mut posterior = Posterior::new(&model);
        let value = posterior.evaluate(point, &mut gradient);
        Ok(list!(value = value, gradient = gradient, theta = posterior.parameters(point).to_vec()))
    }

    /// R-hat and the bulk and tail effective sizes of each variable.
    fn rs_diagnose_chains(values: &[f64], draws: f64, chains: f64, run: List) -> Result<_> {
        let (draws, chains) = (draws as usize, chains as usize);
        let found = with_workers(&run, |workers| diagnose(values, draws, chains, workers))?;
        Ok(list!(
            rhat = numbers(found.iter().map(|one| one.rhat)),
            ess_bulk = numbers(found.iter().map(|one| one.bulk_size)),
            ess_tail = numbers(found.iter().map(|one| one.tail_size))
        ))
    }

    /// The ends of the interval, for one variable of `count` values after another.
    fn rs_highest_density(values: &[f64], count: f64, level: f64) -> Result<_> {
        let ends = values.chunks(count as usize).flat_map(|one| highest_density(one, level));
        Ok(records(ends, &["hpd_low", "hpd_high"]))
    }
);
