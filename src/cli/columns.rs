//! The flags that name the columns of a CSV file.

use clap::Args;

use crate::io::SampleHints;

#[derive(Args)]
#[command(next_help_heading = "Columns of a CSV file, if its header does not tell")]
pub(crate) struct ColumnFlags {
    /// The column that tells the traces apart
    #[arg(long, value_name = "NAME")]
    trace_column: Option<String>,
    /// The column of the inputs, or of whole words
    #[arg(long, value_name = "NAME")]
    input_column: Option<String>,
    /// The column of the outputs, or of the words' values
    #[arg(long, value_name = "NAME")]
    output_column: Option<String>,
    /// The column of the times or the step numbers
    #[arg(long, value_name = "NAME")]
    order_column: Option<String>,
}

impl ColumnFlags {
    pub fn hints(&self, separator: Option<&str>) -> SampleHints {
        SampleHints {
            separator: separator.map(String::from),
            trace_column: self.trace_column.clone(),
            input_column: self.input_column.clone(),
            output_column: self.output_column.clone(),
            order_column: self.order_column.clone(),
            needs_answers: false,
        }
    }
}
