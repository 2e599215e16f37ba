//! What a model says once its parameters are given.

use crate::fields::Fields;
use crate::fit_output::{component_matrix, component_names};
use crate::output::{labelled, names, numbers};
use crate::settings::model;
use extendr_api::prelude::*;
use mortmix_core::distributions::by_hazard::ByHazard;
use mortmix_core::distributions::infant::InfantFamily;
use mortmix_core::distributions::mixture::{Mixture, Quantity};
use mortmix_core::error::Result;
use mortmix_core::estimation::likelihood::Likelihood;
use mortmix_core::models::mixture::{InfantPart, MixtureModel};
use mortmix_core::models::observations::Observations;
use mortmix_core::models::parameters::{Space, vector};
use mortmix_core::models::{Entry, Family, REGISTRY};
use mortmix_core::numerics::vector::{allow_vector_path, vector_path_in_use};
use mortmix_core::numerics::workers::stream;

enum Distribution {
    Mixture(Mixture),
    Law(ByHazard),
}

fn distribution(spec: &List, theta: &[f64]) -> Result<Distribution> {
    let (model, theta, fields) = (model(spec)?, vector(theta), Fields::new(spec));
    let starts_late =
        |entry: &Entry| entry.name == fields.text("model") && entry.starts_at_first_age;
    let origin = fields.number("first_class", 0).filter(|_| REGISTRY.iter().any(starts_late));
    Ok(match model.mixture(&theta) {
        Some(mixture) => Distribution::Mixture(mixture),
        None => Distribution::Law(ByHazard {
            lifetime: model.lifetime(&theta),
            origin: origin.unwrap_or(0.0),
        }),
    })
}

/// `of` at each of `x`, written straight into R's memory. A missing `x` is copied.
fn mapped(x: &[f64], of: impl Fn(f64) -> f64) -> Robj {
    Doubles::from_values(x.iter().map(|&x| if x.is_nan() { x } else { of(x) })).into()
}

fn quantity(name: &str) -> Quantity {
    match name {
        "below" => Quantity::Below,
        "above" => Quantity::Above,
        _ => Quantity::Density,
    }
}

routines!(
    mod curves;

    /// The registry of models, as columns.
    fn rs_models() -> Result<_> {
        let models = REGISTRY.iter();
        Ok(list!(
            name = names(models.clone().map(|entry| entry.name)),
            title = names(models.clone().map(|entry| entry.title)),
            is_mixture =
                models.clone().map(|entry| entry.family == Family::Mixture).collect::<Vec<_>>(),
            has_components = models.clone().map(|entry| entry.has_components).collect::<Vec<_>>(),
            starts_at_first_age = models.map(|entry| entry.starts_at_first_age).collect::<Vec<_>>()
        ))
    }

    fn rs_infant_families() -> Result<_> {
        Ok(names(InfantFamily::ALL.map(InfantFamily::name)))
    }

    fn rs_parameters(spec: List) -> Result<_> {
        let parameters = model(&spec)?.parameters();
        Ok(list!(
            name = parameters.iter().map(|p| p.name).collect::<Vec<_>>(),
            lower = numbers(parameters.iter().map(|p| p.bounds[0])),
            upper = numbers(parameters.iter().map(|p| p.bounds[1])),
            least = numbers(parameters.iter().map(|p| p.domain[0])),
            most = numbers(parameters.iter().map(|p| p.domain[1]))
        ))
    }

    /// `theta` is alpha and the two skew normals.
    fn rs_reparametrise(theta: &[f64], from_direct: bool) -> Result<_> {
        let model =
            MixtureModel { infant: InfantPart::Absent, direct: from_direct, given_birth: false };
        Ok(model.converted(&vector(theta))[..theta.len()].to_vec())
    }

    fn rs_distribution(spec: List, theta: &[f64], x: &[f64], what: &str, log: bool) -> Result<_> {
        Ok(match distribution(&spec, theta)? {
            Distribution::Mixture(mixture) => {
                let mut values = Robj::from(Doubles::new(x.len()));
                mixture.fill(
                    quantity(what),
                    x,
                    log,
                    values.as_real_slice_mut().unwrap_or_default(),
                );
                values
            }
            Distribution::Law(law) if log => mapped(x, |x| law.log_value(quantity(what), x)),
            Distribution::Law(law) => mapped(x, |x| law.log_value(quantity(what), x).exp()),
        })
    }

    fn rs_quantile(spec: List, theta: &[f64], log_p: &[f64], tail: &str) -> Result<_> {
        Ok(match distribution(&spec, theta)? {
            Distribution::Mixture(mixture) => mapped(log_p, mixture.quantiles(quantity(tail))),
            Distribution::Law(law) => mapped(log_p, |log_p| law.quantile(quantity(tail), log_p)),
        })
    }

    /// `count` draws from stream number `piece` of the seed.
    fn rs_draw(spec: List, theta: &[f64], count: f64, seed: f64, piece: f64) -> Result<_> {
        let (distribution, mut rng) =
            (distribution(&spec, theta)?, stream(seed as u64, piece as usize));
        Ok(Doubles::from_values((0..count as usize).map(|_| match &distribution {
            Distribution::Mixture(mixture) => mixture.draw(&mut rng),
            Distribution::Law(law) => law.draw(&mut rng),
        })))
    }

    fn rs_hazard_falls(spec: List, theta: &[f64]) -> Result<_> {
        Ok(model(&spec)?.hazard_falls(&vector(theta)))
    }

    fn rs_components(spec: List, theta: &[f64]) -> Result<_> {
        let (model, theta) = (model(&spec)?, vector(theta));
        let components = model.components(&theta);
        let indices = model.mixture(&theta).map(|mixture| mixture.indices(&components));
        Ok(list!(
            components = component_matrix(&components, &component_names(&components)),
            indices =
                indices.map_or(numbers([]), |found| labelled(found, &names(Mixture::INDEX_NAMES)))
        ))
    }

    /// One age after another.
    fn rs_component_densities(spec: List, theta: &[f64], age: &[f64]) -> Result<_> {
        let model = model(&spec)?;
        Ok(numbers(age.iter().flat_map(|&age| model.component_densities(&vector(theta), age))))
    }

    /// The probabilities of the classes between `limits`, and their Jacobian by parameter.
    fn rs_classes(spec: List, theta: &[f64], limits: &[f64]) -> Result<_> {
        let (model, classes) = (model(&spec)?, limits.len() - 1);
        let data = Observations::multinomial(limits, &vec![1.0; classes]);
        let space = Space::new(&model.parameters(), theta, theta);
        let mut likelihood = Likelihood::new(&*model, data, space);
        likelihood.value(&space.lower);
        let prediction = likelihood.prediction();
        let rows = prediction.jacobian.rows().into_iter().take(space.size);
        Ok(list!(
            probability = prediction.values[..classes].to_vec(),
            jacobian = numbers(rows.flat_map(|row| row.into_iter().take(classes).copied()))
        ))
    }

    /// Returns whether the vector path is then in use.
    fn rs_allow_vector_path(allowed: bool) -> Result<_> {
        allow_vector_path(allowed);
        Ok(vector_path_in_use())
    }

    fn rs_cores() -> Result<_> {
        Ok(std::thread::available_parallelism().map_or(1, |cores| cores.get() as i32))
    }
);
