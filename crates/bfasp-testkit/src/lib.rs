//! Random bfasp programs, and helpers that hold a strategy against the definition.
