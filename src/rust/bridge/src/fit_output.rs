//! A fit as a list with named fields.

use crate::output::{labelled, matrix, names, numbers};
use extendr_api::prelude::*;
use mortmix_core::distributions::mixture::Mixture;
use mortmix_core::distributions::summary::Summary;
use mortmix_core::fit::Fit;
use mortmix_core::models::Model;
use std::cell::{OnceCell, RefCell};

const CLIMB_FACTS: [&str; 4] = ["loglik", "penalty", "iterations", "converged"];

const FIELDS: [&str; 14] = [
    "optima",
    "lower",
    "upper",
    "limits",
    "observed",
    "fitted",
    "n_deaths",
    "e0",
    "error",
    "components",
    "indices",
    "falling_hazard",
    "trace",
    "notes",
];

/// The numbers that were written last. Equal ones after them are the same R object.
#[derive(Default)]
struct Repeated(RefCell<Robj>);

impl Repeated {
    fn of(&self, values: &[f64]) -> Robj {
        if self.0.borrow().as_real_slice() != Some(values) {
            self.0.replace(values.into());
        }
        self.0.borrow().clone()
    }
}

/// Holds what the fits of one model share, so that a series has it only once in memory.
pub struct FitWriter {
    field_names: Robj,
    repeated: [Repeated; 4],
    no_notes: Robj,
    optimum_names: Robj,
    component_names: OnceCell<Robj>,
    index_names: Robj,
}

/// A row for each measure, and a column for each component.
pub fn component_names(components: &[Summary]) -> Robj {
    list!(names(Summary::NAMES), names(components.iter().map(|part| part.role.name()))).into()
}

pub fn component_matrix(components: &[Summary], dimnames: &Robj) -> Robj {
    matrix(components.iter().flat_map(Summary::values), Summary::NAMES.len(), dimnames)
}

impl FitWriter {
    pub fn new(model: &dyn Model) -> Self {
        let rows = model.parameters().into_iter().map(|p| p.name).chain(CLIMB_FACTS);
        FitWriter {
            field_names: names(FIELDS),
            repeated: Default::default(),
            no_notes: names([]),
            optimum_names: list!(names(rows), NULL).into(),
            component_names: OnceCell::new(),
            index_names: names(Mixture::INDEX_NAMES),
        }
    }

    /// `optima` has a column for each optimum, the fit's own first.
    pub fn list(&self, fit: &Fit) -> List {
        let size = fit.space.size;
        let optima = fit.optima.iter().flat_map(|optimum| {
            let facts = [
                optimum.loglik,
                optimum.penalty,
                optimum.steps as f64,
                f64::from(optimum.converged),
            ];
            optimum.theta.into_iter().take(size).chain(facts)
        });
        let component_names = self.component_names.get_or_init(|| component_names(&fit.components));
        let [lower, upper, limits, trace] = &self.repeated;
        let mut list = List::from_values([
            matrix(optima, size + CLIMB_FACTS.len(), &self.optimum_names),
            lower.of(&fit.space.natural_lower[..size]),
            upper.of(&fit.space.natural_upper[..size]),
            limits.of(&fit.limits),
            fit.observed[..].into(),
            fit.fitted[..].into(),
            fit.size.into(),
            fit.e0.into(),
            fit.error().into(),
            component_matrix(&fit.components, component_names),
            fit.indices.map_or_else(|| numbers([]), |found| labelled(found, &self.index_names)),
            fit.falling_hazard.into(),
            trace.of(&fit.trace),
            if fit.notes.is_empty() { self.no_notes.clone() } else { fit.notes.clone().into() },
        ]);
        assert_eq!(list.len(), FIELDS.len(), "there is a name for each field");
        list.set_attrib(names_symbol(), &self.field_names).expect("the names fit");
        list
    }
}
