//! What is measured: a life table, perhaps with its causes of death; a model; or both.

use super::class::{Class, reached, total};
use super::curves::{ClassSurvival, Fitted};
use crate::distributions::mixture::{Part, Quantity};
use crate::models::Model;
use crate::models::parameters::Vector;
use crate::numerics::dense::add_multiple;
use crate::numerics::special::quadrature::panel;

/// ln of the share of a mixture's deaths that may lie before its first class.
const LOG_NEGLIGIBLE: f64 = -32.0;
/// From this age on, all observed deaths count as the last component's. An earlier one may outlive
/// it, but nobody dies prematurely then.
const OLD_AGE: f64 = 85.0;

/// A life table, a model, or a life table whose deaths a model shares among its components.
pub struct Population<'a> {
    pub table: Option<Columns<'a>>,
    pub model: Option<(Box<dyn Model>, Vector)>,
}

pub struct Columns<'a> {
    /// The last is infinite.
    pub limits: &'a [f64],
    pub qx: &'a [f64],
    pub ax: &'a [f64],
    /// Each cause's name and its deaths by class.
    pub causes: Vec<(String, &'a [f64])>,
}

impl Population<'_> {
    fn fitted(&self) -> Option<Fitted> {
        let (model, theta) = self.model.as_ref()?;
        Some(Fitted { lifetime: model.lifetime(theta), mixture: model.mixture(theta) })
    }

    /// Calls `visit` with the classes from the first of the increasing `ages` on. Each of those ages
    /// starts a class.
    pub(super) fn with_classes<T>(&self, ages: &[f64], visit: impl FnOnce(&[Class]) -> T) -> T {
        match &self.table {
            Some(table) => visit(&table.classes(ages)),
            None => visit(&model_classes(&self.fitted().expect("a table or a model"), ages)),
        }
    }

    /// The causes or components among which the deaths are shared.
    pub fn parts(&self) -> Vec<String> {
        let causes = self.table.iter().flat_map(|table| &table.causes).map(|own| own.0.clone());
        let components = self.model.iter().flat_map(|(model, theta)| model.components(theta));
        causes.chain(components.map(|part| part.role.name().into())).collect()
    }

    /// A function that gives the deaths of each of [`Self::parts`] in some adjoining classes, on any
    /// scale.
    pub(super) fn deaths_by_part(&self) -> impl Fn(&[Class]) -> Vec<f64> {
        let fitted = self.fitted();
        move |classes| {
            let (from, to) = (classes[0].from, classes[classes.len() - 1].to);
            match (&self.table, &fitted) {
                (Some(_), Some(fitted)) => self.observed_deaths(fitted, classes),
                (None, Some(fitted)) => self.fitted_deaths(fitted, from, to),
                (table, None) => table.iter().flat_map(|table| table.deaths(from, to)).collect(),
            }
        }
    }

    fn fitted_deaths(&self, fitted: &Fitted, from: f64, to: f64) -> Vec<f64> {
        if let Some(mixture) = &fitted.mixture {
            let above = |part: &Part, age: f64| match age.is_finite() {
                true => part.log_term(Quantity::Above, age).exp(),
                false => 0.0,
            };
            let deaths = |part| (above(part, from) - above(part, to)).max(0.0);
            return mixture.parts.iter().map(deaths).collect();
        }
        let Some((model, theta)) = &self.model else { return Vec::new() };
        let mut deaths = vec![0.0; model.component_densities(theta, from).len()];
        let panels = ClassSurvival::Model(fitted).panels(from, to).0;
        for (age, weight) in panels.iter().flat_map(|&(start, end)| panel(start, end)) {
            add_multiple(&mut deaths, weight, &model.component_densities(theta, age));
        }
        deaths
    }

    /// Each class's observed deaths, in the proportions of its fitted ones.
    fn observed_deaths(&self, fitted: &Fitted, classes: &[Class]) -> Vec<f64> {
        let mut deaths = Vec::new();
        for (log_alive, class) in reached(classes) {
            let end = class.to.min(OLD_AGE).max(class.from);
            let young = self.fitted_deaths(fitted, class.from, end);
            let total: f64 = young.iter().sum();
            let passing = match end == class.to {
                true => class.log_passing.exp(),
                false => class.log_survival(end).exp(),
            };
            let shared = if total > 0.0 { 1.0 - passing } else { 0.0 };
            deaths.resize(young.len(), 0.0);
            add_multiple(&mut deaths, log_alive.exp() * shared / total.max(1e-300), &young);
            if let Some(last) = deaths.last_mut() {
                *last += log_alive.exp() * (1.0 - class.log_passing.exp() - shared);
            }
        }
        deaths
    }
}

