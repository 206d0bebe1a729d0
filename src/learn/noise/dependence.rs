//! Finds out whether the next state varies with a reply. Then the later outputs of a word depend on that reply.

use super::beliefs::Beliefs;
use crate::budget::Budget;
use crate::error::{Code, Result, quote};
use crate::model::word::{Alphabet, Symbol, Word};

/// Independent replies reach this value of the G-test once in a million times.
const SIGNIFICANT: f64 = 24.0;
/// A shorter word is asked this often, and as often as the second number if its last reply varies.
const FIRST_ANSWERS: u32 = 12;
const ALL_ANSWERS: u32 = 48;
/// Factors up to this length are taken out at every place, and longer ones side by side.
const SHORT_FACTOR: usize = 3;

/// The last output of `word` depends on the reply at `step`.
struct Dependence {
    word: Word,
    step: usize,
    second_reply: String,
    /// The commonest last output after the usual reply, and after the second.
    outputs: [String; 2],
}

impl Beliefs {
    /// Fails if the answers to `word` show that the next state varies. First it gives the questions that shorten the word.
    pub(super) fn check_independence(&self, word: &[Symbol], alphabet: &Alphabet, budget: Budget) -> Result<Vec<Word>> {
        let Some(mut found) = self.dependence(word, budget)? else { return Ok(Vec::new()) };
        let mut untried = without_a_factor(&found.word);
        while let Some(shorter) = untried.pop() {
            let runs = self.runs(&shorter);
            let varies = runs.iter().any(|run| run.last() != runs[0].last());
            let question = self.until_answered(&shorter, if varies { ALL_ANSWERS } else { FIRST_ANSWERS });
            if !question.is_empty() {
                return Ok(question);
            }
            if let Some(dependence) = self.dependence(&shorter, budget)? {
                found = dependence;
                untried = without_a_factor(&found.word);
            }
        }
        let Dependence { word, step, second_reply, outputs: [usual, other] } = found;
        Err(Code::Nondeterministic.because(format!(
            "the next state varies, and not only the reply, so no Mealy machine fits. The shortest word found that shows \
             it is {}: its last output is {}, but {} when step {} has replied {}. If that reply means \"try again\", have \
             the adapter send the input again until it gets another.",
            alphabet.show(&word),
            quote(&usual),
            quote(&other),
            step + 1,
            quote(&second_reply)
        )))
    }

    /// On the shortest prefix of `word` that shows one.
    fn dependence(&self, word: &[Symbol], budget: Budget) -> Result<Option<Dependence>> {
        let runs = self.runs(word);
        let is_second = |run: &[&str], step: usize| self.votes.is_second_reply(word[step], run[step]);
        let varying: Vec<usize> = (0..word.len()).filter(|&step| runs.iter().any(|run| is_second(run, step))).collect();
        for last in 1..word.len() {
            budget.check()?;
            for &step in varying.iter().filter(|&&step| step < last) {
                let (seconds, usuals): (Vec<&Vec<&str>>, Vec<_>) = runs.iter().partition(|run| is_second(run, step));
                let [usual, other] =
                    [&usuals, &seconds].map(|runs| runs.iter().map(|run| run[last]).collect::<Vec<_>>());
                let expected = commonest(&usual);
                if g_statistic([&usual, &other].map(|outputs| split(outputs, expected))) >= SIGNIFICANT {
                    let outputs = [expected, commonest(&other)].map(str::to_owned);
                    let second_reply = seconds[0][step].to_owned();
                    return Ok(Some(Dependence { word: word[..=last].to_vec(), step, second_reply, outputs }));
                }
            }
        }
        Ok(None)
    }

    /// The outputs on `word`, from each answer to a word that begins with it.
    fn runs(&self, word: &[Symbol]) -> Vec<Vec<&str>> {
        let longer = self.answers().filter(|(asked, _)| asked.starts_with(word));
        longer.map(|(_, answer)| answer.labels()[..word.len()].to_vec()).collect()
    }
}

/// `word` with one factor before its last symbol taken out, in each way that is worth trying. The shortest come last.
fn without_a_factor(word: &[Symbol]) -> Vec<Word> {
    let room = word.len() - 1;
    let mut shorter = Vec::new();
    for length in (1..room).filter(|&length| length <= SHORT_FACTOR || length.is_power_of_two()) {
        let stride = if length <= SHORT_FACTOR { 1 } else { length };
        for start in (0..=room - length).step_by(stride) {
            shorter.push([&word[..start], &word[start + length..]].concat());
        }
    }
    shorter
}

fn commonest<'a>(outputs: &[&'a str]) -> &'a str {
    let count = |output: &&str| outputs.iter().filter(|other| *other == output).count();
    outputs.iter().copied().max_by_key(count).unwrap_or_default()
}

/// How many `outputs` are the `expected` one, and how many are not.
fn split(outputs: &[&str], expected: &str) -> [f64; 2] {
    let same = outputs.iter().filter(|&&output| output == expected).count();
    [same as f64, (outputs.len() - same) as f64]
}

/// The likelihood-ratio statistic against the independence of the rows and the columns of a table of counts.
fn g_statistic(counts: [[f64; 2]; 2]) -> f64 {
    let total: f64 = counts.iter().flatten().sum();
    let mut statistic = 0.0;
    for row in counts {
        for (column, &count) in row.iter().enumerate().filter(|(_, count)| **count > 0.0) {
            let expected = (row[0] + row[1]) * (counts[0][column] + counts[1][column]) / total;
            statistic += 2.0 * count * (count / expected).ln();
        }
    }
    statistic
}
