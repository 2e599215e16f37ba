//! The old-age mixture of Patricio, Castellares and Queiroz: a share p of those alive at the first
//! age die at the constant rate lambda, the others by Gompertz's law a exp(b t), t years later.

use super::exponential::{Gompertz, gompertz, gompertz_integral};
use super::formula::InLanes;
use super::gompertz_exponential_lanes::{MixedHazard, MixedShare};
use super::law::{FlatStartLaw, Law, years_at};
use super::lifetime::LawLifetime;
use super::starts::adult_gompertz;
use crate::distributions::component::Moments;
use crate::distributions::lifetime::Lifetime;
use crate::distributions::summary::{Role, Summary};
use crate::models::model::Predictor;
use crate::models::observations::{Observations, Sampling};
use crate::models::parameters::Parameter;
use crate::numerics::special::dual::Dual;
use crate::numerics::special::exponential_integral::scaled_e1;
use crate::numerics::special::quadrature::panel;

#[derive(Clone, Copy)]
pub struct GompertzExponential {
    pub origin: f64,
}

impl GompertzExponential {
    /// The two groups' shares of the survivors at `age`.
    fn shares<const D: usize>(&self, &[a, b, lambda, p]: &[Dual<D>; 4], age: f64) -> [Dual<D>; 2] {
        let t = age - self.origin;
        let lead = gompertz_integral(a, b, 0.0, t) - lambda * t;
        let premature = if lead.value < 0.0 { p * lead.exp() } else { p };
        let senescent = if lead.value < 0.0 { -p + 1.0 } else { (-p + 1.0) * (-lead).exp() };
        if p.value == 0.0 || senescent.value == 0.0 {
            let only_premature = f64::from(p.value > 0.0);
            return [only_premature, 1.0 - only_premature].map(Dual::constant);
        }
        [premature, senescent].map(|group| group / (premature + senescent))
    }
}

/// The years that one who is alive at `t` has left under Gompertz's law.
fn gompertz_expectancy<const D: usize>(a: Dual<D>, b: Dual<D>, t: f64) -> Dual<D> {
    let z = gompertz(a, b, t) / b;
    let (value, slope) = scaled_e1(z.value);
    z.chain(value, slope) / b
}

impl Law<4> for GompertzExponential {
    const PARAMETERS: [Parameter; 4] = [
        Parameter::positive("a", [1e-15, 10.0], 1.0),
        Parameter::real("b", [0.001, 1.0], 0.05).within([1e-9, 10.0]),
        Parameter::positive("lambda", [0.001, 10.0], 0.7),
        Parameter::weight("p", [1e-12, 0.9], 1.5),
    ];

    fn hazard<const D: usize>(&self, theta: &[Dual<D>; 4], age: f64) -> Dual<D> {
        let ([a, b, lambda, _], [premature, senescent]) = (*theta, self.shares(theta, age));
        match senescent.value > 0.0 {
            true => premature * lambda + senescent * gompertz(a, b, age - self.origin),
            false => lambda,
        }
    }

    fn cumulative<const D: usize>(&self, theta: &[Dual<D>; 4], from: f64, to: f64) -> Dual<D> {
        let ([a, b, lambda, _], [premature, senescent]) = (*theta, self.shares(theta, from));
        let constant = lambda * (to - from);
        let ageing = gompertz_integral(a, b, from - self.origin, to - self.origin);
        if premature.value == 0.0 || senescent.value == 0.0 {
            return if premature.value == 0.0 { ageing } else { constant };
        }
        match ageing.value - constant.value {
            lead if lead > 700.0 => constant - premature.ln(),
            lead if lead > 0.0 => {
                constant - (premature + senescent * (constant - ageing).exp()).ln()
            }
            _ => ageing - (senescent + premature * (ageing - constant).exp()).ln(),
        }
    }

