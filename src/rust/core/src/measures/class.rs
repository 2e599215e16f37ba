//! One age class, with its survival curve and the integrals of that.

use super::curves::ClassSurvival;
use super::integrals::{Integrals, LOG_NOBODY, Quadrature};
use crate::numerics::special::quadrature::{POINTS, panel};
use crate::numerics::vector::{dispatch, padded};

#[derive(Clone, Copy)]
pub struct Class<'a> {
    pub from: f64,
    pub to: f64,
    pub curve: ClassSurvival<'a>,
    /// The factor on the curve's hazard.
    factor: f64,
    /// The age by which the class or its survivors have run out.
    pub end: f64,
    pub integrals: Integrals,
}

impl<'a> Class<'a> {
    pub fn new(from: f64, to: f64, curve: ClassSurvival<'a>) -> Self {
        Self::with_factor(from, to, curve, 1.0)
    }

    /// The same class with its hazard multiplied by `factor` at every age.
    pub fn scaled(&self, factor: f64) -> Self {
        Self::with_factor(self.from, self.to, self.curve, self.factor * factor)
    }

    fn with_factor(from: f64, to: f64, curve: ClassSurvival<'a>, factor: f64) -> Self {
        let (panels, endless) = curve.panels(from, to);
        let end = panels.last().map_or(from, |last| last.1);
        // The padding has no weight, and lies where the curve is defined.
        let length = padded(POINTS * panels.len());
        let (mut ages, mut weights) = (vec![end; length], Vec::with_capacity(length));
        for (age, weight) in panels.iter().flat_map(|&(start, end)| panel(start, end)) {
            ages[weights.len()] = age;
            weights.push(weight);
        }
        weights.resize(length, 0.0);
        let logs = &curve.log_survivals(from, &ages);
        let sums = match endless {
            true => [f64::INFINITY; 4],
            false => dispatch(Quadrature { ages: &ages, weights: &weights, logs, factor }),
        };
        let log_passing =
            if to.is_finite() { factor * curve.log_survival(from, to) } else { f64::NEG_INFINITY };
        let integrals = Integrals::new(log_passing, log_passing.exp(), sums);
        Class { from, to, curve, factor, end, integrals }
    }

    /// ln of the share alive at `age`, of those who enter the class.
    pub fn log_survival(&self, age: f64) -> f64 {
        self.factor * self.curve.log_survival(self.from, age)
    }

    /// The age at which [`Self::log_survival`] has fallen to `level`; infinite if it never does.
    pub fn age_at(&self, level: f64) -> f64 {
        match self.log_survival(self.end) >= level {
            true => self.to,
            false => self.curve.age_at(level / self.factor, self.from, self.end),
        }
    }
}

/// The classes that anyone reaches, each after ln of the share who do.
pub fn reached<'c, 'a>(classes: &'c [Class<'a>]) -> impl Iterator<Item = (f64, &'c Class<'a>)> {
    classes.iter().scan(0.0, |log_alive: &mut f64, class| {
        let entering = *log_alive;
        *log_alive += class.integrals.log_passing;
        (entering > LOG_NOBODY).then_some((entering, class))
    })
}

/// The integrals of adjoining classes together.
pub fn joined(classes: &[Class]) -> Integrals {
    classes.iter().fold(Integrals::EMPTY, |sum, class| sum.then(class.integrals))
}
