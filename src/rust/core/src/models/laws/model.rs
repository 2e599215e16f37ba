//! A law as a model.

use super::classes::LawClasses;
use super::law::{FlatStartLaw, Law};
use super::lifetime::LawLifetime;
use crate::distributions::lifetime::Lifetime;
use crate::distributions::summary::Summary;
use crate::models::model::{Model, Predictor};
use crate::models::observations::Observations;
use crate::models::parameters::{Parameter, Space, Vector, vector};
use crate::numerics::special::dual::Dual;

pub fn boxed<const N: usize>(law: impl Law<N>, flat_until: f64) -> Box<dyn Model> {
    Box::new(LawModel(FlatStartLaw { law, flat_until }))
}

fn head<const N: usize>(theta: &Vector) -> [f64; N] {
    std::array::from_fn(|i| theta[i])
}

pub(super) struct LawModel<L, const N: usize>(pub FlatStartLaw<L, N>);

impl<L: Law<N>, const N: usize> Model for LawModel<L, N> {
    fn parameters(&self) -> Vec<Parameter> {
        L::PARAMETERS.to_vec()
    }

    fn predictor(&self, data: &Observations) -> Box<dyn Predictor> {
        L::in_lanes(self.0, data).unwrap_or_else(|| Box::new(LawClasses::new(self.0, data)))
    }

    fn lifetime(&self, theta: &Vector) -> Box<dyn Lifetime> {
        Box::new(LawLifetime { curve: self.0, theta: Dual::variables(theta) })
    }

    fn components(&self, theta: &Vector) -> Vec<Summary> {
        self.0.law.components(&head(theta))
    }

    fn component_densities(&self, theta: &Vector, age: f64) -> Vec<f64> {
        self.0.law.component_densities(&head(theta), age)
    }

    fn starts(&self, data: &Observations) -> Vec<Vector> {
        self.0.law.starts(data).iter().map(|start| vector(start)).collect()
    }

    fn restarts(&self, best: &Vector, _data: &Observations, _space: &Space) -> Vec<Vector> {
        self.0.law.restarts(&head(best)).iter().map(|start| vector(start)).collect()
    }
}
