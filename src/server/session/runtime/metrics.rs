//! What `/metrics` shows.

use std::sync::atomic::AtomicU64;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::learn::Stats;
use crate::named::Named;
use crate::server::wire::Status;

type MetricLabels<const N: usize> = [(&'static str, String); N];

pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<MetricLabels<3>, Counter>,
    latency: Family<MetricLabels<1>, Histogram>,
    sessions: Family<MetricLabels<1>, Gauge>,
    loaded: Gauge,
    questions: Family<MetricLabels<1>, Counter>,
    pub(super) computing: Counter<f64, AtomicU64>,
}

/// From half a millisecond to half a minute.
fn latency_histogram() -> Histogram {
    Histogram::new(exponential_buckets(0.0005, 3.0, 11))
}

impl Metrics {
    pub(super) fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("wfalearn"),
            requests: Family::default(),
            latency: Family::new_with_constructor(latency_histogram),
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
        // A counter that exists from the start shows its first increase.
        metrics.count_questions(Stats::default(), Stats::default());
        metrics
    }

    pub fn count_request(&self, method: &str, route: &str, status: u16, seconds: f64) {
        let labels = [("method", method.into()), ("route", route.into()), ("status", status.to_string())];
        self.requests.get_or_create(&labels).inc();
        self.latency.get_or_create(&[("route", route.into())]).observe(seconds);
    }

    pub(super) fn count_questions(&self, before: Stats, after: Stats) {
        for (kind, before, after) in [
            ("membership", before.membership_queries, after.membership_queries),
            ("test", before.test_queries, after.test_queries),
            ("equivalence", before.equivalence_queries, after.equivalence_queries),
        ] {
            self.questions.get_or_create(&[("kind", kind.into())]).inc_by(after.saturating_sub(before));
        }
    }

    /// OpenMetrics text, with the `stored` sessions by status if they are known, and those `loaded`.
    pub(super) fn encode(&self, stored: Option<Vec<(String, i64)>>, loaded: usize) -> String {
        match stored {
            None => self.sessions.clear(),
            Some(counts) => {
                for &(_, status, _) in Status::ALL {
                    let count = counts.iter().find(|(name, _)| name == status).map_or(0, |(_, count)| *count);
                    self.sessions.get_or_create(&[("status", status.into())]).set(count);
                }
            }
        }
        self.loaded.set(loaded as i64);
        let mut text = String::new();
        _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
        text
    }
}
