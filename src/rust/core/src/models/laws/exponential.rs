//! Laws whose hazard grows without limit.

use super::law::Law;
use super::starts::{adult_gompertz, hazard_near, hazard_range, log_linear};
use crate::models::observations::Observations;
use crate::models::parameters::Parameter;
use crate::numerics::special::dual::Dual;

pub(super) const fn level(name: &'static str) -> Parameter {
    Parameter::positive(name, [1e-60, 1e30], 2.0)
}

pub(super) const fn slope(name: &'static str) -> Parameter {
    Parameter::real(name, [-1.5, 1.5], 0.05).within([-10.0, 10.0])
}

/// A term that the simpler law lacks, so that zero has to be within reach.
pub(super) const fn added(name: &'static str, scale: f64) -> Parameter {
    Parameter::real(name, [0.0, 10.0], scale).within([0.0, f64::MAX])
}

pub(super) fn gompertz<const D: usize>(a: Dual<D>, b: Dual<D>, age: f64) -> Dual<D> {
    a * (b * age).exp()
}

pub(super) fn gompertz_integral<const D: usize>(
    a: Dual<D>,
    b: Dual<D>,
    from: f64,
    to: f64,
) -> Dual<D> {
    gompertz(a, b, from) * (b * (to - from)).exp_m1_over_self() * (to - from)
}

/// a exp(b x)
#[derive(Clone, Copy)]
pub struct Gompertz;

impl Law<2> for Gompertz {
    const PARAMETERS: [Parameter; 2] = [level("a"), slope("b")];

    fn hazard<const D: usize>(&self, &[a, b]: &[Dual<D>; 2], age: f64) -> Dual<D> {
        gompertz(a, b, age)
    }

    fn cumulative<const D: usize>(&self, &[a, b]: &[Dual<D>; 2], from: f64, to: f64) -> Dual<D> {
        gompertz_integral(a, b, from, to)
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; 2]> {
        let (intercept, slope) = log_linear(data, 0.0, f64::INFINITY, |age| age);
        vec![[intercept.exp(), slope]]
    }
}

/// a exp(b x) + c
#[derive(Clone, Copy)]
pub struct Makeham;

impl Law<3> for Makeham {
    const PARAMETERS: [Parameter; 3] = [level("a"), slope("b"), added("c", 0.01)];

    fn hazard<const D: usize>(&self, &[a, b, c]: &[Dual<D>; 3], age: f64) -> Dual<D> {
        gompertz(a, b, age) + c
    }

    fn cumulative<const D: usize>(&self, &[a, b, c]: &[Dual<D>; 3], from: f64, to: f64) -> Dual<D> {
        gompertz_integral(a, b, from, to) + c * (to - from)
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; 3]> {
        let ((a, b), lowest) = (adult_gompertz(data), hazard_range(data).0);
        // Where infant deaths are many, the exponential may serve best for them.
        vec![[a, b, 0.0], [a, b, 0.8 * lowest], [hazard_near(data, 0.0), -0.5, 10.0 * lowest]]
    }
}

/// a x^b
#[derive(Clone, Copy)]
pub struct Weibull;

impl Law<2> for Weibull {
    const PARAMETERS: [Parameter; 2] = [
        Parameter::positive("a", [1e-80, 1e30], 8.0),
        Parameter::real("b", [-0.999, 40.0], 2.0).within([-0.999_999, 100.0]),
    ];

    fn hazard<const D: usize>(&self, &[a, b]: &[Dual<D>; 2], age: f64) -> Dual<D> {
        match age > 0.0 {
            true => a * (b * age.ln()).exp(),
            false => a * 0f64.powf(b.value),
        }
    }

    fn cumulative<const D: usize>(&self, theta: &[Dual<D>; 2], from: f64, to: f64) -> Dual<D> {
        let up_to =
            |age: f64| if age > 0.0 { self.hazard(theta, age) * age } else { Dual::constant(0.0) };
        (up_to(to) - up_to(from)) / (theta[1] + 1.0)
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; 2]> {
        let lines = [0.0, 45.0].map(|from| log_linear(data, from, f64::INFINITY, f64::ln));
        lines.map(|(intercept, power)| [intercept.exp(), power]).into()
    }
}

/// a1 exp(-b1 x) + a2 + a3 exp(b3 x)
#[derive(Clone, Copy)]
pub struct Siler;

impl Law<5> for Siler {
    const PARAMETERS: [Parameter; 5] = [
        Parameter::positive("a1", [1e-12, 1e6], 2.0).within([0.0, f64::MAX]),
        Parameter::positive("b1", [0.01, 30.0], 1.0),
        added("a2", 0.002),
        level("a3"),
        Parameter { bounds: [0.0, 1.5], ..slope("b3") },
    ];

    fn hazard<const D: usize>(&self, &[a1, b1, a2, a3, b3]: &[Dual<D>; 5], age: f64) -> Dual<D> {
        gompertz(a1, -b1, age) + a2 + gompertz(a3, b3, age)
    }

    fn cumulative<const D: usize>(
        &self,
        &[a1, b1, a2, a3, b3]: &[Dual<D>; 5],
        from: f64,
        to: f64,
    ) -> Dual<D> {
        gompertz_integral(a1, -b1, from, to)
            + a2 * (to - from)
            + gompertz_integral(a3, b3, from, to)
    }

    fn starts(&self, data: &Observations) -> Vec<[f64; 5]> {
        let ((a, b), infant) = (adult_gompertz(data), hazard_near(data, 0.0));
        let lowest = hazard_range(data).0;
        [0.1, 1.0, 4.0].map(|fall: f64| [infant * (0.5 * fall).exp(), fall, lowest, a, b]).into()
    }
}
