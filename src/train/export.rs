//! Results for an instructor: rows of plain text, and a page that needs nothing else.

use quick_xml::escape::escape;

use super::activity::Activity;
use super::progress::{CallResult, Trainee};
use crate::base::time::local;
use crate::base::{Lang, text};
use crate::sim::score::Mark;

/// New columns go at the end.
pub const COLUMNS: [&str; 8] = ["trainee", "time", "activity", "call", "percent", "seconds", "keys", "lost"];

const STYLE: &str = "body{font-family:sans-serif;margin:2em}table{border-collapse:collapse}\
                     td,th{border:1px solid #999;padding:.2em .6em;text-align:left}";

fn named(marks: impl Iterator<Item = Mark>, lang: Lang) -> String {
    marks.map(|mark| format!("{} ({})", mark.label().text(lang), mark.rule())).collect::<Vec<_>>().join(", ")
}

pub fn row(trainee: &Trainee, call: &CallResult, lang: Lang) -> [String; 8] {
    [
        trainee.name.clone(),
        local(call.at).format("%Y-%m-%d %H:%M:%S").to_string(),
        call.activity.label().text(lang),
        call.title.text(lang).to_owned(),
        call.percent.to_string(),
        call.seconds.to_string(),
        call.keys.to_string(),
        named(call.lost.iter().copied(), lang),
    ]
}

fn table(columns: &[&str], rows: impl Iterator<Item = Vec<String>>, lang: Lang) -> String {
    let line = |tag: &str, cells: Vec<String>| {
        let cells: String =
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(text::clean(cell)))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let heading = line("th", columns.iter().map(|name| lang.say(&format!("train-column-{name}"))).collect());
    format!("<table>\n{heading}{}</table>\n", rows.map(|cells| line("td", cells)).collect::<String>())
}

pub fn html(trainees: &[Trainee], lang: Lang) -> String {
    let standing = |trainee: &Trainee| {
        let exam = trainee.best(Activity::Exam).map(|grade| {
            format!(
                "{}% · {}",
                grade.percent,
                lang.say(if grade.is_passed { "train-passed" } else { "train-not-passed" })
            )
        });
        let weak = named(trainee.weak_marks().into_iter().take(3).map(|(mark, _)| mark), lang);
        vec![trainee.name.clone(), trainee.lessons_passed().to_string(), exam.unwrap_or_default(), weak]
    };
    let class = table(&["trainee", "lessons", "exam", "weak"], trainees.iter().map(standing), lang);
    let calls =
        trainees.iter().flat_map(|one| one.calls.iter().map(move |call| row(one, call, lang).to_vec()));
    let title = escape(lang.say("train-report"));
    format!(
        "<!doctype html>\n<html lang=\"{}\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>{STYLE}</style>\n\
         <h1>{title}</h1>\n{class}<p>{}</p>\n{}</html>\n",
        lang.code(),
        escape(lang.say("train-report-note")),
        table(&COLUMNS, calls, lang),
    )
}
