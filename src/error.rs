//! The crate's one error type: what went wrong, where, and what to do about it.

use std::fmt;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Who has to act on an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A config, a file or an argument is wrong, and the user can correct it.
    Input,
    /// The machine failed at a valid request.
    Failure,
    /// A GPU failed at it, and another back end may succeed.
    Device,
}

/// A message for the user, with its place and its remedy where they are known.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    place: Option<String>,
    remedy: Option<String>,
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into(), place: None, remedy: None }
    }

    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Failure, ..Self::input(message) }
    }

    /// A result that fails the product's own check.
    pub(crate) fn fault(message: impl Into<String>) -> Self {
        Self::failure(message).remedy("this is a fault of scldpc; please report it")
    }

    pub(crate) fn of_device(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Device, ..Self::input(message) }
    }

    /// Without the place and the remedy.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// Names the place, unless a more exact one was named on the way up.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        self.at(path.display())
    }

    /// Says which part of the place is meant.
    pub(crate) fn within(self, part: impl fmt::Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }

    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.remedy = Some(remedy.into());
        self
    }

    /// Proposes the known word nearest to a mistyped one, or else lists them all.
    pub(crate) fn suggest(self, typed: &str, known: &[&str]) -> Self {
        let typed = typed.to_lowercase();
        let likeness = |word: &str| strsim::jaro_winkler(&typed, word);
        match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            Some(word) if likeness(word) > 0.75 => self.remedy(format!("did you mean `{word}`?")),
            _ => self.remedy(format!("use one of: {}", known.join(", "))),
        }
    }

    /// Whether the input or the machine is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(remedy) = &self.remedy {
            write!(f, "\n  help: {remedy}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Returns an input error, with its remedy, unless the condition holds.
macro_rules! require {
    ($condition:expr, $message:literal, $remedy:literal $(,)?) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::input(format!($message)).remedy(format!($remedy)));
        }
    };
}
pub(crate) use require;
