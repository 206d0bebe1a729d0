//! The methods that the library's two learners have in common.

/// For a type whose only field is a `Conversation`.
macro_rules! shared_methods {
    () => {
        /// Computes until there is a question. After a limit or a spent budget, it can be called again.
        pub fn step(&mut self, budget: $crate::Budget) -> $crate::Result<$crate::Question> {
            self.0.step(budget)
        }

        /// Says that the hypothesis in question is right.
        pub fn accept(&mut self) {
            self.0.accept($crate::Guarantee::Teacher);
        }

        /// Says that the hypothesis is wrong on `word`, also after it was accepted.
        /// If it turns out to be right there, nothing changes.
        pub fn refute(&mut self, word: &[$crate::Symbol]) -> $crate::Result<()> {
            self.0.refute(word)
        }

        /// What has been asked so far.
        pub fn stats(&self) -> $crate::Stats {
            self.0.snapshot().stats
        }

        /// The words that the latest hypothesis has been seen to be right on.
        pub fn evidence(&self) -> $crate::Evidence {
            self.0.snapshot().findings.unwrap_or_default().evidence
        }

        /// Its state as text, without the facts and the reference.
        pub fn save(&self) -> String {
            serde_json::to_string(self.0.snapshot()).expect("a snapshot is plain data")
        }

        /// Goes on from what [`save`](Self::save) wrote. The same facts must be observed again.
        ///
        /// This learner may have other limits, another equivalence mode, and more symbols or examples after
        /// the old ones. Then a run that was done goes on, and asks nothing that is known.
        pub fn restore(&mut self, saved: &str) -> $crate::Result<()> {
            self.0.resume($crate::learn::experiment::Snapshot::parse(saved)?);
            Ok(())
        }
    };
}

pub(super) use shared_methods;
