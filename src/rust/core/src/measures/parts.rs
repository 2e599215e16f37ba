//! How a population's deaths are shared among its causes or its components.

use super::class::{Class, reached};
use super::curves::{ClassSurvival, Fitted};
use super::population::Population;
use crate::distributions::mixture::Quantity;
use crate::numerics::dense::add_multiple;
use crate::numerics::special::quadrature::panel;

/// From this age on, all observed deaths count as the last component's. An earlier one may outlive
/// it, but nobody dies prematurely then.
const OLD_AGE: f64 = 85.0;

pub struct Parts<'p> {
    pub names: Vec<String>,
    population: &'p Population<'p>,
    fitted: Option<Fitted>,
    /// The finite limits of the classes, and [`OLD_AGE`].
    limits: Vec<f64>,
    /// For each component of a mixture, its deaths after each of `limits`.
    tails: Vec<Vec<f64>>,
}

impl<'p> Parts<'p> {
    pub fn new(population: &'p Population, classes: &[Class]) -> Self {
        let mut limits: Vec<f64> = classes.iter().map(|class| class.from).collect();
        limits.insert(limits.partition_point(|&limit| limit < OLD_AGE), OLD_AGE);
        let (fitted, mut tails) = (population.fitted(), Vec::new());
        let causes = population.table.iter().flat_map(|table| &table.causes);
        let mut names: Vec<String> = causes.map(|cause| cause.0.clone()).collect();
        if let Some(Fitted { mixture: Some(mixture), .. }) = &fitted {
            names.extend(mixture.parts.iter().map(|part| part.role.name().into()));
            tails.extend(mixture.parts.iter().map(|part| part.terms(Quantity::Above, &limits)));
        } else if let Some((model, theta)) = &population.model {
            names.extend(model.components(theta).iter().map(|part| part.role.name().into()));
        }
        Parts { names, population, fitted, limits, tails }
    }

    /// The deaths of each of [`Self::names`] in some adjoining classes, on any scale.
    pub fn deaths(&self, classes: &[Class]) -> Vec<f64> {
        let (from, to) = (classes[0].from, classes[classes.len() - 1].to);
        match (&self.population.table, &self.fitted) {
            (Some(_), Some(fitted)) => self.observed_deaths(fitted, classes),
            (None, Some(fitted)) => self.fitted_deaths(fitted, from, to),
            (table, None) => table.iter().flat_map(|table| table.deaths(from, to)).collect(),
        }
    }

    fn fitted_deaths(&self, fitted: &Fitted, from: f64, to: f64) -> Vec<f64> {
        if fitted.mixture.is_some() {
            let [from, to] = [from, to].map(|age| self.limits.partition_point(|&at| at < age));
            let deaths = |tail: &Vec<f64>| (tail[from] - tail.get(to).unwrap_or(&0.0)).max(0.0);
            return self.tails.iter().map(deaths).collect();
        }
        let Some((model, theta)) = &self.population.model else { return Vec::new() };
        let mut deaths = vec![0.0; self.names.len()];
        let panels = ClassSurvival::Model(fitted).panels(from, to).0;
        for (age, weight) in panels.iter().flat_map(|&(start, end)| panel(start, end)) {
            add_multiple(&mut deaths, weight, &model.component_densities(theta, age));
        }
        deaths
    }

    /// Each class's observed deaths, in the proportions of its fitted ones.
    fn observed_deaths(&self, fitted: &Fitted, classes: &[Class]) -> Vec<f64> {
        let mut deaths = vec![0.0; self.names.len()];
        for (log_alive, class) in reached(classes) {
            let (alive, end) = (log_alive.exp(), class.to.min(OLD_AGE).max(class.from));
            let young = self.fitted_deaths(fitted, class.from, end);
            let total: f64 = young.iter().sum();
            let passing = match end == class.to {
                true => class.integrals.passing,
                false => class.log_survival(end).exp(),
            };
            let shared = if total > 0.0 { 1.0 - passing } else { 0.0 };
            add_multiple(&mut deaths, alive * shared / total.max(1e-300), &young);
            if let Some(last) = deaths.last_mut() {
                *last += alive * (1.0 - class.integrals.passing - shared);
            }
        }
        deaths
    }
}
