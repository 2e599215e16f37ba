//! What is measured: a life table, perhaps with its causes of death, or a model.

use super::class::{Class, total};
use super::curves::{ClassSurvival, Fitted};
use crate::distributions::mixture::Quantity;
use crate::models::Model;
use crate::models::parameters::Vector;
use crate::numerics::special::quadrature::panel;

/// ln of the share of a mixture's deaths that may lie before its first class.
const LOG_NEGLIGIBLE: f64 = -32.0;

pub enum Population<'a> {
    Table {
        /// The last is infinite.
        limits: &'a [f64],
        qx: &'a [f64],
        ax: &'a [f64],
        /// Each cause's name and its deaths by class.
        causes: Vec<(String, &'a [f64])>,
    },
    Model {
        model: Box<dyn Model>,
        theta: Vector,
    },
}

impl Population<'_> {
    /// Calls `visit` with the classes from the first of the increasing `ages` on. Each of those ages
    /// starts a class, so for a table they must be among its limits.
    pub(super) fn with_classes<T>(&self, ages: &[f64], visit: impl FnOnce(&[Class]) -> T) -> T {
        match self {
            Population::Table { limits, qx, ax, .. } => {
                let first = limits.partition_point(|&limit| limit < ages[0]);
                let classes = (first..qx.len()).map(|i| table_class(limits, qx, ax, i));
                visit(&classes.collect::<Vec<_>>())
            }
            Population::Model { model, theta } => {
                let fitted =
                    Fitted { lifetime: model.lifetime(theta), mixture: model.mixture(theta) };
                visit(&model_classes(&fitted, ages))
            }
        }
    }

    /// The causes or components among which the deaths are shared.
    pub fn parts(&self) -> Vec<String> {
        match self {
            Population::Table { causes, .. } => {
                causes.iter().map(|cause| cause.0.clone()).collect()
            }
            Population::Model { model, theta } => {
                model.components(theta).iter().map(|part| part.role.name().into()).collect()
            }
        }
    }

    /// The deaths of each of [`Self::parts`] in some adjoining classes, on any scale.
    pub(super) fn deaths_by_part(&self, classes: &[Class]) -> Vec<f64> {
        let (from, to) = (classes[0].from, classes[classes.len() - 1].to);
        match (self, classes[0].curve) {
            (Population::Table { limits, causes, .. }, _) => {
                let row = |age: f64| limits.partition_point(|&limit| limit < age);
                causes.iter().map(|cause| cause.1[row(from)..row(to)].iter().sum()).collect()
            }
            (_, ClassSurvival::Model(Fitted { mixture: Some(mixture), .. })) => {
                let deaths = mixture.parts.iter().map(|part| {
                    let above = |age: f64| match age.is_finite() {
                        true => part.log_term(Quantity::Above, age).exp(),
                        false => 0.0,
                    };
                    (above(from) - above(to)).max(0.0)
                });
                deaths.collect()
            }
            (Population::Model { model, theta }, curve) => {
                let mut deaths = vec![0.0; model.component_densities(theta, from).len()];
                let panels = curve.panels(from, to).0;
                for (age, weight) in panels.iter().flat_map(|&(start, end)| panel(start, end)) {
                    let densities = model.component_densities(theta, age);
                    deaths.iter_mut().zip(densities).for_each(|(sum, f)| *sum += weight * f);
                }
                deaths
            }
        }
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

fn table_class(limits: &[f64], qx: &[f64], ax: &[f64], i: usize) -> Class<'static> {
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
