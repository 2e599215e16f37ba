//! A component with its weight and its role in a mixture.

use super::component::Component;
use super::infant::InfantFamily;
use super::skew_normal::standard_density;
use crate::numerics::special::normal_tails::{Mills, NORMAL_PEAK};
use crate::numerics::vector::{Kernel, Lanes, dispatch, exp_of_negative, padded};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Infant,
    Accident,
    Premature,
    Adult,
    Senescent,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Role::Infant => "infant",
            Role::Accident => "accident",
            Role::Premature => "premature",
            Role::Adult => "adult",
            Role::Senescent => "senescent",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Part {
    pub role: Role,
    pub weight: f64,
    pub component: Component,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Density,
    Below,
    Above,
}

impl Quantity {
    #[inline(always)]
    fn of<V>(self, (above, below, density): (V, V, V)) -> V {
        match self {
            Quantity::Density => density,
            Quantity::Below => below,
            Quantity::Above => above,
        }
    }
}

impl Part {
    /// ln of this part's term of the mixture's `quantity`.
    pub fn log_term(&self, quantity: Quantity, x: f64) -> f64 {
        self.weight.ln()
            + match quantity {
                Quantity::Density => self.component.log_density(x),
                tail => self.component.log_tail(x, tail == Quantity::Above),
            }
    }

    /// The term at each of the finite `ages`.
    pub fn terms(&self, quantity: Quantity, ages: &[f64]) -> Vec<f64> {
        let (mut points, mut terms) = (ages.to_vec(), vec![0.0; padded(ages.len())]);
        points.resize(terms.len(), 0.0);
        self.add_terms(quantity, &points, &mut terms);
        terms.truncate(ages.len());
        terms
    }

    /// Adds the term at each of the padded `ages` to `sums`.
    pub(super) fn add_terms(&self, quantity: Quantity, ages: &[f64], sums: &mut [f64]) {
        dispatch(AddTerm { part: self, quantity, ages, sums });
    }
}

struct AddTerm<'a> {
    part: &'a Part,
    quantity: Quantity,
    ages: &'a [f64],
    sums: &'a mut [f64],
}

impl Kernel for AddTerm<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let AddTerm { part, quantity, ages, sums } = self;
        let (zero, one, mills) = (V::splat(0.0), V::splat(1.0), Mills::default());
        let weight = V::splat(part.weight);
        for j in (0..ages.len()).step_by(V::WIDTH) {
            // Adding zero turns -0.0 into 0.0.
            let x = V::load(ages, j) + zero;
            let term = match (&part.component, quantity) {
                (Component::Skew(direct, _), Quantity::Density) => {
                    let point = standard_density(direct.standardise(x), direct.lambda, mills);
                    point.density * V::splat(1.0 / direct.omega)
                }
                (Component::Skew(direct, tails), _) => {
                    let z = direct.standardise(x);
                    let tail = tails.at(z).0;
                    match quantity {
                        Quantity::Below => z.if_negative(tail, one - tail),
                        _ => z.if_negative(one - tail, tail),
                    }
                }
                (Component::Infant(infant), _) if infant.family == InfantFamily::HalfNormal => {
                    let u = x.magnitude() * V::splat(1.0 / infant.scale);
                    let height =
                        V::splat(2.0 * NORMAL_PEAK) * exp_of_negative(V::splat(0.5) * u * u);
                    match quantity {
                        Quantity::Density => {
                            x.if_negative(zero, height * V::splat(1.0 / infant.scale))
                        }
                        Quantity::Below => x.if_negative(zero, one - height * mills.at(u)),
                        Quantity::Above => x.if_negative(one, height * mills.at(u)),
                    }
                }
                (Component::Bounded(bounded), _) => quantity.of(bounded.at(x)),
                (Component::Earlier(earlier), _) => quantity.of(earlier.at(x)),
                _ => {
                    for i in j..j + V::WIDTH {
                        sums[i] += part.log_term(quantity, ages[i]).exp();
                    }
                    continue;
                }
            };
            term.times_plus(weight, V::load(sums, j)).store(sums, j);
        }
    }
}
