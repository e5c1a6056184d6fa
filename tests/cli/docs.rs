//! The commands in the README and the docs. Blocks marked `sh` are run; slow ones are marked `console`.

use crate::{Scratch, root};

fn pages() -> Vec<std::path::PathBuf> {
    let docs = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|e| e == "md")).chain([root().join("README.md")]).collect()
}

#[cfg(feature = "standard-codes")]
#[test]
fn the_quick_commands_run() {
    let mut count = 0;
    for page in pages() {
        let (scratch, text, mut printed) = (Scratch::new(), std::fs::read_to_string(&page).unwrap(), String::new());
        for block in text.split("```").skip(1).step_by(2) {
            // A block marked `output` holds lines that the commands before it printed.
            for line in block.strip_prefix("output\n").into_iter().flat_map(str::lines) {
                assert!(printed.contains(line.trim()), "{}: {line}\nis not in\n{printed}", page.display());
            }
            for line in
                block.strip_prefix("sh\n").map(|lines| lines.replace("\\\n", "")).iter().flat_map(|lines| lines.lines())
            {
                printed += &scratch.expect(i32::from(line.ends_with("# exits with 1")), line);
                count += 1;
            }
        }
    }
    assert!(count > 30);
}

#[test]
fn the_demo_has_a_frame_that_only_rescue_decodes() {
    let scratch = Scratch::new();
    scratch.says(0, &format!("'{}' dmbp demo", root().join("scripts/rescue_demo.sh").display()), "2 of 2");
    let decoded = |set: &str| scratch.json(&format!("dmbp decode demo/{set}/llr.hex --design demo/{set} --json"));
    let (lost, saved) = (decoded("lost"), decoded("saved"));
    assert_eq!((lost.len(), saved.len()), (1, 1));
    assert_eq!((&lost[0]["success"], &saved[0]["success"]), (&false.into(), &true.into()));
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(page.with_file_name(link).exists(), "{}: {link}", page.display());
        }
    }
}