    fn years_lived<const D: usize>(
        &self,
        theta: &[Dual<D>; 4],
        from: f64,
        to: f64,
    ) -> Option<Dual<D>> {
        let ([a, b, lambda, _], [premature, senescent]) = (*theta, self.shares(theta, from));
        let (start, end) = (from - self.origin, to - self.origin);
        // With a slope near zero, the two expectancies below would cancel.
        if b.value < 1e-4 {
            return None;
        }
        let open = to.is_infinite();
        let steady = if open { Dual::constant(1.0) / lambda } else { years_at(lambda, to - from) };
        if senescent.value == 0.0 {
            return Some(steady);
        }
        let mut ageing = gompertz_expectancy(a, b, start);
        let through = (-gompertz_integral(a, b, start, end)).exp();
        if !open && through.value > 0.0 {
            ageing = ageing - through * gompertz_expectancy(a, b, end);
        }
        Some(premature * steady + senescent * ageing).filter(|years| years.value.is_finite())
    }

    fn in_lanes(curve: FlatStartLaw<Self, 4>, data: &Observations) -> Option<Box<dyn Predictor>> {
        let origin = curve.law.origin;
        if data.grid.limits()[0] != origin {
            return None;
        }
        Some(if data.sampling == Sampling::Poisson {
            let middle = |from: f64, to: f64| [0.5 * (from + to.min(from + 1.0)) - origin];
            InLanes::<_, MixedHazard, 4, 1>::boxed(curve, data, middle)
        } else {
            let ends = |from, to| [from - origin, to - origin];
            InLanes::<_, MixedShare, 4, 2>::boxed(curve, data, ends)
        })
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; 4]> {
        let (level, b) = adult_gompertz(data);
        let a = level * (b * self.origin).exp();
        let rates = [0.02, 0.08, 0.15, 0.25, 0.6, 2.0].into_iter();
        rates.flat_map(|lambda| [1e-6, 1e-3, 0.03, 0.2].map(|p| [a, b, lambda, p])).collect()
    }

    fn origin(&self) -> f64 {
        self.origin
    }

    fn components(&self, theta: &[f64; 4]) -> Vec<Summary> {
        let [a, b, lambda, p] = *theta;
        let (ageing, mut raw) = (LawLifetime::new(Gompertz, theta), [0.0; 3]);
        ageing.panels(0.0, f64::INFINITY, &mut |start, end, _| {
            for (t, weight) in panel(start, end) {
                let alive = weight * ageing.log_survival(t).exp();
                raw = [raw[0] + alive, raw[1] + 2.0 * t * alive, raw[2] + 3.0 * t * t * alive];
            }
        });
        let to_age_10 = (10.0 - self.origin).max(0.0);
        let groups = [
            (
                Role::Premature,
                p,
                Moments::from_raw(self.origin, 1.0 / lambda, [1.0, 2.0, 6.0]),
                0.0,
                -lambda * to_age_10,
            ),
            (
                Role::Senescent,
                1.0 - p,
                Moments::from_raw(self.origin, 1.0, raw),
                ((b / a).ln() / b).max(0.0),
                ageing.log_survival(to_age_10),
            ),
        ];
        let summary = |(k, (role, share, moments, to_mode, log_alive)): (
            usize,
            (Role, f64, Moments, f64, f64),
        )| {
            let mode = self.origin + to_mode;
            let peak = self.component_densities(theta, mode)[k];
            Summary { role, share, moments, mode, peak, share_over_10: share * log_alive.exp() }
        };
        groups.into_iter().enumerate().map(summary).collect()
    }

    fn component_densities(&self, theta: &[f64; 4], age: f64) -> Vec<f64> {
        let ([_, _, lambda, p], t) = (*theta, age - self.origin);
        let ageing = LawLifetime::new(Gompertz, theta);
        vec![
            p * lambda * (-lambda * t).exp(),
            (1.0 - p) * ageing.hazard(t) * ageing.log_survival(t).exp(),
        ]
    }
}
