//! The shares of several models in a mixture, chosen on held-out words.

const ROUNDS: usize = 100;
/// Each model counts as having explained this number of words more. Among models that are about as good, that keeps the
/// shares near equal, and averaging takes out more of their variance.
const PRIOR: f64 = 1.0;
/// A model with a smaller share is not worth its states.
const LEAST_SHARE: f64 = 0.06;

pub(super) struct Mix {
    /// For each model. One that is left out has zero.
    pub shares: Vec<f64>,
    pub log_likelihood: f64,
}

/// `scores` has, for each model, the log-probability of each word. At most `most` of the `allowed` models get a share.
pub(super) fn mix(scores: &[Vec<f64>], allowed: std::ops::Range<usize>, most: usize) -> Mix {
    let words = scores[0].len();
    let highest: Vec<f64> =
        (0..words).map(|word| scores.iter().map(|row| row[word]).fold(f64::MIN, f64::max)).collect();
    let relative =
        |row: &Vec<f64>| row.iter().zip(&highest).map(|(score, top)| (score - top).exp().max(1e-300)).collect();
    let likelihoods: Vec<Vec<f64>> = scores.iter().map(relative).collect();
    let mut shares: Vec<f64> = (0..scores.len()).map(|model| f64::from(allowed.contains(&model))).collect();
    loop {
        for _ in 0..ROUNDS {
            shares = improved(&shares, &likelihoods);
        }
        let used: Vec<usize> = (0..shares.len()).filter(|&model| shares[model] > 0.0).collect();
        let least = used.iter().copied().min_by(|&a, &b| shares[a].total_cmp(&shares[b])).unwrap_or(0);
        if used.len() <= most && shares[least] >= LEAST_SHARE {
            break;
        }
        shares[least] = 0.0;
    }
    let log_likelihood = match shares.iter().position(|&share| share == 1.0) {
        Some(only) => scores[only].iter().sum(),
        None => mixed(&shares, &likelihoods).iter().zip(&highest).map(|(sum, top)| sum.ln() + top).sum(),
    };
    Mix { shares, log_likelihood }
}

fn mixed(shares: &[f64], likelihoods: &[Vec<f64>]) -> Vec<f64> {
    let mut sums = vec![0.0; likelihoods[0].len()];
    for (share, row) in shares.iter().zip(likelihoods) {
        for (sum, likelihood) in sums.iter_mut().zip(row) {
            *sum += share * likelihood;
        }
    }
    sums
}

/// One step of expectation-maximisation.
fn improved(shares: &[f64], likelihoods: &[Vec<f64>]) -> Vec<f64> {
    let sums = mixed(shares, likelihoods);
    let explained = |(&share, row): (&f64, &Vec<f64>)| match share {
        0.0 => 0.0,
        _ => PRIOR + share * row.iter().zip(&sums).map(|(likelihood, sum)| likelihood / sum).sum::<f64>(),
    };
    let counts: Vec<f64> = shares.iter().zip(likelihoods).map(explained).collect();
    let total: f64 = counts.iter().sum();
    counts.iter().map(|count| count / total).collect()
}
