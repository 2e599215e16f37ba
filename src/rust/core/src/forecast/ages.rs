//! A population's age classes, and life expectancy as a function of their rates.

use crate::error::Result;
use crate::numerics::special::search::root;
use crate::numerics::vector::{Each, Kernel, Lanes, dispatch, exp, padded};
use crate::table::life_table::LifeTable;
use crate::table::{InfantRule, Sex, Source, Table};
use std::ops::Range;

/// The limits of life expectancy at birth: that of a famine, and more than anyone has foreseen.
const HUMAN_RANGE: [f64; 2] = [30.0, 110.0];

/// The limits within which a life `expectancy` at the first age may move. There is always some room.
pub fn human_range(ages: &Ages, expectancy: f64) -> [f64; 2] {
    let [lowest, highest] = HUMAN_RANGE;
    [lowest.min(expectancy / 1.5), (highest - ages.limits[0]).max(1.05 * expectancy)]
}

/// How much each log rate moves with the level of mortality: low rates most, and those near 1 hardly.
pub fn sensitivities(rates: &[f64]) -> Vec<f64> {
    Each::Ln1p.of(rates.iter().map(|rate| rate.recip()))
}

pub fn rates_of(log_rates: &[f64]) -> Vec<f64> {
    Each::Exp.of(log_rates.iter().copied())
}

pub fn moved(log_rates: &[f64], pattern: &[f64], by: f64) -> Vec<f64> {
    log_rates.iter().zip(pattern).map(|(log_rate, slope)| log_rate + slope * by).collect()
}

/// The last class is open.
#[derive(Clone, Debug, PartialEq)]
pub struct Ages {
    pub limits: Vec<f64>,
    pub sex: Sex,
    pub infant_rule: InfantRule,
}

impl Ages {
    pub fn of(table: &Table, limits: Vec<f64>) -> Self {
        Ages { limits, sex: table.sex, infant_rule: table.infant_rule }
    }

    pub fn classes(&self) -> usize {
        self.limits.len() - 1
    }

    pub fn width(&self, class: usize) -> f64 {
        self.limits[class + 1] - self.limits[class]
    }

    /// The open class counts as one year wide.
    pub fn middle(&self, class: usize) -> f64 {
        let width = self.width(class);
        self.limits[class] + 0.5 * if width.is_finite() { width } else { 1.0 }
    }

    /// Between each two neighbouring limits that `other` has too: these classes, and the other's.
    pub fn common_spans(&self, other: &Ages) -> Vec<[Range<usize>; 2]> {
        let in_both = |(i, limit): (usize, &f64)| {
            other.limits.binary_search_by(|own| own.total_cmp(limit)).ok().map(|j| (i, j))
        };
        let shared: Vec<_> = self.limits.iter().enumerate().filter_map(in_both).collect();
        shared.windows(2).map(|ends| [ends[0].0..ends[1].0, ends[0].1..ends[1].1]).collect()
    }

    /// The log rate of the classes from `first` on as one, in their stationary population.
    pub fn joined(&self, first: usize, log_rates: &[f64]) -> f64 {
        if let [only] = log_rates {
            return *only;
        }
        let (mut alive, mut deaths, mut lived) = (1.0, 0.0, 0.0);
        for (class, rate) in (first..).zip(log_rates.iter().map(|log_rate| log_rate.exp())) {
            let dying = -alive * (-rate * self.width(class)).exp_m1();
            (alive, deaths, lived) = (alive - dying, deaths + dying, lived + dying / rate);
        }
        (deaths / lived).ln()
    }

    /// Moves all `log_rates` by the one amount that makes [`Self::joined`] equal to `target`.
    pub fn shift_to(&self, first: usize, log_rates: &mut [f64], target: f64) {
        let shifted = |by: f64| log_rates.iter().map(|log_rate| log_rate + by).collect::<Vec<_>>();
        let shift = match log_rates.len() {
            1 => target - log_rates[0],
            _ => root(|by| self.joined(first, &shifted(by)) - target, -30.0, 30.0, 1e-12),
        };
        log_rates.iter_mut().for_each(|log_rate| *log_rate += shift);
    }

    pub fn table<'a>(&'a self, rates: &'a [f64]) -> Table<'a> {
        Table {
            mx: rates,
            open: Some(true),
            sex: self.sex,
            infant_rule: self.infant_rule,
            ..Table::new(Source::Mx, &self.limits[..self.classes()])
        }
    }

    pub fn life_table(&self, rates: &[f64]) -> Result<LifeTable> {
        LifeTable::from_table(&self.table(rates), true)
    }
}

/// Life expectancy at rates near those of a life table, whose ax is kept.
pub struct Survival {
    widths: Vec<f64>,
    ax: Vec<f64>,
}

impl Survival {
    pub fn near(life: &LifeTable) -> Self {
        let widths = life.limits.windows(2).map(|span| span[1] - span[0]).collect();
        Survival { widths, ax: life.ax.clone() }
    }

    /// Life expectancy at the start of a class, from that at its end.
    #[inline(always)]
    pub fn step_back<V: Lanes>(&self, class: usize, rate: V, later: V) -> V {
        let (width, ax, one) =
            (V::splat(self.widths[class]), V::splat(self.ax[class]), V::splat(1.0));
        if class + 1 == self.ax.len() {
            return one / rate;
        }
        let dying = (width * rate / (width - ax).times_plus(rate, one)).at_most(one);
        (one - dying).times_plus(width + later, dying * ax)
    }

