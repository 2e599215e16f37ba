//! The log-likelihood of a model on a table, with its derivatives on the working scale.
//!
//! With v the model's value for a class and T the sum of `base` times v, it is the sum of
//! deaths times ln v, less nothing, N ln T or T for the three kinds of [`Sampling`].

mod expansion;
mod sums;

pub use expansion::{Curvature, Expansion};
pub use sums::FLOOR;

use crate::models::observations::{Observations, RADIX, Sampling};
use crate::models::parameters::{Link, MOST, Matrix, Space, Vector, subtract};
use crate::models::{Model, Prediction, Predictor};
use crate::numerics::vector::{dispatch, dot};

/// Independent normal priors on the working scale; a precision of zero leaves a parameter free.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    pub centre: Vector,
    pub precision: Vector,
}

impl Prior {
    pub fn penalty(&self, working: &Vector) -> f64 {
        (0..MOST).map(|i| 0.5 * self.precision[i] * (working[i] - self.centre[i]).powi(2)).sum()
    }

    /// Takes the penalty's derivatives at `working` from those of the first `size` parameters.
    pub fn penalise(&self, expansion: &mut Expansion, working: &Vector, size: usize) {
        for i in 0..size {
            expansion.gradient[i] -= self.precision[i] * (working[i] - self.centre[i]);
            expansion.information[i][i] += self.precision[i];
        }
    }
}

pub struct Likelihood {
    pub data: Observations,
    pub space: Space,
    pub prior: Option<Prior>,
    predictor: Box<dyn Predictor>,
    prediction: Prediction,
    /// Made at first need, for models with no closed-form curvature.
    nudged: Option<Prediction>,
    weights: sums::Weights,
    working: Vector,
    natural: Vector,
    total: f64,
}

impl Likelihood {
    pub fn new(model: &dyn Model, data: Observations, space: Space) -> Self {
        Likelihood {
            predictor: model.predictor(&data),
            prediction: Prediction::new(&data.grid),
            nudged: None,
            weights: sums::Weights::new(data.counts.len()),
            data,
            space,
            prior: None,
            working: [0.0; MOST],
            natural: [0.0; MOST],
            total: 1.0,
        }
    }

    /// The same model, box and prior on other data.
    pub fn on(&self, model: &dyn Model, data: Observations) -> Self {
        Likelihood { prior: self.prior, ..Likelihood::new(model, data, self.space) }
    }

    /// The log-likelihood per [`RADIX`] deaths, less any prior's penalty; minus infinity for NaN.
    pub fn value(&mut self, working: &Vector) -> f64 {
        (self.working, self.natural) = (*working, self.space.to_natural(working));
        self.predictor.fill(&self.natural, &mut self.prediction);
        let (log_sum, total) =
            dispatch(sums::Value { data: &self.data, values: &self.prediction.values });
        self.total = total;
        let value = log_sum
            - match self.data.sampling {
                Sampling::Whole => 0.0,
                Sampling::Conditional => RADIX * total.ln(),
                Sampling::Poisson => total,
            }
            - self.prior.as_ref().map_or(0.0, |prior| prior.penalty(working));
        // Where the classes hold next to nothing, the floor under each would pass for a fit.
        if value.is_finite() && total > 1e-50 { value } else { f64::NEG_INFINITY }
    }

    /// The model's values and their Jacobian at the point last given to [`Self::value`].
    pub fn prediction(&self) -> &Prediction {
        &self.prediction
    }

    /// The deaths that the model expects at that point, on the scale of the counts.
    pub fn expected_counts(&self) -> Vec<f64> {
        let classes =
            self.prediction.values.iter().zip(&self.data.base).take(self.data.grid.classes());
        classes.map(|(value, base)| self.level() * base * value.max(0.0)).collect()
    }

    /// What turns `base` times the model's value into expected deaths, at that point.
    pub fn level(&self) -> f64 {
        match self.data.sampling {
            Sampling::Whole => RADIX,
            Sampling::Conditional => RADIX / self.total,
            Sampling::Poisson => 1.0,
        }
    }

    /// The gradient and information at the point last given to [`Self::value`].
    pub fn expand(&mut self, curvature: Curvature) -> Expansion {
        let mut expansion = Expansion::default();
        self.expand_into(curvature, &mut expansion);
        expansion
    }

    /// As [`Self::expand`], but writes only the entries of the model's parameters.
    pub fn expand_into(&mut self, curvature: Curvature, expansion: &mut Expansion) {
        let (size, level) = (self.space.size.min(MOST), self.level());
        dispatch(sums::Derivatives {
            data: &self.data,
            prediction: &self.prediction,
            weights: &mut self.weights,
            size,
            level,
            curvature,
            out: expansion,
        });
        let Expansion { gradient, information } = expansion;
        if curvature == Curvature::Observed
            && !self.predictor.subtract_curvature(&self.weights.score, information, size)
        {
            subtract(information, &self.curvature_by_differences(), size);
        }
        if self.data.sampling == Sampling::Conditional {
            let (slope, shared) = (self.slopes_of(&self.data.base), level / self.total);
            for i in 0..size {
                (0..size).for_each(|j| information[i][j] -= shared * slope[i] * slope[j]);
            }
        }
        for i in (0..size).filter(|&i| self.space.links[i] != Link::Identity) {
            let (slope, bend) = self.space.links[i].slope_and_bend(self.natural[i]);
            gradient[i] *= slope;
            for j in 0..size {
                information[i][j] *= slope;
                information[j][i] *= slope;
            }
            if curvature == Curvature::Observed {
                information[i][i] -= gradient[i] * bend;
            }
        }
        if let Some(prior) = &self.prior {
            prior.penalise(expansion, &self.working, size);
        }
    }

    /// The gradient of the sum of `weights` times the model's values.
    fn slopes_of(&self, weights: &[f64]) -> Vector {
        self.space.each(|i| dot(weights, self.prediction.slopes(i)))
    }

    /// The model's own second derivatives, weighted by the score, if it has no formula for them.
    fn curvature_by_differences(&mut self) -> Matrix {
        let (score, space, size) = (&self.weights.score, &self.space, self.space.size);
        let slopes = |prediction: &Prediction| {
            space.each(|i| if space.is_free(i) { dot(score, prediction.slopes(i)) } else { 0.0 })
        };
        let here = slopes(&self.prediction);
        let nudged = self.nudged.get_or_insert_with(|| self.prediction.clone());
        let mut hessian = [[0.0; MOST]; MOST];
        for i in (0..size).filter(|&i| self.space.is_free(i)) {
            // A step that changes no value by more than a ten-millionth suits any unit.
            let classes = self.prediction.jacobian.row(i).into_iter().zip(&self.prediction.values);
            let elasticity = classes.zip(&self.data.counts).filter(|(_, count)| **count > 0.0);
            let elasticity = elasticity.map(|((slope, value), _)| (slope / value).abs());
            let room = self.space.natural_upper[i] - self.natural[i];
            let step = (1e-7 / elasticity.fold(0.0, f64::max))
                .min(1e-4 * self.natural[i].abs().max(1e-12));
            let step = if room > step { step } else { -step };
            let mut theta = self.natural;
            theta[i] += step;
            self.predictor.fill(&theta, nudged);
            let there = slopes(nudged);
            for j in 0..size {
                let half = 0.5 * (there[j] - here[j]) / step;
                hessian[i][j] += half;
                hessian[j][i] += half;
            }
        }
        hessian
    }
}
