//! The question to the CED. Its own profile is not public, so this follows the MLP 3.1 DTDs.

use crate::procedure::number::CallerId;
use crate::wire::xml::Writer;

const DOCTYPE: &str = "<!DOCTYPE svc_init SYSTEM \"MLP_SVC_INIT_310.DTD\">";

/// An emergency location request for one number, with its country code where that is known.
pub fn request(number: &CallerId, client_id: &str, password: Option<&str>) -> String {
    let msid = number.international().unwrap_or_else(|| number.as_str().to_owned());
    let document = Writer::document("svc_init", &[("ver", "3.1.0")], |xml| {
        xml.group_with("hdr", &[("ver", "3.0.0")], |xml| {
            xml.group("client", |xml| {
                xml.leaf("id", client_id);
                xml.optional("pwd", password);
            });
        });
        xml.group_with("eme_lir", &[("ver", "3.1.0")], |xml| {
            xml.group("msids", |xml| xml.leaf_with("msid", &[("type", "MSISDN")], &msid));
            xml.leaf_with("loc_type", &[("type", "CURRENT_OR_LAST")], "");
        });
    });
    document.replacen('\n', &format!("\n{DOCTYPE}\n"), 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::xml;

    #[test]
    fn it_names_the_client_and_the_number_with_its_country_code() {
        let root = xml::parse(&request(&CallerId::parse("333 0000001"), "cur", Some("a<&b"))).unwrap();
        let values = ["id", "pwd", "msid"].map(|name| root.find(name).unwrap().text.as_str());
        assert_eq!(values, ["cur", "a<&b", "393330000001"]);
    }

    #[test]
    #[ignore = "needs ../shared/samples and xmllint"]
    fn samples_a_request_is_valid_against_the_dtds() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("request.xml");
        for (number, password) in [("0200000001", None), ("+491510000034", Some("<&>"))] {
            std::fs::write(&path, request(&CallerId::parse(number), "cur", password)).unwrap();
            let output = std::process::Command::new("xmllint")
                .args(["--noout", "--nonet", "--valid", "--path", "../shared/samples/location/mlp-dtd-3.1"])
                .arg(&path)
                .output()
                .unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
    }
}
