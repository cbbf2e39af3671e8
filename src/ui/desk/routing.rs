//! What happened, and who gets it.

use ratatui::layout::Rect;

use crate::base::time::local;
use crate::base::time::stopwatch;
use crate::base::{msg, named, text};
use crate::desk::{Desk, sheet};
use crate::editor::action::Action;
use crate::procedure::call::Progress;
use crate::procedure::delivery::DeliveryState;
use crate::procedure::events::Flag;
use crate::procedure::routing::Outcome;
use crate::ui::paint::{Brush, Run, row, run, split_top, width_of};
use crate::ui::theme::Theme;

pub fn event(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, draft) = (brush.theme, desk.editor.draft());
    let priority = draft.high_priority.then(|| {
        run(
            format!(" {} ", desk.lang.say(if draft.major { "card-major" } else { "card-high-priority" })),
            theme.alert,
        )
    });
    let inside = brush.pane(area, &desk.lang.say("pane-event"), priority.as_slice(), false);
    if !desk.card_is_open() {
        return;
    }
    match draft.event.as_deref().and_then(|id| desk.post.site.events.get(id)) {
        Some(event) => {
            let whole = event.label(desk.lang);
            let is_too_long = whole.chars().count() > usize::from(inside.width);
            let name = event
                .name
                .as_ref()
                .filter(|_| is_too_long)
                .map_or(whole, |name| name.text(desk.lang).to_owned());
            let doubt = draft.implied.is_doubtful.then(|| run(desk.lang.say("phrase-unsure"), theme.warning));
            brush.spread(inside, &[run(name, theme.title)], doubt.as_slice());
        }
        None if draft.silent.is_some() => brush.text(inside, desk.lang.say("field-silent"), theme.title),
        None => brush.text(inside, desk.lang.say("event-none"), theme.dim),
    }
    brush.line(row(inside, 1), &flag_boxes(desk, theme, inside.width));
}

/// Every flag that is set, since each changes who comes; then the boxes of those worth asking about, as
/// far as there is room.
fn flag_boxes(desk: &Desk, theme: &Theme, width: u16) -> Vec<Run> {
    let draft = desk.editor.draft();
    let event = draft.event.as_deref().and_then(|id| desk.post.site.events.get(id));
    let may_be_damage_only = event.is_some_and(|event| event.local_police && event.only.is_none());
    let is_usual = |flag: &Flag| matches!(flag, Flag::Injured | Flag::UnsafeScene);
    let is_shown = |flag: &Flag| {
        is_usual(flag) || draft.flags.contains(flag) || (*flag == Flag::DamageOnly && may_be_damage_only)
    };
    let mut flags: Vec<Flag> = Flag::ALL.into_iter().filter(is_shown).collect();
    // A road accident turns on injuries and on damage only, more than on disorder.
    flags.sort_by_key(|flag| may_be_damage_only && *flag == Flag::UnsafeScene);
    let boxes = |flags: &[Flag], with_keys: bool| -> Vec<Run> {
        let one = |(index, flag): (usize, &Flag)| {
            let (mark, style) =
                if draft.flags.contains(flag) { ('x', theme.warning) } else { (' ', theme.dim) };
            let action = Action::ALL.iter().find(|action| action.flag() == Some(*flag));
            let key = action.and_then(|action| desk.key(*action)).filter(|_| with_keys);
            let key = key.map(|key| format!(" {key}")).unwrap_or_default();
            let gap = if index > 0 { "  " } else { "" };
            run(format!("{gap}[{mark}] {}{key}", desk.say(&flag.label())), style)
        };
        flags.iter().enumerate().map(one).collect()
    };
    loop {
        let mut ways = [true, false].into_iter().map(|with_keys| boxes(&flags, with_keys));
        if let Some(fitting) = ways.find(|boxes| width_of(boxes) <= width) {
            return fitting;
        }
        let Some(unset) = flags.iter().rposition(|flag| !draft.flags.contains(flag)) else { break };
        flags.remove(unset);
    }
    let room = (usize::from(width) / flags.len().max(1)).saturating_sub(1);
    let short = |flag: &Flag| run(text::truncate(&desk.say(&flag.label()), room) + " ", theme.warning);
    flags.iter().map(short).collect()
}

