//! Sweeps for bfasp: configs, the runner, stored results and reports.
