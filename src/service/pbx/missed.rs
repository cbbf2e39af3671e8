//! The dialplan's log of the calls that it handled alone.
//!
//! Entries end in `;`. Each is `id/arrived/from/routing number/until/answered by`, with times in Unix
//! seconds. One that the PBX did not live to finish lacks the last two.

use super::ids;
use crate::base::time::from_millis;
use crate::centre::outside::Missed;

/// Gives the id of each entry, by which it is struck off, and what could be read of it.
pub fn read(log: &str) -> Vec<(String, Option<Missed>)> {
    let whole = log.split_inclusive(';').filter_map(|entry| entry.strip_suffix(';'));
    let entries = whole.filter_map(|entry| entry.split_once('/')).filter(|(id, _)| ids::is_safe(id));
    entries.map(|(id, rest)| (id.to_owned(), entry(id, rest))).collect()
}

fn entry(id: &str, rest: &str) -> Option<Missed> {
    let time = |field: &str| field.parse::<u32>().ok().map(|seconds| from_millis(i64::from(seconds) * 1000));
    let mut fields = rest.split('/');
    let arrived = time(fields.next()?)?;
    Some(Missed {
        line: ids::line_of(id).unwrap_or_else(|| id.to_owned()),
        arrived,
        from: fields.next()?.to_owned(),
        routing_number: fields.next()?.to_owned(),
        until: fields.next().and_then(time).unwrap_or(arrived),
        answered_by: fields.next().filter(|by| ids::is_safe(by)).map(str::to_owned),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_read_whole_or_unfinished_and_a_torn_one_waits() {
        let log =
            read("1.1/100/333/C97021189244/130/backup1;1.2/100//112/125/;1.3/100/333/112;1.4/x;1.5/100/33");
        let said = |(id, missed): &(String, Option<Missed>)| {
            let told = missed
                .as_ref()
                .map(|call| ((call.until - call.arrived).num_seconds(), call.answered_by.clone()));
            (id.clone(), told)
        };
        let expected = [
            ("1.1", Some((30, Some("backup1".to_owned())))),
            ("1.2", Some((25, None))),
            ("1.3", Some((0, None))),
            ("1.4", None),
        ];
        assert_eq!(
            log.iter().map(said).collect::<Vec<_>>(),
            expected.map(|(id, told)| (id.to_owned(), told))
        );
    }
}
