//! Flattening, analysis and grounding strategies for bfasp.
