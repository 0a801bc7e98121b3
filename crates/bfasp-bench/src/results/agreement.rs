//! Whether two answers to one instance can both be true.

use std::cmp::Ordering;

use serde_json::Number;

use super::record::Record;
use crate::protocol::{Sense, Status};

/// Peers print floats rounded, so these count as equal when they are relatively this close.
const FLOAT_TOLERANCE: f64 = 1e-6;

/// `sense` is the instance's, which a peer's record does not know.
pub(crate) fn contradict(one: &Record, other: &Record, sense: Option<Sense>) -> bool {
    refutes(one, other, sense) || refutes(other, one, sense)
}

/// Whether what `proof` claims to have proved rules out what `finding` claims to have found.
fn refutes(proof: &Record, finding: &Record, sense: Option<Sense>) -> bool {
    let has_solution = finding.figures.objective.is_some()
        || matches!(
            finding.status,
            Status::Optimal | Status::Satisfiable | Status::AllSolutions | Status::Unbounded
        );
    let proved = match proof.status {
        Status::Unsatisfiable => return has_solution,
        Status::Optimal if finding.status == Status::Unbounded => return true,
        Status::Optimal => &proof.figures.objective,
        _ => &proof.figures.bound,
    };
    let (Some(proved), Some(found)) = (proved, &finding.figures.objective) else { return false };
    match (order(found, proved), sense) {
        (Ordering::Equal, _) => false,
        (Ordering::Less, Some(Sense::Minimize)) | (Ordering::Greater, Some(Sense::Maximize)) => true,
        _ => proof.status == Status::Optimal && finding.status == Status::Optimal,
    }
}

fn order(left: &Number, right: &Number) -> Ordering {
    if let (Some(left), Some(right)) = (left.as_i128(), right.as_i128()) {
        return left.cmp(&right);
    }
    let [left, right] = [left, right].map(|number| number.as_f64().unwrap_or_default());
    if (left - right).abs() <= FLOAT_TOLERANCE * left.abs().max(right.abs()).max(1.0) {
        Ordering::Equal
    } else {
        left.total_cmp(&right)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::results::tests::record;

    fn clash(one: Value, other: Value) -> bool {
        contradict(&record(one), &record(other), Some(Sense::Minimize))
    }

    fn optimal(objective: impl Into<Value>) -> Value {
        json!({"status": "optimal", "objective": objective.into()})
    }

    #[test]
    fn optima_must_be_equal() {
        assert!(!clash(optimal(7), optimal(7.0)));
        assert!(clash(optimal(7), optimal(8)));
        assert!(clash(optimal(1_i64 << 60), optimal((1_i64 << 60) + 1)));
        assert!(!clash(optimal(0.333_333), optimal(0.333_333_3)));
        assert!(clash(optimal(7), json!({"status": "unsatisfiable"})));
        assert!(clash(optimal(7), json!({"status": "unbounded"})));
    }

    #[test]
    fn an_unfinished_run_is_held_to_its_objective_and_bound() {
        let unfinished = || json!({"status": "timeout", "objective": 9, "bound": 5});
        assert!(!clash(unfinished(), optimal(5)) && !clash(unfinished(), optimal(9)));
        assert!(clash(unfinished(), optimal(4)) && clash(unfinished(), optimal(10)));
        assert!(clash(unfinished(), json!({"status": "unsatisfiable"})));
        assert!(!clash(json!({"status": "timeout"}), json!({"status": "unsatisfiable"})));
    }
}
