//! What every model says about the length of life, once its parameters are given.

use crate::numerics::special::quadrature::{integrate, panel};

/// Enough to follow survival beyond a million years. If some are still alive, they never die.
const MOST_PANELS: usize = 300;
/// The most that the log survival should fall within one panel.
const STEEPEST_FALL: f64 = 4.0;
/// With a smaller share than this left, nobody is.
pub const EXTINCT: f64 = 1e-16;
/// Room for a panel's quadrature nodes and its two ends.
const PANEL_AGES: usize = 16;

/// What becomes of one person between two ages.
#[derive(Clone, Copy, Debug, Default)]
pub struct Passage {
    pub years: f64,
    /// ln of the probability of living through.
    pub log_survival: f64,
}

impl Passage {
    /// The probability of dying.
    pub fn dying(&self) -> f64 {
        -self.log_survival.exp_m1()
    }

    fn then(self, next: Passage) -> Passage {
        let alive = self.log_survival.exp();
        Passage {
            years: self.years + if alive > 0.0 { alive * next.years } else { 0.0 },
            log_survival: self.log_survival + next.log_survival,
        }
    }
}

pub trait Lifetime {
    fn log_survival(&self, age: f64) -> f64;
    fn hazard(&self, age: f64) -> f64;

    fn log_hazard(&self, age: f64) -> f64 {
        self.hazard(age).ln()
    }

    /// How fast the log survival falls.
    fn pace(&self, age: f64) -> f64 {
        self.hazard(age)
    }

    /// ln of the probability of living from one age to another.
    fn log_survival_between(&self, from: f64, to: f64) -> f64 {
        self.log_survival(to) - self.log_survival(from)
    }

    /// Writes the survival to each of `ages`, if the model has a quick way for many at once.
    fn fill_survival(&self, _ages: &[f64], _out: &mut [f64]) -> bool {
        false
    }

    /// Visits quadrature panels that suit the survival curve between two ages: their two ends, and
    /// the share alive at the first. Returns false if the survivors never run out.
    fn panels(&self, from: f64, to: f64, visit: &mut dyn FnMut(f64, f64, f64)) -> bool {
        let (mut age, mut alive) = (from, 1.0_f64);
        for _ in 0..MOST_PANELS {
            if age >= to || alive < EXTINCT || alive.is_nan() {
                return true;
            }
            let end = panel_end(age, self.pace(age)).min(to);
            visit(age, end, alive);
            alive *= self.log_survival_between(age, end).exp();
            age = end;
        }
        false
    }

    /// The years lived are infinite if the survivors never run out.
    fn passage(&self, from: f64, to: f64) -> Passage {
        let (mut age, mut whole) = (from, Passage::default());
        for _ in 0..MOST_PANELS {
            if age >= to {
                return whole;
            }
            if whole.log_survival < EXTINCT.ln() || whole.log_survival.is_nan() {
                return Passage { log_survival: f64::NEG_INFINITY, ..whole };
            }
            // The hazard costs as much as a whole panel, so only a steep panel asks for it.
            let mut end = panel_end(age, 0.0).min(to);
            let mut part = one_panel(self, age, end);
            if part.log_survival < -STEEPEST_FALL || part.log_survival.is_nan() {
                end = panel_end(age, self.pace(age)).min(to);
                part = one_panel(self, age, end);
            }
            (age, whole) = (end, whole.then(part));
        }
        Passage { years: f64::INFINITY, log_survival: self.log_survival_between(from, to) }
    }

    /// Years lived between two ages, for each person alive at the first.
    fn person_years(&self, from: f64, to: f64) -> f64 {
        self.passage(from, to).years
    }

    /// The death rate of a class: the hazard at mid-age for a single year, else deaths over years
    /// lived.
    fn rate(&self, from: f64, to: f64) -> f64 {
        match to - from <= 1.0 {
            true => self.hazard(0.5 * (from + to)),
            false => -self.log_survival_between(from, to).exp_m1() / self.person_years(from, to),
        }
    }

    fn mean_age_at_death(&self) -> f64;

    fn life_expectancy(&self, age: f64) -> f64 {
        if age == 0.0 { self.mean_age_at_death() } else { self.person_years(age, f64::INFINITY) }
    }

    /// The years left to those alive at each of `ages`, which may be in any order or missing. One
    /// sweep from the oldest down serves them all.
    fn remaining_years(&self, ages: &[f64]) -> Vec<f64> {
        let (mut years, mut older, mut rest) = (ages.to_vec(), f64::INFINITY, Passage::default());
        for i in oldest_first(ages) {
            (older, rest) = (ages[i], self.passage(ages[i], older).then(rest));
            years[i] = rest.years;
        }
        years
    }

    /// [`Self::life_expectancy`] at each of `ages`.
    fn life_expectancies(&self, ages: &[f64]) -> Vec<f64> {
        let later: Vec<f64> = ages.iter().map(|&x| if x == 0.0 { f64::NAN } else { x }).collect();
        let at_birth = if ages.contains(&0.0) { self.mean_age_at_death() } else { f64::NAN };
        let years = ages.iter().zip(self.remaining_years(&later));
        years.map(|(&age, years)| if age == 0.0 { at_birth } else { years }).collect()
    }
}

/// The positions of the ages that are not missing. Outside the trait, the sort is compiled once.
fn oldest_first(ages: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..ages.len()).filter(|&i| !ages[i].is_nan()).collect();
    order.sort_by(|&a, &b| ages[b].total_cmp(&ages[a]));
    order
}

fn one_panel<L: Lifetime + ?Sized>(lifetime: &L, from: f64, to: f64) -> Passage {
    let (mut ages, mut alive) = ([to; PANEL_AGES], [0.0; PANEL_AGES]);
    ages[0] = from;
    ages[2..].iter_mut().zip(panel(from, to)).for_each(|(age, node)| *age = node.0);
    // Near underflow a ratio of survivals loses its digits, and near 1 its logarithm does.
    if !(lifetime.fill_survival(&ages, &mut alive) && alive[1] > 1e-250) {
        return Passage {
            years: integrate(|x| lifetime.log_survival_between(from, x).exp(), from, to, 1),
            log_survival: lifetime.log_survival_between(from, to),
        };
    }
    let years: f64 =
        alive[2..].iter().zip(panel(from, to)).map(|(alive, node)| alive * node.1).sum();
    let fall = (alive[1] / alive[0]).ln();
    Passage {
        years: years / alive[0],
        log_survival: if fall < -1e-5 { fall } else { lifetime.log_survival_between(from, to) },
    }
}

/// The end of a quadrature panel that starts at `age`: short in infancy and where the hazard is
/// high, and ending at birthdays, where a hazard may jump.
fn panel_end(age: f64, hazard: f64) -> f64 {
    let by_age =
        if age < 150.0 { (age.floor() + 1.0).min((2.0 * age).max(0.05)) } else { 1.1 * age };
    if hazard.is_finite() {
        by_age.min(age + (STEEPEST_FALL / hazard).max(1e-12 * (1.0 + age)))
    } else {
        by_age
    }
}
