//! Chooses the words to ask again. A word that stands several times in a question is asked that often.

use fastrand::Rng;

use super::beliefs::Beliefs;
use super::outlook::{check_outlook, check_patience};
use super::report::Checks;
use super::votes::EXTRA_LEAD;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Fact;
use crate::model::word::{Alphabet, Word, WordId, distinct, sort_words};

/// A test that disagrees is most often just wrong, and this many more answers show that.
const FIRST_REPEATS: u32 = 2;
/// Beliefs are spot-checked each time that the answers have doubled, from this many on, and before a result.
const FIRST_SPOT_CHECK: u64 = 256;
const SPOT_CHECKED: usize = 8;
/// After an overturn, this many words are checked, to show whether it was the only one.
const SPOT_CHECKED_AFTER_OVERTURN: usize = 48;

/// A suspect word is asked this number of times at once, and is left alone after the second number of answers.
const SUSPECT_REPEATS: u32 = 8;
const MOST_SUSPECT_ANSWERS: u32 = 300;

/// Gives the words of those facts that the hypothesis is wrong on.
type Misfits<'a> = &'a mut dyn FnMut(Vec<Fact>) -> Result<Vec<Word>>;

/// The words that are in doubt.
#[derive(Default)]
pub(crate) struct Repeats {
    /// Words whose beliefs may be shaky. There are no others, as long as the usual lead is at most `lead`.
    shaken: Vec<Word>,
    lead: u32,
    /// How many of the words that the beliefs list as shaken have been taken over.
    shaken_seen: usize,
    /// The words below this id have been held against the hypothesis.
    compared: WordId,
    /// Those of them that it may be wrong on, with the shortest last.
    doubted: Vec<Word>,
    /// With each false alarm, twice as many of those are asked at once.
    false_alarms: u32,
    /// How many words with a varying reply there were when the rest was begun.
    varying: usize,
}

impl Repeats {
    /// The question that must come before the facts are trusted. Fails if the answers will not settle.
    pub fn for_shaky_beliefs(&mut self, beliefs: &Beliefs, alphabet: &Alphabet, budget: Budget) -> Result<Vec<Word>> {
        let votes = &beliefs.votes;
        if self.varying != votes.variation.words.len() {
            for word in &votes.variation.words {
                let question = beliefs.check_independence(word, alphabet, budget)?;
                if !question.is_empty() {
                    return Ok(question);
                }
            }
            *self = Self { varying: votes.variation.words.len(), ..Self::default() };
        }
        let mut question = beliefs.for_suspects();
        if question.is_empty() {
            question = check_outlook(beliefs, alphabet)?;
        }
        if !question.is_empty() {
            return Ok(question);
        }
        self.shaken.extend_from_slice(&beliefs.shaken[self.shaken_seen..]);
        self.shaken_seen = beliefs.shaken.len();
        let usual = votes.rate.lead();
        if usual > self.lead {
            self.shaken.extend(beliefs.words(0).filter_map(|word| Some(votes.belief(&word)?.0.to_vec())));
        }
        self.lead = usual;
        self.shaken = distinct(std::mem::take(&mut self.shaken));
        self.shaken.retain(|word| votes.standing(word).is_shaky && !beliefs.is_refused(word));
        beliefs.question(&self.shaken, alphabet, |_| 1)
    }

    /// Says that there is a new hypothesis.
    pub fn compare_afresh(&mut self) {
        self.compared = 0;
        self.doubted.clear();
        self.false_alarms = 0;
    }

