//! One model on one table: setting the problem up, solving it, and reporting.

use crate::distributions::summary::Summary;
use crate::em::{complete_likelihood, reach_by_em, share_out};
use crate::error::{Error, Result};
use crate::likelihood::Likelihood;
use crate::models::{Model, Options, by_name};
use crate::observations::{Observations, RADIX, Sampling};
use crate::optimiser::{Climb, Ending, Goal};
use crate::parameters::{Space, Vector};
use crate::reference::Reference;
use crate::search::{Optima, search};
use crate::table::Table;
use statrs::function::gamma::ln_gamma;

/// Where a completed table opens again, as the HMD's do.
pub const LAST_AGE: f64 = 110.0;

/// What the user asked for. Parameters are on the natural scale.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub model: String,
    pub options: Options,
    /// A bound that is NaN, or beyond the end, is the model's own.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub poisson: bool,
    pub em: bool,
    /// With a start there is no search.
    pub start: Option<Vector>,
    pub reference: Option<Reference>,
    /// The number of real deaths, in place of the table's own.
    pub size: Option<f64>,
}

pub struct Problem {
    pub model: Box<dyn Model>,
    pub likelihood: Likelihood,
    pub size: Option<f64>,
    /// How far the truth may lie from the prior's centre, on the working scale.
    pub drift: Vector,
    notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Optimum {
    pub theta: Vector,
    /// For the real deaths if they are known, else for 100,000; without any penalty.
    pub loglik: f64,
    pub penalty: f64,
    pub steps: usize,
    pub converged: bool,
}

#[derive(Clone, Debug)]
pub struct Fit {
    /// The fit itself first, then its rivals.
    pub optima: Vec<Optimum>,
    pub space: Space,
    pub limits: Vec<f64>,
    /// As shares of all deaths.
    pub observed: Vec<f64>,
    pub fitted: Vec<f64>,
    pub size: Option<f64>,
    pub e0: f64,
    pub components: Vec<Summary>,
    pub indices: Option<[f64; 6]>,
    pub trace: Vec<f64>,
    pub notes: Vec<String>,
}

impl Fit {
    /// The thesis's equation 3.1.
    pub fn error(&self) -> f64 {
        self.observed
            .iter()
            .zip(&self.fitted)
            .map(|(observed, fitted)| (observed - fitted).abs())
            .sum()
    }
}

impl Settings {
    /// `first_class` has the two limits of the table's first class, and is empty if there is no
    /// table.
    pub fn build_model(&self, first_class: &[f64]) -> Result<Box<dyn Model>> {
        let origin = first_class.first().copied().unwrap_or(0.0);
        let infancy =
            first_class.get(1).copied().filter(|&end| self.poisson && origin == 0.0 && end <= 1.0);
        let model = by_name(
            &self.model,
            Options { origin, flat_until: infancy.unwrap_or(0.0), ..self.options },
        );
        model.ok_or_else(|| Error::Other(format!("There is no model called \"{}\".", self.model)))
    }

    fn space(&self, model: &dyn Model, data: &Observations) -> Space {
        let parameters = model.parameters();
        let side = |given: &[f64], k: usize| -> Vec<f64> {
            let own = |i: usize| given.get(i).copied().filter(|bound| !bound.is_nan());
            (0..parameters.len()).map(|i| own(i).unwrap_or(parameters[i].bounds[k])).collect()
        };
        let space = Space::new(&parameters, &side(&self.lower, 0), &side(&self.upper, 1));
        let hold = |space: Space, (index, value)| {
            if space.is_free(index) { space.holding(index, value) } else { space }
        };
        model.unseen(data).into_iter().fold(space, hold)
    }
}

impl Problem {
    pub fn new(settings: &Settings, table: &Table) -> Result<Self> {
        let sample = table.sample(settings.poisson)?;
        let model = settings.build_model(&sample.data.grid.limits()[..2])?;
        let space = settings.space(&*model, &sample.data);
        // Shares add up to one, which uses up a class.
        let (parameters, classes) =
            (space.free_count(), sample.data.base.iter().filter(|&&base| base > 0.0).count());
        let needed = parameters + usize::from(!settings.poisson);
        if classes < needed {
            return Err(Error::TooFewClasses { classes, parameters, needed });
        }
        let prior =
            settings.reference.map(|reference| reference.prior(&model.parameters(), &sample.data));
        let drift = settings.reference.map_or(Vector::default(), |r| r.drift(&model.parameters()));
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

    /// What the Poisson log-likelihood holds beside the model. The multinomial's is left out, as in
    /// the papers.
    fn constant(&self) -> f64 {
        let (data, weight) = (&self.likelihood.data, self.weight());
        if data.sampling != Sampling::Poisson {
            return 0.0;
        }
        let cells = data.counts.iter().zip(&data.base).filter(|(count, _)| **count > 0.0);
        cells
            .map(|(count, base)| {
                weight * count * (weight * base).ln() - ln_gamma(weight * count + 1.0)
            })
            .sum()
    }

    pub fn report(&mut self, climbs: &[Climb], trace: &[f64]) -> Fit {
        let (space, weight, constant) = (self.likelihood.space, self.weight(), self.constant());
        let optimum = |climb: &Climb| {
            let penalty = self.likelihood.prior.map_or(0.0, |prior| prior.penalty(&climb.at));
            Optimum {
                theta: space.to_natural(&climb.at),
                loglik: weight * (climb.value + penalty) + constant,
                penalty: weight * penalty,
                steps: climb.steps,
                converged: climb.ending == Ending::Converged,
            }
        };
        let optima: Vec<Optimum> = climbs.iter().map(optimum).collect();
        let theta = optima[0].theta;
        self.likelihood.value(&climbs[0].at);
        let shares = |counts: &[f64]| counts.iter().map(|count| count / RADIX).collect();
        let (data, components) = (&self.likelihood.data, self.model.components(&theta));
        Fit {
            optima,
            space,
            limits: data.grid.limits().to_vec(),
            observed: shares(&data.counts[..data.grid.classes()]),
            fitted: shares(&self.likelihood.expected_counts()),
            size: self.size,
            e0: self.model.lifetime(&theta).mean_age_at_death(),
            indices: self.model.mixture(&theta).map(|mixture| mixture.indices(&components)),
            components,
            trace: trace.iter().map(|value| weight * value + constant).collect(),
            notes: self.notes.clone(),
        }
    }

    /// The observed deaths, with those of the open class shared out as the model at `theta` would.
    pub fn completed(&self, theta: &Vector) -> Observations {
        let mut complete = complete_likelihood(&*self.model, &self.likelihood, LAST_AGE);
        share_out(&self.likelihood.data, &mut complete, &self.working(theta));
        complete.data
    }
}

pub fn fit(settings: &Settings, table: &Table) -> Result<Fit> {
    let mut problem = Problem::new(settings, table)?;
    let (optima, trace) = problem.solve(settings)?;
    Ok(problem.report(&optima, &trace))
}
