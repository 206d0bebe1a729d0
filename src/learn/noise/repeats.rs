//! Chooses the words to ask again. A word that stands several times in a question is asked that often.

use hashbrown::HashSet;

use super::jitter::Jitter;
use super::outlook::{check_outlook, check_patience};
use super::report::{Checks, NoiseReport};
use super::votes::{EXTRA_LEAD, Heard, Votes};
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::active::Problem;
use crate::learn::evidence::Tally;
use crate::learn::method::{Method, Reading, Scope};
use crate::model::word::{Alphabet, Symbol, Word, distinct, length_lex};

/// A test that disagrees is most often just wrong, and this many more answers show that.
const FIRST_REPEATS: u32 = 2;
/// Beliefs are spot-checked each time that the answers have doubled, from this many on, and before a result.
const FIRST_SPOT_CHECK: u64 = 256;
const SPOT_CHECKED: usize = 8;
/// After an overturn, so many show whether it was the only one.
const SPOT_CHECKED_AFTER_OVERTURN: usize = 48;

pub(crate) struct Repeats {
    votes: Votes,
    report: NoiseReport,
    /// The words that have had an answer.
    pub tally: Tally,
    /// The askings beyond the first of each word.
    repeats: u64,
    /// Words whose beliefs may be shaky. There are no others, as long as the usual lead is at most `lead`.
    shaken: Vec<Word>,
    lead: u32,
    /// The words below this number have been held against the hypothesis.
    compared: usize,
    /// Those of them that it may be wrong on, with the shortest last.
    doubted: Vec<Word>,
    /// How many of those are asked at once. It doubles with each false alarm.
    at_once: usize,
}

impl Repeats {
    pub fn new(reading: Reading) -> Self {
        Self {
            votes: Votes::new(reading),
            report: NoiseReport::default(),
            tally: Tally::default(),
            repeats: 0,
            shaken: Vec::new(),
            lead: 0,
            compared: 0,
            doubted: Vec::new(),
            at_once: 1,
        }
    }

    /// Takes an answer, or `None` if the black box had none, and keeps the facts of `method` equal to the beliefs.
    pub fn hear(
        &mut self,
        word: &[Symbol],
        outputs: Option<&[&str]>,
        method: &mut impl Method,
        given: &mut Problem,
    ) -> Result<()> {
        let changed = match self.count_vote(word, outputs) {
            Heard::Nothing => Vec::new(),
            Heard::NewBelief => vec![word],
            Heard::Overturned => {
                method.forget(given);
                self.words().collect()
            }
        };
        for (word, outputs) in changed.into_iter().filter_map(|word| self.belief(word)) {
            method.record(given, word, &outputs)?;
        }
        given.jitter = self.votes.jitter.as_ref().map_or(0.0, Jitter::deviation);
        Ok(())
    }

    fn count_vote(&mut self, word: &[Symbol], outputs: Option<&[&str]>) -> Heard {
        let before = self.votes.record(word);
        self.repeats += u64::from(before.answers + before.refusals > 0);
        let Some(outputs) = outputs else { return self.votes.refuse(word) };
        let heard = self.votes.add(word, outputs);
        self.report.answers += 1;
        self.report.wrong = self.votes.rate.dissents;
        if before.answers == 0 {
            self.tally.add(word);
        }
        if self.votes.record(word).is_disputed && !before.is_disputed {
            self.report.dispute(word);
        }
        if self.votes.standing(word).is_shaky {
            self.shaken.push(word.to_vec());
        }
        heard
    }

    pub fn report(&self) -> &NoiseReport {
        &self.report
    }

    /// Whether a belief has been overturned since the last spot check, when the table was begun again.
    pub fn has_overturned(&self, checks: Checks) -> bool {
        checks.overturns != self.votes.overturns.len()
    }

    pub fn is_refused(&self, word: &[Symbol]) -> bool {
        self.votes.record(word).is_refused()
    }

    /// Whether some answer leads, so that `word` is no new test.
    pub fn has_answer(&self, word: &[Symbol]) -> bool {
        self.votes.standing(word).lead > 0
    }

    /// Every word that has been asked, or answered unasked.
    fn words(&self) -> impl Iterator<Item = &[Symbol]> {
        (0..self.votes.words.len()).map(|id| self.votes.words.word(id))
    }

