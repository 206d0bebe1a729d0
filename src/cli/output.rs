//! The flags that say how to print an automaton.

use clap::Args;

use super::values::named;
use crate::error::Result;
use crate::io::{Format, Output};
use crate::server::wire::Part;

#[derive(Args)]
pub(crate) struct Print {
    /// The format to print
    #[arg(long, visible_alias = "to", default_value = "json", value_parser = named::<Format>())]
    format: Format,
    /// What a picture leaves out, such as sink,loops
    #[arg(long, value_delimiter = ',', value_name = "PARTS", value_parser = named::<Part>())]
    hide: Vec<Part>,
}

impl Print {
    pub fn output(&self) -> Result<Output> {
        Output::new(self.format, &self.hide)
    }
}
