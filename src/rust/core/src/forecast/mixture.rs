//! The mixture, with its shape held, as a forecast uses it. Parameters are on the working scale.

use super::ages::Ages;
use crate::distributions::summary::Role;
use crate::error::Result;
use crate::estimation::optimiser::linear::solve;
use crate::fit::{LAST_AGE, Problem, Settings};
use crate::models::observations::Observations;
use crate::models::parameters::{Link, Matrix, Space, Vector, vector};
use crate::models::{Model, Prediction};
use crate::numerics::dense::{add_multiple, inner, jacobian};
use crate::table::Table;
use std::sync::Arc;

/// The step of finite differences, in strides.
const STEP: f64 = 1e-4;

#[derive(Clone)]
pub struct HeldMixture {
    settings: Settings,
    model: Arc<dyn Model>,
    pub space: Space,
    /// The parameters that move.
    pub free: Vec<usize>,
}

/// A share or a mode of a component.
#[derive(Clone, Debug)]
pub struct Term {
    pub name: String,
    /// The scale on which it is near to linear in the parameters.
    pub link: Link,
    pub value: f64,
}

impl HeldMixture {
    /// `settings` has both bounds of every parameter.
    pub fn new(settings: &Settings) -> Result<Self> {
        let model = settings.build_model(&[])?;
        let space = Space::new(&model.parameters(), &settings.lower, &settings.upper);
        let free = (0..space.size).filter(|&i| space.is_free(i)).collect();
        Ok(HeldMixture { settings: settings.clone(), model: model.into(), space, free })
    }

    /// Climbs from `start`, or searches if there is none.
    pub fn fit(&self, table: &Table, start: Option<&Vector>) -> Result<Vector> {
        let start = start.map(|start| self.space.to_natural(start));
        let settings = Settings { start, ..self.settings.clone() };
        Ok(Problem::new(&settings, table)?.solve(&settings)?.0[0].at)
    }

    /// Not held to the bounds, so that a parameter on one still has a slope.
    fn natural(&self, theta: &Vector) -> Vector {
        let space = &self.space;
        space.each(|i| match space.is_free(i) {
            true => space.links[i].to_natural(theta[i]),
            false => space.natural_lower[i],
        })
    }

    /// A function that gives the log of each class's mean hazard, and of the open class's rate.
    pub fn log_hazards(&self, ages: &Ages) -> impl FnMut(&Vector) -> Vec<f64> {
        // The open class is followed by single years, and has the last one's hazard after them.
        let open = ages.classes() - 1;
        let further = (LAST_AGE - ages.limits[open]).max(2.0) as u32;
        let later = (0..=further).map(|years| ages.limits[open] + f64::from(years));
        let limits: Vec<f64> =
            ages.limits[..open].iter().copied().chain(later).chain([f64::INFINITY]).collect();
        let last = limits.len() - 2;
        let data = Observations::multinomial(&limits, &vec![1.0; last + 1]);
        let (mut predictor, mut dying) = (self.model.predictor(&data), Prediction::new(&data.grid));
        move |theta| {
            predictor.fill(&self.natural(theta), &mut dying);
            let (mut alive, mut lived) = (dying.values[last], 0.0);
            let mut log_hazards = vec![0.0; open + 1];
            for i in (0..last).rev() {
                let hazard = (dying.values[i] / alive).ln_1p() / (limits[i + 1] - limits[i]);
                alive += dying.values[i];
                if i < open {
                    log_hazards[i] = hazard.ln();
                } else {
                    lived += if i + 1 == last { alive } else { dying.values[i] } / hazard;
                    log_hazards[open] = (alive / lived).ln();
                }
            }
            log_hazards
        }
    }

    /// The shares, and then the modes. That of infancy is always age 0.
    pub fn terms(&self, theta: &Vector) -> Vec<Term> {
        let parts = self.model.components(&self.natural(theta));
        let term = |measure: &str, role: Role, link, value| Term {
            name: format!("{measure}_{}", role.name()),
            link,
            value,
        };
        let shares = parts.iter().map(|part| term("share", part.role, Link::Logit, part.share));
        let later = parts.iter().filter(|part| part.role != Role::Infant);
        shares.chain(later.map(|part| term("mode", part.role, Link::Identity, part.mode))).collect()
    }

    /// For each of the `values` at `theta`, its derivatives in the free parameters.
    fn slopes(&self, theta: &Vector, mut values: impl FnMut(&Vector) -> Vec<f64>) -> Vec<Vec<f64>> {
        // Towards the inside, as a bound may be the end of the domain.
        let steps = self.free.iter().map(|&i| {
            let size = STEP * self.space.strides[i];
            (i, [0.0, if theta[i] + size > self.space.upper[i] { -size } else { size }])
        });
        let slopes = jacobian(theta, &values(theta), steps, values).mapv_into(finite_or_zero);
        slopes.outer_iter().map(|row| row.to_vec()).collect()
    }

    pub fn rate_slopes(&self, theta: &Vector, ages: &Ages) -> Vec<Vec<f64>> {
        self.slopes(theta, self.log_hazards(ages))
    }

    /// For each term, its slope in each log rate: a Gauss-Newton step of the fit to these `deaths`.
    pub fn term_slopes(&self, theta: &Vector, ages: &Ages, deaths: &[f64]) -> Vec<Vec<f64>> {
        let (rates, size) = (self.rate_slopes(theta, ages), self.free.len());
        let mut information = Matrix::default();
        for (slopes, deaths) in rates.iter().zip(deaths) {
            for (row, slope) in information.iter_mut().zip(slopes) {
                add_multiple(row, deaths * slope, slopes);
            }
        }
        // A parameter of which the table says next to nothing stays where it is.
        let ridge: Vec<f64> =
            self.free.iter().map(|&i| STEP / self.space.strides[i].powi(2)).collect();
        let mask = std::array::from_fn(|j| j < size);
        let terms = self.slopes(theta, |theta| {
            self.terms(theta).iter().map(|term| term.link.to_working(term.value)).collect()
        });
        let by_class = |term: Vec<f64>| {
            let step =
                solve(&information, &vector(&ridge), &mask, &vector(&term)).unwrap_or_default();
            rates.iter().zip(deaths).map(|(rate, deaths)| deaths * inner(rate, &step)).collect()
        };
        terms.into_iter().map(by_class).collect()
    }
}

/// At an age where the mixture has next to no deaths, it says nothing about change.
pub fn finite_or_zero(change: f64) -> f64 {
    if change.is_finite() { change } else { 0.0 }
}
