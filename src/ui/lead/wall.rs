//! The room's big screen: figures to be read from afar, and nothing about any caller.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::charts;
use crate::base::msg;
use crate::base::time::stopwatch;
use crate::lead::Lead;
use crate::lead::figures::Hour;
use crate::procedure::fact::OperatorState;
use crate::ui::paint::{Brush, columns, row, split_bottom, split_left, split_top};

const GLYPH_ROWS: u16 = 5;

fn glyph(symbol: char) -> [&'static str; 5] {
    match symbol {
        '0' => ["###", "# #", "# #", "# #", "###"],
        '1' => [" # ", "## ", " # ", " # ", "###"],
        '2' => ["###", "  #", "###", "#  ", "###"],
        '3' => ["###", "  #", " ##", "  #", "###"],
        '4' => ["# #", "# #", "###", "  #", "  #"],
        '5' => ["###", "#  ", "###", "  #", "###"],
        '6' => ["###", "#  ", "###", "# #", "###"],
        '7' => ["###", "  #", "  #", "  #", "  #"],
        '8' => ["###", "# #", "###", "# #", "###"],
        '9' => ["###", "# #", "###", "  #", "###"],
        ':' => [" ", "#", " ", "#", " "],
        '%' => ["#  #", "  # ", " ## ", " #  ", "#  #"],
        _ => ["   ", "   ", "###", "   ", "   "],
    }
}

pub fn draw(brush: &mut Brush<'_>, area: Rect, lead: &Lead) {
    let (theme, board, hour) = (brush.theme, &lead.board, Hour::of(&lead.room));
    let target = lead.site.operations.target();
    let longest = board.queue.iter().map(|call| lead.now - call.since).max().unwrap_or_default();
    let in_state = |states: &[OperatorState]| {
        lead.room.desks.iter().filter(|d| d.lost_since.is_none() && states.contains(&d.state)).count()
    };
    let (free, owed) = (
        in_state(&[OperatorState::Ready, OperatorState::WrapUp]),
        board.parked.len() + board.callbacks.len(),
    );
    let on_target = hour.percent_within.map(|(_, percent)| percent);
    let tiles = [
        (msg!("header-queue"), board.queue.len().to_string(), longest.num_seconds() > target.within_s.into()),
        (msg!("wall-longest"), stopwatch(longest), longest.num_seconds() > target.within_s.into()),
        (
            msg!("wall-within", seconds = target.within_s),
            on_target.map_or("-".to_owned(), |p| format!("{p}%")),
            on_target.is_some_and(|p| p < target.percent.into()),
        ),
        (msg!("wall-free"), free.to_string(), free == 0),
        (msg!("wall-on-call"), in_state(&[OperatorState::OnCall]).to_string(), false),
        (msg!("wall-owed"), owed.to_string(), owed > 0),
    ];
    let (grid, chart) = split_bottom(area, area.height / 4);
    charts::draw(brush, chart, lead);
    let (upper, lower) = split_top(grid, grid.height / 2);
    for (index, (title, figure, is_bad)) in (0..).zip(tiles) {
        let band = if index < 3 { upper } else { lower };
        let width = band.width / 3;
        let (tile, _) = split_left(
            split_left(band, index % 3 * width).1,
            if index % 3 == 2 { band.width } else { width },
        );
        // A stale figure is worse than none.
        let (figure, is_bad) =
            if lead.lost_since.is_some() { ("-", false) } else { (figure.as_str(), is_bad) };
        let inside =
            brush.pane(tile, &format!("{}{}", if is_bad { "! " } else { "" }, lead.say(&title)), &[], false);
        large(brush, inside, figure, if is_bad { theme.danger } else { theme.ok });
    }
}

fn large(brush: &mut Brush<'_>, area: Rect, figure: &str, style: Style) {
    let line = |index: usize| {
        figure.chars().filter_map(|symbol| glyph(symbol).get(index).copied()).collect::<Vec<_>>().join(" ")
    };
    // Sized for four symbols at least, so that a figure does not jump as it grows.
    let dots = columns(line(0).len());
    let across = (area.width / dots.max(16)).max(1);
    let down = (area.height / GLYPH_ROWS).min(across.div_ceil(2)).max(1);
    let across = across.min(down * 2);
    let (left, top) =
        (area.width.saturating_sub(dots * across) / 2, area.height.saturating_sub(GLYPH_ROWS * down) / 2);
    let ink = if brush.theme.unicode { '█' } else { '#' };
    for index in 0..GLYPH_ROWS * down {
        let dots = line(usize::from(index / down));
        let cells = dots
            .chars()
            .flat_map(|dot| std::iter::repeat_n(if dot == '#' { ink } else { ' ' }, usize::from(across)));
        brush.text(split_left(row(area, top + index), left).1, cells.collect::<String>(), style);
    }
}
