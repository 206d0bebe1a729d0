//! Words, and the ways of making and ordering them.

use std::cmp::Ordering;

use hashbrown::HashMap;

/// A place in an [`Alphabet`](super::Alphabet).
pub type Symbol = u32;

/// A sequence of symbols.
pub type Word = Vec<Symbol>;

pub(crate) fn extended(word: &[Symbol], symbol: Symbol) -> Word {
    [word, &[symbol]].concat()
}

pub(crate) fn length_lex(a: &[Symbol], b: &[Symbol]) -> Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// The shortest first, and those of one length by their symbols.
pub(crate) fn sort_words(words: &mut [Word]) {
    words.sort_by(|a, b| length_lex(a, b));
}

pub(crate) fn total_length(words: &[Word]) -> u64 {
    words.iter().map(|word| word.len() as u64).sum()
}

/// Zero if there are no `words`.
pub(crate) fn greatest_length(words: &[Word]) -> usize {
    words.iter().map(Vec::len).max().unwrap_or(0)
}

/// The word at `index` in length-lexicographic order, over at least one symbol.
pub(crate) fn nth_word(mut index: u64, symbols: usize) -> Word {
    let mut word = Word::new();
    while index > 0 {
        word.push(((index - 1) % symbols as u64) as Symbol);
        index = (index - 1) / symbols as u64;
    }
    word.reverse();
    word
}

pub(crate) fn random_word(rng: &mut fastrand::Rng, length: usize, symbols: usize) -> Word {
    (0..length).map(|_| rng.u32(..symbols as Symbol)).collect()
}

/// The words without their repeats, in order.
pub(crate) fn distinct(words: Vec<Word>) -> Vec<Word> {
    let mut seen = hashbrown::HashSet::with_capacity(words.len());
    let mut is_first = Vec::with_capacity(words.len());
    for word in &words {
        is_first.push(seen.insert(word));
    }
    drop(seen);
    words.into_iter().zip(is_first).filter_map(|(word, is_first)| is_first.then_some(word)).collect()
}

/// The words, in order, but for repeats and those that another begins with.
pub(crate) fn without_prefixes(words: Vec<Word>) -> Vec<Word> {
    let mut sorted: Vec<usize> = (0..words.len()).collect();
    sorted.sort_by_key(|&place| &words[place]);
    let mut is_kept = vec![true; words.len()];
    for pair in sorted.windows(2) {
        is_kept[pair[0]] = !words[pair[1]].starts_with(&words[pair[0]]);
    }
    words.into_iter().zip(is_kept).filter_map(|(word, is_kept)| is_kept.then_some(word)).collect()
}

/// The empty word, and then the other `words` without their repeats.
pub(crate) fn with_empty_word(words: &[Word]) -> Vec<Word> {
    distinct([&[Word::new()], words].concat())
}

/// From what each symbol does, the classes of those that do the same, in the order of their first members.
pub(crate) fn alike<K: Eq + std::hash::Hash>(behaviours: impl IntoIterator<Item = K>) -> Vec<Vec<Symbol>> {
    let mut places = HashMap::new();
    let mut classes: Vec<Vec<Symbol>> = Vec::new();
    for (symbol, behaviour) in (0..).zip(behaviours) {
        let place = *places.entry(behaviour).or_insert(classes.len());
        classes.resize(classes.len().max(place + 1), Vec::new());
        classes[place].push(symbol);
    }
    classes
}
