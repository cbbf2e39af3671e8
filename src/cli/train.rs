//! `nue112 train`: the course, on the practice desk; and its results, for an instructor.

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use super::context::{self, Context};
use super::practice::{DESK, OwnDesk, Practice};
use super::{archive, roll};
use crate::base::system::{clock, disk};
use crate::base::{Msg, Result, file, msg};
use crate::centre::{Input, Registers};
use crate::desk::coaching::Hints;
use crate::procedure::fact::Reason;
use crate::procedure::request::Request;
use crate::procedure::site::Site;
use crate::protocol::batch::Batch;
use crate::protocol::{Command, Envelope};
use crate::report::spreadsheet;
use crate::service::engine::Inbox;
use crate::sim::generator::{self, Level};
use crate::sim::scenario::Scenario;
use crate::sim::world::World;
use crate::train::activity::Activity;
use crate::train::coach::{Coach, Played};
use crate::train::course::Course;
use crate::train::progress::{self, Grade, Roll, Trainee};
use crate::train::round::Round;
use crate::train::{export, lesson};
use crate::ui::stimulus;
use crate::ui::terminal::Terminal;
use crate::ui::train::{Gone, Pick, Screens, heading};

const SHIFT_MINUTES: u32 = 10;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Args {
    #[arg(long, value_name = "NAME")]
    trainee: Option<String>,
    #[arg(long, value_name = "N", group = "start")]
    lesson: Option<usize>,
    #[arg(long, group = "start")]
    exam: bool,
    #[arg(long, group = "start", ignore_case = true)]
    level: Option<Level>,
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(subcommand)]
    task: Option<Task>,
}

#[derive(clap::Subcommand)]
enum Task {
    Export {
        #[arg(long)]
        format: Option<Format>,
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[arg(long, value_name = "NAME")]
        trainee: Option<String>,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Html,
}

/// Why the course ends.
enum Stop {
    Gone,
    Fault(Msg),
}

impl From<Gone> for Stop {
    fn from(_: Gone) -> Self {
        Self::Gone
    }
}

impl From<Msg> for Stop {
    fn from(fault: Msg) -> Self {
        Self::Fault(fault)
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let roll = roll::load(&context.data_dir)?;
    if let Some(Task::Export { format, output, trainee }) = &args.task {
        let by_ending = output
            .as_ref()
            .and_then(|path| clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok());
        let format = format.or(by_ending).unwrap_or(Format::Csv);
        return export(context, &roll, format, output.as_ref(), trainee.as_deref());
    }
    let course = Course::load()?;
    if let Some(number) = args.lesson.filter(|number| course.lesson(Activity::Lesson(*number)).is_none()) {
        return Err(msg!("train-no-lesson", number = number, last = course.lessons.len()));
    }
    let name = args.trainee.as_deref().map(progress::tidy_name).transpose()?.or(roll.last);
    let (own_site, site) = (Arc::new(context.site()?), Arc::new(Site::built_in(lesson::SITE)?));
    drop(archive::claim(&archive::path(context, true))?);
    let mut session = Practice { context, site: site.clone(), operator: "" }.session(&Scenario::default())?;
    let mut terminal = Terminal::open()?;
    stimulus::listen(&session.stimuli.0);
    let screens = Screens { session: &mut session, terminal: &mut terminal, fault: None };
    let mut school = School {
        context,
        args,
        course,
        site,
        own_site,
        screens,
        trainee: Trainee::default(),
        unsaved: Vec::new(),
    };
    let stop = school.attend(name);
    let unsaved = school.unsaved;
    drop(terminal);
    unsaved.iter().map(super::rescue::rescue).fold(Ok(()), Result::and)?;
    match stop {
        Err(Stop::Fault(fault)) => Err(fault),
        _ => Ok(()),
    }
}

struct School<'a> {
    context: &'a Context,
    args: &'a Args,
    course: Course,
    /// The site of the written calls, and the user's own, for shifts.
    site: Arc<Site>,
    own_site: Arc<Site>,
    screens: Screens<'a>,
    trainee: Trainee,
    /// Whatever the archive would not take.
    unsaved: Vec<Batch>,
}

impl School<'_> {
    fn attend(&mut self, name: Option<String>) -> std::result::Result<(), Stop> {
        match name {
            Some(name) => self.enrol(&name),
            None => {
                let name = self.screens.ask_name()?.ok_or(Gone)?;
                self.enrol(&name)
            }
        }
        let Args { lesson, exam, level, .. } = self.args;
        let first = lesson
            .map(Activity::Lesson)
            .or(exam.then_some(Activity::Exam))
            .or(level.map(|_| Activity::Shift));
        first.map(|activity| self.take(activity)).transpose()?;
        loop {
            match self.screens.pick(&self.course, &self.trainee)? {
                Pick::Start(activity) => self.take(activity)?,
                Pick::OtherTrainee => self.screens.ask_name()?.iter().for_each(|name| self.enrol(name)),
            }
        }
    }

    fn enrol(&mut self, name: &str) {
        let known = roll::load(&self.context.data_dir).ok().and_then(|roll| roll.find(name).cloned());
        self.trainee = known.unwrap_or_else(|| Trainee::new(name));
        self.save(|_| {});
    }

