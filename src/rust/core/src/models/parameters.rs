//! Parameters, their bounds, and the scale on which the optimiser moves them.

use crate::numerics::special::{logistic, logit};

/// Room for the parameters of any model, in whole blocks of lanes. Fixed arrays keep the inner
/// loops free of allocation; those loops run to the model's own [`Space::size`].
pub const MOST: usize = 16;
pub type Vector = [f64; MOST];
pub type Matrix = [Vector; MOST];

pub fn vector(values: &[f64]) -> Vector {
    std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0))
}

/// Takes the first `size` rows of `other` from those of `matrix`.
#[inline]
pub fn subtract(matrix: &mut Matrix, other: &Matrix, size: usize) {
    for (row, other) in matrix.iter_mut().zip(other).take(size) {
        (0..MOST).for_each(|j| row[j] -= other[j]);
    }
}

/// Maps a parameter to its working scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    Identity,
    Log,
    Logit,
}

impl Link {
    /// The ends of the domain are brought in to where they can still be left again.
    pub fn to_working(self, natural: f64) -> f64 {
        match self {
            Link::Identity => natural,
            Link::Log => natural.ln().clamp(-200.0, 200.0),
            Link::Logit => logit(natural).clamp(-35.0, 35.0),
        }
    }

    pub fn to_natural(self, working: f64) -> f64 {
        match self {
            Link::Identity => working,
            Link::Log => working.exp(),
            Link::Logit => logistic(working),
        }
    }

    /// The derivative of the parameter on the working scale, and the second over the first.
    pub fn slope_and_bend(self, natural: f64) -> (f64, f64) {
        match self {
            Link::Identity => (1.0, 0.0),
            Link::Log => (natural, 1.0),
            Link::Logit => (natural * (1.0 - natural), 1.0 - 2.0 * natural),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub link: Link,
    /// The values for which the model exists.
    pub domain: [f64; 2],
    /// Where a fit looks by default.
    pub bounds: [f64; 2],
    /// A large change in the working value, like `parscale` in R's `optim()`. A change divided by
    /// it is in scaled units, which measure the distance between optima.
    pub scale: f64,
}

impl Parameter {
    pub const fn real(name: &'static str, bounds: [f64; 2], scale: f64) -> Self {
        let domain = [-f64::MAX, f64::MAX];
        Parameter { name, link: Link::Identity, domain, bounds, scale }
    }

    /// Above zero, and moved by ratios.
    pub const fn positive(name: &'static str, bounds: [f64; 2], scale: f64) -> Self {
        Parameter { name, link: Link::Log, domain: [f64::MIN_POSITIVE, f64::MAX], bounds, scale }
    }

    pub const fn weight(name: &'static str, bounds: [f64; 2], scale: f64) -> Self {
        Parameter { name, link: Link::Logit, domain: [0.0, 1.0], bounds, scale }
    }

    pub const fn within(self, domain: [f64; 2]) -> Self {
        Parameter { domain, ..self }
    }
}

/// The box in which a fit moves. A parameter whose bounds coincide is held there.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub size: usize,
    pub links: [Link; MOST],
    pub scales: Vector,
    /// On the working scale.
    pub lower: Vector,
    pub upper: Vector,
    pub natural_lower: Vector,
    pub natural_upper: Vector,
}

impl Space {
    pub fn new(parameters: &[Parameter], lower: &[f64], upper: &[f64]) -> Self {
        let (natural_lower, natural_upper) = (vector(lower), vector(upper));
        let links = std::array::from_fn(|i| parameters.get(i).map_or(Link::Identity, |p| p.link));
        Space {
            size: parameters.len(),
            links,
            scales: std::array::from_fn(|i| parameters.get(i).map_or(1.0, |p| p.scale)),
            lower: std::array::from_fn(|i| links[i].to_working(natural_lower[i])),
            upper: std::array::from_fn(|i| links[i].to_working(natural_upper[i])),
            natural_lower,
            natural_upper,
        }
    }

    pub fn default_for(parameters: &[Parameter]) -> Self {
        let side = |k: usize| parameters.iter().map(|p| p.bounds[k]).collect::<Vec<_>>();
        Space::new(parameters, &side(0), &side(1))
    }

    /// The same box with parameter `index` held at `value`.
    pub fn holding(mut self, index: usize, value: f64) -> Self {
        let working = self.links[index].to_working(value);
        (self.lower[index], self.upper[index]) = (working, working);
        (self.natural_lower[index], self.natural_upper[index]) = (value, value);
        self
    }

    pub fn is_free(&self, index: usize) -> bool {
        self.lower[index] < self.upper[index]
    }

    pub fn free_count(&self) -> usize {
        (0..self.size).filter(|&i| self.is_free(i)).count()
    }

    /// A vector with `entry` for each parameter, and zeros beyond.
    #[inline]
    pub fn each(&self, entry: impl Fn(usize) -> f64) -> Vector {
        let mut values = [0.0; MOST];
        for (i, value) in values.iter_mut().enumerate().take(self.size) {
            *value = entry(i);
        }
        values
    }

    /// The point of the box that is nearest to a working point.
    pub fn clamped(&self, at: &Vector) -> Vector {
        self.each(|i| at[i].clamp(self.lower[i], self.upper[i]))
    }

    /// The nearest point of the box, on the working scale.
    pub fn to_working(&self, natural: &Vector) -> Vector {
        self.each(|i| {
            let inside = natural[i].max(self.natural_lower[i]).min(self.natural_upper[i]);
            self.links[i].to_working(inside)
        })
    }

    /// A parameter on a bound comes back as exactly that bound.
    #[inline]
    pub fn to_natural(&self, working: &Vector) -> Vector {
        self.each(|i| match working[i] {
            x if x <= self.lower[i] => self.natural_lower[i],
            x if x >= self.upper[i] => self.natural_upper[i],
            x => self.links[i].to_natural(x),
        })
    }

    /// The largest difference between two working points, in scaled units.
    #[inline]
    pub fn distance(&self, a: &Vector, b: &Vector) -> f64 {
        let apart = (0..self.size.min(MOST)).map(|i| (a[i] - b[i]).abs() / self.scales[i]);
        apart.fold(0.0, |most, apart| if apart > most { apart } else { most })
    }

    /// Whether the [`Self::distance`] is below `radius`.
    #[inline]
    pub fn are_within(&self, a: &Vector, b: &Vector, radius: f64) -> bool {
        let is_near = |i: usize| (i >= self.size) | ((a[i] - b[i]).abs() < radius * self.scales[i]);
        // The search asks this very often, and an exit at each parameter is hard to predict.
        (0..8).fold(true, |all, i| all & is_near(i)) && (8..self.size.min(MOST)).all(is_near)
    }
}
