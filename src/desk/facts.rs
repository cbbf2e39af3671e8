//! What follows from the card and the call together, for the prompt, the warnings and the keys.

use chrono::TimeDelta;

use super::Desk;
use crate::base::time::seconds;
use crate::base::{Msg, msg};
use crate::geo::Viewport;
use crate::procedure::address::{Basis, Spot};
use crate::procedure::call::Cause;
use crate::procedure::card::CardId;
use crate::procedure::location::Fix;
use crate::procedure::questions::Topic;
use crate::procedure::repeats::{Earlier, Suspension};

/// Half an hour from the sending, which comes a few minutes after the arrival at most.
const JUST_SENT_WITHIN: TimeDelta = seconds(35 * 60);
/// The span that shows a town and its neighbours.
const TOWN_SPAN_M: f64 = 12_000.0;
/// How far outside the fix a place may lie before the desk warns, since borders are generalised.
const MARGIN_M: f64 = 150.0;

/// A question in the site's words.
pub fn question(desk: &Desk, topic: Topic) -> String {
    question_about(desk, topic, desk.post.fix())
}

/// The first question was put about the first fix, whatever has come since.
pub fn question_as_asked(desk: &Desk, topic: Topic) -> String {
    let reports = desk.post.view.iter().flat_map(|view| &view.case.reports);
    question_about(desk, topic, reports.flat_map(|report| report.fixes()).next())
}

fn question_about(desk: &Desk, topic: Topic, fix: Option<&Fix>) -> String {
    let place = fix.and_then(|fix| match &fix.civic {
        Some(civic) if !civic.street.is_empty() => {
            Some(format!("{} {}", civic.street, civic.number).trim().to_owned())
        }
        _ => fix.main_comuni().first().map(|(comune, _)| comune.name.to_owned()),
    });
    desk.post.site.questions.text(topic, desk.lang).replace("{place}", &place.unwrap_or_default())
}

/// The card's own centre, if the last call to it failed.
pub fn failed_centre(desk: &Desk) -> Option<&(String, Cause)> {
    let view = desk.post.view.as_ref()?;
    view.case.phone.failed.as_ref().filter(|(code, _)| *code == view.advice.proposal.route.primary)
}

/// L7: in a comune with a zone plan the card should have more than the base level. The plan
/// only chooses between the police forces, and covers no motorway.
pub fn needs_complete_level(desk: &Desk) -> bool {
    let Some(proposal) = desk.post.view.as_ref().map(|view| &view.advice.proposal) else { return false };
    let centre = desk.post.site.directory.get(&proposal.route.primary);
    let is_planned = proposal.has_plan && centre.is_some_and(|centre| centre.agency.is_police());
    is_planned
        && desk.editor.draft().istat().is_some()
        && !desk.editor.draft().address.is_complete()
        && !desk.editor.is_on_road()
}

/// The first card of an event that this call may be about, if a PSAP2 has suspended it (H9).
pub fn suspended(desk: &Desk) -> Option<(CardId, &Suspension)> {
    let linked = desk.editor.draft().repeats;
    let mut related =
        desk.post.related().iter().filter(|found| linked.is_none_or(|first| first == found.earlier.first()));
    let found = related.find_map(|found| Some((found.earlier.first(), found.suspension.as_ref()?)));
    found.filter(|_| desk.post.can_edit().is_ok())
}

/// A language is guessed, and the operator has yet to find out what has happened.
pub fn may_need_interpreter(desk: &Desk) -> bool {
    let draft = desk.editor.draft();
    desk.post.can_edit().is_ok()
        && draft.language.is_none()
        && draft.event.is_none()
        && !desk.post.guessed_languages().is_empty()
}

/// Whether calls should be taken on paper now (M2, M4).
pub fn needs_paper(desk: &Desk) -> bool {
    desk.connection.lost_since().is_some() || desk.post.board.status.needs_paper()
}

/// The sent card that a key would act on: the archived one on the screen, or else the desk's own.
pub fn correctable(desk: &Desk) -> Result<CardId, Msg> {
    let shown = desk.overlay.as_ref().and_then(|overlay| overlay.card()).map(|shown| shown.id);
    shown.or(desk.post.sent_card()).ok_or_else(|| msg!("refuse-not-sent"))
}

/// The same, or the desk's own card if that has just been closed here.
pub fn correctable_or_closed(desk: &Desk) -> Result<CardId, Msg> {
    correctable(desk).or_else(|why| desk.post.closed_card().ok_or(why))
}

/// S3: the card that this phone has open, or has had sent in the last half hour, until the operator has dealt with it.
pub fn same_phones_card(desk: &Desk) -> Option<&Earlier> {
    let (case, draft) = (desk.post.case()?, desk.editor.draft());
    let is_open =
        case.is_editable() && case.corrects.is_none() && draft.repeats.is_none() && draft.event.is_none();
    let own =
        desk.post.related().iter().filter(|found| is_open && found.is_same_phone).map(|found| &found.earlier);
    own.filter(|earlier| earlier.can_be_linked() || earlier.primary.is_some() && !earlier.is_void)
        .find(|earlier| case.arrived - earlier.at <= JUST_SENT_WITHIN)
}

/// The card's point, unless it is only a town's or a fix that nobody has imported.
pub fn own_spot(desk: &Desk) -> Option<Spot> {
    desk.editor.whereabouts().spot.filter(|spot| !matches!(spot.basis, Basis::Place | Basis::UnconfirmedFix))
}

/// L6: whether the card's place lies outside the fix. It warns, and blocks nothing.
pub fn is_outside_fix(desk: &Desk) -> bool {
    let (Some(fix), Some(place)) = (desk.post.fix(), desk.editor.address().place()) else { return false };
    let is_under_fix = fix.comuni.iter().any(|share| share.istat == place.istat);
    let Some(shape) = fix.shape.as_ref().filter(|_| is_under_fix) else {
        return !is_under_fix && (fix.shape.is_some() || !fix.comuni.is_empty());
    };
    let is_town = |spot: &Spot| spot.basis == Basis::Place && place.is_comune;
    let spot = desk.editor.whereabouts().spot.filter(|spot| !is_town(spot));
    spot.is_some_and(|spot| shape.distance_m(spot.point) > MARGIN_M + spot.radius_m)
}

/// A view of the fix and the card's place.
pub fn overview(desk: &Desk) -> Viewport {
    let (own, near) = (own_spot(desk).map(|spot| spot.point), desk.editor.near());
    let area = desk.post.fix().and_then(|fix| fix.shape.as_ref()).map(|shape| shape.outline().concat());
    // A town's own point is no reason to zoom out from a cell that lies within the town.
    let place = own.or_else(|| is_outside_fix(desk).then_some(near));
    let fitted =
        Viewport::fit(area.iter().flatten().copied().chain(place.filter(|_| area.is_some()).or(own)));
    fitted.unwrap_or(Viewport { centre: near, span_m: TOWN_SPAN_M })
}