    /// A disk that fails does not stop the course: progress is then kept in memory, and the screen says so.
    fn save(&mut self, change: impl Fn(&mut Trainee)) {
        change(&mut self.trainee);
        match roll::update(&self.context.data_dir, &self.trainee.name, &change) {
            Ok(saved) => (self.trainee, self.screens.fault) = (saved, None),
            Err(cause) => self.screens.fault = Some(msg!("train-not-saved", cause = cause.root().clone())),
        }
    }

    fn take(&mut self, activity: Activity) -> std::result::Result<(), Stop> {
        let hints = self.trainee.hints(activity);
        if !self.screens.introduce(&self.course, activity, hints)? {
            return Ok(());
        }
        let seed = self.args.seed.unwrap_or_else(|| fastrand::u64(..));
        let rounds = match activity {
            Activity::Lesson(_) => {
                self.course.lesson(activity).map(lesson::Lesson::rounds).unwrap_or_default()
            }
            Activity::Exam => self.course.exam(seed),
            Activity::Review => self.course.review(&self.trainee, seed),
            Activity::Shift => {
                let level = self.args.level.unwrap_or(Level::Normal);
                vec![Round::whole(generator::shift(&self.own_site, seed, level, SHIFT_MINUTES))]
            }
        };
        let site = if activity == Activity::Shift { self.own_site.clone() } else { self.site.clone() };
        let (mut calls, mut grade) = (Vec::new(), None);
        for (number, round) in (1..).zip(&rounds) {
            let (played, is_over) = self.play(round, &site, hints)?;
            self.save(|trainee| trainee.add(activity, &played));
            let has_debrief = !played.is_empty() && !matches!(activity, Activity::Exam | Activity::Shift);
            calls.extend(played);
            if is_over && number == rounds.len() {
                let earned = *grade.insert(Grade::of(&calls));
                self.save(|trainee| trainee.complete(activity, earned));
            }
            let goes_on = match calls.last().filter(|_| has_debrief) {
                Some(call) => self.screens.debrief(call, &heading(activity, number, rounds.len()))?,
                None => true,
            };
            if !is_over || !goes_on {
                break;
            }
        }
        if !calls.is_empty() {
            self.screens.sum_up(activity, &calls, grade)?;
        }
        Ok(())
    }

    /// Runs a round on the desk. Gives the calls that were finished, and whether that is all of them.
    fn play(&mut self, round: &Round, site: &Arc<Site>, hints: Hints) -> Result<(Vec<Played>, bool)> {
        let Screens { session, terminal, .. } = &mut self.screens;
        let practice = Practice { context: self.context, site: site.clone(), operator: &self.trainee.name };
        let (scenario, lang) = (round.scenario(), session.station.desk.lang);
        let mut claimed = archive::claim(&archive::path(self.context, true))?;
        // What earlier practice left behind is no part of this round.
        claimed.restored.cases.clear();
        claimed.restored.recent.clear();
        claimed.restored.shared.declaration = None;
        (session.station, session.form_files) =
            practice.desk(&scenario, session.keyboard.keymap(), &session.stimuli.0)?;
        session.station.desk.lang = lang;
        session.forget_centre();
        let mut coach = Coach::begin(round, &mut session.station.desk, hints);

        let ((inbox, messages), (log, records)) = (Inbox::new(), mpsc::channel());
        let (registers, world) =
            (scenario.registers(Registers::default())?, World::playing(&scenario, lang, clock::now()));
        let audience = OwnDesk { screen: session.stimuli.0.clone(), log: Some(log) };
        let engine =
            practice.start(&mut claimed, registers, Box::new(world), (inbox.clone(), messages), audience);
        let send = |envelope| inbox.put(Input::Command(DESK, envelope));
        let mut is_over = false;
        session.attend_until(terminal, send, |station| {
            is_over = coach.follow(records.try_iter(), station) && station.desk.post.case().is_none();
            is_over
        });
        // A card left open would come back on the next practice desk.
        if let Some(card) = session.station.desk.post.case().map(|case| case.id) {
            for request in [Request::Close { reason: Reason::Test }, Request::Release] {
                send(Envelope { seq: 0, command: Command::Act { card, request, confirmed: true } });
            }
        }
        self.unsaved.push(engine.stop());
        Ok((coach.finish(&session.station.desk), is_over))
    }
}

fn export(
    context: &Context,
    roll: &Roll,
    format: Format,
    output: Option<&PathBuf>,
    only: Option<&str>,
) -> Result<()> {
    let trainees = match only {
        Some(name) => {
            std::slice::from_ref(roll.find(name).ok_or_else(|| msg!("train-unknown-trainee", name = name))?)
        }
        None => roll.trainees.as_slice(),
    };
    let bytes = match format {
        Format::Html => export::html(trainees, context.lang).into_bytes(),
        Format::Csv => {
            let rows = trainees
                .iter()
                .flat_map(|one| one.calls.iter().map(move |call| export::row(one, call, context.lang)));
            let rows =
                rows.flat_map(|row| spreadsheet::record(row.iter().map(|cell| spreadsheet::inert(cell))));
            "\u{feff}"
                .bytes()
                .chain(spreadsheet::record(export::COLUMNS.map(str::to_owned)))
                .chain(rows)
                .collect()
        }
    };
    match output.filter(|path| path.as_os_str() != "-") {
        Some(path) => {
            let written =
                disk::private_file().truncate(true).open(path).and_then(|mut out| out.write_all(&bytes));
            written.map_err(|error| file::write_error(path, &error))
        }
        None => context::written(std::io::stdout().lock().write_all(&bytes)),
    }
}
