//! The command line. Data goes to standard output, and messages to standard error.

mod bench;
mod codes;
mod decode;
mod devices;
mod encode;
mod export;
mod info;
mod options;
mod progress;
mod run;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::{Error, ErrorKind, Result};

/// Monte-Carlo simulator for spatially coupled and quasi-cyclic LDPC codes
#[derive(Parser)]
#[command(name = "scldpc", version)]
#[command(
    after_help = "Exit status: 0 done, 2 bad input or usage, 1 any other failure, 130 interrupted."
)]
enum Command {
    Run(run::Run),
    Info(info::Info),
    Export(export::Export),
    Encode(encode::Encode),
    Decode(decode::Decode),
    Bench(bench::Bench),
    Codes(codes::Codes),
    Devices(devices::Devices),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let done = |result: Result<()>| result.map(|()| ExitCode::SUCCESS);
    let result = match Command::parse() {
        Command::Run(command) => command.execute(),
        Command::Info(command) => done(command.execute()),
        Command::Export(command) => done(command.execute()),
        Command::Encode(command) => done(command.execute()),
        Command::Decode(command) => done(command.execute()),
        Command::Bench(command) => done(command.execute()),
        Command::Codes(command) => done(command.execute()),
        Command::Devices(command) => done(command.execute()),
    };
    result.unwrap_or_else(|error| {
        say(format!("error: {error}"));
        ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
    })
}

/// A message that nobody can receive is no reason to lose a run.
fn say(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

/// Does something, and passes on its warnings.
fn warning_of<T>(action: impl FnOnce(&mut Vec<String>) -> Result<T>) -> Result<T> {
    let mut warnings = vec![];
    let result = action(&mut warnings);
    warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
    result
}

/// A reader that has seen enough, such as `head`, is not an error.
fn emit(data: impl AsRef<[u8]>) -> Result<()> {
    match io::stdout().write_all(data.as_ref()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a file that the user named, and says where its earlier contents went.
fn save(path: &std::path::Path, contents: &[u8]) -> Result<()> {
    if let Some(kept) = crate::report::files::write_named(path, contents)? {
        say(format!("kept the earlier file as {}", kept.display()));
    }
    Ok(())
}
