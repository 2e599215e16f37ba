//! An earlier year or cohort as a prior for what an open class hides.
//!
//! The prior is normal on the working scale and centred on the reference. Its precision is in
//! proportion to the share of deaths that are hidden, so a complete table is left as it is.

use crate::estimation::likelihood::Prior;
use crate::models::Model;
use crate::models::observations::{Observations, RADIX, Sampling};
use crate::models::parameters::{Parameter, Vector};

/// For each steered parameter: the prior's standard deviation if all deaths were hidden, against a
/// likelihood of 100,000 deaths, and how far the truth drifts from a reference ten years older.
const SPREADS: [(&str, f64, f64); 11] = [
    ("alpha", 0.025, 0.27),
    ("mu_m", 0.25, 3.6),
    ("sigma_m", 1.0, 2.7),
    ("gamma_m", 0.025, 0.27),
    ("sigma_M", 0.04, 0.54),
    ("gamma_M", 0.004, 0.054),
    // The four-part model's accident hump, which is held loosely as it is nearly always seen.
    ("beta", 0.25, 0.35),
    ("nu_A", 2.0, 2.5),
    ("kappa_A", 0.2, 0.25),
    // The bimodal model's, at the same changes in spread and skewness.
    ("omega", 0.06, 0.9),
    ("lambda", 0.04, 0.54),
];

/// The four-part model's premature component can take nearly all the deaths that are seen. Its
/// adult mean would then run off, so there it is held loosely too.
const FOUR_PART_SPREADS: [(&str, f64, f64); 1] = [("mu_M", 0.6, 2.0)];

/// The limits of the age bands in which a table is compared with its reference.
const BANDS: [f64; 5] = [15.0, 30.0, 45.0, 55.0, 65.0];
/// A [`Reference::movement`] that is still usual in ten years.
const USUAL_MOVEMENT: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// On the natural scale; NaN for a parameter that the reference lacks.
    pub centre: Vector,
    /// Years between the reference and the table.
    pub gap: f64,
    /// Multiplies the prior's precision.
    pub strength: f64,
}

fn spreads(parameters: &[Parameter], i: usize) -> (f64, f64) {
    let is_four_part = parameters.iter().any(|p| p.name == "beta");
    let mut rows = SPREADS.iter().chain(FOUR_PART_SPREADS.iter().filter(|_| is_four_part));
    let named = rows.find(|row| parameters.get(i).is_some_and(|p| p.name == row.0));
    named.map_or((f64::INFINITY, 0.0), |row| (row.1, row.2))
}

/// The share of deaths in the open class. A table with no open class hides an unknown share, taken
/// as half.
fn hidden_share(data: &Observations) -> f64 {
    if data.grid.is_open() { data.counts[data.grid.classes() - 1] / RADIX } else { 0.5 }
}

impl Reference {
    pub fn prior(&self, parameters: &[Parameter], data: &Observations) -> Prior {
        let mut prior = Prior { centre: Vector::default(), precision: Vector::default() };
        for (i, parameter) in
            parameters.iter().enumerate().filter(|(i, _)| !self.centre[*i].is_nan())
        {
            prior.centre[i] = parameter.link.to_working(self.centre[i]);
            prior.precision[i] =
                self.strength * hidden_share(data) / spreads(parameters, i).0.powi(2);
        }
        prior
    }

    /// How far the seen adult ages have moved from the reference: the sum over bands of the change
    /// in cumulative hazard. A rise counts twice, as crises of middle age tell least about the old.
    fn movement(&self, model: &dyn Model, data: &Observations) -> f64 {
        if data.sampling != Sampling::Poisson && !data.grid.is_open() {
            return 0.0;
        }
        // What the reference lacks belongs to childhood, and any value will do.
        let mut theta = self.centre;
        for (value, parameter) in theta.iter_mut().zip(model.parameters()) {
            *value = if value.is_nan() { parameter.bounds[0] } else { *value };
        }
        let (lifetime, mut alive, mut changes) =
            (model.lifetime(&theta), RADIX, [0.0; BANDS.len() - 1]);
        for (((from, to), &deaths), &base) in data.grid.spans().zip(&data.counts).zip(&data.base) {
            let seen = match data.sampling {
                Sampling::Poisson => deaths / base * (to - from),
                _ => -(-deaths / alive).ln_1p(),
            };
            alive -= deaths;
            let band = BANDS.windows(2).position(|band| band[0] <= from && from < band[1]);
            if let Some(band) = band.filter(|_| seen.is_finite() && to.is_finite()) {
                changes[band] += seen + lifetime.log_survival_between(from, to);
            }
        }
        changes.iter().map(|change| change.abs() + change.max(0.0)).sum()
    }

    /// Standard deviations of the truth around the centre. They grow with the years as those of a
    /// random walk do, or in step with the seen ages if those have moved further.
    pub fn drift_to(&self, model: &dyn Model, data: &Observations) -> Vector {
        let decades = (self.gap / 10.0).sqrt().max(self.movement(model, data) / USUAL_MOVEMENT);
        let parameters = model.parameters();
        std::array::from_fn(|i| spreads(&parameters, i).1 * decades)
    }
}
