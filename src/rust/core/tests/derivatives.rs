//! Every model's derivatives against finite differences.

use mortmix_core::distributions::infant::InfantFamily;
use mortmix_core::distributions::skew_normal::SKEWNESS_FACTOR;
use mortmix_core::estimation::likelihood::{Curvature, Likelihood};
use mortmix_core::models::observations::Observations;
use mortmix_core::models::parameters::{Space, Vector, vector};
use mortmix_core::models::{Options, by_name};

/// Single ages, then wider classes, then an open one.
fn limits(first: u8) -> Vec<f64> {
    (first..90).chain([90, 95, 100]).map(f64::from).chain([f64::INFINITY]).collect()
}

fn check(name: &str, options: Options, theta: &[f64], data: Observations, second_order: bool) {
    let model = by_name(name, options).unwrap();
    let parameters = model.parameters();
    let side = |k: usize| parameters.iter().map(|p| p.domain[k]).collect::<Vec<_>>();
    let space = Space::new(&parameters, &side(0), &side(1));
    let mut likelihood = Likelihood::new(&*model, data, space);
    let at = space.to_working(&vector(theta));
    likelihood.value(&at);
    let exact = likelihood.expand(Curvature::Observed);
    let fisher = likelihood.expand(Curvature::Expected).information;
    for i in 0..theta.len() {
        // A hundredth of a standard error, or less beside the limit of a skewness.
        let step = (0.01 / fisher[i][i].max(exact.information[i][i].abs()).sqrt())
            .min(2e-6 * space.scales[i].max(1.0));
        let mut moved = |by: f64| {
            let point: Vector = std::array::from_fn(|k| if k == i { at[k] + by } else { at[k] });
            (likelihood.value(&point), likelihood.expand(Curvature::Expected).gradient)
        };
        let (up, down) = (moved(step), moved(-step));
        let slope = (up.0 - down.0) / (2.0 * step);
        let allowed = 1e-5 * slope.abs() + 1e-8 / step;
        assert!(
            (exact.gradient[i] - slope).abs() < allowed,
            "{name} {theta:?} {i}: {} against {slope}",
            exact.gradient[i]
        );
        for j in (0..theta.len()).filter(|_| second_order) {
            let bend = (down.1[j] - up.1[j]) / (2.0 * step);
            let allowed = 2e-4 * (bend.abs() + (fisher[i][i] * fisher[j][j]).sqrt());
            assert!(
                (exact.information[i][j] - bend).abs() < allowed,
                "{name} {theta:?} {i} {j}: {} against {bend}",
                exact.information[i][j]
            );
        }
    }
}

fn deaths(limits: &[f64]) -> Vec<f64> {
    limits[..limits.len() - 1]
        .iter()
        .map(|x| 20.0 + 300.0 / (1.0 + x * x) + 3e3 * (-((x - 78.0) / 14.0).powi(2)).exp())
        .collect()
}

fn shares(first: u8) -> Observations {
    Observations::multinomial(&limits(first), &deaths(&limits(first)))
}

fn rates(first: u8) -> Observations {
    let (limits, counts) = (limits(first), deaths(&limits(first)));
    let exposure: Vec<f64> =
        limits[..counts.len()].iter().map(|x| 1e5 * (-(x / 85.0).powi(8)).exp()).collect();
    Observations::poisson(&limits, &counts, &exposure)
}

#[test]
fn mixture_at_every_kind_of_skewness() {
    for first in [0, 2] {
        for gamma in [-0.995, -0.6, -0.01, 0.0, 0.2, 0.995] {
            // The second derivative in gamma has no limit at 0.
            let smooth = f64::abs(gamma) > 1e-6;
            check(
                "three_part",
                Options::default(),
                &[0.01, 0.07, 41.3, 15.0, gamma, 79.0, 11.0, -0.7],
                shares(first),
                smooth,
            );
            check(
                "two_part",
                Options::default(),
                &[0.2, 55.0, 22.0, 0.3, 80.2, 11.0, gamma],
                shares(first),
                smooth,
            );
        }
    }
}

