//! From a phrase's signs and the model's chances to readings. The rules R2 and R3 bind the model.

use super::evidence::{Evidence, Recipient};
use super::model::Scores;
use super::reading::{Answer, Reading, Target};
use crate::procedure::events::{EventKind, Flag, Flags};
use crate::procedure::fact::Reason;
use crate::procedure::questions::Topic;
use crate::procedure::routing::LOCAL_POLICE;
use crate::procedure::signs::{Cue, Role, Subject};

/// The chance from which a reading is sure. It must be likelier still if no sign calls for it, or if it
/// sends no emergency service.
const SURE: f32 = 0.9;
const SURE_WITH_NO_SIGN: f32 = 0.975;
const SURE_OF_NO_EMERGENCY: f32 = 0.95;
/// A reading that sends no ambulance is not sure if 118 is likelier than this.
const RISK_OF_NO_AMBULANCE: f32 = 0.025;
/// A recipient less likely than this is offered only if some sign calls for it.
const WORTH_A_ROW: f32 = 0.05;

const GUNFIRE: &str = "pericolo/colpi-arma-da-fuoco";
const FALL: &str = "sanitario/caduta";
const HURT: [Role; 3] = [Role::Life, Role::Hurt, Role::Wounded];
const VIOLENCE: [Role; 3] = [Role::Danger, Role::Wounded, Role::Assault];

pub fn decide<'a>(evidence: &Evidence<'a>, chances: Scores) -> Answer<'a> {
    let [medical_chance, fire_chance, police, other, nobody] = chances;
    // Whoever is hurt while trapped goes to 118, and the fire brigade gets the card as well (R2).
    let is_both = evidence.has(&[Role::Trapped]) && evidence.has(&HURT);
    let chances = if is_both { [medical_chance + fire_chance, 0.0, police, other, nobody] } else { chances };
    let mut ranked: Vec<(Recipient, f32)> = Recipient::ALL.into_iter().zip(chances).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked.sort_by_key(|(recipient, _)| !may_lead(evidence, *recipient));
    let Some(&(first, chance)) = ranked.first() else { return Answer::default() };
    let second = ranked.get(1).map(|(recipient, _)| *recipient);
    let may_need_ambulance =
        ranked.iter().skip(1).any(|(to, chance)| *to == Recipient::Medical && *chance > RISK_OF_NO_AMBULANCE);
    let is_likely = chance >= least_chance(evidence, first) && (!may_need_ambulance || evidence.has(&HURT));
    let question = question(evidence, first, second.filter(|_| !is_likely));
    let answers_question = |recipient: Recipient| match question {
        Some(Topic::Unsafe) => matches!(recipient, Recipient::Medical | Recipient::Police),
        other => other.is_some() && recipient == Recipient::Medical,
    };
    // The other answer to the question is always the next row.
    ranked.sort_by_key(|(recipient, _)| (*recipient != first, !answers_question(*recipient)));
    let offered = ranked.into_iter().filter(|(recipient, chance)| {
        *recipient == first
            || answers_question(*recipient)
            || *chance >= WORTH_A_ROW
            || evidence.calls_for(*recipient)
    });
    let mut readings: Vec<Reading<'a>> =
        offered.filter_map(|(recipient, _)| reading_for(evidence, recipient)).collect();
    if first == Recipient::Medical {
        readings.extend(medical(evidence, None));
    }
    let is_as_meant = readings.first().is_some_and(|reading| {
        reading.service(evidence.site) == first || reading.flags.contains(&Flag::DamageOnly)
    });
    Answer {
        readings,
        is_sure: is_likely && is_as_meant && !is_contradicted(evidence, first) && question.is_none(),
        question,
        ..Answer::default()
    }
}

/// The model alone is never sure that danger needs no police, that an emergency's sign means none, or
/// that words with no sign need no ambulance.
fn is_contradicted(evidence: &Evidence<'_>, first: Recipient) -> bool {
    let is_emergency =
        || [Recipient::Medical, Recipient::Fire, Recipient::Police].iter().any(|to| evidence.calls_for(*to));
    match first {
        Recipient::Police => !evidence.calls_for(first),
        _ if evidence.has(&[Role::Danger]) => true,
        Recipient::Medical => false,
        Recipient::Fire => !evidence.calls_for(first),
        Recipient::Other => is_emergency(),
        Recipient::Nobody => is_emergency() || evidence.for_recipient(Recipient::Medical).next().is_some(),
    }
}

fn least_chance(evidence: &Evidence<'_>, first: Recipient) -> f32 {
    let is_supported = evidence.calls_for(first) || first == Recipient::Medical && evidence.has(&HURT);
    match first {
        _ if !is_supported => SURE_WITH_NO_SIGN,
        Recipient::Police => SURE,
        // Rescuers must not be sent into a fight on a guess (R2).
        _ if evidence.has(&[Role::Danger, Role::Ongoing]) => SURE_WITH_NO_SIGN,
        Recipient::Medical | Recipient::Fire => SURE,
        Recipient::Other | Recipient::Nobody => SURE_OF_NO_EMERGENCY,
    }
}

