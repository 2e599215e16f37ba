//! The exponential integral E1, which gives life expectancy under Gompertz's law. The one in statrs
//! is not scaled, and so underflows at the ages of an open class.

const EULER: f64 = 0.577_215_664_901_532_9;

/// exp(z) E1(z) for z > 0, and its derivative (Abramowitz and Stegun, 5.1.11 and 5.1.22).
pub fn scaled_e1(z: f64) -> (f64, f64) {
    if z < 2.0 {
        let (mut term, mut sum) = (-1.0, -EULER - z.ln());
        for k in (1..25).map(f64::from) {
            term *= -z / k;
            sum += term / k;
        }
        let value = z.exp() * sum;
        return (value, value - 1.0 / z);
    }
    let depth = (6.0 + 110.0 / z) as u32;
    let deeper = |rest: f64, k: f64| k * k / (z + 2.0 * k + 1.0 - rest);
    let rest = (1..depth).rev().map(f64::from).fold(0.0, deeper);
    let value = 1.0 / (z + 1.0 - rest);
    (value, value * (rest - 1.0) / z)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::special::quadrature::integrate;

    #[test]
    fn it_is_the_area_under_gompertz_survival() {
        for z in [1e-12, 1e-3, 0.5, 1.999, 2.0, 3.0, 9.0, 40.0, 109.0, 800.0, 1e9_f64] {
            let alive = |t: f64| (-z * t.exp_m1()).exp();
            let end = (45.0 / z).ln_1p();
            let area = integrate(alive, 0.0, end, 200);
            let slope = integrate(|t| -t.exp_m1() * alive(t), 0.0, end, 200);
            let found = scaled_e1(z);
            assert!((found.0 / area - 1.0).abs() < 1e-13, "{found:?} against {area} at {z}");
            assert!((found.1 / slope - 1.0).abs() < 1e-12, "{found:?} against {slope} at {z}");
        }
    }
}