    /// A question about some answers that are not believed yet, and that the hypothesis does not give.
    pub fn for_disagreements(
        &mut self,
        beliefs: &Beliefs,
        misfits: Misfits,
        alphabet: &Alphabet,
        budget: Budget,
    ) -> Result<Vec<Word>> {
        let new: Vec<Word> = beliefs.words(self.compared).collect();
        if !new.is_empty() {
            self.doubted.extend(beliefs.in_doubt(new, misfits, budget)?);
            sort_words(&mut self.doubted);
            self.doubted.reverse();
            self.compared = beliefs.votes.words.len();
        }
        while !self.doubted.is_empty() {
            let first = self.doubted.len().saturating_sub(2usize.saturating_pow(self.false_alarms));
            let open = beliefs.in_doubt(self.doubted[first..].to_vec(), misfits, budget)?;
            if !open.is_empty() {
                let usual = beliefs.votes.rate.lead();
                return beliefs.question(&open, alphabet, |lead| usual.saturating_sub(lead).clamp(1, FIRST_REPEATS));
            }
            self.doubted.truncate(first);
            self.false_alarms += 1;
        }
        Ok(Vec::new())
    }
}

impl Beliefs {
    /// A question about the shortest word whose last reply may really vary.
    fn for_suspects(&self) -> Vec<Word> {
        let question = |word: &Word| {
            let answers = self.votes.of_word(word).answers + SUSPECT_REPEATS;
            self.until_answered(word, answers.min(MOST_SUSPECT_ANSWERS))
        };
        let questions = self.votes.suspects().map(question).filter(|question| !question.is_empty());
        questions.min_by_key(|question| question[0].len()).unwrap_or_default()
    }

    /// The question after which `words` will be believed, if no answer is wrong.
    pub fn for_belief(&self, words: &[Word], alphabet: &Alphabet) -> Result<Vec<Word>> {
        let usual = self.votes.rate.lead();
        self.question(words, alphabet, |lead| usual.saturating_sub(lead).max(1))
    }

    /// The question after which states may rest on `words`.
    pub fn for_confirmation(&self, words: &[Word], alphabet: &Alphabet) -> Result<Vec<Word>> {
        let enough = self.votes.rate.lead() + EXTRA_LEAD;
        self.question(words, alphabet, |lead| enough.saturating_sub(lead))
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
        *checks = Checks { overturns: self.revisions(), answers: self.report.answers, round };
        let is_believed = |word: &Word| self.votes.standing(word).believed == self.votes.steps(word);
        let believed: Vec<Word> = self.words(0).filter(|word| is_believed(word) && !self.is_refused(word)).collect();
        let drawn = Rng::with_seed(self.report.answers).choose_multiple(believed, count);
        let telling = telling.iter().filter(|word| !self.is_refused(word)).take(count / 2).cloned();
        let mut words = distinct(telling.chain(drawn).collect());
        words.truncate(count);
        words
    }

    /// A question in which each of `words` stands as often as `times` says for its lead.
    fn question(&self, words: &[Word], alphabet: &Alphabet, times: impl Fn(u32) -> u32) -> Result<Vec<Word>> {
        let mut waves: Vec<Vec<Word>> = Vec::new();
        for word in words.iter().filter(|word| !self.is_refused(word)) {
            check_patience(&self.votes, word, alphabet)?;
            let times = times(self.votes.standing(word).lead) as usize;
            waves.resize(waves.len().max(times), Vec::new());
            for wave in &mut waves[..times] {
                wave.push(word.clone());
            }
        }
        // The repeats of one word lie apart, so that a short outage does not spoil them all.
        Ok(waves.concat())
    }

    /// Those of `words` that are no facts, and have no leading answer which the hypothesis gives.
    fn in_doubt(&self, words: Vec<Word>, misfits: Misfits, budget: Budget) -> Result<Vec<Word>> {
        let mut doubted = Vec::new();
        let mut leading = Vec::new();
        for (step, word) in words.into_iter().enumerate() {
            budget.tick(step)?;
            if self.facts.is_known(&word) || self.is_refused(&word) {
                continue;
            }
            match self.votes.leading_answer(&word).filter(|_| self.has_leader(&word)) {
                Some(answer) => leading.push((word, answer)),
                None => doubted.push(word),
            }
        }
        doubted.extend(misfits(leading)?);
        Ok(doubted)
    }
}
