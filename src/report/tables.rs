//! A report in words, as the tables that text, CSV and HTML all show.

use super::QualityReport;
use super::figures::Figures;
use super::histogram::{Times, ratio};
use super::tally::By;
use crate::base::time::local;
use crate::base::{Lang, Msg, Time, msg, named, text};
use crate::procedure::languages;
use crate::procedure::site::Site;
use crate::protocol::calls::UNKNOWN;

const STATISTICS: [&str; 5] = ["mean", "median", "p90", "p95", "max"];

#[derive(Clone)]
pub enum Cell {
    Text(String),
    Count(u64),
    /// With its number of decimals.
    Decimal(Option<f64>, usize),
}

impl Cell {
    pub fn text(&self, lang: Lang) -> String {
        match self {
            Self::Text(words) => text::clean(words),
            Self::Count(count) => count.to_string(),
            Self::Decimal(None, _) => String::new(),
            Self::Decimal(Some(value), decimals) => {
                format!("{value:.decimals$}").replace('.', if lang == Lang::It { "," } else { "." })
            }
        }
    }

    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Text(_) => None,
            Self::Count(count) => Some(*count as f64),
            Self::Decimal(value, _) => *value,
        }
    }
}

/// Some columns of a table, stacked, against its first.
pub struct Chart {
    pub columns: Vec<usize>,
    /// A level to mark.
    pub target: Option<f64>,
}

#[derive(Default)]
pub struct Table {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub charts: Vec<Chart>,
    /// Whether the second column is worth a bar in each row.
    pub has_bars: bool,
}

impl Table {
    pub fn is_numeric(&self, column: usize) -> bool {
        !self.rows.iter().any(|row| matches!(row.get(column), Some(Cell::Text(_))))
    }
}

pub struct Wording<'a> {
    pub report: &'a QualityReport,
    pub site: &'a Site,
    pub lang: Lang,
    pub is_handover: bool,
    /// Every figure of every group, which is too much for a page.
    pub is_wide: bool,
}

fn clock(time: Time) -> String {
    local(time).format("%d/%m/%Y %H:%M").to_string()
}

fn statistics(times: &Times) -> [Cell; 5] {
    [times.mean, times.median, times.p90, times.p95, times.max].map(|time| Cell::Decimal(time, 1))
}

