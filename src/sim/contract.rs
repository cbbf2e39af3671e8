//! What the centre may expect of any PBX. The simulator and Asterisk pass the same tests.

#[path = "../../tests/support/sip/mod.rs"]
mod sip;

use std::path::Path;
use std::sync::{Arc, Mutex};

use tokio::runtime::Runtime;
use tokio::sync::oneshot;

use super::scenario::Scenario;
use super::world::World;
use crate::base::system::clock;
use crate::base::time::{millis, seconds};
use crate::base::{Lang, Time};
use crate::centre::outside::{Arrangement, LegPlan, News, Order, Outside, Role};
use crate::procedure::call::{Cause, DeskId, Leg};
use crate::procedure::signal::Signal::{self, Answered, Ended, Ringing};
use crate::procedure::site::Site;
use crate::service::pbx::{Asterisk, Exchange, Owner};

const CALLER: &str = "3330000001";
const ROUTING: &str = "C97021129244";

/// A PBX with one caller, who cannot be reached when called back. The PSAP2 answers, its hotline rings in
/// vain and the interpreter is busy.
trait Driver {
    fn outside(&mut self) -> &mut dyn Outside;
    fn now(&self) -> Time;
    /// Lets a little time pass, and gives its news.
    fn wait(&mut self) -> Vec<News>;
    fn hang_up(&mut self);
}

fn number(role: Role) -> &'static str {
    match role {
        Role::Caller => CALLER,
        Role::Psap | Role::Own(_) => "7001",
        Role::Hotline => "7002",
        Role::Interpreter => "7003",
    }
}

struct Simulated(World, Time);

impl Simulated {
    fn start() -> Self {
        let text = format!(
            "[[call]]\nfrom = '{CALLER}'\nrouting_number = '{ROUTING}'\ngives_up_after_s = 3600\ndrops_after_s = 3600\n\
             callbacks = ['unreachable']\nhotline = ['no-answer']\ninterpreter = ['busy']"
        );
        let scenario = Scenario::parse(&text, Path::new("contract")).unwrap();
        Self(World::playing(&scenario, Lang::En, Time::default()), Time::default())
    }
}

impl Driver for Simulated {
    fn outside(&mut self) -> &mut dyn Outside {
        &mut self.0
    }

    fn now(&self) -> Time {
        self.1
    }

    fn wait(&mut self) -> Vec<News> {
        self.1 += millis(500);
        self.0.news(self.1)
    }

    fn hang_up(&mut self) {
        self.1 += seconds(3600);
    }
}

struct Real {
    asterisk: Asterisk,
    news: Arc<Mutex<Vec<News>>>,
    caller: sip::Party,
    _rest: (Runtime, sip::Phones),
}

impl Owner for Mutex<Vec<News>> {
    fn post(&self, news: News) {
        self.lock().unwrap().push(news);
    }

    fn catch_up(&self) -> oneshot::Receiver<()> {
        let (done, answer) = oneshot::channel();
        done.send(()).unwrap();
        answer
    }
}

impl Real {
    fn start() -> Self {
        let (phones, runtime, news) =
            (sip::Phones::start(1), Runtime::new().unwrap(), Arc::new(Mutex::new(Vec::new())));
        phones.set(CALLER, sip::Reply::Unknown);
        phones.set(number(Role::Hotline), sip::Reply::Ring);
        phones.set(number(Role::Interpreter), sip::Reply::Busy);
        let (settings, site) =
            (toml::from_str(&phones.settings()).unwrap(), Site::built_in("milano").unwrap());
        let asterisk =
            Exchange::new(&settings, &site, None, false).unwrap().start(runtime.handle(), news.clone());
        sip::eventually("the app", || news.lock().unwrap().first().map(drop));
        Self { asterisk, news, caller: phones.call(CALLER, ROUTING), _rest: (runtime, phones) }
    }
}

impl Driver for Real {
    fn outside(&mut self) -> &mut dyn Outside {
        &mut self.asterisk
    }

    fn now(&self) -> Time {
        clock::now()
    }

    fn wait(&mut self) -> Vec<News> {
        let mut news = std::mem::take(&mut *self.news.lock().unwrap());
        // The simulator has no handsets to survey.
        news.retain(|news| !matches!(news, News::Phones(_)));
        news
    }

    fn hang_up(&mut self) {
        self.caller.hang_up();
    }
}

/// The centre's end of the seam, once the caller has arrived.
struct Seam<'a> {
    driver: &'a mut dyn Driver,
    line: String,
    unread: Vec<News>,
}

const ON_LINE: (Leg, Role) = (0, Role::Caller);

