//! `GestContatto`, the SOAP 1.1 operation that takes a contact card to a PSAP2.

use super::xml::{self, Element, Writer};
use crate::base::text;
use crate::procedure::receipt::{DeliveryFault, Receipt};

/// The value of the `SOAPAction` header, with its quotes.
pub const ACTION: &str = "\"http://entiservice.ws.nue.gov.it/IEntiService/GestContatto\"";
const SERVICE: &str = "http://entiservice.ws.nue.gov.it/";
const ENVELOPE: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const MAX_REASON_CHARS: usize = 200;

/// A sender or a recipient: *ente*, *sede* and *provincia*.
#[derive(Clone, Debug, Default)]
pub struct Office {
    pub agency: String,
    pub seat: String,
    pub province: String,
}

pub fn envelope(from: &Office, to: &Office, card_xml: &str) -> String {
    Writer::document("soap:Envelope", &[("xmlns:soap", ENVELOPE)], |xml| {
        xml.group("soap:Body", |xml| {
            xml.group_with("GestContatto", &[("xmlns", SERVICE)], |xml| {
                xml.leaf("EnteMittente", &from.agency);
                xml.leaf("EnteDestinatario", &to.agency);
                xml.leaf("SedeMittente", &from.seat);
                xml.leaf("SedeDestinataria", &to.seat);
                xml.leaf("ProvinciaMittente", &from.province);
                xml.leaf("ProvinciaDestinatario", &to.province);
                xml.leaf("SchedaContatto", card_xml);
            });
        });
    })
}

/// What a receiver's answer means. Only a result that says so is acceptance.
pub fn read_receipt(status: u16, body: &[u8]) -> Receipt {
    let root = xml::parse(&xml::decode(body)).ok();
    // Neither a header nor a field of the response is a fault, whatever its name (WS-I Basic Profile, R1107).
    let content = root.as_ref().map(|root| root.child("Body").unwrap_or(root));
    let fault = content.and_then(|content| content.child("Fault"));
    let unclear = |result| Receipt::Fault(DeliveryFault::Unclear { status, result });
    if let Some(fault) = fault {
        let reason = ["faultstring", "Text", "Reason", "faultcode", "Value"]
            .into_iter()
            .filter_map(|name| fault.find(name))
            .map(|element| text::tidy(&element.text, MAX_REASON_CHARS))
            .find(|reason| !reason.is_empty());
        return refusal(reason.unwrap_or_else(|| "SOAP Fault".to_owned()));
    }
    let is_success = (200..300).contains(&status);
    let result = content.and_then(|content| content.find("GestContattoResult"));
    let Some(said) = result.map(result_text).filter(|said| !said.is_empty()) else {
        return unclear(is_success.then(|| "-".to_owned()));
    };
    match said.to_lowercase().as_str() {
        "ok" | "true" if is_success => Receipt::Accepted,
        word if word == "false" || word.starts_with("error") => refusal(said),
        _ => unclear(Some(said)),
    }
}

/// The result's own text, or that of a `response` inside it, be that markup or escaped text.
fn result_text(result: &Element) -> String {
    let escaped = xml::parse(&result.text).ok();
    let response = escaped.as_ref().unwrap_or(result).find("response");
    text::tidy(&response.unwrap_or(result).text, MAX_REASON_CHARS)
}

/// On a retry a duplicate may count as acceptance, so a reason that merely holds those words is not one.
fn refusal(reason: String) -> Receipt {
    match text::fold(&reason).as_str() {
        "error scheda duplicata" | "scheda duplicata" => Receipt::Duplicate,
        _ => Receipt::Refused(reason),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(status: u16, body: &str) -> Receipt {
        let whole = format!("<s:Envelope xmlns:s='{ENVELOPE}'><s:Body>{body}</s:Body></s:Envelope>");
        read_receipt(status, whole.as_bytes())
    }

    fn result(status: u16, said: &str) -> Receipt {
        answer(status, &format!("<R xmlns='{SERVICE}'><GestContattoResult>{said}</GestContattoResult></R>"))
    }

    fn refused(why: &str) -> Receipt {
        Receipt::Refused(why.to_owned())
    }

    #[test]
    fn the_card_travels_as_a_string_after_the_six_other_fields() {
        let office = |[agency, seat, province]: [&str; 3]| Office {
            agency: agency.into(),
            seat: seat.into(),
            province: province.into(),
        };
        let card = "<?xml version=\"1.0\"?>\n<a>Cantù &amp; <![CDATA[x]]></a>";
        let text = envelope(&office(["a", "c", "e"]), &office(["b", "d", "f"]), card);
        let root = xml::parse(&text).unwrap();
        let values: Vec<_> = root.find("GestContatto").unwrap().children.iter().map(|e| &e.text).collect();
        assert_eq!(values, ["a", "b", "c", "d", "e", "f", card]);
    }

    #[test]
    fn every_known_result_is_understood_as_text_or_nested() {
        for (said, receipt) in [
            ("OK", Receipt::Accepted),
            ("\n True ", Receipt::Accepted),
            ("Error: SCHEDA DUPLICATA", Receipt::Duplicate),
            ("Error: non è una scheda duplicata", refused("Error: non è una scheda duplicata")),
            ("false", refused("false")),
        ] {
            assert_eq!(result(200, said), receipt);
            assert_eq!(result(200, &format!("\n<response>{said}</response>")), receipt);
            assert_eq!(result(200, &format!("&lt;response>{said}&lt;/response>")), receipt);
        }
    }

    #[test]
    fn a_fault_of_either_style_is_a_refusal_with_its_reason() {
        let old = "<s:Fault><faultcode>s:Server</faultcode><faultstring>no\u{9b}</faultstring></s:Fault>";
        let new = "<s:Fault><s:Code><s:Value>x</s:Value></s:Code><s:Reason><s:Text>no</s:Text></s:Reason></s:Fault>";
        assert_eq!([answer(500, old), answer(500, new), answer(200, new)], [(); 3].map(|()| refused("no")));
    }

    #[test]
    fn only_the_bodys_own_child_is_a_fault() {
        let whole = format!(
            "<s:Envelope xmlns:s='{ENVELOPE}'><s:Header><Fault>none</Fault></s:Header>\
             <s:Body><R><fault/><GestContattoResult>OK</GestContattoResult></R></s:Body></s:Envelope>"
        );
        let utf16: Vec<u8> = format!("\u{feff}{whole}").encode_utf16().flat_map(u16::to_be_bytes).collect();
        for body in [whole.as_bytes(), &utf16] {
            assert_eq!(read_receipt(200, body), Receipt::Accepted);
        }
    }

    #[test]
    fn http_200_alone_is_not_acceptance() {
        let bare = ["", "OK", "<html>OK</html>", "<GestContattoResult>OK"];
        let bare = bare.map(|body| read_receipt(200, body.as_bytes()));
        for receipt in bare.into_iter().chain([result(200, ""), result(200, "NOT OK"), result(503, "OK")]) {
            assert!(matches!(receipt, Receipt::Fault(_)), "{receipt:?}");
        }
        assert_eq!(read_receipt(404, b"Not found"), Receipt::Fault("HTTP 404".to_owned().into()));
    }
}
