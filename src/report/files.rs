//! Writes files so that a reader never sees half of one and no earlier one is lost.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// The sole right to write the results of one name in a folder.
pub(crate) struct ResultFiles {
    pub csv: PathBuf,
    pub plot: PathBuf,
    lock_path: PathBuf,
    _lock: File,
}

impl ResultFiles {
    /// Fails unless the folder can be written, and no other run is writing these files.
    pub fn reserve(folder: &Path, stem: &std::ffi::OsStr) -> Result<Self> {
        let named = |before: &str, after: &str| {
            folder.join(OsString::from_iter([before.as_ref(), stem, after.as_ref()]))
        };
        let lock_path = named(".", ".lock");
        let unwritable = |error: io::Error| {
            Error::input(format!("cannot write results here: {error}"))
                .in_file(folder)
                .remedy("choose another folder with `--out`")
        };
        fs::create_dir_all(folder).map_err(unwritable)?;
        let lock = File::create(&lock_path).map_err(unwritable)?;
        let csv = named("", ".csv");
        // A file system without locks is no reason to refuse a run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::input("another run is writing this result")
                .in_file(&csv)
                .remedy("wait for it, rename the config, or use another `--out`"));
        }
        Ok(Self { csv, plot: named("", ".svg"), lock_path, _lock: lock })
    }
}

impl Drop for ResultFiles {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.lock_path);
    }
}

/// Renames those of the files that exist to `name.previous-N.ext`, all with the same free N,
/// and returns the new names.
pub(crate) fn move_aside(paths: &[&Path]) -> Result<Vec<PathBuf>> {
    let numbered = |path: &Path, number: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!(".previous-{number}"));
        path.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
        path.with_file_name(name)
    };
    let exists = |path: &Path| path.symlink_metadata().is_ok();
    let is_free = |&number: &u32| paths.iter().all(|path| !exists(&numbered(path, number)));
    let number = (1..).find(is_free).unwrap_or_default();
    let rename = |&path: &&Path| {
        let new = numbered(path, number);
        fs::rename(path, &new).map(|()| new).map_err(|error| cannot_write(path, &error))
    };
    paths.iter().filter(|path| exists(path)).map(rename).collect()
}

/// Replaces a file in one step, once its new contents are on the disk.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let draft = path.with_file_name(format!(".scldpc-{}.tmp", std::process::id()));
    let write = || {
        let mut file = File::create(&draft)?;
        file.write_all(contents)?;
        file.sync_all()?;
        fs::rename(&draft, path)
    };
    write().map_err(|error| {
        _ = fs::remove_file(&draft);
        cannot_write(path, &error)
    })
}

/// Writes a file that the user named. Other contents that it had are kept, under the name
/// that is returned.
pub(crate) fn write_named(path: &Path, contents: &[u8]) -> Result<Option<PathBuf>> {
    if path.exists() && !path.is_file() {
        // A pipe or a device cannot be renamed.
        return fs::write(path, contents)
            .map(|()| None)
            .map_err(|error| cannot_write(path, &error));
    }
    let has_other_contents = fs::read(path).map_or(true, |old| !old.is_empty() && old != contents);
    let kept = if has_other_contents { move_aside(&[path])?.pop() } else { None };
    replace(path, contents).map(|()| kept)
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    use io::ErrorKind::{
        InvalidFilename, IsADirectory, NotADirectory, NotFound, PermissionDenied,
        ReadOnlyFilesystem,
    };
    let message = format!("cannot write the file: {cause}");
    match cause.kind() {
        NotFound | PermissionDenied | NotADirectory | IsADirectory | InvalidFilename
        | ReadOnlyFilesystem => Error::input(message)
            .in_file(path)
            .remedy("name a file in a folder that exists and can be written"),
        _ => Error::failure(message).in_file(path).remedy("check that the disk has room"),
    }
}
