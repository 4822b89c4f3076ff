//! Running the binary in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the files of a folder, whose path is absolute or starts at the crate's root.
    pub fn copy_of(source: impl AsRef<Path>) -> Self {
        let (folder, source) = (Self::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join(source));
        for entry in
            std::fs::read_dir(source).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file())
        {
            std::fs::copy(entry.path(), folder.path(entry.file_name())).unwrap();
        }
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `polarperm` with `arguments`, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polarperm"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs a command that must end with `status`.
    pub fn exits(&self, status: i32, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        let (stdout, stderr) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert_eq!(output.status.code(), Some(status), "polarperm {arguments}\n{stdout}\n{stderr}");
        output
    }

    /// The stdout of a command that must succeed.
    pub fn run(&self, arguments: &str) -> String {
        String::from_utf8(self.exits(0, arguments).stdout).unwrap()
    }

    /// The stderr of a command that must succeed.
    pub fn notes(&self, arguments: &str) -> String {
        String::from_utf8(self.exits(0, arguments).stderr).unwrap()
    }

    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    /// Checks that a command is refused as bad input, with a message that holds all of `words`.
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let message = String::from_utf8(self.exits(2, arguments).stderr).unwrap();
        for word in words {
            assert!(message.contains(word), "polarperm {arguments}: no {word:?} in\n{message}");
        }
    }
}

/// A folder with this `spec.toml`.
pub fn with(spec: &str) -> Folder {
    let folder = Folder::new();
    folder.write("spec.toml", spec);
    folder
}

/// The points of a simulation of the folder's `spec.toml`.
pub fn points(folder: &Folder, arguments: &str) -> Vec<serde_json::Value> {
    folder.json(&format!("simulate spec.toml {arguments}"))["points"].as_array().unwrap().clone()
}

pub fn number(point: &serde_json::Value, field: &str) -> f64 {
    point[field].as_f64().unwrap()
}
