//! Cards as CSV that Italian Excel opens as it is: a byte-order mark, `;`, and no live formula.

use serde_json::Value;

use crate::base::Time;
use crate::base::time::local;
use crate::protocol::summary::Summary;
use crate::report::spreadsheet::{MARK, inert, record};

/// New columns go at the end.
const COLUMNS: [&str; 42] = [
    "id",
    "arrived",
    "answered",
    "sent",
    "ended",
    "outcome",
    "reason",
    "desk",
    "operator",
    "caller_number",
    "dialled",
    "event",
    "flags",
    "high_priority",
    "istat",
    "comune",
    "province",
    "locality",
    "street",
    "civic",
    "crossing",
    "reference",
    "lat",
    "lon",
    "forced",
    "surname",
    "name",
    "notes",
    "primary",
    "copies",
    "police",
    "assumed",
    "callbacks",
    "corrects",
    "corrected_by",
    "repeats",
    "kind",
    "unanswered",
    "silent",
    "language",
    "major",
    "paper",
];
const TIMES: [&str; 4] = ["arrived", "answered", "sent", "ended"];

pub fn header() -> Vec<u8> {
    [MARK, &record(COLUMNS.map(str::to_owned))].concat()
}

pub fn row(card: &Summary) -> Vec<u8> {
    let fields = serde_json::json!(card);
    record(COLUMNS.map(|column| match serde_json::from_value::<Time>(fields[column].clone()) {
        Ok(time) if TIMES.contains(&column) => local(time).format("%Y-%m-%d %H:%M:%S").to_string(),
        _ => cell(&fields[column]),
    }))
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Number(number) => number.to_string().replace('.', ","),
        Value::String(words) => inert(words),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(", "),
        Value::Object(callback) => callback.get("result").map(cell).unwrap_or_default(),
        Value::Bool(is_set) => is_set.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn text_stays_text_and_numbers_take_a_decimal_comma() {
        let cells = [json!("=1+1"), json!(" @SUM(A1)"), json!("a;\"b\""), json!(-45.5), json!(["-x", "y"])];
        let line = String::from_utf8(record(cells.iter().map(cell))).unwrap();
        assert_eq!(line, "'=1+1;' @SUM(A1);\"a;\"\"b\"\"\";-45,5;'-x, y\r\n");
    }
}
