//! The gap in a measure of lifespan between two populations, by age and by cause or component.
//!
//! One population's mortality replaces the other's from young ages to old, and the steps of the two
//! directions are averaged (Andreev, Shkolnikov and Begun 2002). For life expectancy that is the
//! mean of Arriaga's two decompositions.

use super::class::{Class, total};
use super::curves::ClassSurvival;
use super::lifespan::Measure;
use super::population::Population;

pub struct Gap {
    /// The measure in the two populations.
    pub ends: [f64; 2],
    /// The causes or components; none unless both populations have some.
    pub parts: Vec<String>,
    /// For each step of age, the contribution of each part, or the only one.
    pub contributions: Vec<Vec<f64>>,
}

/// The second population's `measure` less the first's, at the first of the increasing `ages`. Each
/// of them starts a step, and must be a limit of any table with causes.
pub fn decompose(pair: [&Population; 2], measure: Measure, ages: &[f64]) -> Gap {
    with_steps(pair, measure, ages, |classes, parts, steps| {
        let split = |step: &Step| match parts.is_empty() {
            true => vec![step.contribution()],
            false => step.split(),
        };
        Gap {
            ends: classes.map(|classes| measure.of(classes, ages[0])),
            contributions: steps.iter().map(split).collect(),
            parts: parts.to_vec(),
        }
    })
}

/// The first population's life expectancy, and what it would be with the second's death rates from
/// one `part`, step by step.
pub fn exchange(pair: [&Population; 2], part: &str, ages: &[f64]) -> [f64; 2] {
    with_steps(pair, Measure::Expectancy, ages, |classes, parts, steps| {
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
        [classes[0], &changed].map(|classes| Measure::Expectancy.of(classes, ages[0]))
    })
}

/// Calls `visit` with the two populations' classes, the names of their parts, and the steps.
fn with_steps<T>(
    pair: [&Population; 2],
    measure: Measure,
    ages: &[f64],
    visit: impl FnOnce([&[Class]; 2], &[String], &[Step]) -> T,
) -> T {
    let (names, deaths) = (pair.map(Population::parts), pair.map(Population::deaths_by_part));
    let parts = all_parts(&names);
    pair[0].with_classes(ages, |first| {
        pair[1].with_classes(ages, |second| {
            let step = |i: usize| {
                let to = ages.get(i + 1).copied().unwrap_or(f64::INFINITY);
                let sides = [first, second].map(|classes| Side::new(classes, ages[i], to));
                let shares = [0, 1].map(|side| match parts.is_empty() {
                    true => Vec::new(),
                    false => shares(&deaths[side](sides[side].within), &names[side], &parts),
                });
                Step { sides, shares, measure, origin: ages[0], from: ages[i] }
            };
            visit([first, second], &parts, &(0..ages.len()).map(step).collect::<Vec<_>>())
        })
    })
}

fn all_parts(names: &[Vec<String>; 2]) -> Vec<String> {
    let [shorter, longer] = if names[0].len() < names[1].len() { [0, 1] } else { [1, 0] };
    if names[shorter].is_empty() {
        return Vec::new();
    }
    let others = names[shorter].iter().filter(|name| !names[longer].contains(name));
    names[longer].iter().chain(others).cloned().collect()
}

/// The share of each of `parts` in the `deaths` of `names`; all zero where nobody dies.
fn shares(deaths: &[f64], names: &[String], parts: &[String]) -> Vec<f64> {
    let all = deaths.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let share = |part| names.iter().position(|name| name == part).map_or(0.0, |k| deaths[k] / all);
    parts.iter().map(share).collect()
}

/// One population's classes before, within and after a step of age.
#[derive(Clone, Copy)]
struct Side<'c, 'a> {
    before: &'c [Class<'a>],
    within: &'c [Class<'a>],
    after: &'c [Class<'a>],
}

impl<'c, 'a> Side<'c, 'a> {
    fn new(classes: &'c [Class<'a>], from: f64, to: f64) -> Self {
        let (before, rest) = classes.split_at(classes.partition_point(|class| class.to <= from));
        let (within, after) = rest.split_at(rest.partition_point(|class| class.to <= to));
        Side { before, within, after }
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
        let spliced = |young: usize| {
            let classes = [self.sides[young].before, within, self.sides[1 - young].after].concat();
            self.measure.of(&classes, self.origin)
        };
        0.5 * (spliced(0) + spliced(1))
    }

    fn contribution(&self) -> f64 {
        self.measure_with(self.sides[1].within) - self.measure_with(self.sides[0].within)
    }

    fn rate(&self, within: &[Class]) -> f64 {
        let dying = -within.iter().map(|class| class.log_passing).sum::<f64>().exp_m1();
        dying / (within[0].from - self.from + total(within, |_, class| class.years))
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
