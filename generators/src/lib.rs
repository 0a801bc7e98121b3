//! Seeded instance generators for bfasp, each with its model.