/// A sign that a life is at risk gives way only to danger for the rescuers, and 118 is then copied. Once the
/// attacker has gone, whoever is hurt goes to 118 (R2).
fn may_lead(evidence: &Evidence<'_>, recipient: Recipient) -> bool {
    let has = |role: Role| evidence.with_role(&[role]).any(|cue| !cue.is_mended);
    let is_at_risk = has(Role::Life) || has(Role::Trapped);
    let is_over = has(Role::Over) && !has(Role::Ongoing) && !has(Role::Danger);
    match recipient {
        Recipient::Medical => true,
        Recipient::Nobody if has(Role::Hurt) => false,
        _ if has(Role::Hurt)
            && !evidence.calls_for(recipient)
            && !has(Role::Ongoing)
            && !is_violent(evidence) =>
        {
            false
        }
        Recipient::Fire => !has(Role::Life),
        Recipient::Police if is_over => !is_at_risk && !has(Role::Wounded),
        Recipient::Police => !is_at_risk || is_violent(evidence),
        Recipient::Other | Recipient::Nobody => !is_at_risk && !has(Role::Despair) && !has(Role::Danger),
    }
}

fn is_violent(evidence: &Evidence<'_>) -> bool {
    let is_crime = evidence.for_recipient(Recipient::Police).next().is_some();
    evidence.has(&VIOLENCE) || is_crime && evidence.has(&[Role::Ongoing])
}

/// The one question whose answer decides who goes. `rival` is given if the first is in doubt.
fn question(evidence: &Evidence<'_>, first: Recipient, rival: Option<Recipient>) -> Option<Topic> {
    let (is_hurt, is_unhurt) = (evidence.has(&HURT), evidence.has(&[Role::Unhurt]));
    if is_hurt && is_violent(evidence) && matches!(first, Recipient::Medical | Recipient::Police) {
        let (goes_on, is_over) = (evidence.has(&[Role::Danger, Role::Ongoing]), evidence.has(&[Role::Over]));
        let is_said = if first == Recipient::Police { goes_on } else { is_over };
        return (!is_said || rival.is_some()).then_some(Topic::Unsafe);
    }
    let is_crash = |cue: &Cue<'_>| evidence.event_of(cue.sign).is_some_and(EventKind::is_road_accident);
    let is_of = |id| move |cue: &Cue<'_>| evidence.event_of(cue.sign).is_some_and(|event| event.id == id);
    let (is_gunfire, is_fall) = (is_of(GUNFIRE), is_of(FALL));
    let may_be_hurt = match first {
        Recipient::Medical => {
            !is_hurt
                && rival.is_some()
                && evidence.stated().any(|cue| matches!(cue.sign.role, Role::Plain | Role::Peril))
        }
        Recipient::Police if evidence.best(evidence.for_recipient(first)).is_some_and(is_crash) => {
            // One who is unhurt says nothing of the others.
            return (is_hurt || !evidence.flags(&[Role::Unhurt]).contains(&Flag::DamageOnly))
                .then_some(Topic::Injured);
        }
        Recipient::Fire
            if evidence.has(&[Role::Peril])
                && evidence.has(&[Role::Person])
                && !evidence.has(&[Role::Trapped]) =>
        {
            true
        }
        Recipient::Police | Recipient::Fire if evidence.with_role(&[Role::Hint]).any(is_fall) => true,
        Recipient::Police if evidence.has(&[Role::Person]) && evidence.stated().any(is_gunfire) => true,
        _ => is_hurt || rival == Some(Recipient::Medical) && evidence.calls_for(first),
    };
    (may_be_hurt && (is_hurt || !is_unhurt)).then_some(Topic::Injured)
}

fn reading_for<'a>(evidence: &Evidence<'a>, recipient: Recipient) -> Option<Reading<'a>> {
    let cue = evidence.best(evidence.for_recipient(recipient));
    let target = match (recipient, cue.map(|cue| &cue.sign.subject)) {
        (Recipient::Medical, _) => return medical(evidence, scene(evidence)),
        (Recipient::Police, _) => return police(evidence, cue),
        (Recipient::Fire, _) => {
            let flags = evidence.flags(&[Role::Trapped, Role::Peril, Role::Plain]);
            // Whoever is trapped in a crash needs the police as well.
            let peril =
                evidence.best(evidence.with_role(&[Role::Peril])).filter(|_| flags.contains(&Flag::Trapped));
            let cue = peril.or(cue);
            return Some(reading(
                evidence,
                event(evidence, cue, recipient, "tecnico")?,
                flags,
                cue,
                &[Role::Trapped],
            ));
        }
        (_, Some(Subject::Body(code))) => Target::Body(evidence.site.body(code)?),
        (Recipient::Other, _) => Target::Body(evidence.site.body(LOCAL_POLICE)?),
        (_, Some(Subject::Improper(reason))) => Target::Improper(*reason),
        (Recipient::Nobody, _) => Target::Improper(Reason::Information),
    };
    Some(reading(evidence, target, Flags::new(), cue, &[]))
}