impl<'a> Seam<'a> {
    fn open(driver: &'a mut dyn Driver) -> Self {
        let mut seam = Self { driver, line: String::new(), unread: Vec::new() };
        assert_eq!(seam.next(), News::Present(Vec::new()));
        let arrived = seam.next();
        if let News::Arrived { line, .. } = &arrived {
            seam.line.clone_from(line);
        }
        let (line, from, routing_number) = (seam.line.clone(), CALLER.to_owned(), ROUTING.to_owned());
        assert_eq!(arrived, News::Arrived { line, from, routing_number, established: true });
        seam
    }

    /// Only the simulator has words, and only Asterisk recordings.
    fn next(&mut self) -> News {
        let is_common = |news: &News| {
            !matches!(news, News::Heard { .. } | News::Recording { .. } | News::Recorder { .. })
        };
        sip::eventually("news", || {
            self.unread.extend(self.driver.wait().into_iter().filter(is_common));
            (!self.unread.is_empty()).then(|| self.unread.remove(0))
        })
    }

    fn arrange(&mut self, legs: &[(Leg, Role)], is_final: bool) {
        let plan = |&(leg, role): &(Leg, Role)| LegPlan {
            leg,
            role,
            number: number(role).to_owned(),
            held: false,
            shows: None,
        };
        let (line, legs, now) =
            (self.line.clone(), legs.iter().map(plan).collect::<Vec<_>>(), self.driver.now());
        let desk = (!is_final && !legs.is_empty()).then_some(DeskId(1));
        self.driver.outside().carry_out(Order::Arrange(Arrangement { line, desk, legs, is_final }), now);
    }

    #[track_caller]
    fn expect(&mut self, leg: Leg, signals: &[Signal]) {
        for &signal in signals {
            assert_eq!(self.next(), News::Signal { line: self.line.clone(), leg, signal });
        }
    }

    /// Nothing else has happened by the time that a call on another line has been answered.
    #[track_caller]
    fn expect_no_more(mut self) {
        self.line = "own-99".to_owned();
        self.arrange(&[(1, Role::Psap)], false);
        self.expect(1, &[Ringing, Answered]);
    }
}

macro_rules! contract {
    ($(fn $name:ident($seam:ident) $body:block)*) => {$(
        mod $name {
            use super::*;

            fn check(driver: &mut dyn Driver) {
                let mut $seam = Seam::open(driver);
                $body
                $seam.expect_no_more();
            }

            #[test]
            fn simulated() {
                check(&mut Simulated::start());
            }

            #[test]
            #[ignore = "needs Asterisk"]
            fn asterisk_driven() {
                check(&mut Real::start());
            }
        }
    )*};
}

contract! {
    fn a_new_leg_rings_and_answers_once_however_often_it_is_arranged(seam) {
        (0..2).for_each(|_| seam.arrange(&[ON_LINE, (1, Role::Psap)], false));
        seam.expect(1, &[Ringing, Answered]);
        seam.arrange(&[ON_LINE, (1, Role::Psap)], false);
    }

    fn a_leg_that_has_ended_is_not_dialled_again(seam) {
        seam.arrange(&[ON_LINE, (1, Role::Interpreter)], false);
        seam.expect(1, &[Ended(Cause::Busy)]);
        seam.arrange(&[ON_LINE, (1, Role::Interpreter)], false);
    }

    fn a_leg_that_is_left_out_ends_with_no_news(seam) {
        seam.arrange(&[ON_LINE, (1, Role::Hotline)], false);
        seam.expect(1, &[Ringing]);
        seam.arrange(&[ON_LINE, (2, Role::Psap)], false);
        seam.expect(2, &[Ringing, Answered]);
        seam.arrange(&[], false);
    }

    fn h4_a_caller_who_hangs_up_can_be_called_back_on_any_line(seam) {
        seam.driver.hang_up();
        seam.expect(0, &[Ended(Cause::HungUp)]);
        for line in [seam.line.clone(), "forgotten-1".to_owned()] {
            seam.line = line;
            seam.arrange(&[(1, Role::Caller)], false);
            seam.expect(1, &[Ended(Cause::Unreachable)]);
        }
    }

    fn a_final_line_dials_nobody_and_gives_no_more_news(seam) {
        seam.arrange(&[ON_LINE, (1, Role::Psap)], false);
        seam.expect(1, &[Ringing, Answered]);
        seam.arrange(&[ON_LINE, (1, Role::Psap), (2, Role::Interpreter)], true);
        seam.driver.hang_up();
    }

    fn s5_a_text_line_has_no_caller_and_begins_afresh_with_each_contact(seam) {
        seam.line = "text-+447700900001".to_owned();
        for _ in 0..2 {
            seam.arrange(&[(1, Role::Psap)], false);
            seam.expect(1, &[Ringing, Answered]);
            seam.arrange(&[], true);
        }
    }
}
