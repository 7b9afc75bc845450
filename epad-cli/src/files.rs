//! Reading and writing files.

use crate::failure::{Failure, printable};
use epad_runtime::__private::command::Decoder;
use epad_runtime::{Error, limits};
use same_file::Handle;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// An input that is decoded piece by piece.
pub struct Stream {
    pub name: String,
    /// Whether all of it is there already, so that reading never waits for a client.
    pub is_stored: bool,
    reader: Option<Box<dyn Read>>,
    decoder: Decoder,
    buffer: Vec<u8>,
}

impl Stream {
    /// The path `-` is standard input.
    pub fn open(path: &Path) -> Result<Stream, Failure> {
        if stored(path).is_some_and(|input| Some(input) == regular(Handle::stdout())) {
            let message = match is_standard(path) {
                true => "the output is redirected to the file that is the input".into(),
                false => format!("the output is redirected to the input {}", path.display()),
            };
            return Err(Failure::WrongCall(format!(
                "error: {}\n",
                printable(&message)
            )));
        }
        let (name, is_stored, reader): (_, _, Box<dyn Read>) = if is_standard(path) {
            ("<stdin>".into(), false, Box::new(io::stdin()))
        } else {
            let name = path.display().to_string();
            let file = std::fs::File::open(path).map_err(|error| unreadable(&name, error))?;
            let metadata = file.metadata().map_err(|error| unreadable(&name, error))?;
            if metadata.len() > limits::FILE_BYTES as u64 {
                return Err(unreadable(
                    &name,
                    format!("it is longer than {} MiB", limits::FILE_BYTES >> 20),
                ));
            }
            (name, metadata.is_file(), Box::new(file))
        };
        Ok(Stream {
            name,
            is_stored,
            reader: Some(reader),
            decoder: Decoder::default(),
            buffer: vec![0; 1 << 16],
        })
    }

    /// The text that has arrived, or `None` after the end.
    pub fn next_piece(&mut self) -> Result<Option<String>, Failure> {
        let Some(reader) = &mut self.reader else {
            return Ok(None);
        };
        let text = match reader.read(&mut self.buffer) {
            Ok(0) => {
                self.reader = None;
                self.decoder.finish()
            }
            Ok(count) => self.decoder.push(&self.buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(String::new()),
            Err(error) => return Err(unreadable(&self.name, error)),
        };
        text.map(Some)
            .map_err(|error| unreadable(&self.name, error))
    }
}

/// A whole input.
pub struct File {
    pub name: String,
    pub text: String,
}

impl File {
    pub fn read(path: &Path) -> Result<File, Failure> {
        let (mut stream, mut text) = (Stream::open(path)?, String::new());
        while let Some(piece) = stream.next_piece()? {
            text += &piece;
        }
        Ok(File {
            name: stream.name,
            text,
        })
    }

    pub fn name_and_text(&self) -> [&str; 2] {
        [&self.name, &self.text]
    }

    /// Shows an error as a mistake in this file.
    pub fn blame<T>(&self, result: Result<T, Error>) -> Result<T, Failure> {
        result.map_err(|error| Failure::in_files(&error, &[self]))
    }
}

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether writing to `output` would replace the input, or the file that standard output goes to.
/// Files are compared, not their names, so no spelling and no link gets past this.
pub fn is_taken(output: &Path, input: &Path) -> bool {
    let taken = [stored(input), regular(Handle::stdout())];
    is_standard(output) || stored(output).is_some_and(|file| taken.contains(&Some(file)))
}

/// The regular file behind an argument. Nothing else is opened, since opening a pipe can wait.
fn stored(path: &Path) -> Option<Handle> {
    if is_standard(path) {
        return regular(Handle::stdin());
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}

fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    let is_regular = |handle: &Handle| handle.as_file().metadata().is_ok_and(|data| data.is_file());
    handle.ok().filter(is_regular)
}

fn unreadable(name: &str, cause: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot read {name}: {cause}"))
}

/// Writes all of the text or nothing, by renaming a finished file. A link is followed, and a file
/// that is replaced keeps its permissions.
pub fn write_atomically(path: &Path, text: &str) -> Result<(), Failure> {
    let target = path.canonicalize().unwrap_or_else(|_| end_of_links(path));
    let mut temporary = target.clone().into_os_string();
    temporary.push(format!(".{}.tmp", std::process::id()));
    let result = if path.exists() && !path.is_file() {
        // A device or a pipe must not be replaced.
        std::fs::write(path, text)
    } else {
        std::fs::File::create_new(&temporary).and_then(|mut file| {
            if let Ok(old) = target.metadata() {
                // Not every file system has permissions.
                let _ = file.set_permissions(old.permissions());
            }
            let written = file.write_all(text.as_bytes());
            drop(file);
            let renamed = written.and_then(|()| std::fs::rename(&temporary, &target));
            renamed.inspect_err(|_| drop(std::fs::remove_file(&temporary)))
        })
    };
    result.map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))
}

/// Where a chain of links leads, if no file is there yet.
fn end_of_links(path: &Path) -> PathBuf {
    const LONGEST_CHAIN: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(path.into()), next);
    chain.take(LONGEST_CHAIN).last().unwrap_or_default()
}
