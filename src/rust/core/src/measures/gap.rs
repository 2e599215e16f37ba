//! The gap in a measure of lifespan between two populations, by age and by cause or component.
//!
//! One population's mortality replaces the other's from young ages to old, and the steps of the two
//! directions are averaged (Andreev, Shkolnikov and Begun 2002). For life expectancy that is the
//! mean of Arriaga's two decompositions.

use super::class::{Class, joined};
use super::curves::ClassSurvival;
use super::integrals::Integrals;
use super::lifespan::Measure;
use super::parts::Parts;
use super::population::Population;
use crate::fit::LAST_AGE;
use crate::numerics::dense::add_multiple;

pub struct Gap {
    /// The measure in the two populations.
    pub ends: [f64; 2],
    /// The causes or components; none unless both populations have some.
    pub parts: Vec<String>,
    /// The age at which each group of ages starts.
    pub starts: Vec<f64>,
    /// For one group after another, the contribution of each part, or the only one.
    pub contributions: Vec<f64>,
}

/// The second population's `measure` at `age` less the first's. The steps are summed between the
/// increasing `breaks`, if there are any. Those and `age` must be limits of any table with causes.
pub fn decompose(pair: [&Population; 2], measure: Measure, age: f64, breaks: &[f64]) -> Gap {
    with_steps(pair, measure, &step_ages(pair, age, breaks), |classes, parts, steps| {
        let (mut starts, mut contributions) = (Vec::new(), Vec::new());
        for step in steps {
            let own = if parts.is_empty() { vec![step.contribution()] } else { step.split() };
            if starts.is_empty() || breaks.is_empty() || breaks.contains(&step.from) {
                starts.push(step.from);
                contributions.extend(own);
            } else {
                add_multiple(&mut contributions[(starts.len() - 1) * own.len()..], 1.0, &own);
            }
        }
        let ends = classes.map(|classes| measure.of(classes, age));
        Gap { ends, parts: parts.to_vec(), starts, contributions }
    })
}

/// The limits from `age` on that the two populations have in common, and the `breaks`. Models have
/// single ages.
fn step_ages(pair: [&Population; 2], age: f64, breaks: &[f64]) -> Vec<f64> {
    let mut ages: Vec<f64> = match pair.map(|population| population.table.as_ref()) {
        [Some(x), Some(y)] => x.limits.iter().copied().filter(|&at| y.has_limits(&[at])).collect(),
        [Some(table), None] | [None, Some(table)] => table.limits.to_vec(),
        [None, None] => (0..=LAST_AGE as u8).map(f64::from).collect(),
    };
    ages.extend(breaks.iter().chain([&age]));
    ages.retain(|&limit| limit >= age && limit.is_finite());
    ages.sort_by(f64::total_cmp);
    ages.dedup();
    ages
}

/// The first population's life expectancy at birth, and what it would be with the second's death
/// rates from one `part`, step by step.
pub fn exchange(pair: [&Population; 2], part: &str) -> [f64; 2] {
    with_steps(pair, Measure::Expectancy, &step_ages(pair, 0.0, &[]), |classes, parts, steps| {
        let Some(k) = parts.iter().position(|name| name == part) else { return [f64::NAN; 2] };
        let mut changed = Vec::new();
        for step in steps {
            let [own, other] = step.sides.map(|side| step.rate(side.within));
            let rate = own * (1.0 - step.shares[0][k]) + other * step.shares[1][k];
            changed.extend(step.sides[0].within.iter().map(|class| match class.to - class.from {
                _ if rate == own => *class,
                _ if own > 0.0 => class.scaled(rate / own),
                // Where nobody died, there is no hazard to scale.
                width => {
                    let dying = -(-rate * width).exp_m1();
                    let curve = ClassSurvival::closed(width, dying, 0.5 * width);
                    Class::new(class.from, class.to, curve)
                }
            }));
        }
        [classes[0], &changed].map(|classes| Measure::Expectancy.of(classes, 0.0))
    })
}

/// Calls `visit` with the two populations' classes, the names of their parts, and the steps.
fn with_steps<T>(
    pair: [&Population; 2],
    measure: Measure,
    ages: &[f64],
    visit: impl FnOnce([&[Class]; 2], &[String], &[Step]) -> T,
) -> T {
    pair[0].with_classes(ages, |first| {
        pair[1].with_classes(ages, |second| {
            let own = [Parts::new(pair[0], first), Parts::new(pair[1], second)];
            let parts = all_parts(own.each_ref().map(|side| &side.names[..]));
            let places = own.each_ref().map(|side| {
                let place = |part| side.names.iter().position(|name| name == part);
                parts.iter().map(place).collect::<Vec<_>>()
            });
            let [x, y] = [first, second].map(|classes| Side::each(classes, ages));
            let step = |i: usize| {
                let sides = [x[i], y[i]];
                let shares = [0, 1].map(|side| match parts.is_empty() {
                    true => Vec::new(),
                    false => shares(&own[side].deaths(sides[side].within), &places[side]),
                });
                Step { sides, shares, measure, origin: ages[0], from: ages[i] }
            };
            visit([first, second], &parts, &(0..ages.len()).map(step).collect::<Vec<_>>())
        })
    })
}

