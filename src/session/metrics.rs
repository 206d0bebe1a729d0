//! What `/metrics` shows.

use std::sync::atomic::AtomicU64;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::{STATUSES, Service, lock};
use crate::Stats;

type Labels<const N: usize> = [(&'static str, String); N];

pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<Labels<3>, Counter>,
    latency: Family<Labels<1>, Histogram>,
    sessions: Family<Labels<1>, Gauge>,
    loaded: Gauge,
    questions: Family<Labels<1>, Counter>,
    pub(super) computing: Counter<f64, AtomicU64>,
}

impl Metrics {
    pub(super) fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("wfalearn"),
            requests: Family::default(),
            latency: Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.0005, 3.0, 11))),
            sessions: Family::default(),
            loaded: Gauge::default(),
            questions: Family::default(),
            computing: Counter::default(),
        };
        let Self { registry, requests, latency, sessions, loaded, questions, computing } = &mut metrics;
        registry.register("requests", "HTTP requests answered", requests.clone());
        registry.register("request_duration_seconds", "Time to answer, waiting included", latency.clone());
        registry.register("sessions", "Sessions in the database", sessions.clone());
        registry.register("loaded_sessions", "Sessions in this server's memory", loaded.clone());
        registry.register("questions", "Words asked, and hypotheses checked", questions.clone());
        registry.register("computing_seconds", "Time spent computing", computing.clone());
        metrics.asked(Stats::default(), Stats::default());
        metrics
    }

    pub fn request(&self, method: &str, route: &str, status: u16, seconds: f64) {
        self.requests
            .get_or_create(&[("method", method.into()), ("route", route.into()), ("status", status.to_string())])
            .inc();
        self.latency.get_or_create(&[("route", route.into())]).observe(seconds);
    }

    pub(super) fn asked(&self, before: Stats, after: Stats) {
        let counts = |stats: Stats| [stats.membership_queries, stats.test_queries, stats.equivalence_queries];
        for (i, kind) in ["membership", "test", "equivalence"].into_iter().enumerate() {
            self.questions
                .get_or_create(&[("kind", kind.into())])
                .inc_by(counts(after)[i].saturating_sub(counts(before)[i]));
        }
    }
}

impl Service {
    /// OpenMetrics text. Without the database, the counts of sessions are left out.
    pub async fn scrape(&self) -> String {
        let Metrics { registry, sessions, loaded, .. } = &self.metrics;
        match self.store.count_by_status().await {
            Ok(counts) => STATUSES.into_iter().for_each(|status| {
                let count = counts.iter().find(|(name, _)| name == status).map_or(0, |(_, count)| *count);
                sessions.get_or_create(&[("status", status.into())]).set(count);
            }),
            Err(_) => sessions.clear(),
        }
        loaded.set(lock(&self.sessions).len() as i64);
        let mut text = String::new();
        _ = prometheus_client::encoding::text::encode(&mut text, registry);
        text
    }
}