    /// At the start of class `from`, given each class's rate.
    pub fn expectancy(&self, from: usize, rate: impl Fn(usize) -> f64) -> f64 {
        (from..self.ax.len()).rev().fold(0.0, |later, i| self.step_back(i, rate(i), later))
    }

    pub fn at_log_rates(&self, log_rates: &[f64]) -> f64 {
        let rates = rates_of(log_rates);
        self.expectancy(0, |i| rates[i])
    }

    /// At the first age, when the logs of `rates` move by `pattern` times each of the padded `shifts`.
    pub fn along(&self, rates: &[f64], pattern: &[f64], shifts: &[f64]) -> Vec<f64> {
        dispatch(Along { survival: self, rates, pattern, shifts })
    }

    /// Moves `log_rates` along their [`sensitivities`] until they give `expectancy`.
    pub fn moved_to(&self, expectancy: f64, log_rates: &[f64]) -> Vec<f64> {
        let rates = rates_of(log_rates);
        let pattern = sensitivities(&rates);
        let by = self.small_shift_to(expectancy, &rates, &pattern);
        let by = by.or_else(|| self.shift_to(expectancy, log_rates, &pattern, [-20.0, 1.0]));
        moved(log_rates, &pattern, by.unwrap_or(0.0))
    }

    /// By the secant method, which takes few steps from rates that are nearly right.
    fn small_shift_to(&self, expectancy: f64, rates: &[f64], pattern: &[f64]) -> Option<f64> {
        let mut factors = Vec::with_capacity(padded(rates.len()));
        let (mut before, mut by) = ((0.0, self.expectancy(0, |i| rates[i]) - expectancy), 1e-4);
        for _ in 0..10 {
            factors.splice(.., pattern.iter().map(|slope| by * slope));
            Each::Exp.apply(&mut factors);
            let excess = self.expectancy(0, |i| rates[i] * factors[i]) - expectancy;
            let step = excess * (by - before.0) / (excess - before.1);
            (before, by) = ((by, excess), by - step);
            if step.abs() < 1e-10 {
                return (by.abs() < 0.05).then_some(by);
            }
        }
        None
    }

    /// The multiple of `pattern`, if there is one `within` two limits, that gives `expectancy`.
    pub fn shift_to(
        &self,
        expectancy: f64,
        log_rates: &[f64],
        pattern: &[f64],
        within: [f64; 2],
    ) -> Option<f64> {
        let excess = |by: f64| self.at_log_rates(&moved(log_rates, pattern, by)) - expectancy;
        let [from, to] = within;
        Some(root(excess, from.min(to), from.max(to), 1e-10)).filter(|by| by.is_finite())
    }
}

struct Along<'a> {
    survival: &'a Survival,
    rates: &'a [f64],
    pattern: &'a [f64],
    shifts: &'a [f64],
}

impl Kernel for Along<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<f64> {
        let Along { survival, rates, pattern, shifts } = self;
        let mut expectancies = vec![0.0; shifts.len()];
        for class in (0..rates.len()).rev() {
            for at in (0..shifts.len()).step_by(V::WIDTH) {
                let rate =
                    V::splat(rates[class]) * exp(V::load(shifts, at) * V::splat(pattern[class]));
                survival
                    .step_back(class, rate, V::load(&expectancies, at))
                    .store(&mut expectancies, at);
            }
        }
        expectancies
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expectancy_and_its_slopes_agree_with_the_life_table() {
        let ages = Ages {
            limits: vec![0.0, 1.0, 5.0, 40.0, 70.0, 85.0, f64::INFINITY],
            sex: Sex::Male,
            infant_rule: InfantRule::AndreevKingkade,
        };
        let rates = [0.02, 0.001, 0.0015, 0.012, 0.07, 0.2];
        let life = ages.life_table(&rates).unwrap();
        let survival = Survival::near(&life);
        assert!((survival.expectancy(2, |i| rates[i]) - life.ex()[2]).abs() < 1e-12);
        for (class, slope) in life.ex_slopes().into_iter().enumerate() {
            let at = |step: f64| {
                survival.expectancy(0, |i| rates[i] * if i == class { step.exp() } else { 1.0 })
            };
            assert!(((at(1e-5) - at(-1e-5)) / 2e-5 - slope).abs() < 1e-7, "class {class}");
        }

        let (log_rates, pattern) = (rates.map(f64::ln), sensitivities(&rates));
        let shifts = [-2.0, -0.3, -0.01, 0.0, 1e-4, 0.02, 0.2, 1.0];
        for (by, found) in shifts.into_iter().zip(survival.along(&rates, &pattern, &shifts)) {
            let exact = survival.expectancy(0, |i| rates[i] * (1.0 + 1.0 / rates[i]).powf(by));
            assert!((found / exact - 1.0).abs() < 1e-12, "shift {by}");
            if by < 1.0 {
                let back = survival.moved_to(exact, &log_rates);
                assert!((back[3] - log_rates[3] - by * pattern[3]).abs() < 1e-8, "shift {by}");
            }
        }
    }
}