fn all_parts(names: [&[String]; 2]) -> Vec<String> {
    let [shorter, longer] = if names[0].len() < names[1].len() { [0, 1] } else { [1, 0] };
    if names[shorter].is_empty() {
        return Vec::new();
    }
    let others = names[shorter].iter().filter(|name| !names[longer].contains(name));
    names[longer].iter().chain(others).cloned().collect()
}

/// The share of the `deaths` at each of the `places`; all zero where nobody dies.
fn shares(deaths: &[f64], places: &[Option<usize>]) -> Vec<f64> {
    let all = deaths.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    places.iter().map(|place| place.map_or(0.0, |k| deaths[k] / all)).collect()
}

/// One population's classes before, within and after a step of age.
#[derive(Clone, Copy)]
struct Side<'c, 'a> {
    before: &'c [Class<'a>],
    within: &'c [Class<'a>],
    after: &'c [Class<'a>],
    /// The integrals of `before` and of `after`, which spare a pass over all ages at each step.
    earlier: Integrals,
    later: Integrals,
}

impl<'c, 'a> Side<'c, 'a> {
    /// For the steps that start at `ages`.
    fn each(classes: &'c [Class<'a>], ages: &[f64]) -> Vec<Self> {
        let (mut sides, mut earlier, mut start) =
            (Vec::with_capacity(ages.len()), Integrals::EMPTY, 0);
        for &to in ages[1..].iter().chain([&f64::INFINITY]) {
            let (before, rest) = classes.split_at(start);
            let (within, after) = rest.split_at(rest.partition_point(|class| class.to <= to));
            sides.push(Side { before, within, after, earlier, later: Integrals::EMPTY });
            (earlier, start) = (earlier.then(joined(within)), start + within.len());
        }
        for i in (1..sides.len()).rev() {
            sides[i - 1].later = joined(sides[i].within).then(sides[i].later);
        }
        sides
    }
}

struct Step<'c, 'a> {
    sides: [Side<'c, 'a>; 2],
    /// The share of each part in each side's deaths.
    shares: [Vec<f64>; 2],
    measure: Measure,
    origin: f64,
    from: f64,
}

impl Step<'_, '_> {
    /// The measure with `within` in this step, one population before it and the other after it,
    /// averaged over the two ways round.
    fn measure_with(&self, within: &[Class]) -> f64 {
        let integrals = joined(within);
        let spliced = |young: &Side, old: &Side| {
            let all = young.earlier.then(integrals).then(old.later);
            let start = young.before.first().unwrap_or(&within[0]).from;
            self.measure.of_integrals(&all, start, self.origin).unwrap_or_else(|| {
                self.measure.of(&[young.before, within, old.after].concat(), self.origin)
            })
        };
        let [x, y] = &self.sides;
        0.5 * (spliced(x, y) + spliced(y, x))
    }

    fn contribution(&self) -> f64 {
        self.measure_with(self.sides[1].within) - self.measure_with(self.sides[0].within)
    }

    fn rate(&self, within: &[Class]) -> f64 {
        let Integrals { log_passing, years, .. } = joined(within);
        -log_passing.exp_m1() / (within[0].from - self.from + years)
    }

    /// The change in the measure for a unit of the step's death rate, as the hazard of one `side`
    /// is scaled towards the other's level.
    fn sensitivity(&self, side: usize, rates: [f64; 2]) -> f64 {
        let ratio = (rates[1 - side] / rates[side]).clamp(0.5, 2.0);
        let factor = if (ratio - 1.0).abs() > 1e-4 { ratio } else { 1.0 + 1e-4 };
        let within = self.sides[side].within;
        let scaled: Vec<Class> = within.iter().map(|class| class.scaled(factor)).collect();
        let change = self.measure_with(&scaled) - self.measure_with(within);
        Some(change / (self.rate(&scaled) - rates[side])).filter(|s| s.is_finite()).unwrap_or(0.0)
    }

    /// Shares the contribution among the parts.
    ///
    /// Arriaga shares it as the gaps in their rates. That divides by the gap in the total rate,
    /// which may be nil where those of the parts are large. So each part gets its gap times the
    /// sensitivity, and the little that is left goes by the sizes of the gaps. Where these have one
    /// sign, the result is Arriaga's.
    fn split(&self) -> Vec<f64> {
        let rates = self.sides.map(|side| self.rate(side.within));
        let pairs = || self.shares[0].iter().zip(&self.shares[1]);
        let gaps: Vec<f64> = pairs().map(|(x, y)| rates[1] * y - rates[0] * x).collect();
        let sensitivity = 0.5 * (self.sensitivity(0, rates) + self.sensitivity(1, rates));
        let left = self.contribution() - sensitivity * gaps.iter().sum::<f64>();
        let sizes: Vec<f64> = match gaps.iter().any(|&gap| gap != 0.0) {
            true => gaps.iter().map(|gap| gap.abs()).collect(),
            false => pairs().map(|(x, y)| x + y + f64::EPSILON).collect(),
        };
        let size: f64 = sizes.iter().sum();
        gaps.iter().zip(sizes).map(|(gap, own)| sensitivity * gap + left * own / size).collect()
    }
}
