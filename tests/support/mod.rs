//! Running the command in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const DMBP: &str = env!("CARGO_BIN_EXE_dmbp");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A folder with a space in its name, in which `testvectors`, `tests`, `designs` and `examples` lead to the project's.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("dmbp test ").tempdir().unwrap();
        for name in ["testvectors", "tests", "designs", "examples"] {
            std::os::unix::fs::symlink(root().join(name), folder.path().join(name)).unwrap();
        }
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Runs a shell line with `dmbp` on the path.
    pub fn run(&self, line: &str) -> Output {
        let path = format!("{}:{}", Path::new(DMBP).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let output = Command::new("bash")
            .args(["-c", line])
            .env("PATH", path)
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!stderr.contains("panicked"), "{line}\n{stderr}");
        Output { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// Runs a line that must end with `status`, and returns its standard output.
    #[track_caller]
    pub fn expect(&self, status: i32, line: &str) -> String {
        let output = self.run(line);
        assert_eq!(output.status, status, "{line}\n{}{}", output.stdout, output.stderr);
        output.stdout
    }
}
