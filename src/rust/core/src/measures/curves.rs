//! How survival falls within an age class: as a model has it, or as a life table implies.

use crate::distributions::lifetime::Lifetime;
use crate::distributions::mixture::{Mixture, Quantity};
use crate::numerics::special::exponential_integral::scaled_e1;
use crate::numerics::special::search::{newton, root};
use crate::numerics::vector::{
    Kernel, Lanes, decayed_share, dispatch, exp_of_negative, ln, padded, polynomial,
};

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
        // Their mean age is (1 - L(decay / 2)) / 2 of the width, with Langevin's function L.
        let tilt = 1.0 - 2.0 * (years / width).clamp(0.005, 0.995);
        let decay = if tilt.abs() < 2e-12 { 0.0 } else { 2.0 * inverse_langevin(tilt) };
        ClassSurvival::Closed { width, dying, decay }
    }

    /// The open class with `years` left to live. Its hazard rises at the pace that leads from the
    /// rate of the class `before` it, given as (width, rate), to its own.
    pub fn open(years: f64, before: Option<(f64, f64)>) -> Self {
        let rise = |(width, rate): (f64, f64)| -(years * rate).ln() / (0.5 * width + years);
        // Gompertz's law leaves little room for a long life under a steep rise.
        let steepest = STEEPEST_AGEING.min(5.0 / years);
        let slope = before.map_or(0.0, rise).clamp(steepest.min(1e-12), steepest);
        // The remaining life is exp(z) E1(z) / slope, at z = level / slope. That is convex in ln z,
        // and the start lies below the root (Abramowitz and Stegun, 5.1.20).
        let excess = |log_z: f64| {
            let (value, change) = scaled_e1(log_z.exp());
            (value - years * slope, change * log_z.exp())
        };
        let log_z = newton(excess, (2.0 / (2.0 * years * slope).exp_m1()).ln());
        ClassSurvival::Open { level: log_z.exp() * slope, slope }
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
        let mut logs = Vec::with_capacity(padded(ages.len()));
        logs.extend_from_slice(ages);
        match self {
            ClassSurvival::Model(Fitted { mixture: Some(mixture), .. }) => {
                let entering = mixture.log_survival(from);
                mixture.fill(Quantity::Above, ages, true, &mut logs);
                logs.iter_mut().for_each(|log| *log -= entering);
            }
            ClassSurvival::Model(_) => {
                logs.iter_mut().for_each(|age| *age = self.log_survival(from, *age));
            }
            _ => {
                logs.resize(padded(ages.len()), from);
                dispatch(TableSurvival { curve: *self, from, values: &mut logs });
                logs.truncate(ages.len());
            }
        }
        logs
    }

    /// The age at which [`Self::log_survival`] has fallen to `log`, which it does before `end`.
    pub fn age_at(&self, log: f64, from: f64, end: f64) -> f64 {
        let years = match *self {
            ClassSurvival::Closed { width, dying, decay } => {
                let dead = (-log.exp_m1() / dying).min(1.0);
                width
                    * if decay == 0.0 { dead } else { -(dead * (-decay).exp_m1()).ln_1p() / decay }
            }
            ClassSurvival::Open { level, slope } => (-log * slope / level).ln_1p() / slope,
            ClassSurvival::Model(_) => {
                let excess = |age| (self.log_survival(from, age) - log).max(-50.0);
                return root(excess, from, end, 1e-13);
            }
        };
        end.min(from + years)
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

/// Turns padded ages into [`ClassSurvival::log_survival`], for a closed or an open class.
struct TableSurvival<'a> {
    curve: ClassSurvival<'a>,
    from: f64,
    values: &'a mut [f64],
}

