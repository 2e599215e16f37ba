//! One model on one table: setting the problem up, and solving it.

use super::settings::Settings;
use crate::error::{Error, Result};
use crate::estimation::em::reach_by_em;
use crate::estimation::likelihood::Likelihood;
use crate::estimation::optimiser::{Climb, Goal};
use crate::estimation::search::{Optima, search};
use crate::models::Model;
use crate::models::observations::{Observations, RADIX};
use crate::models::parameters::{Space, Vector};
use crate::table::Table;

/// Where a completed table opens again, as the HMD's do.
pub const LAST_AGE: f64 = 110.0;

pub struct Problem {
    pub model: Box<dyn Model>,
    pub likelihood: Likelihood,
    pub size: Option<f64>,
    /// How far the truth may lie from the prior's centre, on the working scale.
    pub drift: Vector,
    pub(super) notes: Vec<String>,
}

/// Names what the model holds for want of data, unless the user holds it elsewhere.
fn note_on_unseen(model: &dyn Model, data: &Observations, space: &Space) -> Option<String> {
    let parameters = model.names_unseen().then(|| model.parameters())?;
    let held = model.unseen(data).into_iter().filter(|&(i, value)| space.natural_lower[i] == value);
    let held: Vec<String> =
        held.map(|(i, value)| format!("{} = {value}", parameters[i].name)).collect();
    (!held.is_empty()).then(|| {
        format!(
            "The table has too few classes at young ages to determine these parameters, so they are held: {}.",
            held.join(", ")
        )
    })
}

impl Problem {
    pub fn new(settings: &Settings, table: &Table) -> Result<Self> {
        let mut sample = table.sample(settings.poisson)?;
        let model = settings.build_model(&sample.data.grid.limits()[..2])?;
        let space = settings.space(&*model, &sample.data);
        // Shares add up to one, which uses up a class.
        let (parameters, classes) =
            (space.free_count(), sample.data.base.iter().filter(|&&base| base > 0.0).count());
        let needed = parameters + usize::from(!settings.poisson);
        if classes < needed {
            return Err(Error::TooFewClasses { classes, parameters, needed });
        }
        sample.notes.extend(note_on_unseen(&*model, &sample.data, &space));
        let prior =
            settings.reference.map(|reference| reference.prior(&model.parameters(), &sample.data));
        let drift =
            settings.reference.map_or(Vector::default(), |r| r.drift_to(&*model, &sample.data));
        let mut likelihood = Likelihood::new(&*model, sample.data, space);
        likelihood.prior = prior;
        Ok(Problem {
            model,
            likelihood,
            size: settings.size.or(sample.size),
            drift,
            notes: sample.notes,
        })
    }

    pub fn working(&self, theta: &Vector) -> Vector {
        self.likelihood.space.to_working(theta)
    }

    /// Whether the components at a working point are in the order of their ages.
    pub fn is_ordered(&self, at: &Vector) -> bool {
        self.model.relabelled(&self.likelihood.space.to_natural(at)).is_none()
    }

    /// The optima, best first, and EM's trace if it was asked for.
    pub fn solve(&mut self, settings: &Settings) -> Result<(Vec<Climb>, Vec<f64>)> {
        let start = settings
            .start
            .map(|start| self.working(&self.model.relabelled(&start).unwrap_or(start)));
        let (model, space) = (&*self.model, self.likelihood.space);
        let mut optima = match start {
            Some(start) => {
                let mut local = Optima::new(model, &mut self.likelihood);
                local.add(&start, Goal::PRECISE);
                local.ranked()
            }
            None => {
                // The reference's gaps are filled from the model's own first guess.
                let guess = settings.reference.map(|reference| {
                    let own = model.starts(&self.likelihood.data)[0];
                    std::array::from_fn(|i| {
                        if reference.centre[i].is_nan() { own[i] } else { reference.centre[i] }
                    })
                });
                search(model, &mut self.likelihood, guess.as_slice())
            }
        };
        let best = *optima.first().ok_or(Error::NoOptimum)?;
        if !settings.em {
            return Ok((optima, Vec::new()));
        }
        let start =
            start.unwrap_or_else(|| space.to_working(&model.starts(&self.likelihood.data)[0]));
        let run = reach_by_em(model, &mut self.likelihood, &start, &best, LAST_AGE);
        optima[0] = run.climb;
        Ok((optima, run.trace))
    }

    /// Real deaths for each of the 100,000 that the likelihood counts.
    pub fn weight(&self) -> f64 {
        self.size.map_or(1.0, |size| size / RADIX)
    }
}
