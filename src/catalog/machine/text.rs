//! A machine's answer as one text. It is stored.
//!
//! A Moore machine's is its output. A Mealy machine's has each output behind its length in bytes, as in
//! `3:ACK5:ERROR`, so that an output may hold any character and is read without a copy.

use crate::model::machine::MachineKind;

pub(crate) fn join_outputs(kind: MachineKind, outputs: &[impl AsRef<str>]) -> String {
    let mut text = String::with_capacity(outputs.iter().map(|output| output.as_ref().len() + 2).sum());
    for output in outputs.iter().map(AsRef::as_ref) {
        if kind.is_mealy() {
            push_number(&mut text, output.len());
            text.push(':');
        }
        text += output;
    }
    text
}

/// Formatting takes longer than all else that is done with a short output.
fn push_number(text: &mut String, number: usize) {
    if number >= 10 {
        push_number(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

pub(crate) fn split_outputs(kind: MachineKind, mut text: &str) -> Vec<&str> {
    if !kind.is_mealy() {
        return vec![text];
    }
    let mut outputs = Vec::with_capacity(text.len() / 3);
    while let Some((output, rest)) = first_output(text) {
        outputs.push(output);
        text = rest;
    }
    outputs
}

fn first_output(text: &str) -> Option<(&str, &str)> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let length = text.bytes().take(digits).fold(0, |length, digit| 10 * length + usize::from(digit - b'0'));
    text[digits..].strip_prefix(':')?.split_at_checked(length)
}
