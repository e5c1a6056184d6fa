//! Cosimulation results as JUnit XML.

use super::escape;
use crate::error::Result;
use crate::hw::{Case, Outcome};

pub(crate) fn junit(cases: &[Case], results: &[Result<Outcome>]) -> String {
    let mut body = String::new();
    for (case, result) in cases.iter().zip(results) {
        let (seconds, inside) = match result {
            Ok(outcome) if outcome.passed => (
                outcome.seconds,
                format!("<system-out>{}\n{}</system-out>", escape(&outcome.design.label), escape(&outcome.message)),
            ),
            Ok(outcome) => (
                outcome.seconds,
                format!(
                    "<failure message=\"{}\">{}</failure>",
                    escape(&outcome.message),
                    escape(&outcome.design.label)
                ),
            ),
            Err(error) => (0.0, format!("<error message=\"{}\"/>", escape(&error.to_string()))),
        };
        body += &format!(
            "    <testcase classname=\"dmbp.cosim\" name=\"{}\" time=\"{seconds:.3}\">{inside}</testcase>\n",
            escape(&case.name())
        );
    }
    let (failures, errors) =
        (results.iter().flatten().filter(|o| !o.passed).count(), results.iter().filter(|r| r.is_err()).count());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"dmbp cosim\" tests=\"{}\" failures=\"{failures}\" \
         errors=\"{errors}\">\n{body}  </testsuite>\n</testsuites>\n",
        cases.len()
    )
}
