//! What is measured: a life table, perhaps with its causes of death; a model; or both.

use super::class::{Class, joined};
use super::curves::{ClassSurvival, Fitted};
use crate::distributions::mixture::Quantity;
use crate::models::Model;
use crate::models::parameters::Vector;

/// ln of the share of a mixture's deaths that may lie before its first class.
const LOG_NEGLIGIBLE: f64 = -32.0;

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
    pub(super) fn fitted(&self) -> Option<Fitted> {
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
}

impl Columns<'_> {
    pub(super) fn has_limits(&self, ages: &[f64]) -> bool {
        ages.iter().all(|age| self.limits.contains(age))
    }

    /// The classes from the first of the increasing `ages` on, split at any of those.
    fn classes(&self, ages: &[f64]) -> Vec<Class<'static>> {
        let first = self.limits.partition_point(|&limit| limit <= ages[0]) - 1;
        let mut classes = Vec::with_capacity(self.qx.len());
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
        class.integrals.years = own_years;
        class
    }

    pub(super) fn deaths(&self, from: f64, to: f64) -> Vec<f64> {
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
    let mean = limits[0] + joined(&classes).years;
    if whole.is_some() && mean.is_finite() {
        classes[0].integrals.years += fitted.lifetime.mean_age_at_death() - mean;
    }
    classes
}
