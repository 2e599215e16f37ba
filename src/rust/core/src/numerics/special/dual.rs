//! Numbers that carry their gradient, so that a law of mortality is written as its formula alone.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// `N` is the number of parameters; with `N` = 0 this is a plain number.
#[derive(Clone, Copy, Debug)]
pub struct Dual<const N: usize> {
    pub value: f64,
    pub gradient: [f64; N],
}

impl<const N: usize> Dual<N> {
    pub fn constant(value: f64) -> Self {
        Dual { value, gradient: [0.0; N] }
    }

    /// The parameters themselves.
    pub fn variables<const K: usize>(values: &[f64]) -> [Self; K] {
        std::array::from_fn(|i| Dual {
            value: values[i],
            gradient: std::array::from_fn(|j| f64::from(i == j)),
        })
    }

    /// A function of `self` whose value and slope are given.
    pub fn chain(self, value: f64, slope: f64) -> Self {
        Dual { value, gradient: self.gradient.map(|g| g * slope) }
    }

    pub fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }

    pub fn exp_m1(self) -> Self {
        let value = self.value.exp_m1();
        self.chain(value, value + 1.0)
    }

    pub fn ln(self) -> Self {
        self.chain(self.value.ln(), 1.0 / self.value)
    }

    pub fn ln_1p(self) -> Self {
        self.chain(self.value.ln_1p(), 1.0 / (1.0 + self.value))
    }

    /// (exp(x) - 1) / x, which is 1 at 0.
    pub fn exp_m1_over_self(self) -> Self {
        let x = self.value;
        if x.abs() < 1e-4 {
            return self.chain(1.0 + x / 2.0 + x * x / 6.0, 0.5 + x / 3.0 + x * x / 8.0);
        }
        self.exp_m1() / self
    }

    /// ln(1 + x) / x, which is 1 at 0.
    pub fn ln_1p_over_self(self) -> Self {
        let x = self.value;
        if x.abs() < 1e-4 {
            return self.chain(1.0 - x / 2.0 + x * x / 3.0, -0.5 + 2.0 * x / 3.0 - 0.75 * x * x);
        }
        self.ln_1p() / self
    }
}

/// Each operator with its slopes in the two operands, from their values and its own.
macro_rules! operators {
    ($($operator:ident $name:ident $slopes:expr;)*) => {$(
        impl<const N: usize> $operator for Dual<N> {
            type Output = Self;
            fn $name(self, other: Self) -> Self {
                let value = self.value.$name(other.value);
                let [left, right]: [f64; 2] = $slopes(self.value, other.value, value);
                let slope = |i: usize| left * self.gradient[i] + right * other.gradient[i];
                Dual { value, gradient: std::array::from_fn(slope) }
            }
        }
    )*};
}

operators! {
    Add add |_, _, _| [1.0, 1.0];
    Sub sub |_, _, _| [1.0, -1.0];
    Mul mul |x, y, _| [y, x];
    Div div |_, y: f64, quotient: f64| [1.0 / y, -quotient / y];
}

impl<const N: usize> Neg for Dual<N> {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const N: usize> Add<f64> for Dual<N> {
    type Output = Self;
    fn add(self, other: f64) -> Self {
        Dual { value: self.value + other, ..self }
    }
}

impl<const N: usize> Mul<f64> for Dual<N> {
    type Output = Self;
    fn mul(self, other: f64) -> Self {
        self.chain(self.value * other, other)
    }
}
