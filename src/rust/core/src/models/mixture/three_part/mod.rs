//! The mixture of Zanotto, Canudas-Romo and Mazzuco (2020), with or without its infant component.

mod classes;
mod layout;
mod starts;

pub use layout::{MixtureModel, Named};

use super::domains::{article_weight, location, scale, shape, skewness};
use super::rates;
use crate::distributions::mixture::Mixture;
use crate::models::model::{COARSE_CLASSES, Model, Predictor, Ridge};
use crate::models::observations::Observations;
use crate::models::parameters::{Parameter, Space, Vector};
use classes::MixtureClasses;

impl Model for MixtureModel {
    fn parameters(&self) -> Vec<Parameter> {
        // The direct bounds are the thesis's, the centred ones the article's.
        let skew_normals = if self.direct {
            [
                location("xi_m", [18.0, 60.0]),
                scale("omega_m", [0.1, 30.0]),
                shape("lambda_m", [-5.0, 20.0]),
                location("xi_M", [30.0, 100.0]),
                scale("omega_M", [0.1, 50.0]),
                shape("lambda_M", [-5.0, 5.0]),
            ]
        } else {
            [
                location("mu_m", [18.0, 60.0]),
                scale("sigma_m", [2.0, 30.0]),
                skewness("gamma_m", [-0.995, 0.995]),
                location("mu_M", [30.0, 90.0]),
                scale("sigma_M", [2.0, 30.0]),
                skewness("gamma_M", [-0.995, 0.995]),
            ]
        };
        let weights = self.infant.weight_parameter().into_iter().chain([article_weight("alpha")]);
        weights.chain(skew_normals).chain(self.infant.scale_parameter()).collect()
    }

    fn predictor(&self, data: &Observations) -> Box<dyn Predictor> {
        rates::predictor(data, self.size(), |grid| Box::new(MixtureClasses::new(*self, grid)))
    }

    fn mixture(&self, theta: &Vector) -> Option<Mixture> {
        Some(self.distribution(&self.unpack(theta)))
    }

    fn unseen(&self, data: &Observations) -> Vec<(usize, f64)> {
        self.infant.unseen(data, 8)
    }

    fn screening(&self, data: &Observations) -> Option<Observations> {
        rates::screening(data, COARSE_CLASSES)
    }

    fn junction(&self) -> Option<f64> {
        Some(0.25)
    }

    fn starts(&self, data: &Observations) -> Vec<Vector> {
        let centred = MixtureModel { direct: false, ..*self };
        let starts = starts::first(data).into_iter().map(|named| centred.pack(&named));
        starts.map(|start| if self.direct { centred.converted(&start) } else { start }).collect()
    }

    fn restarts(&self, best: &Vector, data: &Observations, space: &Space) -> Vec<Vector> {
        if self.direct { Vec::new() } else { starts::further(self, best, data, space) }
    }

    fn hops(&self, optimum: &Vector, data: &Observations) -> Vec<Vector> {
        if self.direct { Vec::new() } else { starts::hops(self, optimum, data) }
    }

    fn ridges(&self, optimum: &Vector, data: &Observations, space: &Space) -> Vec<Ridge> {
        if self.direct { Vec::new() } else { starts::cliffs(self, optimum, data, space) }
    }

    fn relabelled(&self, theta: &Vector) -> Option<Vector> {
        let named = self.unpack(theta);
        let Named { alpha, premature, adult, .. } = named;
        let mean =
            |t: [f64; 3]| if self.direct { self.skew_normal(t).direct.centred()[0] } else { t[0] };
        (alpha > 0.0 && mean(premature) > mean(adult)).then(|| {
            self.pack(&Named { alpha: 1.0 - alpha, premature: adult, adult: premature, ..named })
        })
    }
}
