//! Models to and from files: JSON, DOT, AT&T and ALMA text, pictures, Python and C. It also reads samples and
//! captured frames, and puts an explanation into words.
//!
//! ```
//! use wfalearn::io::{self, Format, Hints};
//! use wfalearn::MachineKind;
//!
//! let file = r#"digraph { __start0 -> off; off -> on [label="press/click"]; on -> off [label="press/clack"] }"#;
//! let mut hints = Hints::default();
//! hints.machine = Some(MachineKind::Mealy);
//! let switch = io::read(file.as_bytes(), &hints)?.model;
//!
//! assert_eq!(switch.answer(&["press", "press"])?.labels(), ["click", "clack"]);
//! assert!(io::write(&switch, Format::Json)?.starts_with(r#"{"model":"mealy""#));
//! assert!(io::explain(&switch)?.contains(r#"off: at the start"#));
//! # Ok::<(), wfalearn::Error>(())
//! ```

mod alma;
mod att;
mod c;
mod code;
mod document;
mod dot;
mod draft;
mod file;
mod frames;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
pub(crate) mod json;
mod name;
mod output;
mod prose;
mod python;
mod reader;
mod sample;
mod svg;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod wording;

pub use file::{Imported, read};
pub use frames::{FrameNotation, ImportedFrames, read_frames};
pub use name::Format;
pub use output::write;
pub use prose::explain;
pub use reader::{Hints, Warning, Weigh};
pub use sample::{ImportedSample, SampleHints, read_sample};

#[cfg(feature = "server")]
pub(crate) use {
    document::Document, document::describe_shares, file::read_within, frames::looks_like_frames,
    frames::read_frames_within, output::Output, prose::Prose, reader::Reader, sample::Holds, sample::PackedSample,
    sample::SampleFile, sample::read_sample_within, svg::Hidden, text::decode, wording::frame_lines,
};
