//! The methods that the two typed learners take over from [`ModelLearner`](crate::ModelLearner) as they are.

/// For a type whose first field is a `ModelLearner`.
macro_rules! shared_methods {
    () => {
        /// As [`ModelLearner::step`].
        pub fn step(&mut self, budget: $crate::Budget) -> $crate::Result<$crate::Question> {
            self.0.step(budget)
        }

        /// As [`ModelLearner::accept`].
        pub fn accept(&mut self) {
            self.0.accept();
        }

        /// As [`ModelLearner::refute`].
        pub fn refute(&mut self, word: &[$crate::Symbol]) -> $crate::Result<()> {
            self.0.refute(word)
        }

        /// As [`ModelLearner::stats`].
        pub fn stats(&self) -> $crate::Stats {
            self.0.stats()
        }

        /// As [`ModelLearner::evidence`].
        pub fn evidence(&self) -> $crate::Evidence {
            self.0.evidence()
        }

        /// As [`ModelLearner::save`].
        pub fn save(&self) -> String {
            self.0.save()
        }

        /// As [`ModelLearner::restore`].
        pub fn restore(&mut self, saved: &str) -> $crate::Result<()> {
            self.0.restore(saved)
        }
    };
}

pub(super) use shared_methods;
