//! Results do not depend on the threads, and a monitor can stop the work.

use mortmix_core::error::Error;
use mortmix_core::numerics::multinomial::Multinomial;
use mortmix_core::numerics::workers::{Workers, stream};

#[test]
fn streams_give_the_same_draws_on_any_number_of_threads() {
    let law = Multinomial::new(1000.0, &[1.0, 0.0, 3.0, 6.0]).unwrap();
    let draws = |threads| {
        let job = |deaths: &mut Vec<f64>, index, _: &_| {
            law.draw(&mut stream(7, index), deaths);
            Ok(deaths.clone())
        };
        Workers { threads, monitor: &|_| true }.map(2000, || Ok(Vec::new()), job).unwrap()
    };
    let tables = draws(1);
    assert_eq!(tables, draws(3));
    assert_ne!(tables[0], tables[1]);
}

#[test]
fn endless_jobs_stop_when_the_monitor_says_so() {
    let result: Result<Vec<()>, _> = Workers { threads: 2, monitor: &|_| false }.map(
        4,
        || Ok(()),
        |(), _, signals| loop {
            signals.tick()?;
        },
    );
    assert_eq!(result, Err(Error::Interrupted));
}
