//! This package's extension of the papers' mixture: childhood, the accident hump, premature and
//! adult mortality.
//!
//! No earlier component can outlive the adult one. The first two end at fixed ages, and a premature
//! death comes at the earlier of two ages, one of which is drawn from the adult distribution.

mod classes;
mod layout;
mod starts;
mod young;

pub use layout::FourPart;

use super::domains::{article_weight, location, scale, shape, skewness};
use super::rates;
use crate::distributions::mixture::Mixture;
use crate::models::model::{Model, Predictor};
use crate::models::observations::Observations;
use crate::models::parameters::{Parameter, Space, Vector};
use classes::FourPartClasses;
use layout::{ACCIDENT, BETA, ETA, INFANT, SIZE};

/// The ages in which a table must have classes for the accident hump to be seen.
const HUMP_AGES: [f64; 2] = [10.0, 30.0];
/// Where the shapes of the first two components are held if a table cannot show them.
const USUAL: [(usize, f64); 4] =
    [(INFANT, 0.5), (INFANT + 1, 0.27), (ACCIDENT, 27.0), (ACCIDENT + 1, 2.4)];

impl Model for FourPart {
    fn parameters(&self) -> Vec<Parameter> {
        // A broader hump, or a premature component skewed to the right, would do the other's work.
        let young = [
            article_weight("eta"),
            Parameter::weight("rho_I", [0.02, 0.98], 1.0).within([1e-6, 1.0 - 1e-6]),
            // Above 1 where many children die after weaning, as in the Sahel.
            Parameter::positive("kappa_I", [0.05, 3.0], 0.5).within([0.01, 5.0]),
            article_weight("beta"),
            Parameter::real("nu_A", [16.0, 32.0], 5.0).within([11.0, 70.0]),
            Parameter::positive("kappa_A", [2.0, 10.0], 0.5).within([1.1, 50.0]),
            article_weight("alpha"),
        ];
        // Only centred parameters are fitted: the direct ones are for reading and writing.
        let skew_normals = if self.direct {
            [
                location("xi_m", [18.0, 100.0]),
                scale("omega_m", [4.0, 40.0]),
                shape("lambda_m", [-10.0, 5.0]),
                location("xi_M", [30.0, 120.0]),
                scale("omega_M", [3.0, 40.0]),
                shape("lambda_M", [-10.0, 5.0]),
            ]
        } else {
            [
                location("mu_m", [35.0, 75.0]),
                scale("sigma_m", [4.0, 20.0]),
                skewness("gamma_m", [-0.9, 0.0]),
                location("mu_M", [50.0, 100.0]),
                scale("sigma_M", [3.0, 25.0]),
                skewness("gamma_M", [-0.95, 0.5]),
            ]
        };
        young.into_iter().chain(skew_normals).collect()
    }

    fn predictor(&self, data: &Observations) -> Box<dyn Predictor> {
        rates::predictor(data, SIZE, |grid| Box::new(FourPartClasses::new(*self, grid)))
    }

    fn mixture(&self, theta: &Vector) -> Option<Mixture> {
        Some(self.distribution(theta))
    }

    /// A component needs a class for its weight, and one more for each parameter of its shape.
    fn unseen(&self, data: &Observations) -> Vec<(usize, f64)> {
        let first_age = data.grid.limits()[0];
        let classes_within = |from: f64, to: f64| {
            data.grid.spans().filter(|&(lower, upper)| lower >= from && upper <= to).count()
        };
        let in_childhood = if first_age < 5.0 { classes_within(0.0, 15.0) } else { 0 };
        let in_youth = classes_within(HUMP_AGES[0], HUMP_AGES[1]);
        let held = [
            (first_age >= 5.0, (ETA, 0.0)),
            (first_age >= 1.0 || in_childhood < 2, USUAL[0]),
            (in_childhood < 3, USUAL[1]),
            (first_age >= HUMP_AGES[1], (BETA, 0.0)),
            (in_youth < 3 || first_age > 18.0, USUAL[2]),
            (in_youth < 3 || first_age > 18.0, USUAL[3]),
        ];
        held.into_iter().filter_map(|(unseen, value)| unseen.then_some(value)).collect()
    }

    fn names_unseen(&self) -> bool {
        true
    }

    fn screening(&self, data: &Observations) -> Option<Observations> {
        rates::screening(data, 47)
    }

    fn junction(&self) -> Option<f64> {
        Some(0.3)
    }

    fn starts(&self, data: &Observations) -> Vec<Vector> {
        vec![starts::first(data)]
    }

    fn restarts(&self, best: &Vector, data: &Observations, space: &Space) -> Vec<Vector> {
        starts::further(best, data, space)
    }
}
