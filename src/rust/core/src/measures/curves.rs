//! How survival falls within an age class: as a model has it, or as a life table implies.

use crate::distributions::lifetime::Lifetime;
use crate::distributions::mixture::{Mixture, Quantity};
use crate::numerics::special::quadrature::integrate;
use crate::numerics::special::search::root;

/// The steepest rise of the log hazard, a year, that an open class is given.
const STEEPEST_AGEING: f64 = 0.15;
/// Under 1e-16 of those who enter an open class outlive this cumulative hazard.
const LAST_HAZARD: f64 = 37.0;

/// A model at given parameters.
pub struct Fitted {
    pub lifetime: Box<dyn Lifetime>,
    pub mixture: Option<Mixture>,
}

#[derive(Clone, Copy)]
pub enum ClassSurvival<'a> {
    /// The share `dying` die within `width` years, at a density that falls by the factor
    /// exp(-`decay`) across the class. Both even deaths and a constant hazard are of this kind.
    Closed {
        width: f64,
        dying: f64,
        decay: f64,
    },
    /// Gompertz's hazard, which starts at `level`.
    Open {
        level: f64,
        slope: f64,
    },
    Model(&'a Fitted),
}

impl ClassSurvival<'_> {
    /// The closed class in which those who die live `years` on average.
    pub fn closed(width: f64, dying: f64, years: f64) -> Self {
        let part = (years / width).clamp(0.005, 0.995);
        let excess = |decay| integrate(|u| yet_to_die(decay, u), 0.0, 1.0, pieces(decay)) - part;
        let decay = match (part - 0.5).abs() < 1e-12 {
            true => 0.0,
            false => root(excess, -1.1 / (1.0 - part), 1.1 / part, 1e-13),
        };
        ClassSurvival::Closed { width, dying, decay }
    }

    /// The open class with `years` left to live. Its hazard rises at the pace that leads from the
    /// rate of the class `before` it, given as (width, rate), to its own.
    pub fn open(years: f64, before: Option<(f64, f64)>) -> Self {
        let rise = |(width, rate): (f64, f64)| -(years * rate).ln() / (0.5 * width + years);
        // Gompertz's law leaves little room for a long life under a steep rise.
        let slope = before.map_or(0.0, rise).clamp(1e-12, STEEPEST_AGEING.min(5.0 / years));
        let at_level =
            |log_level: f64| ClassSurvival::Open { level: log_level.exp() / years, slope };
        let excess = |log_level| {
            let curve = at_level(log_level);
            let alive = |t| curve.log_survival(0.0, t).exp();
            let panels = curve.panels(0.0, f64::INFINITY).0;
            panels.iter().map(|&(start, end)| integrate(alive, start, end, 1)).sum::<f64>() - years
        };
        at_level(root(excess, -12.0, 0.1, 1e-13))
    }

    /// The curve of the `length` years that start `offset` years into the class.
    pub fn piece(&self, offset: f64, length: f64) -> Self {
        match *self {
            ClassSurvival::Closed { width, decay, .. } => {
                let [start, end] = [offset, offset + length].map(|age| self.log_survival(0.0, age));
                let dying = -(end - start).exp_m1();
                ClassSurvival::Closed { width: length, dying, decay: decay * length / width }
            }
            // A higher hazard leaves no time to live, and would overflow.
            ClassSurvival::Open { level, slope } => {
                ClassSurvival::Open { level: (level * (slope * offset).exp()).min(1e6), slope }
            }
            model => model,
        }
    }

    /// ln of the share alive at `age`, of those who enter the class at `from`.
    pub fn log_survival(&self, from: f64, age: f64) -> f64 {
        match *self {
            ClassSurvival::Closed { width, dying, decay } => {
                (-dying * (1.0 - yet_to_die(decay, (age - from) / width))).ln_1p()
            }
            ClassSurvival::Open { level, slope } => {
                -level * (slope * (age - from)).exp_m1() / slope
            }
            ClassSurvival::Model(fitted) => fitted.lifetime.log_survival_between(from, age),
        }
    }

    /// [`Self::log_survival`] at many ages, on the vector path where there is one.
    pub fn log_survivals(&self, from: f64, ages: &[f64]) -> Vec<f64> {
        let ClassSurvival::Model(Fitted { mixture: Some(mixture), .. }) = self else {
            return ages.iter().map(|&age| self.log_survival(from, age)).collect();
        };
        let (mut alive, entering) = (vec![0.0; ages.len()], mixture.log_survival(from));
        mixture.fill(Quantity::Above, ages, true, &mut alive);
        alive.iter_mut().for_each(|value| *value -= entering);
        alive
    }

    /// Quadrature panels for the class, and whether some outlive them all.
    pub fn panels(&self, from: f64, to: f64) -> (Vec<(f64, f64)>, bool) {
        match *self {
            ClassSurvival::Closed { decay, .. } => (even_panels(from, to, pieces(decay)), false),
            ClassSurvival::Open { level, slope } => {
                let end = from + (LAST_HAZARD * slope / level).ln_1p() / slope;
                (even_panels(from, end.min(to), 8), false)
            }
            ClassSurvival::Model(fitted) => {
                let mut panels = even_panels(from, 0.0, (-0.5 * from).ceil() as usize);
                let mut add = |start: f64, end: f64, _| {
                    // The density of childhood may be infinite at birth.
                    let cuts = if start == 0.0 { 8 } else { 0 };
                    let cut = |k: i32| if k > cuts { start } else { end * 0.2_f64.powi(k) };
                    panels.extend((0..=cuts).rev().map(|k| (cut(k + 1), cut(k))));
                };
                let ends = fitted.lifetime.panels(from.max(0.0), to, &mut add);
                (panels, !ends)
            }
        }
    }
}

/// The share of a closed class's deaths that come after the part `u` of it.
fn yet_to_die(decay: f64, u: f64) -> f64 {
    if decay == 0.0 { 1.0 - u } else { (decay * (1.0 - u)).exp_m1() / decay.exp_m1() }
}

fn pieces(decay: f64) -> usize {
    1 + (decay.abs() / 6.0) as usize
}

fn even_panels(from: f64, to: f64, count: usize) -> Vec<(f64, f64)> {
    let cut = |k: usize| from + (to - from) * k as f64 / count as f64;
    (0..count).map(|k| (cut(k), cut(k + 1))).collect()
}
