//! The task that holds the ARI app: it feeds the [`Switchboard`], takes its steps, and connects again after a fault.

use std::collections::{BTreeMap, VecDeque};
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc::{self, Sender, UnboundedReceiver};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::Owner;
use super::ari::{self, Answer, Ari, Event, Failure};
use super::board::{Input, Switchboard};
use super::missed;
use super::step::Step;
use crate::centre::outside::News;
use crate::procedure::call::LineId;
use crate::procedure::location::Source;

const BEAT_EVERY: Duration = Duration::from_secs(1);
const SURVEY_EVERY: Duration = Duration::from_millis(500);
const RETRY_AFTER: Duration = Duration::from_millis(500);
/// A centre that has not answered for this long is taken to be frozen, and must leave the calls to the PBX.
const OWNER_PATIENCE: Duration = Duration::from_secs(5);
/// Whoever has taken the app from us is gone once its beat has stood still for this long.
const RIVAL_SILENCE: Duration = Duration::from_secs(3);

#[derive(Debug, PartialEq)]
enum End {
    Replaced,
    OwnerSilent,
    Failed(Failure),
}

impl From<Failure> for End {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

struct Driver {
    ari: Ari,
    board: Switchboard,
    owner: Arc<dyn Owner>,
    arrangements: UnboundedReceiver<Input>,
    /// The steps still to take, for each line that has one under way.
    queues: BTreeMap<LineId, VecDeque<Step>>,
    under_way: JoinSet<(LineId, Step, Answer<Option<String>>)>,
    last_end: Option<End>,
}

pub async fn run(
    ari: Ari,
    board: Switchboard,
    owner: Arc<dyn Owner>,
    arrangements: UnboundedReceiver<Input>,
) {
    let (queues, under_way) = (BTreeMap::new(), JoinSet::new());
    let mut driver = Driver { ari, board, owner, arrangements, queues, under_way, last_end: None };
    loop {
        let Err(end) = driver.attend().await;
        (driver.queues, driver.under_way) = Default::default();
        if driver.last_end.as_ref() != Some(&end) {
            tracing::error!(why = ?end, "the PBX is lost");
        }
        driver.feed(Input::Down);
        let pause = pause(driver.ari.clone(), end == End::Replaced);
        driver.last_end = Some(end);
        tokio::pin!(pause);
        loop {
            tokio::select! {
                () = &mut pause => break,
                Some(plan) = driver.arrangements.recv() => driver.feed(plan),
            }
        }
    }
}

/// Two centres must not snatch the app from each other, so one that has lost it waits for the other to go.
async fn pause(ari: Ari, has_rival: bool) {
    let mut seen = None;
    while has_rival && let Ok(beat) = ari.last_beat().await {
        if seen.replace(beat.clone()) == Some(beat) {
            return;
        }
        sleep(RIVAL_SILENCE).await;
    }
    sleep(RETRY_AFTER).await;
}

async fn catch_up(owner: &dyn Owner) -> Result<(), End> {
    timeout(OWNER_PATIENCE, owner.catch_up()).await.ok().and_then(Result::ok).ok_or(End::OwnerSilent)
}

/// Beats for as long as the centre itself answers.
async fn keep_beating(ari: Ari, owner: Arc<dyn Owner>) -> Result<Infallible, End> {
    loop {
        let due = Instant::now() + BEAT_EVERY;
        sleep_until(due).await;
        // A process that was stopped and has woken may no longer be the active centre.
        if due.elapsed() > OWNER_PATIENCE {
            return Err(End::OwnerSilent);
        }
        catch_up(&*owner).await?;
        ari.beat().await?;
    }
}

/// Reads the state of the phones, and the calls that the PBX has handled alone. It strikes those off once
/// the centre has kept them.
async fn keep_surveying(ari: Ari, owner: Arc<dyn Owner>, inputs: Sender<Input>) -> Result<Infallible, End> {
    ari.start_watchdog().await?;
    // The watchdog gives back the callers who went to the fallback before this connection.
    ari.set_global(ari::CONNECTION, &fastrand::u64(..).to_string()).await?;
    loop {
        inputs.send(Input::Endpoints(ari.endpoints().await?)).await.ok();
        let (ids, calls): (Vec<_>, Vec<_>) = missed::read(&ari.global(ari::LOG).await?).into_iter().unzip();
        if !ids.is_empty() {
            calls.into_iter().flatten().for_each(|call| owner.post(News::Missed(call)));
            catch_up(&*owner).await?;
            ari.set_global(ari::LOG_READ, &ids.join(",")).await?;
        }
        sleep(SURVEY_EVERY).await;
    }
}

impl Driver {
    /// One connection, from taking the app to letting it go.
    async fn attend(&mut self) -> Result<Infallible, End> {
        catch_up(&*self.owner).await?;
        let mut events = self.ari.listen().await?;
        self.ari.beat().await?;
        let snapshot = self.ari.snapshot().await?;
        self.feed(Input::Connected(snapshot));
        tracing::info!("the PBX is connected");
        self.last_end = None;
        let owner = self.owner.clone();
        let (beating, caught_up) = (keep_beating(self.ari.clone(), owner.clone()), catch_up(&*owner));
        let (surveys, mut surveyed) = mpsc::channel(1);
        let surveying = keep_surveying(self.ari.clone(), owner.clone(), surveys);
        tokio::pin!(beating, caught_up, surveying);
        let mut is_catching_up = true;
        loop {
            let input = tokio::select! {
                biased;
                Err(end) = &mut beating => return Err(end),
                Some(plan) = self.arrangements.recv() => Some(plan),
                answer = &mut caught_up, if is_catching_up => {
                    is_catching_up = false;
                    answer?;
                    while let Ok(plan) = self.arrangements.try_recv() {
                        self.feed(plan);
                    }
                    Some(Input::CaughtUp)
                }
                Some(done) = self.under_way.join_next() => {
                    let (line, step, answer) = done.map_err(|_| Failure::Link("a request was lost".to_owned()))?;
                    self.finish(line, step, answer)?
                }
                Err(end) = &mut surveying, if !is_catching_up => return Err(end),
                Some(survey) = surveyed.recv() => Some(survey),
                event = events.next() => match event? {
                    Event::ApplicationReplaced => {
                        owner.holds_app(false);
                        return Err(End::Replaced);
                    }
                    Event::Pong => {
                        owner.holds_app(true);
                        None
                    }
                    event => Some(Input::Event(event)),
                },
            };
            input.into_iter().for_each(|input| self.feed(input));
        }
    }