impl Columns<'_> {
    pub(super) fn has_limits(&self, ages: &[f64]) -> bool {
        ages.iter().all(|age| self.limits.contains(age))
    }

    /// The classes from the first of the increasing `ages` on, split at any of those.
    fn classes(&self, ages: &[f64]) -> Vec<Class<'static>> {
        let first = self.limits.partition_point(|&limit| limit <= ages[0]) - 1;
        let mut classes = Vec::new();
        for whole in (first..self.qx.len()).map(|i| self.class(i)) {
            let inside = &ages[ages.partition_point(|&age| age <= whole.from)..];
            let inside = &inside[..inside.partition_point(|&age| age < whole.to)];
            if inside.is_empty() {
                classes.push(whole);
                continue;
            }
            let cuts = [&[whole.from], inside, &[whole.to]].concat();
            classes.extend(cuts.windows(2).filter(|cut| cut[0] >= ages[0]).map(|cut| {
                Class::new(cut[0], cut[1], whole.curve.piece(cut[0] - whole.from, cut[1] - cut[0]))
            }));
        }
        classes
    }

    fn class(&self, i: usize) -> Class<'static> {
        let Columns { limits, qx, ax, .. } = self;
        let width = |i: usize| limits[i + 1] - limits[i];
        let years = |i: usize| width(i) * (1.0 - qx[i]) + ax[i] * qx[i];
        let (curve, own_years) = if width(i).is_finite() {
            (ClassSurvival::closed(width(i), qx[i], ax[i]), years(i))
        } else {
            let before = i.checked_sub(1).map(|j| (width(j), qx[j] / years(j)));
            (ClassSurvival::open(ax[i].max(1e-9), before), ax[i])
        };
        let mut class = Class::new(limits[i], limits[i + 1], curve);
        // The table's own value, to its last digit.
        class.years = own_years;
        class
    }

    fn deaths(&self, from: f64, to: f64) -> Vec<f64> {
        let row = |age: f64| self.limits.partition_point(|&limit| limit < age);
        self.causes.iter().map(|cause| cause.1[row(from)..row(to)].iter().sum()).collect()
    }
}

fn model_classes<'a>(fitted: &'a Fitted, ages: &[f64]) -> Vec<Class<'a>> {
    let mut limits = [ages, &[f64::INFINITY]].concat();
    // A mixture's little mass below age 0 counts if it does in its e0.
    let whole = fitted.mixture.as_ref().filter(|mixture| ages[0] == 0.0 && !mixture.given_birth);
    if let Some(mixture) = whole {
        limits[0] = mixture.quantiles(Quantity::Below)(LOG_NEGLIGIBLE).min(0.0);
    }
    let class = |span: &[f64]| Class::new(span[0], span[1], ClassSurvival::Model(fitted));
    let mut classes: Vec<Class> = limits.windows(2).map(class).collect();
    // Quadrature across a cliff misses the closed form's last digits.
    let mean = limits[0] + total(&classes, |_, class| class.years);
    if whole.is_some() && mean.is_finite() {
        classes[0].years += fitted.lifetime.mean_age_at_death() - mean;
    }
    classes
}