/// The crash, fire or crime in which someone was hurt. Its own service is then copied (R2).
fn scene<'e, 'a>(evidence: &'e Evidence<'a>) -> Option<&'e Cue<'a>> {
    let is_medical = |at: &usize| {
        evidence
            .for_recipient(Recipient::Medical)
            .any(|own| own.sign.role.is_firm() && own.places.contains(at))
    };
    let scenes = evidence.for_recipient(Recipient::Police).chain(evidence.for_recipient(Recipient::Fire));
    let is_scene = |cue: &&Cue<'_>| {
        let is_apart = cue.sign.role == Role::Wounded || !cue.places.iter().all(is_medical);
        cue.sign.role.is_firm() && cue.sign.role != Role::Despair && is_apart
    };
    evidence.best(scenes.filter(is_scene))
}

fn medical<'a>(evidence: &Evidence<'a>, scene: Option<&Cue<'a>>) -> Option<Reading<'a>> {
    const CARE: [Role; 4] = [Role::Life, Role::Trapped, Role::Hurt, Role::Wounded];
    let cue = scene.or_else(|| evidence.best(evidence.for_recipient(Recipient::Medical)));
    let mut flags = evidence.flags(&CARE);
    flags.extend((scene.is_some() || flags.contains(&Flag::Trapped)).then_some(Flag::Injured));
    Some(reading(evidence, event(evidence, cue, Recipient::Medical, "sanitario")?, flags, cue, &CARE))
}

fn police<'a>(evidence: &Evidence<'a>, cue: Option<&Cue<'a>>) -> Option<Reading<'a>> {
    let is_violent = is_violent(evidence);
    let cue = cue.filter(|cue| !is_violent || cue.sign.role.is_firm());
    let target =
        event(evidence, cue, Recipient::Police, if is_violent { "pericolo/violenza" } else { "pericolo" })?;
    let mut flags = evidence.flags(&[Role::Despair, Role::Danger, Role::Assault, Role::Peril, Role::Plain]);
    let mut roles = vec![Role::Danger, Role::Despair];
    if is_violent && evidence.has(&[Role::Life, Role::Hurt, Role::Wounded, Role::Trapped]) {
        flags.extend([Flag::Injured, Flag::UnsafeScene]);
        roles.extend([Role::Life, Role::Hurt, Role::Wounded, Role::Trapped, Role::Ongoing]);
    } else if evidence.has(&[Role::Danger]) {
        flags.insert(Flag::UnsafeScene);
    } else if matches!(target, Target::Event(event) if event.local_police) && is_only_a_crash(evidence) {
        flags.extend(evidence.flags(&[Role::Unhurt]));
        roles.push(Role::Unhurt);
    }
    Some(reading(evidence, target, flags, cue, &roles))
}

/// Nobody is hurt, and no driver is drunk or has fled, which would be for the police whatever the damage.
fn is_only_a_crash(evidence: &Evidence<'_>) -> bool {
    let is_crash = |cue: &Cue<'_>| evidence.event_of(cue.sign).is_some_and(EventKind::is_road_accident);
    let mut others = evidence.for_recipient(Recipient::Police).filter(|cue| !is_crash(cue));
    !evidence.has(&HURT) && !evidence.has(&[Role::Over]) && others.all(|cue| !cue.sign.role.is_firm())
}

/// The cue's event, or else the usual one, or else any that the site has for the recipient.
fn event<'a>(
    evidence: &Evidence<'a>,
    cue: Option<&Cue<'a>>,
    recipient: Recipient,
    usual: &str,
) -> Option<Target<'a>> {
    let events = &evidence.site.events;
    let is_theirs = |event: &&EventKind| Recipient::of(event.service) == recipient;
    let of_cue = cue.and_then(|cue| evidence.event_of(cue.sign));
    of_cue.or(events.get(usual).filter(is_theirs)).or(events.all().iter().find(is_theirs)).map(Target::Event)
}

/// The words that decided are those of `cue`, and of the cues with one of `roles`.
fn reading<'a>(
    evidence: &Evidence<'a>,
    target: Target<'a>,
    flags: Flags,
    cue: Option<&Cue<'a>>,
    roles: &[Role],
) -> Reading<'a> {
    let decided =
        |own: &&Cue<'_>| roles.contains(&own.sign.role) || cue.is_some_and(|cue| std::ptr::eq(cue, *own));
    let mut because: Vec<String> = Vec::new();
    for words in evidence.stated().filter(decided).map(|cue| evidence.said(cue)) {
        if !because.iter().any(|known| known.contains(&words)) {
            because.retain(|known| !words.contains(known));
            because.push(words);
        }
    }
    Reading { target, flags, because }
}
