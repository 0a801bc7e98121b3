//! The definition of a stable solution, as a plain checker.
