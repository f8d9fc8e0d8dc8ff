//! A function of the caller's inside a problem's description.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Function<T> = dyn Fn(&[f64]) -> T + Send + Sync;

/// A function of a point. Code can be neither saved nor compared: it is saved as the fact that there
/// was some, is missing once restored, and equals any other.
#[derive(Clone)]
pub(super) struct Code<T>(Option<Arc<AssertUnwindSafe<Box<Function<T>>>>>);

impl<T> Code<T> {
    pub(super) fn new(function: impl Fn(&[f64]) -> T + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(AssertUnwindSafe(Box::new(function)))))
    }

    /// `None` if the function is missing.
    pub(super) fn call(&self, point: &[f64]) -> Option<T> {
        self.0.as_ref().map(|function| (function.0)(point))
    }

    pub(super) fn is_missing(&self) -> bool {
        self.0.is_none()
    }
}

impl<T> PartialEq for Code<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> fmt::Debug for Code<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Code")
    }
}

impl<T> Serialize for Code<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_bool(true)
    }
}

impl<'a, T> Deserialize<'a> for Code<T> {
    fn deserialize<D: Deserializer<'a>>(from: D) -> Result<Self, D::Error> {
        bool::deserialize(from).map(|_| Self(None))
    }
}
