//! Results do not depend on the threads, and a monitor can stop the work.

use mortmix_core::error::Error;
use mortmix_core::resampling::multinomial;
use mortmix_core::workers::{Workers, stream};

#[test]
fn streams_give_the_same_draws_on_any_number_of_threads() {
    let draws = |threads| {
        let job = |deaths: &mut Vec<f64>, index, _: &_| {
            multinomial(1000.0, &[1.0, 0.0, 3.0, 6.0], &mut stream(7, index), deaths);
            Ok(deaths.clone())
        };
        Workers { threads, monitor: &|_| true }.map(2000, Vec::new, job).unwrap()
    };
    let tables = draws(1);
    assert_eq!(tables, draws(3));
    assert!(tables.iter().all(|table| table.iter().sum::<f64>() == 1000.0 && table[1] == 0.0));
    let mean = tables.iter().map(|table| table[2]).sum::<f64>() / 2000.0;
    assert!((mean - 300.0).abs() < 4.0 * (210.0_f64 / 2000.0).sqrt());
}

#[test]
fn endless_jobs_stop_when_the_monitor_says_so() {
    let result: Result<Vec<()>, _> = Workers { threads: 2, monitor: &|_| false }.map(
        4,
        || (),
        |(), _, signals| loop {
            signals.tick()?;
        },
    );
    assert_eq!(result, Err(Error::Interrupted));
}
