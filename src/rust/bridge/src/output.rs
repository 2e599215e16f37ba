//! Building R values, and turning failures into values.

use extendr_api::prelude::*;
use mortmix_core::distributions::summary::Summary;
use mortmix_core::error::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// An error as a string of class `mortmix_failure`, which R raises. It must not be raised here:
/// extendr would use the message as a format string.
pub fn failure(error: &Error) -> Robj {
    let mut message = Robj::from(error.to_string());
    // Setting a class on a plain string cannot fail.
    let _ = message.set_class(["mortmix_failure"]);
    message
}

/// The result of `work`, or a [`failure`] if it fails or panics.
pub fn guarded<T: Into<Robj>>(work: impl FnOnce() -> Result<T>) -> Robj {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => value.into(),
        Ok(Err(error)) => failure(&error),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            failure(&Error::Other(format!("Internal error in mortmix ({text}). Please report it.")))
        }
    }
}

pub fn numbers(values: impl IntoIterator<Item = f64>) -> Robj {
    values.into_iter().collect::<Vec<f64>>().into()
}

/// The summaries' values, one component after another.
pub fn component_values(components: &[Summary]) -> Robj {
    numbers(components.iter().flat_map(Summary::values))
}
