//! How long a node may go on acting, when another could take its place.
//!
//! The database's lock decides while the database answers. Without it, the node goes on for as long as it
//! has the PBX's app without a break, since a node that takes over takes that first.

use std::time::{Duration, Instant};

/// Shorter than the silence after which the database passes its lock on.
const LASTS: Duration = Duration::from_millis(2000);

pub struct Lease {
    by_lock: Instant,
    by_pbx: Instant,
    is_revoked: bool,
}

impl Lease {
    pub fn new(now: Instant) -> Self {
        Self { by_lock: now, by_pbx: now, is_revoked: false }
    }

    /// The lock was held at this time.
    pub fn has_lock(&mut self, at: Instant) {
        self.by_lock = at;
    }

    /// A process that was frozen reads old news late, so this renews only a lease that has not run out.
    pub fn has_pbx(&mut self, at: Instant) {
        if at <= self.until() {
            self.by_pbx = at;
        }
    }

    /// Another program has the app, so only the lock counts.
    pub fn lose_pbx(&mut self, is_without_database: bool) {
        self.by_pbx = self.by_lock;
        self.is_revoked |= is_without_database;
    }

    pub fn revoke(&mut self) {
        self.is_revoked = true;
    }

    pub fn until(&self) -> Instant {
        self.by_lock.max(self.by_pbx) + LASTS
    }

    /// Whether the database has been silent for half of it, so that nothing should wait for a commit.
    pub fn is_lock_stale(&self, now: Instant) -> bool {
        now > self.by_lock + LASTS / 2
    }

    pub fn is_over(&self, now: Instant) -> bool {
        self.is_revoked || now > self.until()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pbx_carries_a_node_without_its_database_but_not_across_a_freeze_or_a_takeover() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let carried = || {
            let mut lease = Lease::new(start);
            (1..=60).for_each(|second| lease.has_pbx(at(second)));
            lease
        };
        assert!(!carried().is_over(at(61)) && carried().is_over(at(63)));
        let (mut frozen, mut replaced, mut rightful) = (carried(), carried(), carried());
        frozen.has_pbx(at(63));
        replaced.lose_pbx(true);
        rightful.has_lock(at(60));
        rightful.lose_pbx(false);
        assert_eq!(
            [frozen.is_over(at(63)), replaced.is_over(at(60)), rightful.is_over(at(61))],
            [true, true, false]
        );
    }
}
