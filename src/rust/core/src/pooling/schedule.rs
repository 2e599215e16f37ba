//! Death rates at single ages, and how the measures of their life table change with each log rate.
//!
//! Those who die live half of their last year. A reported life table has a rule for infants too,
//! which changes none of these slopes by enough to matter.

use super::matrix::Column;
use crate::error::Result;
use crate::table::life_table::LifeTable;
use crate::table::{Source, Table};
use std::ops::Range;

/// Ages 0 to 109, and the open class 110+.
pub const AGES: usize = 111;

/// One year of age, for a person who enters it.
struct Year {
    lived: f64,
    survival: f64,
    /// Their derivatives by the log rate.
    lived_slope: f64,
    survival_slope: f64,
}

impl Year {
    fn new(age: usize, rate: f64) -> Self {
        if age == AGES - 1 || rate >= 2.0 {
            let lived = 1.0 / rate;
            return Year { lived, survival: 0.0, lived_slope: -lived, survival_slope: 0.0 };
        }
        let lived = 1.0 / (1.0 + 0.5 * rate);
        let survival_slope = -rate * lived * lived;
        Year {
            lived,
            survival: 1.0 - rate * lived,
            lived_slope: 0.5 * survival_slope,
            survival_slope,
        }
    }
}

/// The sum over `ages` of `weight` times the years lived, for a person who enters them. `slopes`
/// gets its derivative by each log rate, with `weight` held.
fn weighted_years(
    rates: &[f64],
    ages: Range<usize>,
    weight: impl Fn(usize) -> f64,
    slopes: &mut [f64],
) -> f64 {
    let mut alive = 1.0;
    for age in ages.clone() {
        slopes[age] = alive;
        alive *= Year::new(age, rates[age]).survival;
    }
    ages.rev().fold(0.0, |later, age| {
        let year = Year::new(age, rates[age]);
        slopes[age] *= weight(age) * year.lived_slope + year.survival_slope * later;
        weight(age) * year.lived + year.survival * later
    })
}

pub fn life_table(rates: &[f64]) -> LifeTable {
    let row = |(age, &rate): (usize, &f64)| match Year::new(age, rate) {
        Year { lived, survival: 0.0, .. } => (1.0, lived),
        Year { lived, .. } => (rate * lived, 0.5),
    };
    let (qx, ax) = rates.iter().enumerate().map(row).unzip();
    let limits = (0..AGES).map(|age| age as f64).chain([f64::INFINITY]).collect();
    LifeTable { limits, mx: rates.to_vec(), qx, ax, ..LifeTable::default() }
}

pub fn expectancies(rates: &[f64]) -> [f64; AGES] {
    let (mut ex, mut later) = ([0.0; AGES], 0.0);
    for age in (0..AGES).rev() {
        let year = Year::new(age, rates[age]);
        later = year.lived + year.survival * later;
        ex[age] = later;
    }
    ex
}

/// At the single ages from a pool's first to 110.
pub struct Rates {
    pub mx: Vec<f64>,
    pub ex: Vec<f64>,
}

/// By the rules that `like` sets for its life table.
pub fn with_expectancies(like: &Table, rates: &[f64], first_age: usize) -> Result<Rates> {
    let ages: Vec<f64> = (first_age..AGES).map(|age| age as f64).collect();
    let mx = &rates[first_age..];
    let Table { sex, infant_rule, cohort, .. } = *like;
    let table =
        Table { mx, sex, infant_rule, cohort, open: Some(true), ..Table::new(Source::Mx, &ages) };
    Ok(Rates { mx: mx.to_vec(), ex: LifeTable::from_table(&table, true)?.ex() })
}