impl Wording<'_> {
    fn word(&self, id: &str) -> String {
        self.lang.say(&format!("report-{id}"))
    }

    fn table(&self, title: &str, header: &[&str], rows: Vec<Vec<Cell>>) -> Table {
        let header = header.iter().map(|id| self.word(id)).collect();
        Table { title: self.word(title), header, rows, ..Table::default() }
    }

    /// The title, and the lines under it.
    pub fn heading(&self) -> Vec<String> {
        let report = self.report;
        let title = if self.is_handover { msg!("report-handover-title") } else { msg!("report-title") };
        let period = report.from.zip(report.before).map_or(msg!("report-no-period"), |(from, before)| {
            msg!("report-period", from = clock(from), before = clock(before))
        });
        let verdict = report.target_met.map_or("unmeasured", |is_met| if is_met { "met" } else { "missed" });
        let target = msg!("report-target", percent = report.target.percent, seconds = report.target.within_s);
        let lines = [
            Some(title.with("site", &self.site.name)),
            report.practice.then(|| msg!("report-practice")),
            Some(period),
            report.shift.as_ref().map(|hours| msg!("report-shift", hours = hours)),
            Some(target.with("verdict", Msg::named(format!("report-{verdict}")))),
            Some(msg!("report-made", time = clock(report.made))),
        ];
        lines.into_iter().flatten().map(|line| line.text(self.lang)).collect()
    }

    pub fn tables(&self) -> Vec<Table> {
        let mut tables = vec![self.calls(), self.service(), self.times(), self.open()];
        if !self.is_handover {
            tables.extend(self.report.breakdowns.keys().map(|by| self.breakdown(*by)));
            tables.extend([self.staffing(), self.phrases()]);
        }
        tables.retain(|table| !table.rows.is_empty());
        tables
    }

    fn calls(&self) -> Table {
        let (report, all) = (self.report, &self.report.all);
        let outcome = |key| report.counts.get("by_outcome").and_then(|counts| counts.get(key)).copied();
        let fates = all.fates().map(|(fate, count)| (fate.name(), count));
        let parts = [
            ("paper", all.paper),
            ("handset", all.handset),
            ("sent", outcome("invio").unwrap_or_default()),
            ("false", report.false_calls),
            ("foreign", report.foreign_language),
        ];
        let lines = [("offered", all.offered)].into_iter().chain(fates).chain(parts);
        let rows = lines.filter(|(id, _)| *id != "left" || report.practice).map(|(id, count)| {
            let share = ratio(count as f64 * 100.0, all.offered as f64, 1);
            vec![Cell::Text(self.word(&format!("line-{id}"))), Cell::Count(count), Cell::Decimal(share, 1)]
        });
        Table { has_bars: true, ..self.table("calls", &["figure", "count", "share"], rows.collect()) }
    }

    fn within(&self, seconds: u16) -> String {
        msg!("report-within", seconds = seconds).text(self.lang)
    }

    fn service(&self) -> Table {
        let (all, target_s) = (&self.report.all, self.report.target.within_s);
        let mut shares = vec![(10, all.within_10_s), (15, all.within_15_s), (20, all.within_20_s)];
        shares.extend(shares.iter().all(|(s, _)| *s != target_s).then_some((target_s, all.within_target)));
        let shares = shares.into_iter().map(|(seconds, share)| {
            (msg!("report-answered-within", seconds = seconds).text(self.lang), Cell::Decimal(share, 1))
        });
        let queue = [
            (self.word("queue-max"), Cell::Count(all.queue_max as u64)),
            (self.word("queue-mean"), Cell::Decimal(all.queue_mean, 3)),
        ];
        let rows = shares.chain(queue).map(|(name, value)| vec![Cell::Text(name), value]);
        self.table("service", &["figure", "value"], rows.collect())
    }

    fn times(&self) -> Table {
        let rows = self.report.all.times().map(|(id, times)| {
            [Cell::Text(self.word(id)), Cell::Count(times.count)]
                .into_iter()
                .chain(statistics(times))
                .collect()
        });
        self.table("times", &[&["figure", "count"][..], &STATISTICS].concat(), rows.into())
    }

    /// A group's cells, each with the name of its column.
    fn columns(&self, figures: &Figures) -> Vec<(String, Cell)> {
        let count = |id: &str, count| (self.word(id), Cell::Count(count));
        let time = |id: &str, time| (self.word(id), Cell::Decimal(time, 1));
        let answer = &figures.answer_time;
        let mut columns = vec![
            count("offered", figures.offered),
            count("answered", figures.answered),
            count("abandoned", figures.abandoned),
            count("lost", figures.lost),
            count("other", figures.diverted + figures.waiting + figures.left),
            (self.within(self.report.target.within_s), Cell::Decimal(figures.within_target, 1)),
            count("paper", figures.paper),
            count("short-queue", figures.queue_max as u64),
        ];
        if !self.is_wide {
            columns.extend([
                time("short-median", answer.median),
                time("short-p90", answer.p90),
                time("short-p95", answer.p95),
                time("short-max", answer.max),
                time("short-forwarded", figures.handling_forwarded.median),
                time("short-filtered", figures.handling_filtered.median),
            ]);
            return columns;
        }
        columns.extend([count("line-diverted", figures.diverted), count("line-handset", figures.handset)]);
        columns.push((self.word("queue-mean"), Cell::Decimal(figures.queue_mean, 3)));
        let shares = [(10, figures.within_10_s), (15, figures.within_15_s), (20, figures.within_20_s)];
        let others = shares.into_iter().filter(|(seconds, _)| *seconds != self.report.target.within_s);
        columns.extend(others.map(|(seconds, share)| (self.within(seconds), Cell::Decimal(share, 1))));
        for (id, times) in figures.times() {
            let names = STATISTICS.map(|statistic| format!("{}, {}", self.word(id), self.word(statistic)));
            columns.extend(names.into_iter().zip(statistics(times)));
        }
        columns
    }

    fn breakdown(&self, by: By) -> Table {
        let mut groups: Vec<_> = self.report.breakdowns.get(&by).into_iter().flatten().collect();
        let is_time = matches!(by, By::Hour | By::Day);
        if !is_time {
            groups.sort_by_key(|(_, figures)| std::cmp::Reverse(figures.offered));
        }
        let row = |(key, figures): (&String, &Figures)| {
            let cells = self.columns(figures).into_iter().map(|(_, cell)| cell);
            [Cell::Text(self.label(by, key))].into_iter().chain(cells).collect()
        };
        let names = self.columns(&self.report.all).into_iter().map(|(name, _)| name);
        let charts = [
            Chart { columns: vec![2, 3, 4, 5], target: None },
            Chart { columns: vec![6], target: Some(self.report.target.percent.into()) },
        ];
        Table {
            title: self.word(&format!("by-{}", by.name())),
            header: [String::new()].into_iter().chain(names).collect(),
            charts: charts.into_iter().filter(|_| is_time && groups.len() > 1).collect(),
            rows: groups.into_iter().map(row).collect(),
            has_bars: !is_time,
        }
    }

    /// A key that the site no longer has is shown as it is.
    fn label(&self, by: By, key: &str) -> String {
        let (lang, events) = (self.lang, &self.site.events);
        let found = match by {
            _ if key == UNKNOWN => Some(self.word(key)),
            By::Hour => Some(format!("{key}:00")),
            By::Day | By::Dialled | By::Province => None,
            By::Class => (events.all().iter().find(|event| event.id.split('/').next() == Some(key)))
                .map(|event| event.macro_name.text(lang).to_owned()),
            By::Event => events.get(key).map(|event| event.label(lang)),
            By::Language => languages::get(key).map(|language| language.name.text(lang).to_owned()),
            By::Psap2 | By::Body | By::Diversion => Some(self.site.name_of(key, lang)),
            By::Outcome | By::Reason => Some(lang.say(&format!("{}-{key}", by.name()))),
            By::Source | By::Line | By::Location | By::Callback => Some(self.word(&format!("is-{key}"))),
        };
        found.unwrap_or_else(|| key.to_owned())
    }

    fn staffing(&self) -> Table {
        let rows = self.report.staffing.iter().map(|hour| {
            vec![
                Cell::Text(self.label(By::Hour, &hour.hour)),
                Cell::Decimal(hour.calls_per_hour, 1),
                Cell::Decimal(Some(hour.mean_handling_s), 1),
                Cell::Decimal(hour.erlangs, 2),
                Cell::Decimal(hour.operators.map(f64::from), 0),
            ]
        });
        let header = ["hour", "calls-per-hour", "mean-handling", "erlangs", "operators"];
        let charts = vec![Chart { columns: vec![4], target: None }];
        Table { charts, ..self.table("staffing", &header, rows.collect()) }
    }

    fn phrases(&self) -> Table {
        let rows = self.report.phrases.iter().map(|common| {
            let event = common.event.as_ref().map(|id| self.label(By::Event, id)).unwrap_or_default();
            let counts = [common.not_understood, common.overridden].map(Cell::Count);
            [Cell::Text(common.phrase.clone())].into_iter().chain(counts).chain([Cell::Text(event)]).collect()
        });
        self.table("phrases", &["phrase", "not-understood", "overridden", "ended-as"], rows.collect())
    }

    fn open(&self) -> Table {
        let (open, lang, mut rows) = (&self.report.open, self.lang, Vec::new());
        let mut add = |what: &str, number: String, since: Option<Time>, detail: String| {
            let since = since.map(clock).unwrap_or_default();
            rows.push([self.word(&format!("open-{what}")), number, since, detail].map(Cell::Text).to_vec());
        };
        if let Some(state) = open.declared {
            let words = [named("mode", state.mode()), named("declared", state)].map(|name| name.text(lang));
            add("declared", String::new(), open.declared_since, words.join(": "));
        }
        if open.breaks_suspended {
            add("breaks", String::new(), None, String::new());
        }
        let lists = [
            ("callback", &open.callbacks),
            ("parked", &open.parked),
            ("undelivered", &open.undelivered),
            ("held", &open.held),
            ("in-hand", &open.in_hand),
        ];
        for (what, item) in lists.into_iter().flat_map(|(what, list)| list.iter().map(move |i| (what, i))) {
            let to = item.to.as_ref().map(|code| self.site.name_of(code, lang));
            add(what, item.card.to_string(), Some(item.since), to.unwrap_or_default());
        }
        for suspended in &open.suspensions {
            let by = self.site.name_of(&suspended.by, lang);
            let detail = msg!("report-until", by = by, time = clock(suspended.until));
            add("suspension", suspended.card.to_string(), None, detail.text(lang));
        }
        for fault in &open.faults {
            let detail = format!("{} {}", fault.supplier, fault.ticket);
            add("fault", fault.number.to_string(), Some(fault.since), detail);
        }
        match rows.is_empty() {
            true => self.table("open", &["what"], vec![vec![Cell::Text(self.word("open-nothing"))]]),
            false => self.table("open", &["what", "number", "since", "detail"], rows),
        }
    }
}
