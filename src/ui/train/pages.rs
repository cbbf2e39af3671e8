//! The name, the course, an introduction and a summary.

use super::page::{Page, cell, keys};
use crate::base::{Msg, msg};
use crate::desk::Desk;
use crate::desk::coaching::Hints;
use crate::editor::action::Action;
use crate::editor::line::Line;
use crate::sim::score::Mark;
use crate::train::activity::Activity;
use crate::train::coach::Played;
use crate::train::course::Course;
use crate::train::lesson;
use crate::train::progress::{Grade, PASS_PERCENT, Trainee};
use crate::ui::paint::run;
use crate::ui::theme::Theme;

pub(super) fn labels(desk: &Desk, marks: impl IntoIterator<Item = Mark>) -> String {
    marks.into_iter().map(|mark| desk.say(&mark.label())).collect::<Vec<_>>().join(", ")
}

fn quit(desk: &Desk) -> (&str, Msg) {
    (desk.key(Action::Quit).unwrap_or("Ctrl+C"), msg!("train-key-quit"))
}

fn title(desk: &Desk, parts: &Course, activity: Activity) -> String {
    match parts.lesson(activity) {
        Some(lesson) => lesson.title.text(desk.lang).to_owned(),
        None => desk.say(&Msg::named(format!("{}-title", activity.label().id))),
    }
}

pub fn name(desk: &Desk, theme: &Theme, width: u16, line: &Line) -> Page {
    let mut page =
        Page { heading: (desk.lang.say("train-heading"), String::new()), width, ..Page::default() };
    page.say(desk.lang.say("train-welcome"), theme.base);
    page.gap();
    page.say(desk.lang.say("train-ask-name"), theme.title);
    let (shown, cursor) = line.view(usize::from(width.saturating_sub(2)));
    (page.focus, page.cursor) = (Some(page.lines.len()), Some(cursor + 2));
    page.lines.push(vec![run("> ", theme.dim), run(shown, theme.base)]);
    page.keys = keys(desk, theme, &[("Enter", msg!("train-key-next")), quit(desk)]);
    page
}

pub fn course(desk: &Desk, theme: &Theme, width: u16, parts: &Course, trainee: &Trainee, at: usize) -> Page {
    let done =
        msg!("train-done", name = &trainee.name, passed = trainee.lessons_passed(), of = parts.lessons.len());
    let mut page =
        Page { heading: (desk.lang.say("train-heading"), desk.say(&done)), width, ..Page::default() };
    let next = parts.next(trainee);
    for (index, activity) in parts.activities().into_iter().enumerate() {
        let (standing, style) = match trainee.best(activity) {
            Some(grade) if grade.is_passed => (format!("✓ {:>3}%", grade.percent), theme.ok),
            Some(grade) => (format!("✗ {:>3}%", grade.percent), theme.warning),
            None => (String::new(), theme.dim),
        };
        let name = format!(
            "{} {} {}",
            if index == at { "▶" } else { " " },
            cell(&desk.say(&activity.label()), 11),
            title(desk, parts, activity)
        );
        page.focus = page.focus.or((index == at).then_some(page.lines.len()));
        page.lines.push(vec![
            run(
                cell(&name, usize::from(width.saturating_sub(20)).min(60)),
                if index == at { theme.selection } else { theme.base },
            ),
            run(format!(" {}", cell(&standing, 7)), style),
            run(if activity == next { desk.lang.say("train-is-next") } else { String::new() }, theme.title),
        ]);
    }
    page.gap();
    page.say(
        desk.say(&msg!("train-next", activity = next.label(), title = title(desk, parts, next))),
        theme.title,
    );
    let weak = labels(desk, trainee.weak_marks().into_iter().take(3).map(|(mark, _)| mark));
    if !weak.is_empty() {
        page.say(desk.say(&msg!("train-weak", marks = weak)), theme.base);
    }
    let (start, choose) = (("Enter", msg!("train-key-start")), ("↑↓", msg!("train-key-choose")));
    page.keys = keys(desk, theme, &[start, choose, ("N", msg!("train-key-other")), quit(desk)]);
    page
}

pub fn intro(
    desk: &Desk,
    theme: &Theme,
    width: u16,
    parts: &Course,
    activity: Activity,
    hints: Hints,
) -> Page {
    let heading = format!("{} · {}", desk.say(&activity.label()), title(desk, parts, activity));
    let mut page = Page { heading: (heading, String::new()), width, ..Page::default() };
    let paragraphs: Vec<String> = match parts.lesson(activity) {
        Some(lesson) => lesson.intro.iter().map(|words| lesson::with_keys(words, desk)).collect(),
        None => {
            vec![desk.say(&Msg::named(format!("{}-intro", activity.label().id)).with("pass", PASS_PERCENT))]
        }
    };
    // Steps stand together; paragraphs stand apart.
    for paragraph in paragraphs {
        match paragraph.strip_prefix("- ") {
            Some(step) => {
                page.lines.pop_if(|line| line.is_empty());
                page.say_after(" • ", step.to_owned(), theme.base);
            }
            None => page.say(paragraph, theme.base),
        }
        page.gap();
    }
    let is_tipped = parts.lesson(activity).is_some() && hints == Hints::Full;
    let hints = match hints {
        Hints::Full => msg!("train-hints-full"),
        Hints::OnHesitation => msg!("train-hints-hesitation"),
        Hints::None => msg!("train-hints-none"),
    };
    let tip = if is_tipped { desk.lang.say("train-hints-tip") + " " } else { String::new() };
    page.say(tip + &desk.say(&hints), theme.dim);
    page.keys = keys(desk, theme, &[("Enter", msg!("train-key-to-desk")), ("Esc", msg!("train-key-course"))]);
    page
}

pub fn summary(
    desk: &Desk,
    theme: &Theme,
    width: u16,
    (activity, grade): (Activity, Option<Grade>),
    calls: &[Played],
    at: usize,
) -> Page {
    let mut page = Page { heading: (desk.say(&activity.label()), String::new()), width, ..Page::default() };
    let (verdict, style) = match grade {
        Some(Grade { is_passed: true, percent }) => {
            (msg!("train-result-passed", percent = percent), theme.ok)
        }
        Some(Grade { percent, .. }) if percent >= PASS_PERCENT => {
            (msg!("train-result-grave", percent = percent), theme.warning)
        }
        Some(Grade { percent, .. }) => {
            (msg!("train-result-low", percent = percent, pass = PASS_PERCENT), theme.warning)
        }
        None => (msg!("train-result-cut-short"), theme.base),
    };
    page.say(desk.say(&verdict), style);
    page.gap();
    for (index, call) in calls.iter().enumerate() {
        let sign = if index == at { "▶" } else { " " };
        let name = format!("{sign} {:>3}%  {}", call.score.percent(), call.title(desk.lang));
        page.focus = page.focus.or((index == at).then_some(page.lines.len()));
        let lost = call.score.lost();
        let marks = match lost.iter().copied().any(Mark::is_grave) {
            true => run(
                format!(" {}", desk.say(&msg!("train-has-grave", marks = labels(desk, lost)))),
                theme.danger,
            ),
            false => run(format!(" {}", labels(desk, lost)), theme.warning),
        };
        page.lines.push(vec![
            run(
                cell(&name, usize::from(width) * 3 / 5),
                if index == at { theme.selection } else { theme.base },
            ),
            marks,
        ]);
    }
    let (back, choose) = (("Enter", msg!("train-key-course")), ("↑↓", msg!("train-key-choose")));
    page.keys = keys(desk, theme, &[back, choose, ("D", msg!("train-key-debrief"))]);
    page
}
