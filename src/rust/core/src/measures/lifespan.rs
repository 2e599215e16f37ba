//! The length of life and its inequality, for those alive at some age.

use super::class::{Class, joined, reached};
use super::curves::ClassSurvival;
use super::integrals::Integrals;
use super::population::Population;
use crate::numerics::special::search::peak;

/// The mode is sought after this age, and after the deaths of childhood have stopped falling.
const END_OF_CHILDHOOD: f64 = 10.0;
/// How many years of one class are searched for the mode.
const LONGEST_SEARCH: f64 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Expectancy,
    Median,
    Mode,
    Sd,
    Iqr,
    Disparity,
    Entropy,
    Gini,
}

impl Measure {
    pub const ALL: [(&str, Measure); 8] = [
        ("ex", Measure::Expectancy),
        ("median", Measure::Median),
        ("mode", Measure::Mode),
        ("sd", Measure::Sd),
        ("iqr", Measure::Iqr),
        ("e_dagger", Measure::Disparity),
        ("entropy", Measure::Entropy),
        ("gini", Measure::Gini),
    ];

    /// For those alive at `age`, where `classes` start. A mixture's may start before birth.
    pub(super) fn of(self, classes: &[Class], age: f64) -> f64 {
        self.of_integrals(&joined(classes), classes[0].from, age)
            .unwrap_or_else(|| self.age_of(classes, age))
    }

    /// The measure from the integrals over all ages from `start` on, if those are enough for it.
    pub(super) fn of_integrals(self, all: &Integrals, start: f64, age: f64) -> Option<f64> {
        let Integrals { years, moment, squares, disparity, .. } = *all;
        let expectancy = start - age + years;
        Some(match self {
            Measure::Median | Measure::Mode | Measure::Iqr => return None,
            Measure::Expectancy => expectancy,
            Measure::Sd | Measure::Disparity if years.is_infinite() => f64::INFINITY,
            Measure::Sd => (2.0 * (moment - start * years) - years * years).max(0.0).sqrt(),
            // The mean remaining life at death is the integral of -S ln S.
            Measure::Disparity => disparity,
            Measure::Entropy => disparity / expectancy,
            // Half the mean difference between two lives is the integral of S (1 - S).
            Measure::Gini => (years - squares) / expectancy,
        })
    }

    /// The measures that are ages on the curve.
    fn age_of(self, classes: &[Class], age: f64) -> f64 {
        match self {
            Measure::Mode => mode(classes, age),
            Measure::Iqr => quantile(classes, 0.75) - quantile(classes, 0.25),
            _ => quantile(classes, 0.5),
        }
    }
}

/// The measures of [`Measure::ALL`] at each of the increasing `ages`.
pub fn summarise(population: &Population, ages: &[f64]) -> Vec<[f64; 8]> {
    // A class that is split for one age would move the mode at the others.
    if ages.len() > 1 && population.table.as_ref().is_some_and(|table| !table.has_limits(ages)) {
        return ages.iter().flat_map(|&age| summarise(population, &[age])).collect();
    }
    population.with_classes(ages, |classes| {
        let at = |&age: &f64| {
            let later = &classes[classes.partition_point(|class| class.to <= age)..];
            Measure::ALL.map(|(_, measure)| measure.of(later, age))
        };
        ages.iter().map(at).collect()
    })
}

/// The age by which the share `dead` have died.
fn quantile(classes: &[Class], dead: f64) -> f64 {
    let level = (-dead).ln_1p();
    let crossing = reached(classes).find(|(log, class)| log + class.integrals.log_passing <= level);
    crossing.map_or(f64::NAN, |(log, class)| class.age_at(level - log))
}

/// The middle and the mean density of each closed class of a table, and of each year of the others.
fn densities(classes: &[Class], age: f64) -> Vec<(f64, f64)> {
    let mut points = Vec::with_capacity(2 * classes.len());
    for (log_alive, class) in reached(classes) {
        if let ClassSurvival::Closed { width, dying, .. } = class.curve {
            points.push((class.from + 0.5 * width, log_alive.exp() * dying / width));
            continue;
        }
        let from = class.from.max(age);
        let span = (class.end - from).min(LONGEST_SEARCH);
        let count = span.ceil();
        let cuts: Vec<f64> = (0..=count as usize).map(|k| from + span * k as f64 / count).collect();
        let alive = class.curve.log_survivals(class.from, &cuts);
        points.extend(cuts.windows(2).zip(alive.windows(2)).map(|(cut, log)| {
            let deaths = (log_alive + log[0]).exp() - (log_alive + log[1]).exp();
            (0.5 * (cut[0] + cut[1]), deaths / (cut[1] - cut[0]))
        }));
    }
    points
}

fn mode(classes: &[Class], age: f64) -> f64 {
    let points = densities(classes, age);
    let falls = |i: usize| i > 0 && points[i].1 < points[i - 1].1;
    let childhood = |&i: &usize| points[i].0 < END_OF_CHILDHOOD || falls(i);
    let adult = (0..points.len()).skip_while(childhood);
    let top = adult.max_by(|&i, &j| points[i].1.total_cmp(&points[j].1)).unwrap_or(0);
    let after = points.get(top + 1);
    if let (ClassSurvival::Model(fitted), Some(after)) = (classes[0].curve, after) {
        let density = |x| fitted.lifetime.log_hazard(x) + fitted.lifetime.log_survival(x);
        let before = top.checked_sub(1).map_or(age, |i| points[i].0);
        let found = peak(density, before, after.0);
        return if found - age < 1e-6 { age } else { found };
    }
    match (top, after) {
        (0, _) => age,
        (_, None) => points[top].0,
        (_, Some(&after)) => vertex(points[top - 1], points[top], after),
    }
}

/// Where the parabola through three points, of which the middle one is highest, has its top.
fn vertex(left: (f64, f64), middle: (f64, f64), right: (f64, f64)) -> f64 {
    let rise = (middle.1 - left.1) / (middle.0 - left.0);
    let fall = (middle.1 - right.1) / (right.0 - middle.0);
    let part = if rise + fall > 0.0 { rise / (rise + fall) } else { 0.5 };
    0.5 * (left.0 + middle.0 + part * (right.0 - left.0))
}
