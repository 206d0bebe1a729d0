//! Tells a user what a run has shown, and what it has not.

use crate::error::{counted, quote};
use crate::io::{Warning, describe_shares};
use crate::learn::{Accuracy, Effort, Evidence, NoiseReport, VaryingTransition};
use crate::model::word::{Alphabet, Word};
use crate::named::Named;

pub(crate) const LONE_WORDS: &str = "lone_words";
/// A warning names this number of transitions.
const MOST_NAMED: usize = 8;

impl Warning {
    pub(crate) fn all_zero() -> Self {
        let detail = "Every answer was zero, or the same, so the tests may have missed every word that matters. Give \
                      an example of a word with another answer, in examples or with --example.";
        Self { code: "all_zero".into(), detail: detail.into() }
    }

    pub(crate) fn quick() -> Self {
        let detail = "The effort was quick, so the tests did not look for a limit or a counter, for a key of more than two or \
                      three symbols, or for a rare factor. To look for those, go on with the effort normal.";
        Self::new("quick", detail)
    }

    pub(crate) fn lone_words(words: &[Word], alphabet: &Alphabet) -> Self {
        let named: Vec<String> = words.iter().map(|word| alphabet.show(word)).collect();
        let detail = format!(
            "Some states rest on nothing but the answer to {}. If the black box can err, ask again and correct what was \
             wrong, or make the session unreliable. If it is always wrong on a few words, learn a DFA or a Moore machine with \
             outliers.",
            named.join(" and to ")
        );
        Self { code: LONE_WORDS.into(), detail }
    }

    pub(crate) fn varying_outputs(transitions: &[VaryingTransition], alphabet: &Alphabet) -> Self {
        let describe = |VaryingTransition { state, word, shares }: &VaryingTransition| {
            let input = quote(alphabet.name(word[word.len() - 1]));
            format!(
                "{input} in the state q{state}, at the end of {}, gives {}",
                alphabet.show(word),
                describe_shares(shares, quote)
            )
        };
        let mut named: Vec<String> = transitions.iter().take(MOST_NAMED).map(describe).collect();
        named.extend((transitions.len() > MOST_NAMED).then(|| format!("and {} more", transitions.len() - MOST_NAMED)));
        let detail =
            format!("Some replies vary: {}. Each such output is the commonest of its shares.", named.join("; "));
        Self { code: "varying_outputs".into(), detail }
    }

    pub(crate) fn unfinished_fit() -> Self {
        Self::new("unfinished", "This is the best model so far. Let the session go on to finish it.")
    }

    /// For a hypothesis that is known to be wrong on a number of words, its `mistakes`.
    pub(crate) fn unfinished(mistakes: u64) -> Self {
        let detail = match mistakes {
            0 => "This hypothesis is unfinished: it has not passed all its checks.".into(),
            _ => format!("This hypothesis is unfinished, and known to be wrong on {}.", counted(mistakes, "word")),
        };
        Self { code: "unfinished".into(), detail: detail + " Let the session go on to finish it." }
    }
}

/// A sentence or two.
pub(crate) fn describe_evidence(evidence: Evidence) -> String {
    let words = counted(evidence.words, "word");
    let longest = counted(evidence.longest as u64, "symbol");
    let mut text = format!("It agrees with {words} of up to {longest}");
    if let Some(length) = evidence.complete_to_length.filter(|&length| length > 0) {
        text += &format!(", among them every word up to length {length}");
    }
    if evidence.outliers > 0 {
        let percent = 100.0 * evidence.outliers as f64 / (evidence.words + evidence.outliers) as f64;
        text += &format!(
            ". It contradicts {}, {percent:.1}% of all, which it takes for outliers",
            counted(evidence.outliers, "word")
        );
    }
    if evidence.since_last_surprise > 0 {
        text += &format!(". It has passed {} since it last changed", counted(evidence.since_last_surprise, "test"));
    }
    if let Some(effort) = evidence.effort.filter(|&effort| effort != Effort::Normal) {
        text += &format!(". The effort was {}", effort.name());
    }
    text + "."
}

pub(super) fn describe_accuracy(Accuracy { words, error, precision, .. }: Accuracy) -> String {
    let noise =
        precision.map(|noise| format!(", where the answers' own noise is about {noise:.0e}")).unwrap_or_default();
    format!(
        "On {} that it was not made from, 95% of its relative errors are within {error:.1e}{noise}.",
        counted(words, "word")
    )
}

pub(super) fn describe_noise(noise: &NoiseReport) -> String {
    let answers = counted(noise.answers, "answer");
    match noise.wrong {
        0 => format!("None of its {answers} was outvoted."),
        _ => format!(
            "About {:.2}% of its {answers} were wrong, and {} had answers that differ.",
            100.0 * noise.error_rate(),
            counted(noise.disputed, "word")
        ),
    }
}
