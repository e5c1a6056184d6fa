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

/// The anchors that a page's headings get.
fn anchors(text: &str) -> Vec<String> {
    let headings = text.split("```").step_by(2).flat_map(str::lines).filter(|line| line.starts_with('#'));
    let is_kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let words = |line: &str| line.trim_start_matches(['#', ' ']).chars().filter(is_kept).collect::<String>();
    headings.map(|line| words(line).to_lowercase().replace(' ', "-")).collect()
}

/// The links of a page to a file or a heading that does not exist.
fn broken_links(page: &std::path::Path) -> Vec<String> {
    let is_broken = |link: &&str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
        let has_anchor = || anchors(&std::fs::read_to_string(&target).unwrap()).iter().any(|found| found == anchor);
        !(target.exists() && (anchor.is_empty() || has_anchor()))
    };
    let text = std::fs::read_to_string(page).unwrap();
    let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    links.filter(is_broken).map(str::to_owned).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        assert_eq!(broken_links(&page), [""; 0], "{}", page.display());
    }
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("a.md");
    std::fs::write(&page, "# The `x`, 5G\n[a](#the-x-5g) [b](a.md#x) [c](b.md)\n```\n# x\n```").unwrap();
    assert_eq!(broken_links(&page), ["a.md#x", "b.md"]);
}