/// Differences would straddle the kink at 0 here, so the two formulas are held against each other.
#[test]
fn series_and_chain_rule_meet_near_zero_skewness() {
    let model = by_name("two_part", Options::default()).unwrap();
    let space = Space::default_for(&model.parameters());
    let mut likelihood = Likelihood::new(&*model, shares(0), space);
    let [below, above] = [4.9999e-4_f64, 5.0001e-4].map(|offset| {
        let gamma = SKEWNESS_FACTOR * offset.powi(3);
        likelihood.value(&space.to_working(&vector(&[0.1, 41.0, 15.0, gamma, 79.0, 11.0, -0.7])));
        likelihood.expand(Curvature::Expected).gradient[3]
    });
    assert!((below / above - 1.0).abs() < 1e-6, "{below} against {above}");
}

#[test]
fn direct_parameters_bimodal_model_and_infant_scales() {
    let direct = Options { direct: true, ..Options::default() };
    check("three_part", direct, &[0.01, 0.07, 25.0, 20.0, 2.0, 92.0, 17.0, -3.0], shares(0), true);
    for family in [InfantFamily::HalfNormal, InfantFamily::HalfCauchy, InfantFamily::Exponential] {
        let options = Options { infant: Some(family), ..Options::default() };
        check(
            "three_part",
            options,
            &[0.01, 0.07, 41.0, 15.0, 0.4, 79.0, 11.0, -0.7, 0.7],
            shares(0),
            true,
        );
        check("bimodal", options, &[0.01, 0.4, 88.0, 18.0, -1.5, 0.7], shares(0), true);
    }
}

#[test]
fn laws_under_both_likelihoods() {
    let laws: [(&str, &[f64]); 9] = [
        ("gompertz", &[4e-5, 0.095]),
        ("makeham", &[4e-5, 0.095, 6e-4]),
        ("beard", &[4e-5, 0.095, 2e-5]),
        ("perks", &[4e-5, 0.095, 6e-4, 2e-5]),
        ("kannisto", &[4e-5, 0.095]),
        ("weibull", &[1e-9, 4.0]),
        ("siler", &[0.01, 1.2, 4e-4, 4e-5, 0.095]),
        ("heligman_pollard", &[5e-4, 0.01, 0.1, 1e-3, 10.0, 20.0, 5e-5, 1.1]),
        ("gompertz_exponential", &[4e-5, 0.095, 0.12, 0.02]),
    ];
    for (name, theta) in laws {
        check(name, Options::default(), theta, shares(0), true);
        check(name, Options::default(), theta, rates(0), true);
    }
}

#[test]
fn four_parts_in_both_forms() {
    let young = [0.02, 0.55, 0.27, 0.015, 24.5, 2.6, 0.15];
    for (direct, later, smooth) in [
        (false, [58.0, 12.0, -0.6, 80.0, 9.0, -0.55], true),
        (false, [74.0, 20.0, 0.4, 72.0, 13.0, -0.95], true),
        (false, [58.0, 12.0, 0.0, 80.0, 9.0, 0.0], false),
        (true, [70.0, 18.0, -2.5, 90.0, 14.0, -2.0], true),
    ] {
        let theta = [young.as_slice(), &later].concat();
        for data in [shares(0), shares(3)] {
            check("four_part", Options { direct, ..Options::default() }, &theta, data, smooth);
        }
    }
}

#[test]
fn mixtures_under_the_poisson_likelihood() {
    let mixtures: [(&str, &[f64]); 4] = [
        ("three_part", &[0.01, 0.07, 41.3, 15.0, 0.4, 79.0, 11.0, -0.7]),
        ("two_part", &[0.2, 55.0, 22.0, 0.3, 80.2, 11.0, -0.5]),
        ("bimodal", &[0.01, 0.4, 88.0, 18.0, -1.5]),
        (
            "four_part",
            &[0.02, 0.55, 0.27, 0.015, 24.5, 2.6, 0.15, 58.0, 12.0, -0.6, 80.0, 9.0, -0.5],
        ),
    ];
    for (name, theta) in mixtures {
        for first in [0, 2] {
            check(name, Options::default(), theta, rates(first), true);
        }
    }
}
