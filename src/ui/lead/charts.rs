//! The last hour's calls and answer times, as bars.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::base::msg;
use crate::lead::Lead;
use crate::lead::figures::Hour;
use crate::protocol::room::Minute;
use crate::ui::paint::{Brush, row, run, split_left};

const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const PLAIN: [char; 9] = [' ', '_', '_', '_', '#', '#', '#', '#', '#'];

pub fn draw(brush: &mut Brush<'_>, area: Rect, lead: &Lead) {
    let (theme, hour) = (brush.theme, &lead.room.hour);
    let (calls_area, waits_area) = split_left(area, area.width / 2);
    // The fewest minutes to a bar with which the whole hour fits.
    let per_bar = hour.len().div_ceil(usize::from(calls_area.width.saturating_sub(4).max(1))).max(1);
    let bins: Vec<&[Minute]> = hour.rchunks(per_bar).rev().collect();
    let calls: Vec<i64> =
        bins.iter().map(|bin| bin.iter().map(|minute| i64::from(minute.offered)).sum()).collect();
    let mean_wait = |bin: &&[Minute]| {
        bin.iter().map(|minute| minute.total_wait_ms).sum::<i64>()
            / bin.iter().map(|minute| i64::from(minute.answered)).sum::<i64>().max(1)
    };
    let waits: Vec<i64> = bins.iter().map(mean_wait).collect();

    let total = run(Hour::of(&lead.room).offered.to_string(), theme.base);
    let inside = brush.pane(calls_area, &lead.lang.say("chart-calls"), &[total], false);
    bars(brush, inside, &calls, 1, theme.map_area);
    let top = waits
        .iter()
        .copied()
        .max()
        .unwrap_or(0)
        .max(i64::from(lead.site.operations.target().within_s) * 1000);
    let scale = run(lead.say(&msg!("chart-scale", seconds = (top + 999) / 1000)), theme.dim);
    let inside = brush.pane(waits_area, &lead.lang.say("chart-waits"), &[scale], false);
    bars(brush, inside, &waits, top, theme.warning);
}

fn bars(brush: &mut Brush<'_>, area: Rect, values: &[i64], least_top: i64, style: Style) {
    let top = values.iter().copied().max().unwrap_or(0).max(least_top).max(1);
    let symbols = if brush.theme.unicode { EIGHTHS } else { PLAIN };
    let width = (usize::from(area.width) / values.len().max(1)).max(1);
    for index in 0..area.height {
        let floor = i64::from(area.height - 1 - index) * 8;
        let cell = |value: &i64| {
            let eighths = (value * i64::from(area.height) * 8 + top - 1) / top;
            std::iter::repeat_n(
                symbols.get((eighths - floor).clamp(0, 8) as usize).copied().unwrap_or(' '),
                width,
            )
        };
        brush.spread(row(area, index), &[], &[run(values.iter().flat_map(cell).collect::<String>(), style)]);
    }
}
