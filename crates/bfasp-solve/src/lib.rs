//! The bfasp solver: lazy clause generation with founded propagation.
