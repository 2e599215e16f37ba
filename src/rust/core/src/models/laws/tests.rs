//! The written derivatives and closed forms against the general code, which has neither.

use super::classes::LawClasses;
use super::gompertz_exponential::GompertzExponential;
use super::heligman_pollard::HeligmanPollard;
use super::law::{FlatStartLaw, Law};
use super::lifetime::LawLifetime;
use super::model::LawModel;
use crate::distributions::lifetime::Lifetime;
use crate::models::model::{Model, Prediction, Predictor};
use crate::models::observations::Observations;
use crate::models::parameters::{Space, Vector, vector};
use crate::numerics::special::dual::Dual;
use crate::numerics::vector::dot;
use crate::numerics::workers::{Stream, stream};
use rand::RngExt;

/// Anywhere within the default bounds.
fn random_parameters(space: &Space, rng: &mut Stream) -> Vector {
    let mut working = space.lower;
    (0..space.size).for_each(|i| working[i] = rng.random_range(space.lower[i]..space.upper[i]));
    space.to_natural(&working)
}

/// Single and uneven classes, closed and open, under both likelihoods.
fn tables(first: f64) -> Vec<Observations> {
    let single: Vec<f64> = (0..=100).map(f64::from).collect();
    let uneven = vec![0.0, 0.25, 1.0, 5.0, 7.5, 8.0, 20.0, 45.0, 70.0, 85.0];
    let with_end = |limits: Vec<f64>| [[&limits[..], &[f64::INFINITY]].concat(), limits];
    let both = |limits: Vec<f64>| {
        let limits: Vec<f64> = limits.iter().map(|limit| first + limit).collect();
        let ones = vec![1.0; limits.len() - 1];
        [Observations::multinomial(&limits, &ones), Observations::poisson(&limits, &ones, &ones)]
    };
    [single, uneven].into_iter().flat_map(with_end).flat_map(both).collect()
}

fn lanes_agree_with_dual_numbers<const N: usize, L: Law<N>>(law: L) {
    let (curve, mut rng) = (FlatStartLaw { law, flat_until: 0.0 }, stream(1, 0));
    let space = Space::default_for(&L::PARAMETERS);
    for data in tables(law.origin()) {
        let [mut quick, mut general] = [(); 2].map(|()| Prediction::new(&data.grid));
        for _ in 0..50 {
            let theta = random_parameters(&space, &mut rng);
            LawModel(curve).predictor(&data).fill(&theta, &mut quick);
            LawClasses::new(curve, &data).fill(&theta, &mut general);
            // Where few are left, the exponent has magnified every rounding.
            for j in (0..data.grid.classes()).filter(|&j| general.values[j] > 1e-30) {
                let (value, expected) = (quick.values[j], general.values[j]);
                let allowed = 1e-10 * expected + 1e-15;
                assert!((value - expected).abs() < allowed, "{theta:?} {j}: {value} {expected}");
                for i in 0..N {
                    let [a, b] = [&quick, &general].map(|one| theta[i] * one.slopes(i)[j]);
                    let allowed = 1e-8 * (b.abs() + expected) + 1e-14;
                    assert!((a - b).abs() < allowed, "{theta:?} {j} {i}: {a} {b}");
                }
            }
        }
    }
}

#[test]
fn written_derivatives_agree_with_automatic_ones() {
    lanes_agree_with_dual_numbers(HeligmanPollard);
    lanes_agree_with_dual_numbers(GompertzExponential { origin: 0.0 });
}

fn curvature_agrees_with_differences<const N: usize, L: Law<N>>(law: L, theta: [f64; N]) {
    let model = LawModel(FlatStartLaw { law, flat_until: 0.0 });
    let mut checked = 0;
    for data in tables(law.origin()) {
        let (mut predictor, mut out) = (model.predictor(&data), Prediction::new(&data.grid));
        let weight = |(j, base): (usize, &f64)| if *base > 0.0 { (j as f64).cos() } else { 0.0 };
        let weights: Vec<f64> = data.base.iter().enumerate().map(weight).collect();
        predictor.fill(&vector(&theta), &mut out);
        let Some(hessian) = predictor.curvature(&weights) else { continue };
        for i in 0..N {
            let [below, above] = [-1e-6, 1e-6].map(|step| {
                let mut moved = vector(&theta);
                moved[i] *= 1.0 + step;
                predictor.fill(&moved, &mut out);
                std::array::from_fn::<_, N, _>(|k| theta[k] * dot(&weights, out.slopes(k)))
            });
            for k in 0..N {
                let expected = (above[k] - below[k]) / 2e-6;
                let found = hessian[i][k] * theta[i] * theta[k];
                let allowed = 1e-5 * (expected.abs() + above[k].abs()) + 1e-10;
                assert!((found - expected).abs() < allowed, "{i} {k}: {found} {expected}");
            }
        }
        checked += 1;
    }
    assert!(checked >= 5);
}

#[test]
fn written_second_derivatives_agree_with_differences() {
    let theta = [0.02, 0.1, 0.2, 5e-3, 4., 25., 2e-4, 1.09];
    curvature_agrees_with_differences(HeligmanPollard, theta);
    let from_30 = GompertzExponential { origin: 30.0 };
    curvature_agrees_with_differences(from_30, [2e-3, 0.1, 0.12, 0.1]);
}

fn years_agree_with_quadrature<const N: usize>(law: impl Law<N>, theta: [f64; N]) {
    let curve = FlatStartLaw { law, flat_until: 1.0 };
    let lifetime = LawLifetime { curve, theta: Dual::variables(&theta) };
    let open = f64::INFINITY;
    for (from, to) in [(0.0, 0.5), (0.5, 7.2), (60.0, 65.0), (0.0, open), (110.0, open)] {
        let years = curve.years_lived(&lifetime.theta, from, to).unwrap().value;
        let expected = lifetime.person_years(from, to);
        assert!((years / expected - 1.0).abs() < 1e-10, "{from}-{to}: {years} {expected}");
    }
}

#[test]
fn years_lived_need_no_quadrature() {
    years_agree_with_quadrature(HeligmanPollard, [5e-4, 0.01, 0.1, 1e-3, 10., 20., 5e-5, 1.1]);
    for theta in [[3e-5, 0.1, 0.06, 0.05], [0.02, 0.12, 0.3, 1e-9], [1e-3, 0.05, 1.0, 0.0]] {
        years_agree_with_quadrature(GompertzExponential { origin: 0.0 }, theta);
    }
}