/// The life table's death rate in a class. `slopes` gets, at the class's ages, the derivative of
/// its log by each log rate.
pub fn class_rate(rates: &[f64], ages: Range<usize>, slopes: &mut [f64]) -> f64 {
    if ages.len() == 1 {
        slopes[ages.start] = 1.0;
        return rates[ages.start];
    }
    // `slopes` first holds the survivors to each age.
    let (mut alive, mut years, mut deaths) = (1.0, 0.0, 0.0);
    for age in ages.clone() {
        let year = Year::new(age, rates[age]);
        slopes[age] = alive;
        years += alive * year.lived;
        deaths += alive * year.lived * rates[age];
        alive *= year.survival;
    }
    let (rate, per_death, mut later) = (deaths / years, deaths.recip(), 0.0);
    // A higher rate adds its own deaths, and takes years from ages whose rates differ from the mean.
    for age in ages.rev() {
        let (year, excess) = (Year::new(age, rates[age]), rates[age] - rate);
        slopes[age] *= per_death
            * (year.lived * rates[age] + excess * year.lived_slope + year.survival_slope * later);
        later = excess * year.lived + year.survival * later;
    }
    rate
}

/// The derivative, by each log rate, of the sum of `weight` times the life table's deaths from
/// `first` on. `weight` starts at that age.
pub fn death_slopes(rates: &[f64], first: usize, weight: &[f64]) -> [f64; AGES] {
    let mut slopes = [0.0; AGES];
    weighted_years(rates, first..AGES, |age| weight[age - first] * rates[age], &mut slopes);
    let mut alive = 1.0;
    for age in first..AGES {
        let year = Year::new(age, rates[age]);
        slopes[age] += weight[age - first] * alive * year.lived * rates[age];
        alive *= year.survival;
    }
    slopes
}

/// `rates` times the exponential of `log_ratios`.
pub fn scaled(rates: &[f64], log_ratios: &Column) -> Vec<f64> {
    rates.iter().zip(log_ratios).map(|(rate, log_ratio)| rate * log_ratio.exp()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_slopes(slopes: &[f64], measure: impl Fn(&[f64]) -> f64) {
        for age in 0..AGES {
            let at = |step: f64| {
                let mut rates = gompertz();
                rates[age] *= step.exp();
                measure(&rates)
            };
            assert!(((at(1e-5) - at(-1e-5)) / 2e-5 - slopes[age]).abs() < 1e-7, "age {age}");
        }
    }

    fn gompertz() -> Vec<f64> {
        (0..AGES).map(|age| 5e-5 * (0.09 * age as f64).exp()).collect()
    }

    /// Deaths and years lived at each age from `first` on, by the textbook's columns.
    fn columns(rates: &[f64], first: usize) -> Vec<(f64, f64)> {
        let row = |alive: &mut f64, age: usize| {
            let risk = if age == AGES - 1 { 1.0 } else { rates[age] / (1.0 + 0.5 * rates[age]) };
            let deaths = *alive * risk;
            *alive -= deaths;
            Some((deaths, deaths / rates[age]))
        };
        (first..AGES).scan(1.0, row).collect()
    }

    #[test]
    fn a_class_rate_is_deaths_over_years_lived() {
        for ages in [1..5, 40..41, 80..85, 85..AGES] {
            let log_rate = |rates: &[f64]| {
                let rows = &columns(rates, ages.start)[..ages.len()];
                (rows.iter().map(|row| row.0).sum::<f64>()
                    / rows.iter().map(|row| row.1).sum::<f64>())
                .ln()
            };
            let mut slopes = [0.0; AGES];
            let rate = class_rate(&gompertz(), ages.clone(), &mut slopes);
            assert!((rate.ln() - log_rate(&gompertz())).abs() < 1e-12);
            assert_slopes(&slopes, log_rate);
        }
    }

    #[test]
    fn slopes_of_the_life_table_match_differences() {
        let years = |rates: &[f64]| columns(rates, 0).iter().map(|row| row.1).sum();
        assert_slopes(&life_table(&gompertz()).ex_slopes(), years);
        let weight: Vec<f64> = (30..AGES).map(|age| (age as f64).sin()).collect();
        let deaths = |rates: &[f64]| {
            columns(rates, 30).iter().zip(&weight).map(|(row, weight)| row.0 * weight).sum()
        };
        assert_slopes(&death_slopes(&gompertz(), 30, &weight), deaths);
    }
}
