//! Results as JUnit XML.

use super::escape;
use crate::error::Result;
use crate::hw::{Case, FrameComparison, Outcome};

/// How a test case ended.
enum Ending {
    /// With the lines that it printed.
    Passed(String),
    Failed {
        message: String,
        detail: String,
    },
    Error(String),
    Skipped(&'static str),
}

struct TestCase {
    name: String,
    seconds: f64,
    ending: Ending,
}

/// The report of one `command`.
fn suite(command: &str, cases: &[TestCase]) -> String {
    let lines = |text: &str| text.lines().map(escape).collect::<Vec<_>>().join("\n");
    let mut body = String::new();
    for TestCase { name, seconds, ending } in cases {
        let inside = match ending {
            Ending::Passed(text) => format!("<system-out>{}</system-out>", lines(text)),
            // GitLab shows an element's text, and not its message.
            Ending::Failed { message, detail } => {
                format!("<failure message=\"{0}\">{0}\n{1}</failure>", escape(message), lines(detail))
            }
            Ending::Skipped(reason) => format!("<skipped message=\"{reason}\"/>"),
            Ending::Error(message) => format!("<error message=\"{}\">{}</error>", escape(message), lines(message)),
        };
        body += &format!(
            "    <testcase classname=\"dmbp.{command}\" name=\"{}\" time=\"{seconds:.3}\">{inside}</testcase>\n",
            escape(name)
        );
    }
    let failures = cases.iter().filter(|case| matches!(case.ending, Ending::Failed { .. })).count();
    let errors = cases.iter().filter(|case| matches!(case.ending, Ending::Error(_))).count();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"dmbp {command}\" tests=\"{}\" \
         failures=\"{failures}\" errors=\"{errors}\">\n{body}  </testsuite>\n</testsuites>\n",
        cases.len()
    )
}

/// A test case for each cosimulation.
pub(crate) fn junit(cases: &[Case], results: &[Result<Outcome>]) -> String {
    let test_case = |(case, result): (&Case, &Result<Outcome>)| {
        let (seconds, ending) = match result {
            Ok(outcome) => {
                let message = outcome.message.clone();
                let modules: String = outcome.modules.iter().map(|module| format!("\n{module}")).collect();
                let detail = outcome.design.label.clone() + &modules;
                let ending = if outcome.passed {
                    Ending::Passed(format!("{detail}\n{message}"))
                } else {
                    Ending::Failed { message, detail }
                };
                (outcome.seconds, ending)
            }
            Err(error) => (0.0, Ending::Error(error.to_string())),
        };
        TestCase { name: case.name(), seconds, ending }
    };
    suite("cosim", &cases.iter().zip(results).map(test_case).collect::<Vec<_>>())
}

/// A test case for each frame of a set, or one for the error that ended the comparison.
pub(crate) fn comparison_junit(set: &str, frames: &Result<&[FrameComparison]>) -> String {
    let test_case = |FrameComparison { frame, label, differences, layers_skipped, .. }: &FrameComparison| {
        let ending = if differences.is_empty() && *layers_skipped {
            Ending::Skipped("its layers were not compared")
        } else if differences.is_empty() {
            Ending::Passed(label.clone())
        } else {
            Ending::Failed { message: differences.join("; "), detail: label.clone() }
        };
        TestCase { name: format!("{set}, frame {frame}"), seconds: 0.0, ending }
    };
    let cases = match frames {
        Ok(frames) => frames.iter().map(test_case).collect(),
        Err(error) => vec![TestCase { name: set.to_owned(), seconds: 0.0, ending: Ending::Error(error.to_string()) }],
    };
    suite("compare", &cases)
}
