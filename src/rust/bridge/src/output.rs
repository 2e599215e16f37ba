//! Building R values, and turning failures into values.
//!
//! If R refuses an attribute, extendr aborts the process. So sizes are checked before one is set.

use extendr_api::prelude::*;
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
    match catch_unwind(AssertUnwindSafe(|| work().map(T::into))) {
        Ok(Ok(value)) => value,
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

pub fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Robj {
    names.into_iter().collect::<Vec<_>>().into()
}

/// Numbers with as many [`names`].
pub fn labelled(values: impl IntoIterator<Item = f64>, names: &Robj) -> Robj {
    let mut values = numbers(values);
    assert_eq!(values.len(), names.len(), "there is a name for each value");
    values.set_attrib(names_symbol(), names).expect("the names fit");
    values
}

/// A matrix from one column after another. `dimnames` is R's list of two.
pub fn matrix(values: impl IntoIterator<Item = f64>, rows: usize, dimnames: &Robj) -> Robj {
    let mut values = numbers(values);
    let size = [rows, values.len() / rows];
    let labels = dimnames.as_list().unwrap_or_default().values();
    let named = labels.zip(size).all(|(names, count)| names.is_null() || names.len() == count);
    assert!(named && values.len() % rows == 0, "the columns are whole, and their names fit");
    let shaped = values.set_attrib(dim_symbol(), size.map(|count| count as i32));
    shaped.and_then(|m| m.set_attrib(dimnames_symbol(), dimnames)).expect("the shape fits");
    values
}

/// A matrix from one record after another, with a named row for each of their fields.
pub fn records(values: impl IntoIterator<Item = f64>, fields: &[&str]) -> Robj {
    matrix(values, fields.len(), &list!(names(fields.iter().copied()), NULL).into())
}
