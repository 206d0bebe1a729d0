//! How far two measurements of one number lie apart, when neither is wrong.

/// It takes this many pairs to tell jitter from an error, and more than this many tell nothing new.
const FEWEST_PAIRS: usize = 5;
const MOST_PAIRS: usize = 1024;
/// The median distance of two normal samples, in standard deviations.
const MEDIAN_DISTANCE: f64 = 0.954;
/// Two measurements this many standard deviations apart are still the same answer.
const SAME_WITHIN: f64 = 8.0;
/// Answers that differ by more than this are not measurements of one number.
const MOST_JITTER: f64 = 0.08;

#[derive(Clone)]
pub(super) struct Jitter {
    /// Within it, numbers are the same answer in any case.
    tolerance: f64,
    /// The relative distances, from the smallest up.
    distances: Vec<f64>,
}

fn distance(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { (a - b).abs() / a.abs().max(b.abs()) }
}

impl Jitter {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, distances: Vec::new() }
    }

    /// Takes two answers to one word. A zero is exact, and says nothing about the others.
    pub fn add(&mut self, a: f64, b: f64) {
        if self.distances.len() < MOST_PAIRS && a != 0.0 && b != 0.0 {
            let distance = distance(a, b);
            self.distances.insert(self.distances.partition_point(|&other| other < distance), distance);
        }
    }

    /// The standard deviation of an answer, relative to its size. A median is not moved by wrong answers.
    pub fn deviation(&self) -> f64 {
        if self.distances.len() < FEWEST_PAIRS {
            return 0.0;
        }
        let deviation = self.distances[self.distances.len() / 2] / MEDIAN_DISTANCE;
        if deviation > MOST_JITTER { 0.0 } else { deviation }
    }

    pub fn same(&self, a: f64, b: f64) -> bool {
        distance(a, b) <= self.tolerance.max(SAME_WITHIN * self.deviation())
    }
}
