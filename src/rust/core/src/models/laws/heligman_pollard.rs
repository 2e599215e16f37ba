//! Heligman and Pollard's law for the odds of dying at the whole age x,
//! q / (1 - q) = A^((x + B)^C) + D exp(-E (ln x - ln F)^2) + G H^x.

use super::classes::is_wide;
use super::formula::InLanes;
use super::heligman_pollard_lanes::YearlyHazard;
use super::law::{FlatStartLaw, Law, years_at};
use super::starts::{adult_gompertz, hazard_near};
use super::yearly_rates::YearlyRates;
use super::yearly_shares::YearlyShares;
use crate::distributions::lifetime::EXTINCT;
use crate::models::model::Predictor;
use crate::models::observations::{Observations, Sampling};
use crate::models::parameters::Parameter;
use crate::numerics::special::dual::Dual;

/// Far beyond any life, years are taken in growing steps to keep the sums short.
const LAST_SINGLE_YEAR: f64 = 200.0;

fn next_step(age: f64) -> f64 {
    if age < LAST_SINGLE_YEAR { age.floor() + 1.0 } else { (1.1 * age).floor() }
}

#[derive(Clone, Copy)]
pub struct HeligmanPollard;

impl Law<8> for HeligmanPollard {
    const PARAMETERS: [Parameter; 8] = [
        Parameter::positive("A", [1e-8, 0.9], 1.0).within([f64::MIN_POSITIVE, 1.0]),
        Parameter::positive("B", [1e-8, 10.0], 2.0),
        Parameter::positive("C", [0.005, 2.0], 0.5),
        Parameter::positive("D", [1e-9, 2.0], 1.0).within([0.0, f64::MAX]),
        Parameter::positive("E", [0.05, 300.0], 1.0),
        Parameter::positive("F", [10.0, 120.0], 0.3),
        Parameter::positive("G", [1e-12, 0.5], 1.0),
        Parameter::positive("H", [1.0, 1.5], 0.02),
    ];

    /// The law has no hazard of its own: it is taken as constant between birthdays.
    fn hazard<const D: usize>(
        &self,
        &[a, b, c, d, e, f, g, h]: &[Dual<D>; 8],
        age: f64,
    ) -> Dual<D> {
        let x = age.floor();
        let mut odds = (((b + x).ln() * c).exp() * a.ln()).exp() + g * (h.ln() * x).exp();
        if x > 0.0 {
            let distance = (f * (1.0 / x)).ln();
            odds = odds + d * (-e * distance * distance).exp();
        }
        odds.ln_1p()
    }

    fn cumulative<const D: usize>(&self, theta: &[Dual<D>; 8], from: f64, to: f64) -> Dual<D> {
        let (mut sum, mut age) = (Dual::constant(0.0), from);
        while age < to {
            let next = next_step(age).min(to);
            sum = sum + self.hazard(theta, age) * (next - age);
            age = next;
        }
        sum
    }

    fn years_lived<const D: usize>(
        &self,
        theta: &[Dual<D>; 8],
        from: f64,
        to: f64,
    ) -> Option<Dual<D>> {
        let (mut years, mut alive, mut age) = (Dual::constant(0.0), Dual::constant(1.0), from);
        while age < to && alive.value > EXTINCT {
            let (hazard, next) = (self.hazard(theta, age), next_step(age).min(to));
            if next > 1e6 || !hazard.value.is_finite() {
                return None;
            }
            years = years + alive * years_at(hazard, next - age);
            (alive, age) = (alive * (hazard * (age - next)).exp(), next);
        }
        Some(years)
    }

    fn in_lanes(curve: FlatStartLaw<Self, 8>, data: &Observations) -> Option<Box<dyn Predictor>> {
        let grid = &data.grid;
        if grid.limits().iter().any(|limit| limit.is_finite() && limit + 1.0 >= LAST_SINGLE_YEAR) {
            return None;
        }
        Some(if data.sampling != Sampling::Poisson {
            YearlyShares::<YearlyHazard, 8>::boxed(grid)
        } else if grid.spans().any(|(from, to)| is_wide(from, to)) {
            YearlyRates::<_, YearlyHazard, 8>::boxed(curve, data, LAST_SINGLE_YEAR)
        } else {
            let whole_age = |from: f64, to: f64| [(0.5 * (from + to)).floor()];
            InLanes::<_, YearlyHazard, 8, 1>::boxed(curve, data, whole_age)
        })
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; 8]> {
        let (level, slope) = adult_gompertz(data);
        let (child, youth) = (hazard_near(data, 1.5), hazard_near(data, 22.0));
        vec![[child, 0.03, 0.12, 0.6 * youth, 8.0, 22.0, level, slope.exp()]]
    }

    /// The middle term can be an accident hump, a broad bulge, or a bend in old-age mortality.
    fn restarts(&self, best: &[f64; 8]) -> Vec<[f64; 8]> {
        let [a, b, c, _, _, _, g, h] = *best;
        let humps = [
            (20.0, 30.0),
            (25.0, 2.0),
            (35.0, 5.0),
            (45.0, 0.8),
            (60.0, 20.0),
            (70.0, 1.0),
            (85.0, 30.0),
            (110.0, 0.5),
            (110.0, 8.0),
        ];
        let hump =
            |(f, e): (f64, f64)| [a, b, c, 0.2 * g * h.powf(f.min(80.0)) + 2e-4, e, f, 0.8 * g, h];
        humps.map(hump).into()
    }
}
