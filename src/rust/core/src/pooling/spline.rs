//! The log ratio of an area's rates to the standard's: a linear spline in age.

use super::matrix::{Column, Matrix, outer};
use super::schedule::AGES;
use super::variances::{Pattern, VarianceComponents, fade, matern};
use std::ops::Range;
use std::sync::LazyLock;

pub const SIZE: usize = 14;
const KNOTS: [f64; SIZE] = [0., 1., 10., 15., 20., 30., 40., 50., 60., 70., 80., 90., 100., 110.];

/// For each age, the knot before it and the weight of the next one.
static PLACES: LazyLock<[(usize, f64); AGES]> = LazyLock::new(|| {
    std::array::from_fn(|age| {
        let knot = KNOTS[1..SIZE - 1].partition_point(|&knot| knot <= age as f64);
        (knot, (age as f64 - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot]))
    })
});

/// The spline at each age, from its values at the knots.
pub fn at_ages(values: &Column) -> Column {
    PLACES
        .iter()
        .map(|&(knot, next)| (1.0 - next) * values[knot] + next * values[knot + 1])
        .collect()
}

/// The knots on which the spline depends at some ages.
pub fn knots_of(ages: &Range<usize>) -> Range<usize> {
    PLACES[ages.start].0..PLACES[ages.end - 1].0 + 2
}

/// From derivatives by the log rates at `ages` to derivatives by the values at the knots.
pub fn to_knots(slopes: &[f64], ages: Range<usize>) -> [f64; SIZE] {
    let mut sums = [0.0; SIZE];
    for (slope, &(knot, next)) in slopes[ages.clone()].iter().zip(&PLACES[ages]) {
        sums[knot] += (1.0 - next) * slope;
        sums[knot + 1] += next * slope;
    }
    sums
}

/// How ordinary areas differ. The sizes matter only where deaths are few.
pub fn differences() -> VarianceComponents {
    patterns([0.07, 0.2, 0.07, 0.2])
}

/// The covariance that an exceptional area has on top of that: some eight years of life expectancy,
/// mostly from ages below 70. It ends at the last knot, so that an area that has lost its deaths
/// does not live for centuries.
pub fn exceptions() -> Matrix {
    let taper: Column = KNOTS.iter().map(|age| ((110.0 - age) / 20.0).min(1.0)).collect();
    patterns([0.2, 0.7, 0.15, 1.1]).covariance() * outer(&taper)
}

/// The ways in which areas differ: by one factor at all ages, by one that fades in old age, by
/// departures that last some decades of age, and by shorter ones among the young.
fn patterns(sds: [f64; 4]) -> VarianceComponents {
    let local = |x: f64, y: f64| {
        let height = |age| 0.3 + 0.7 * fade(age);
        // Infants have causes of death of their own.
        let own = if x != y {
            0.0
        } else if x == 0.0 {
            1.0
        } else {
            0.02
        };
        height(x) * height(y) * (matern((x - y) / 25.0) + own)
    };
    // These have a size of their own, as the many deaths of the old would set it far too low.
    let young = |x: f64, y: f64| {
        let height = |age: f64| ((70.0 - age) / 40.0).clamp(0.0, 1.0);
        height(x) * height(y) * matern((x - y) / 12.0)
    };
    VarianceComponents(vec![
        Pattern::over(&KNOTS, sds[0], |_, _| 1.0),
        Pattern::over(&KNOTS, sds[1], |x, y| fade(x) * fade(y)),
        Pattern::over(&KNOTS, sds[2], local),
        Pattern::over(&KNOTS, sds[3], young),
    ])
}
