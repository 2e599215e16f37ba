//! What the user asked of a fit.

use super::reference::Reference;
use crate::error::{Error, Result};
use crate::models::observations::Observations;
use crate::models::parameters::{Space, Vector};
use crate::models::{Entry, Family, Model, Options, REGISTRY, by_name};
use crate::table::Table;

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

impl Settings {
    /// `first_class` has the two limits of the table's first class, and is empty if there is no
    /// table.
    pub fn build_model(&self, first_class: &[f64]) -> Result<Box<dyn Model>> {
        let origin = first_class.first().copied().unwrap_or(0.0);
        let infancy =
            first_class.get(1).copied().filter(|&end| self.poisson && origin == 0.0 && end <= 1.0);
        let model = by_name(
            &self.model,
            Options {
                origin,
                flat_until: infancy.unwrap_or(0.0),
                given_birth: self.poisson && origin == 0.0,
                ..self.options
            },
        );
        model.ok_or_else(|| Error::Other(format!("There is no model called \"{}\".", self.model)))
    }

    /// The same settings with each parameter held at its value, unless that is NaN.
    pub fn holding(&self, values: &[f64]) -> Self {
        let side = |own: &[f64]| -> Vec<f64> {
            let bound = |(i, &value): (usize, &f64)| match value.is_nan() {
                true => own.get(i).copied().unwrap_or(f64::NAN),
                false => value,
            };
            values.iter().enumerate().map(bound).collect()
        };
        Settings { lower: side(&self.lower), upper: side(&self.upper), ..self.clone() }
    }

    /// The table as this model reads it. A last class that is still in doubt is open for a mixture
    /// under either likelihood, while a Poisson fit of a law takes it as closed.
    pub fn reading<'a>(&self, table: Table<'a>) -> Table<'a> {
        let is_mixture =
            |entry: &Entry| entry.name == self.model && entry.family == Family::Mixture;
        match self.poisson && table.is_unmarked() && REGISTRY.iter().any(is_mixture) {
            true => Table { open: Some(true), ..table },
            false => table,
        }
    }

    pub(super) fn space(&self, model: &dyn Model, data: &Observations) -> Space {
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
