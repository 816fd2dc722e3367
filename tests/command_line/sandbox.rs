//! A scratch folder with a store of its own, and the running of commands in it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// It starts with copies of `lambda.fa` and `tiny.fa`.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for name in ["lambda.fa", "tiny.fa"] {
            sandbox.write(name, fs::read(fixture(name)).unwrap());
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The arguments are parted by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bustree"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).env("BUSTREE_STORE", self.path("store"));
        command.stdin(Stdio::null());
        command
    }

    #[track_caller]
    fn finish(&self, arguments: &str, status: i32) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        String::from_utf8(self.finish(arguments, 0).stdout).unwrap()
    }

    /// The standard error of a command that must succeed.
    #[track_caller]
    pub fn notes(&self, arguments: &str) -> String {
        String::from_utf8(self.finish(arguments, 0).stderr).unwrap()
    }

    /// The rows of a table, less its header, cut to the named columns and joined by spaces.
    #[track_caller]
    pub fn rows(&self, arguments: &str, columns: &str) -> Vec<String> {
        let table = self.run(arguments);
        let mut lines = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let header = lines.next().unwrap();
        let places: Vec<_> =
            columns.split(' ').map(|name| header.iter().position(|found| *found == name).unwrap()).collect();
        let cut = |fields: Vec<&str>| {
            assert_eq!(fields.len(), header.len());
            places.iter().map(|&place| fields[place]).collect::<Vec<_>>().join(" ")
        };
        lines.map(cut).collect()
    }

    /// Runs a command that must end with `status` and a message that has each of `parts`.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, parts: &[&str]) {
        let message = String::from_utf8(self.finish(arguments, status).stderr).unwrap();
        assert!(parts.iter().all(|part| message.contains(part)), "{arguments}: {message}");
    }
}

pub fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "fixtures", name].iter().collect()
}
