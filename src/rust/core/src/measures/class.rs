//! One age class, reduced to the few integrals that every measure of lifespan is built from.

use super::curves::ClassSurvival;
use crate::numerics::special::quadrature::panel;
use crate::numerics::special::search::root;

/// With s(x) the share alive at age x of those who enter the class.
#[derive(Clone, Copy)]
pub struct Class<'a> {
    pub from: f64,
    pub to: f64,
    pub curve: ClassSurvival<'a>,
    /// The factor on the curve's hazard.
    factor: f64,
    /// The age by which the class or its survivors have run out.
    pub end: f64,
    /// ln s at `to`.
    pub log_passing: f64,
    /// The integrals of s, x s, s^2 and -s ln s. They are infinite if some never die.
    pub years: f64,
    pub moment: f64,
    pub squares: f64,
    pub disorder: f64,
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
        let (ages, weights): (Vec<f64>, Vec<f64>) =
            panels.iter().flat_map(|&(start, end)| panel(start, end)).unzip();
        let mut sums = [if endless { f64::INFINITY } else { 0.0 }; 4];
        for ((age, weight), log) in ages.iter().zip(weights).zip(curve.log_survivals(from, &ages)) {
            let (log, alive) = (factor * log, (factor * log).exp());
            if alive > 0.0 {
                let terms = [1.0, *age, alive, -log];
                sums = std::array::from_fn(|k| sums[k] + weight * alive * terms[k]);
            }
        }
        let [years, moment, squares, disorder] = sums;
        let log_passing =
            if to.is_finite() { factor * curve.log_survival(from, to) } else { f64::NEG_INFINITY };
        let end = panels.last().map_or(from, |last| last.1);
        Class { from, to, curve, factor, end, log_passing, years, moment, squares, disorder }
    }

    pub fn log_survival(&self, age: f64) -> f64 {
        self.factor * self.curve.log_survival(self.from, age)
    }

    /// The age at which ln s has fallen to `level`; infinite if it never does.
    pub fn age_at(&self, level: f64) -> f64 {
        let excess = |age| (self.log_survival(age) - level).max(-50.0);
        if excess(self.end) >= 0.0 { self.to } else { root(excess, self.from, self.end, 1e-13) }
    }
}

/// The classes that anyone reaches, each after ln of the share who do.
pub fn reached<'c, 'a>(classes: &'c [Class<'a>]) -> impl Iterator<Item = (f64, &'c Class<'a>)> {
    classes.iter().scan(0.0, |log_alive: &mut f64, class| {
        let entering = *log_alive;
        *log_alive += class.log_passing;
        (entering > -700.0).then_some((entering, class))
    })
}

/// The sum over the classes of `term`, weighted by the share who reach each. `term` also gets ln
/// of that share.
pub fn total(classes: &[Class], term: impl Fn(f64, &Class) -> f64) -> f64 {
    reached(classes).map(|(log_alive, class)| log_alive.exp() * term(log_alive, class)).sum()
}