impl Kernel for TableSurvival<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let TableSurvival { curve, from, values } = self;
        match curve {
            ClassSurvival::Closed { width, dying, decay } => {
                // A density that rises is a falling one, seen from the end of the class.
                let (origin, alive, sign) =
                    if decay < 0.0 { (from + width, 1.0 - dying, 1.0) } else { (from, 1.0, -1.0) };
                let decay = decay.abs().max(1e-30);
                let change = V::splat(sign * dying / -(-decay).exp_m1());
                for j in (0..values.len()).step_by(V::WIDTH) {
                    let years = (V::load(values, j) - V::splat(origin)).magnitude();
                    let x = years * V::splat(decay / width);
                    let share = decayed_share(x, exp_of_negative(x));
                    let alive = share.times_plus(change, V::splat(alive));
                    ln(alive.at_least(V::splat(1e-300))).store(values, j);
                }
            }
            ClassSurvival::Open { level, slope } => {
                for j in (0..values.len()).step_by(V::WIDTH) {
                    let x = (V::load(values, j) - V::splat(from)) * V::splat(slope);
                    let decayed = exp_of_negative(x);
                    (V::splat(-level / slope) * decayed_share(x, decayed) / decayed)
                        .store(values, j);
                }
            }
            ClassSurvival::Model(_) => unreachable!("a model has a survival of its own"),
        }
    }
}

/// The x at which coth x - 1 / x is `y`, for y between -1 and 1.
fn inverse_langevin(y: f64) -> f64 {
    const SERIES: [f64; 6] = [
        1.0 / 3.0,
        -1.0 / 45.0,
        2.0 / 945.0,
        -1.0 / 4725.0,
        2.0 / 93555.0,
        -1382.0 / 638_512_875.0,
    ];
    let excess = |x: f64| {
        // Near zero the two terms cancel.
        let value = match x.abs() < 0.15 {
            true => x * polynomial(&SERIES, x * x),
            false => 1.0 + 2.0 / (2.0 * x).exp_m1() - 1.0 / x,
        };
        (value - y, 1.0 - value * value - 2.0 * value / x)
    };
    // Kroger's approximation (2015), which is good to 0.3%.
    let square = y * y;
    newton(
        excess,
        y * (3.0 - square * (6.0 + square - 2.0 * square * square) / 5.0) / (1.0 - square),
    )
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::special::quadrature::integrate;

    /// Checks the vector path and the inverse against the plain formula, and returns the years lived.
    fn checked_years(curve: ClassSurvival, from: f64, to: f64) -> f64 {
        let end = curve.panels(from, to).0.last().unwrap().1;
        let ages: Vec<f64> = (1..10).map(|k| from + (end - from) * f64::from(k) / 10.0).collect();
        for (&age, log) in ages.iter().zip(curve.log_survivals(from, &ages)) {
            let plain = curve.log_survival(from, age);
            assert!((log.exp() - plain.exp()).abs() < 1e-13, "{log} against {plain} at {age}");
            if plain > -20.0 {
                let back = curve.log_survival(from, curve.age_at(plain, from, end));
                assert!((back.exp() - plain.exp()).abs() < 1e-11, "{back} against {plain}");
            }
        }
        integrate(|age| curve.log_survival(from, age).exp(), from, end, 200)
    }

    #[test]
    fn a_closed_class_keeps_its_years_lived() {
        for ax in [0.03, 0.4, 1.7, 2.37, 2.38, 2.4999, 2.5, 2.5 + 1e-9, 2.6, 4.0, 4.97] {
            for dying in [1e-4, 0.3, 1.0] {
                let years = checked_years(ClassSurvival::closed(5.0, dying, ax), 40.0, 45.0);
                assert!((years - 5.0 * (1.0 - dying) - ax * dying).abs() < 1e-12, "{ax}, {dying}");
            }
        }
    }

    #[test]
    fn an_open_class_keeps_its_remaining_life() {
        for years in [0.05, 1.3, 6.0, 25.0, 70.0, 1e14] {
            for before in [None, Some((5.0, 1e-4)), Some((5.0, 0.1)), Some((1.0, 0.0))] {
                let found = checked_years(ClassSurvival::open(years, before), 85.0, f64::INFINITY);
                assert!((found / years - 1.0).abs() < 1e-12, "{found} for {years}, {before:?}");
            }
        }
    }
}