    fn feed(&mut self, input: Input) {
        let effects = self.board.handle(input);
        effects.news.into_iter().for_each(|news| self.owner.post(news));
        for (line, step) in effects.steps {
            match self.queues.get_mut(&line) {
                Some(queue) => queue.push_back(step),
                None => {
                    self.queues.insert(line.clone(), VecDeque::new());
                    self.begin(line, step);
                }
            }
        }
    }

    fn begin(&mut self, line: LineId, step: Step) {
        let ari = self.ari.clone();
        self.under_way.spawn(async move {
            let answer = ari.take(&line, &step).await;
            (line, step, answer)
        });
    }

    fn finish(&mut self, line: LineId, step: Step, answer: Answer<Option<String>>) -> Answer<Option<Input>> {
        match self.queues.get_mut(&line).and_then(VecDeque::pop_front) {
            Some(next) => self.begin(line.clone(), next),
            None => drop(self.queues.remove(&line)),
        }
        match answer {
            Ok(Some(pidf)) => {
                self.owner.post(News::Location { line, source: Source::Pidf, body: pidf.into_bytes() })
            }
            Ok(None) => {}
            Err(Failure::Status(status)) if matches!(step, Step::Dial { .. } | Step::Record(_)) => {
                tracing::warn!(%status, is_dial = matches!(step, Step::Dial { .. }), "the PBX would not dial or record");
                return Ok(Some(Input::Refused(step)));
            }
            Err(Failure::Status(status)) if is_harmless(&step, status.as_u16()) => {}
            // Nobody knows what was done, so the next connection starts from what the PBX has.
            Err(failure) => return Err(failure),
        }
        Ok(None)
    }
}

/// Whether a refusal means only that a channel has just gone, so that its event is on the way.
pub fn is_harmless(step: &Step, status: u16) -> bool {
    match step {
        Step::Open { .. } => false,
        // Here 404 and 409 speak of the bridge, without which nobody is heard.
        Step::Join(_) => matches!(status, 400 | 422),
        _ => matches!(status, 400 | 404 | 409 | 412 | 422),
    }
}