pub fn psap(brush: &mut Brush<'_>, area: Rect, desk: &Desk) {
    let (theme, site, lang) = (brush.theme, &desk.post.site, desk.lang);
    let example = site.directory.example.then(|| run(lang.say("psap-example"), theme.dim));
    let suspension = desk.post.view.as_ref().and_then(|view| view.advice.suspension.as_ref());
    let until =
        suspension.map(|s| msg!("suspended-until", time = local(s.until).format("%H:%M").to_string()));
    let note = until.map(|message| run(desk.say(&message), theme.warning)).or(example);
    let inside = brush.pane(area, "PSAP2", note.as_slice(), false);
    let Some(view) = desk.post.view.as_ref().filter(|_| desk.card_is_open() || desk.post.dials_by_hand())
    else {
        return;
    };
    let (case, route) = (&view.case, &view.advice.proposal.route);
    if let Some(reason) = case.closed.filter(|_| case.card.sent().is_none()) {
        return brush.text(
            inside,
            desk.say(&msg!("psap-closed-here", reason = sheet::reason(reason))),
            theme.base,
        );
    }
    let status = |code: &str| -> Option<Run> {
        let party =
            case.phone.psap.as_ref().filter(|party| party.code == code && party.progress != Progress::Joined);
        let delivery = case.deliveries.iter().find(|delivery| delivery.to == code);
        match (party, delivery) {
            (Some(party), _) if party.progress == Progress::Dialling => {
                let ringing = stopwatch(desk.post.now - party.since);
                Some(run(format!("{} {ringing}", desk.say(&named("psap", party.progress))), theme.warning))
            }
            (Some(party), _) if desk.post.case().is_some() => {
                Some(run(desk.say(&named("psap", party.progress)), theme.warning))
            }
            (_, Some(delivery)) => {
                let style = match delivery.state {
                    DeliveryState::Accepted => theme.ok,
                    DeliveryState::Sent => theme.base,
                    _ => theme.danger,
                };
                Some(run(desk.say(&sheet::delivery(delivery)), style))
            }
            _ => None,
        }
    };
    let primary = run(format!("▶ {}", site.name_of(&route.primary, lang)), theme.title);
    let number = site
        .phone_of(&route.primary)
        .filter(|_| desk.post.dials_by_hand())
        .map(|number| run(format!("tel. {number}"), theme.key));
    brush.spread(inside, &[primary], status(&route.primary).or(number).as_slice());

    // The reasons keep a row, however many copies there are.
    let room = usize::from(inside.height.saturating_sub(2));
    let listed = if route.copies.len() > room { room.saturating_sub(1) } else { route.copies.len() };
    let copy = |names: String| run(format!("  {}", desk.say(&msg!("psap-copy", centre = names))), theme.base);
    let mut used = 1;
    for code in route.copies.iter().take(listed) {
        brush.spread(row(inside, used), &[copy(site.name_of(code, lang))], status(code).as_slice());
        used += 1;
    }
    if listed < route.copies.len() {
        let names: Vec<String> =
            route.copies.iter().skip(listed).map(|code| site.name_of(code, lang)).collect();
        brush.spread(
            row(inside, used),
            &[copy(names.join(", "))],
            &[run(format!("({})", names.len()), theme.base)],
        );
        used += 1;
    }
    let why = route.why.iter().map(|why| desk.say(why)).collect::<Vec<_>>().join(", ");
    let is_guess = route.assumed.is_some() || route.out_of_area;
    let mut remarks = vec![run(why, if is_guess { theme.warning } else { theme.dim })];
    let instead = view
        .advice
        .proposal
        .instead_of
        .iter()
        .map(|code| msg!("psap-instead-of", centre = site.name_of(code, lang)));
    remarks.extend(instead.map(|message| run(desk.say(&message), theme.warning)));
    if route.outcome == Outcome::Inoltro {
        remarks.push(run(lang.say("psap-voice-only"), theme.base));
    } else if route.police != route.primary && usize::from(used) + remarks.len() < usize::from(inside.height)
    {
        remarks
            .push(run(desk.say(&msg!("psap-police", centre = site.name_of(&route.police, lang))), theme.dim));
    }
    brush.paragraphs(split_top(inside, used).1, &remarks);
}
