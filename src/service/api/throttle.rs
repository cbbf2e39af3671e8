//! Limits on signing in. They slow one address's guesses at one name, and never lock an account, so
//! nobody can shut a room out by guessing.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const FREE_FAILURES: u32 = 5;
/// The pause between attempts, once the free ones are spent.
const PAUSE: Duration = Duration::from_secs(2);
const FORGET_AFTER: Duration = Duration::from_secs(600);
const MAX_REMEMBERED: usize = 10_000;
/// Password hashes at once: each takes 19 MB and a core.
const MAX_HASHING: usize = 2;

pub struct Throttle {
    failures: Mutex<HashMap<(IpAddr, String), (u32, Instant)>>,
    /// One attempt at a time from each address, so that a flood from one waits only behind itself.
    turns: Mutex<HashMap<IpAddr, Arc<Semaphore>>>,
    hashing: Arc<Semaphore>,
}

impl Default for Throttle {
    fn default() -> Self {
        Self {
            failures: Mutex::default(),
            turns: Mutex::default(),
            hashing: Arc::new(Semaphore::new(MAX_HASHING)),
        }
    }
}

impl Throttle {
    /// Counts an attempt as a failure until [`Self::forgive`], and says whether it may be made.
    pub fn admit(&self, from: IpAddr, name: &str, now: Instant) -> bool {
        let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
        if failures.len() >= MAX_REMEMBERED {
            failures.retain(|_, (count, at)| *count >= FREE_FAILURES && now.duration_since(*at) < PAUSE);
        }
        let (count, last) = failures.entry((from, name.trim().to_lowercase())).or_insert((0, now));
        if now.duration_since(*last) > FORGET_AFTER {
            *count = 0;
        }
        let is_admitted = *count < FREE_FAILURES || now.duration_since(*last) >= PAUSE;
        if is_admitted {
            (*count, *last) = (count.saturating_add(1), now);
        }
        is_admitted
    }

    pub fn forgive(&self, from: IpAddr, name: &str) {
        self.failures
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .remove(&(from, name.trim().to_lowercase()));
    }

    pub async fn turn(&self, from: IpAddr) -> Option<[OwnedSemaphorePermit; 2]> {
        let own = {
            let mut turns = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
            turns.retain(|_, turn| Arc::strong_count(turn) > 1);
            turns.entry(from).or_insert_with(|| Arc::new(Semaphore::new(1))).clone()
        };
        Some([own.acquire_owned().await.ok()?, self.hashing.clone().acquire_owned().await.ok()?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guessing_slows_only_that_address_at_that_name_and_never_for_long() {
        let (throttle, now) = (Throttle::default(), Instant::now());
        let (here, there) = (IpAddr::from([127, 0, 0, 1]), IpAddr::from([127, 0, 0, 2]));
        assert_eq!((0..100).filter(|_| throttle.admit(here, "ada", now)).count(), 5);
        assert!(!throttle.admit(here, " ADA", now));
        assert!(throttle.admit(there, "ada", now) && throttle.admit(here, "bruno", now));
        assert!(throttle.admit(here, "ada", now + PAUSE));
    }
}
