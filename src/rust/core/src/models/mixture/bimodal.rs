//! The infant component with a skew bimodal normal (Zanotto 2016, section 2.2), whose density is
//! the skew normal's times (1 + alpha z^2) / (1 + alpha).

use super::domains::{location, scale, shape};
use super::guesses;
use super::infant::{InfantClasses, InfantPart};
use super::rates;
use crate::distributions::component::{Component, squared_term};
use crate::distributions::mixture::{Mixture, Part};
use crate::distributions::parametrised::Parametrised;
use crate::distributions::skew_normal::SkewNormal;
use crate::distributions::skew_normal_classes::{ClassRows, SkewNormalClasses};
use crate::distributions::summary::Role;
use crate::models::model::{COARSE_CLASSES, Model, Prediction, Predictor};
use crate::models::observations::{Grid, Observations};
use crate::models::parameters::{Parameter, Vector, vector};
use std::f64::consts::FRAC_1_PI;

#[derive(Clone, Copy)]
pub struct Bimodal {
    pub infant: InfantPart,
    /// See [`Mixture::given_birth`].
    pub given_birth: bool,
}

impl Bimodal {
    fn distribution(&self, theta: &Vector) -> Mixture {
        let [eta, alpha, xi, omega, lambda, scale, ..] = *theta;
        let (direct, plain) = (SkewNormal { xi, omega, lambda }, (1.0 - eta) / (1.0 + alpha));
        let parts = [
            (Role::Infant, eta, Component::Infant(self.infant.distribution(scale))),
            (Role::Premature, alpha * plain, Component::squared_skew(direct)),
            (Role::Adult, plain, Component::skew(direct)),
        ];
        Mixture {
            parts: parts.map(|(role, weight, component)| Part { role, weight, component }).into(),
            given_birth: self.given_birth,
        }
    }
}

impl Model for Bimodal {
    fn parameters(&self) -> Vec<Parameter> {
        let own = [
            Parameter::real("alpha", [0.0, 20.0], 1.0).within([0.0, 1e12]),
            location("xi", [20.0, 120.0]),
            scale("omega", [2.0, 50.0]),
            shape("lambda", [-30.0, 30.0]),
        ];
        let weight = self.infant.weight_parameter().into_iter();
        weight.chain(own).chain(self.infant.scale_parameter()).collect()
    }

    fn predictor(&self, data: &Observations) -> Box<dyn Predictor> {
        rates::predictor(data, self.parameters().len(), |grid| {
            Box::new(BimodalClasses {
                infant: InfantClasses::new(self.infant, grid),
                skew_normal: SkewNormalClasses::new(grid.padded_limits().len()),
                grid: grid.clone(),
            })
        })
    }

    fn screening(&self, data: &Observations) -> Option<Observations> {
        rates::screening(data, COARSE_CLASSES)
    }

    fn mixture(&self, theta: &Vector) -> Option<Mixture> {
        Some(self.distribution(theta))
    }

    fn unseen(&self, data: &Observations) -> Vec<(usize, f64)> {
        self.infant.unseen(data, 5)
    }

    /// Shapes from one hump to two, each placed on the mean and spread of the deaths after
    /// childhood.
    fn starts(&self, data: &Observations) -> Vec<Vector> {
        let (mean, sd) = guesses::mean_and_sd(data, 10.0);
        let eta = guesses::infant_share(data);
        let (whole, mut starts) = (Bimodal { given_birth: false, ..*self }, Vec::new());
        for alpha in [0.0, 0.3, 1.0, 3.0] {
            for lambda in [-6.0, -2.0, -0.7, 0.3, 1.0, 3.0] {
                let standard = whole.distribution(&vector(&[0.0, alpha, 0.0, 1.0, lambda, 1.0]));
                let (offset, variance) = standard.mean_and_variance();
                let omega = sd / variance.sqrt();
                for scale in [0.5, 3.0] {
                    starts.push(vector(&[eta, alpha, mean - omega * offset, omega, lambda, scale]));
                }
            }
        }
        starts
    }
}

struct BimodalClasses {
    grid: Grid,
    infant: InfantClasses,
    skew_normal: SkewNormalClasses,
}

impl Predictor for BimodalClasses {
    fn fill(&mut self, theta: &Vector, out: &mut Prediction) {
        let [eta, alpha, xi, omega, lambda, scale, ..] = *theta;
        let (values, [by_eta, by_alpha, by_xi, by_omega, by_lambda, by_scale, ..]) = out.rows_mut();
        let slopes = [&mut *by_xi, &mut *by_omega, &mut *by_lambda];
        let rows = ClassRows { probability: values, slopes, weight: 1.0 - eta };
        self.skew_normal.fill(
            Parametrised::direct(xi, omega, lambda),
            self.grid.padded_limits(),
            rows,
        );
        self.infant.update(scale, &self.grid);

        // What the factor z^2 takes from F at a limit, and its derivatives in xi, omega and lambda.
        let shrink = 1.0 / (1.0 + lambda * lambda);
        let taken = |j: usize| {
            let (z, density, edge) = self.skew_normal.at_limit(j);
            let by_xi = (z * z - 1.0) * density / omega;
            let by_lambda = FRAC_1_PI * edge * shrink * (z * z + (1.0 - lambda * lambda) * shrink);
            [squared_term(z, lambda, density, edge), by_xi, z * by_xi, by_lambda]
        };
        let share = alpha / (1.0 + alpha);
        for j in 0..self.grid.classes() {
            let (before, after) = (taken(j), taken(j + 1));
            let change: [f64; 4] = std::array::from_fn(|k| after[k] - before[k]);
            let (infant, later) = (self.infant.probability[j], values[j] - share * change[0]);
            values[j] = eta * infant + (1.0 - eta) * later;
            by_eta[j] = infant - later;
            by_alpha[j] = -(1.0 - eta) * change[0] / (1.0 + alpha).powi(2);
            by_xi[j] -= (1.0 - eta) * share * change[1];
            by_omega[j] -= (1.0 - eta) * share * change[2];
            by_lambda[j] -= (1.0 - eta) * share * change[3];
            by_scale[j] = eta * self.infant.slope[j];
        }
    }
}
