//! What a user can tell `learn`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::backend::Location;
use crate::cli::columns::ColumnFlags;
use crate::cli::input::Input;
use crate::cli::output::Print;
use crate::cli::teacher::Program;
use crate::cli::values::{count, named, positive, testing_seconds};
use crate::learn::{Algorithm, Effort};
use crate::model::MOST_NUMBERS;
use crate::server::wire::MOST_EXHAUSTIVE_STATES;

/// Learn an automaton from a file, a program or a running system
#[derive(Args)]
#[command(after_help = "Examples:
  wfalearn learn target.json
  wfalearn learn --chars 0-9a-f -- python3 box.py
  wfalearn learn --alphabet bytes --format c -- python3 checksum.py
  wfalearn learn --chars ab --exit-status -- grep -q ab
  wfalearn learn --semiring integer --alphabet a,b -- python3 box.py
  wfalearn learn --semiring integer --alphabet a,b --separator '' --once -- wc -c
  wfalearn learn --semiring boolean --alphabet 0,1,. --example 1.0 -- python3 box.py
  wfalearn learn --model mealy --alphabet HELLO,DATA --connect 127.0.0.1:4000 --reset RESET
  wfalearn learn --model mealy --reference old.json --reset RESET -- python3 adapter.py
  wfalearn learn --sample log.csv --reset RESET -- python3 adapter.py
  wfalearn learn --semiring mod:2 --alphabet 0,1 --unreliable --unanswerable TIMEOUT -- python3 box.py
  wfalearn learn --model mealy --alphabet HELLO,DATA --mask 'id=[0-9a-f]+' --reset RESET -- python3 adapter.py
  wfalearn learn --model dfa --chars ab --outliers -- python3 judge.py
  wfalearn learn --resume ID --effort thorough -- python3 box.py")]
pub(crate) struct Learn {
    /// An automaton to learn; - is standard input
    #[arg(conflicts_with_all = ["command", "connect", "alphabet"], required_unless_present_any = ["command", "connect", "resume"])]
    pub(super) file: Option<PathBuf>,
    /// The symbols, with commas between them; a JSON array; or bytes, for 0 to 255 [default: the reference's, or the sample's]
    #[arg(long, allow_hyphen_values = true, value_name = "SYMBOLS")]
    pub(super) alphabet: Option<String>,
    /// Letters and ranges, such as 0-9a-f. Each is a symbol, and a word is sent with no separator
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["alphabet", "file"], value_name = "LETTERS")]
    pub(super) chars: Option<String>,
    /// The black box prints this many numbers for each word, with commas or spaces between them
    #[arg(long, conflicts_with_all = ["file", "resume"], value_name = "N", value_parser = count().range(..=MOST_NUMBERS as u64))]
    pub(super) width: Option<u64>,
    /// It prints one integer that is cut into fields of these many bits, the lowest first, such as 16,16
    #[arg(long, conflicts_with_all = ["file", "resume", "width"], value_delimiter = ',', value_name = "BITS")]
    pub(super) fields: Option<Vec<u32>>,
    /// Short for this many fields of one bit
    #[arg(long, conflicts_with_all = ["file", "resume", "width", "fields"], value_name = "N", value_parser = count().range(..=MOST_NUMBERS as u64))]
    pub(super) bits: Option<u64>,
    /// A word on which the black box does something that matters, such as a valid input. It may be repeated
    #[arg(long, allow_hyphen_values = true, value_name = "WORD")]
    pub(super) example: Vec<String>,
    /// A file with one such word a line
    #[arg(long, value_name = "FILE")]
    pub(super) examples: Option<PathBuf>,
    /// Go on with a stored session, with other limits or tests, or more examples or symbols
    #[arg(long, value_name = "ID")]
    pub(super) resume: Option<String>,
    /// A file that is thought to be close, such as the last version's model. It steers the questions
    #[arg(long, conflicts_with = "resume", value_name = "FILE")]
    pub(super) reference: Option<PathBuf>,
    /// A log, in any form that fit reads. Its answers are never asked, its words are examples, and the model that fits it
    /// is the reference
    #[arg(long, conflicts_with = "resume", value_name = "FILE")]
    pub(super) sample: Option<PathBuf>,
    #[command(flatten)]
    pub(super) print: Print,
    /// A name for the session
    #[arg(long)]
    pub(super) name: Option<String>,
    /// How to learn [default: fast]
    #[arg(long, value_parser = named::<Algorithm>())]
    pub(super) algorithm: Option<Algorithm>,
    /// Test each hypothesis with a suite that is complete for targets of at most N states
    #[arg(long, value_name = "N", value_parser = count().range(..=MOST_EXHAUSTIVE_STATES), conflicts_with_all = ["tests", "max_length", "seed", "effort", "seconds"])]
    pub(super) exhaustive: Option<u64>,
    /// The price of testing [default: normal; thorough for a fast black box, unless a seed or a budget is given]
    #[arg(long, value_parser = named::<Effort>())]
    pub(super) effort: Option<Effort>,
    /// Go on testing until a hypothesis has stood for this long
    #[arg(long, value_name = "SECONDS", value_parser = testing_seconds)]
    pub(super) seconds: Option<f64>,
    /// Words drawn to test one hypothesis [default: by the effort, and more for a larger one]
    #[arg(long, value_name = "N", value_parser = count())]
    pub(super) tests: Option<u64>,
    /// The longest test [default: about 128, and 4200 for the few that look for limits]
    #[arg(long, value_name = "N")]
    pub(super) max_length: Option<u64>,
    /// The same seed draws the same tests
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// Over real and costs, the relative difference below which weights are equal [default: over real, estimated]
    #[arg(long, value_parser = positive)]
    pub(super) tolerance: Option<f64>,
    /// Expect some answers to be wrong, and ask again where it matters
    #[arg(long, conflicts_with = "file")]
    pub(super) unreliable: bool,
    /// Expect a few words to be wrong every time, and fit a Moore machine or a DFA to the rest [default model: moore]
    #[arg(long, conflicts_with_all = ["file", "exhaustive"])]
    pub(super) outliers: bool,
    /// Replace what this regular expression matches in an output by *, such as a nonce or a time. It may be repeated
    #[arg(long, allow_hyphen_values = true, conflicts_with = "file", value_name = "REGEX")]
    pub(super) mask: Vec<String>,
    /// Do not ask a few words again to see whether the black box errs
    #[arg(long)]
    pub(super) no_recheck: bool,
    /// Stop rather than pass this many states
    #[arg(long, value_name = "N", value_parser = count())]
    pub(super) max_states: Option<u64>,
    /// Go on where the states seem to grow without end, up to --max-states
    #[arg(long)]
    pub(super) keep_growing: bool,
    /// A budget: stop rather than ask more words, and print the best hypothesis so far
    #[arg(long, visible_alias = "budget", value_name = "N", value_parser = count())]
    pub(super) max_queries: Option<u64>,
    /// Stop after this much computing
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    pub(super) max_seconds: Option<f64>,
    #[command(flatten)]
    pub(super) location: Location,
    #[command(flatten)]
    pub(super) input: Input,
    #[command(flatten)]
    pub(super) program: Program,
    #[command(flatten)]
    pub(super) columns: ColumnFlags,
}
