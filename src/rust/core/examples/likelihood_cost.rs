//! Times one evaluation of the mixture's likelihood, for `bench/likelihood.R`.
//!
//! Each line of input has 8 parameters and then deaths by single ages. Each line of output has
//! microseconds: for the value with gradient and Hessian on the vector and the portable path, and
//! for the special functions alone on the vector path and from the `libm` crate.

use mortmix_core::estimation::likelihood::{Curvature, Expansion, Likelihood};
use mortmix_core::models::observations::Observations;
use mortmix_core::models::parameters::{Space, vector};
use mortmix_core::models::{Options, by_name};
use mortmix_core::numerics::special::normal_tails::{Mills, Wedge};
use mortmix_core::numerics::vector::{
    Kernel, Lanes, allow_vector_path, dispatch, exp_of_negative, ln,
};
use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

/// The best of many short runs, which other work on the machine disturbs least.
fn microseconds(mut work: impl FnMut() -> f64) -> f64 {
    let mut run = || {
        let start = Instant::now();
        for _ in 0..100 {
            black_box(work());
        }
        start.elapsed().as_secs_f64() * 1e4
    };
    (0..50).map(|_| run()).fold(f64::INFINITY, f64::min)
}

/// At each class limit, each skew normal needs two exponentials, two Mills ratios and one wedge.
/// Each class needs one logarithm.
struct SpecialFunctions<'a>(&'a [f64], &'a Wedge);

impl Kernel for SpecialFunctions<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> f64 {
        let (mills, mut sum) = (Mills::default(), V::splat(0.0));
        for scale in black_box([0.05, 0.06]) {
            for j in (0..self.0.len()).step_by(V::WIDTH) {
                let x = V::load(self.0, j) * V::splat(scale);
                sum = sum + (exp_of_negative(x) + exp_of_negative(x + x));
                sum = sum + (mills.at(x) + mills.at(x + x) + self.1.at(x));
            }
        }
        for j in (0..self.0.len()).step_by(V::WIDTH) {
            sum = sum + ln(V::load(self.0, j));
        }
        sum.total()
    }
}

/// The same calls one at a time, with `erfc` for each Mills ratio and nothing for the wedge.
fn scalar_special_functions(points: &[f64]) -> f64 {
    let one = |x: f64| libm::exp(-x) + libm::exp(-2.0 * x) + libm::erfc(x) + libm::erfc(2.0 * x);
    points.iter().map(|&x| one(0.05 * x) + one(0.06 * x) + libm::log(x)).sum()
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = by_name("three_part", Options::default()).ok_or("no such model")?;
    let space = Space::default_for(&model.parameters());
    for line in std::io::stdin().lines() {
        let numbers = line?.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let (theta, deaths) = numbers.split_at(space.size);
        let limits: Vec<f64> =
            (0..deaths.len()).map(|age| age as f64).chain([f64::INFINITY]).collect();
        let mut likelihood =
            Likelihood::new(&*model, Observations::multinomial(&limits, deaths), space);
        // Two points take turns, as a skew normal that has not moved is not evaluated again.
        let at = space.to_working(&vector(theta));
        let mut points = [at, at.map(|x| x * (1.0 - 1e-9))];
        let mut expansion = Expansion::default();
        let [portable, wide] = [false, true].map(|allowed| {
            allow_vector_path(allowed);
            microseconds(|| {
                points.swap(0, 1);
                let value = likelihood.value(&points[0]);
                likelihood.expand_into(Curvature::Observed, &mut expansion);
                value + black_box(&expansion).gradient[0]
            })
        });
        let points: Vec<f64> = (1..=likelihood.data.counts.len()).map(|k| k as f64).collect();
        let wedge = Wedge::new::<f64>(0.3);
        let floor = microseconds(|| dispatch(SpecialFunctions(black_box(&points), &wedge)));
        let scalar = microseconds(|| scalar_special_functions(black_box(&points)));
        println!("{wide} {portable} {floor} {scalar}");
    }
    Ok(())
}