    /// The longest part of `word` whose answer is believed, and that answer.
    fn belief<'w>(&self, word: &'w [Symbol]) -> Option<(&'w [Symbol], Vec<&str>)> {
        let mut standing = self.votes.standing(word);
        standing.outputs.truncate(standing.believed);
        (standing.believed > 0).then(|| (self.votes.answered(word, standing.believed), standing.outputs))
    }

    /// How many words of `question` have never been asked, and how many repeats there will have been in all.
    pub fn count(&self, question: &[Word]) -> (u64, u64) {
        let new: HashSet<&Word> = question.iter().filter(|word| self.votes.words.get(word).is_none()).collect();
        (new.len() as u64, self.repeats + (question.len() - new.len()) as u64)
    }

    /// The askings after which `words` will be believed, if none is wrong.
    pub fn for_belief(&self, words: &[Word], alphabet: &Alphabet) -> Result<Vec<Word>> {
        let usual = self.votes.rate.lead();
        self.askings(words, alphabet, |lead| usual.saturating_sub(lead).max(1))
    }

    /// The askings that `words` lack for states to rest on them.
    pub fn for_confirmation(&self, words: &[Word], alphabet: &Alphabet) -> Result<Vec<Word>> {
        let enough = self.votes.rate.lead() + EXTRA_LEAD;
        self.askings(words, alphabet, |lead| enough.saturating_sub(lead))
    }

    /// Each of `words` so many `times`, which depends on its lead.
    fn askings(&self, words: &[Word], alphabet: &Alphabet, times: impl Fn(u32) -> u32) -> Result<Vec<Word>> {
        let mut waves: Vec<Vec<Word>> = Vec::new();
        for word in words.iter().filter(|word| !self.is_refused(word)) {
            check_patience(&self.votes, word, alphabet)?;
            let times = times(self.votes.standing(word).lead) as usize;
            waves.resize(waves.len().max(times), Vec::new());
            for wave in &mut waves[..times] {
                wave.push(word.clone());
            }
        }
        // The askings of one word lie apart, so that a short outage does not spoil them all.
        Ok(waves.concat())
    }

    /// The askings that must come before the facts are trusted. Fails if the answers will not settle.
    pub fn for_shaky_beliefs(&mut self, alphabet: &Alphabet) -> Result<Vec<Word>> {
        check_outlook(&self.votes, alphabet)?;
        let usual = self.votes.rate.lead();
        if usual > self.lead {
            let believed: Vec<Word> = self.words().filter_map(|word| Some(self.belief(word)?.0.to_vec())).collect();
            self.shaken.extend(believed);
        }
        self.lead = usual;
        let mut shaken = distinct(std::mem::take(&mut self.shaken));
        shaken.retain(|word| self.votes.standing(word).is_shaky && !self.is_refused(word));
        self.shaken = shaken;
        self.askings(&self.shaken, alphabet, |_| 1)
    }

    /// Says that there is a new hypothesis.
    pub fn compare_afresh(&mut self) {
        self.compared = 0;
        self.doubted.clear();
        self.at_once = 1;
    }

    /// The askings of some answers that are not believed yet, and that the hypothesis of `method` does not give.
    pub fn for_disagreements(&mut self, method: &mut impl Method, scope: Scope) -> Result<Vec<Word>> {
        let new: Vec<Word> = self.words().skip(self.compared).map(<[Symbol]>::to_vec).collect();
        if !new.is_empty() {
            let doubted = self.in_doubt(new, method, scope.budget)?;
            self.doubted.extend(doubted);
            self.doubted.sort_by(|a, b| length_lex(b, a));
            self.compared = self.votes.words.len();
        }
        while !self.doubted.is_empty() {
            let first = self.doubted.len().saturating_sub(self.at_once);
            let open = self.in_doubt(self.doubted[first..].to_vec(), method, scope.budget)?;
            if !open.is_empty() {
                let usual = self.votes.rate.lead();
                return self.askings(&open, &scope.problem.alphabet, |lead| {
                    usual.saturating_sub(lead).clamp(1, FIRST_REPEATS)
                });
            }
            self.doubted.truncate(first);
            self.at_once = self.at_once.saturating_mul(2);
        }
        Ok(Vec::new())
    }

    /// Those of `words` that are no facts, and have no leading answer which the hypothesis gives.
    fn in_doubt(&self, words: Vec<Word>, method: &mut impl Method, budget: Budget) -> Result<Vec<Word>> {
        let mut doubted = Vec::new();
        let mut leading = Vec::new();
        let mut answers = Vec::new();
        for (step, word) in words.into_iter().enumerate() {
            budget.tick(step)?;
            if method.is_known(&word) || self.is_refused(&word) {
                continue;
            }
            let standing = self.votes.standing(&word);
            if standing.lead == 0 {
                doubted.push(word);
            } else {
                leading.push(word);
                answers.push(standing.outputs);
            }
        }
        let fits = method.fits(&leading, &answers, budget)?;
        doubted.extend(leading.into_iter().zip(fits).filter(|(_, fits)| !fits).map(|(word, _)| word));
        Ok(doubted)
    }

    /// Some beliefs to ask once more if it is time, which shows a system that has changed. `result` is the round of
    /// a hypothesis that is about to be the result. The `telling` words go first.
    pub fn for_spot_check(&self, checks: &mut Checks, result: Option<u64>, telling: &[Word]) -> Vec<Word> {
        let is_due = self.report.answers >= FIRST_SPOT_CHECK.max(2 * checks.answers);
        let count = match result {
            _ if self.has_overturned(*checks) => SPOT_CHECKED_AFTER_OVERTURN,
            Some(round) if round != checks.round => SPOT_CHECKED,
            _ if is_due => SPOT_CHECKED,
            _ => return Vec::new(),
        };
        let round = result.unwrap_or(checks.round);
        *checks = Checks { overturns: self.votes.overturns.len(), answers: self.report.answers, round };
        let is_believed = |word: &&[Symbol]| self.votes.standing(word).believed == self.votes.steps(word);
        let believed = self.words().filter(is_believed).filter(|word| !self.is_refused(word)).collect::<Vec<_>>();
        let drawn = fastrand::Rng::with_seed(self.report.answers).choose_multiple(believed, count);
        let telling = telling.iter().map(Vec::as_slice).filter(|word| !self.is_refused(word)).take(count / 2);
        let mut words = distinct(telling.chain(drawn).map(<[Symbol]>::to_vec).collect());
        words.truncate(count);
        words
    }
}
