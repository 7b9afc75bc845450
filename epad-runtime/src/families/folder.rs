//! Changing the files of a folder all together, or not at all.

use crate::{Error, ErrorKind};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// New contents wait in a hidden folder inside the target, from where a rename is atomic.
/// Dropping this without a commit leaves the target as it was.
pub(super) struct Update {
    target: PathBuf,
    staging: Option<PathBuf>,
    /// The folders that had to be made for the target, innermost first.
    created: Vec<PathBuf>,
    /// In order, each file with whether it gets new contents. Otherwise it is removed.
    changes: Vec<(String, bool)>,
}

impl Update {
    pub fn of(target: &Path) -> Update {
        Update {
            target: target.into(),
            staging: None,
            created: Vec::new(),
            changes: Vec::new(),
        }
    }

    /// Gives a file these contents, or with `None` removes it. A file that is right is left alone.
    pub fn set(&mut self, file: String, contents: Option<&str>) -> Result<(), Error> {
        let path = self.target.join(&file);
        let present = fs::metadata(&path).ok();
        if present.as_ref().is_some_and(|present| !present.is_file()) {
            return Err(failure(&path, "something that is not a file has that name"));
        }
        let is_right = match (present, contents) {
            (Some(present), Some(text)) if present.len() == text.len() as u64 => {
                fs::read(&path).is_ok_and(|old| old == text.as_bytes())
            }
            (present, contents) => present.is_none() && contents.is_none(),
        };
        if !is_right {
            let staging = self
                .staging()
                .map_err(|error| failure(&self.target, error))?;
            if let Some(text) = contents {
                fs::write(staging.join(&file), text).map_err(|error| failure(&path, error))?;
            }
            self.changes.push((file, contents.is_some()));
        }
        Ok(())
    }

    /// Moves the files into place in order, and takes them back if one cannot be moved.
    pub fn commit(mut self) -> Result<(), Error> {
        let Some(staging) = &self.staging else {
            return Ok(());
        };
        let backup = |file: &str| staging.join(format!("{file}.old"));
        for (done, (file, has_contents)) in self.changes.iter().enumerate() {
            let path = self.target.join(file);
            // There is nothing to keep if the file is new.
            let _ = fs::hard_link(&path, backup(file))
                .or_else(|_| fs::copy(&path, backup(file)).map(drop));
            let moved = if *has_contents {
                fs::rename(staging.join(file), &path)
            } else {
                fs::remove_file(&path)
            };
            if let Err(error) = moved {
                for (file, _) in &self.changes[..done] {
                    let path = self.target.join(file);
                    let _ = fs::rename(backup(file), &path).or_else(|_| fs::remove_file(&path));
                }
                return Err(failure(&path, error));
            }
        }
        self.created.clear();
        Ok(())
    }

    fn staging(&mut self) -> io::Result<PathBuf> {
        if self.staging.is_none() {
            let missing = self
                .target
                .ancestors()
                .take_while(|folder| !folder.exists());
            self.created = missing.map(Path::to_path_buf).collect();
            fs::create_dir_all(&self.target)?;
        }
        // Other shards may be writing here too, so the first name that is free is taken.
        let mut attempt = 0;
        loop {
            if let Some(staging) = &self.staging {
                return Ok(staging.clone());
            }
            let folder = self.target.join(format!(".epad-staging-{attempt}"));
            match fs::create_dir(&folder) {
                Ok(()) => self.staging = Some(folder),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                Err(error) => return Err(error),
            }
        }
    }
}

impl Drop for Update {
    fn drop(&mut self) {
        if let Some(staging) = &self.staging {
            let _ = fs::remove_dir_all(staging);
        }
        for folder in &self.created {
            let _ = fs::remove_dir(folder);
        }
    }
}

pub(super) fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Io,
        format!("cannot write to `{}`: {cause}", path.display()),
    )
}
