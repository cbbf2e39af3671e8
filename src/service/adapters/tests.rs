//! The live links, against servers on loopback.

#[path = "../../../tests/support/receiver.rs"]
mod receiver;

use std::sync::{Arc, mpsc};
use std::time::Duration;

use receiver::{Answer, Receiver};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::runtime::Runtime;

use super::links::RECEIVER_IN_FLIGHT;
use super::{Links, Network, guard, http};
use crate::base::system::secret::Secret;
use crate::base::{Lang, Time};
use crate::centre::outside::{News, Order, Outside};
use crate::procedure::card::CardId;
use crate::procedure::location::Source;
use crate::procedure::number::CallerId;
use crate::procedure::receipt::{DeliveryFault, Receipt};
use crate::procedure::site::{Site, Source as SiteFile};
use crate::service::settings::{Ced, Gateway};

struct Inner(mpsc::Sender<Order>);

impl Outside for Inner {
    fn carry_out(&mut self, order: Order, _: Time) {
        self.0.send(order).unwrap();
    }

    fn news(&mut self, _: Time) -> Vec<News> {
        Vec::new()
    }

    fn next_news(&self) -> Option<Time> {
        None
    }
}

struct Rig {
    network: Network,
    news: mpsc::Receiver<News>,
    passed_on: mpsc::Receiver<Order>,
    _runtime: Runtime,
}

impl Rig {
    fn new(links: Links) -> Self {
        let ((post, news), (inner, passed_on)) = (mpsc::channel(), mpsc::channel());
        let runtime = Runtime::new().unwrap();
        let post = Arc::new(move |news| drop(post.send(news)));
        let network = Network::new(Box::new(Inner(inner)), links, runtime.handle().clone(), post);
        Self { network, news, passed_on, _runtime: runtime }
    }

    fn live(receivers: &[(&str, &Receiver)], ced: Option<Ced>, gateway: Option<Gateway>) -> Self {
        Self::new(Links::live(site(receivers), ced.as_ref(), gateway.as_ref(), None, false).unwrap())
    }

    fn start(&mut self, order: Order) {
        self.network.carry_out(order, Time::default());
    }

    fn outcome(&mut self, order: Order) -> News {
        self.start(order);
        self.news.recv_timeout(Duration::from_secs(30)).unwrap()
    }
}

fn site(receivers: &[(&str, &Receiver)]) -> Arc<Site> {
    let line = |(code, to): &(&str, &Receiver)| format!("centres.{code}.endpoint = '{}'\n", to.url());
    site_with(receivers.iter().map(line).collect())
}

fn site_with(text: String) -> Arc<Site> {
    let own = |id: &str| Ok((id == "milano").then(|| SiteFile { origin: id.into(), text: text.clone() }));
    Arc::new(Site::load("milano", own).unwrap())
}

fn deliver(to: &str) -> Order {
    Order::Deliver { card: CardId(7), to: to.to_owned(), xml: "<ContactCard/>".to_owned() }
}

fn receipt(from: &str, receipt: Receipt) -> News {
    News::Receipt { card: CardId(7), from: from.to_owned(), receipt }
}

fn ask_ced() -> Order {
    Order::AskCed { line: "a".into(), number: CallerId::parse("3330000001") }
}

fn reply(text: &str) -> Order {
    Order::SendText {
        line: "a".into(),
        number: CallerId::parse("3330000001"),
        text: text.into(),
        topic: None,
    }
}

#[test]
fn a_link_that_is_not_set_up_fails_at_once() {
    let mut rig = Rig::live(&[], None, None);
    assert_eq!(rig.outcome(deliver("CC-RHO")), receipt("CC-RHO", Receipt::NoEndpoint));
    assert_eq!(rig.outcome(ask_ced()), News::CedFailed { line: "a".into() });
    assert_eq!(rig.outcome(reply("x")), News::TextFailed { line: "a".into() });
}

#[test]
fn practice_leaves_everything_to_the_simulation() {
    let listed = Receiver::start([Answer::accepted()]);
    let mut rig = Rig::new(Links::practice(site(&[("CC-RHO", &listed)]), None, None, false).unwrap());
    for order in [deliver("CC-RHO"), ask_ced(), reply("x")] {
        rig.start(order.clone());
        assert_eq!(rig.passed_on.try_recv(), Ok(order));
    }
}

/// The guard's verdict, with made-up names. Nothing is looked up or connected to.
fn guarded(listed: &str, url: &str) -> Result<reqwest::Client, String> {
    let look_up = |host: &str| {
        let found: &[&str] = match host {
            "rho.example" => &["192.0.2.1", "2001:db8::1"],
            "alias.example" => &["192.0.2.9", "::ffff:192.0.2.1"],
            "trial.localhost" => &["127.0.0.1"],
            _ => &[],
        };
        found.iter().map(|ip| ip.parse().unwrap()).collect()
    };
    let site = site_with(format!("centres.CC-RHO.endpoint = '{listed}'"));
    guard::client(&site, &url.parse().unwrap(), None, look_up).map_err(|error| error.id.into_owned())
}

#[test]
fn practice_refuses_a_listed_receiver_under_any_spelling_name_or_address() {
    let listed = "https://rho.example/Nue/card";
    for same in [
        "HTTPS://RHO.example.:443/nue/CARD/",
        "http://user:word@rho.example//Nue/./x/../card;v=1?wsdl#top",
        "https://%72ho.example/Nue%2f%63ard",
        "https://alias.example/Nue/card",
        "https://192.0.2.1/Nue/card",
        "https://[2001:db8::1]/Nue/card",
    ] {
        assert_eq!(guarded(listed, same).err().as_deref(), Some("link-real-centre"), "{same}");
    }
    for host in ["localhost", "[::1]", "127.2", "0.0.0.0", "[::ffff:127.0.0.1]", "trial.localhost"] {
        let verdict = guarded("http://127.0.0.1:81/", &format!("http://{host}:81"));
        assert_eq!(verdict.err().as_deref(), Some("link-real-centre"), "{host}");
    }
    for other in ["rho.example/Nue/test", "rho.example:8443/Nue/card", "192.0.2.9/Nue/card"] {
        assert_eq!(guarded(listed, &format!("https://{other}")).err(), None, "{other}");
    }
}

#[test]
fn practice_refuses_what_it_cannot_tell_from_a_listed_receiver() {
    let (known, unknown) = ("https://192.0.2.9/card", "https://unknown.example/card");
    for (listed, url) in [(known, unknown), (unknown, known)] {
        assert_eq!(guarded(listed, url).err().as_deref(), Some("link-maybe-real-centre"), "{url}");
    }
    assert_eq!(guarded(unknown, "https://192.0.2.9/test").err(), None);
}

#[tokio::test]
async fn practice_keeps_to_the_address_that_was_checked() {
    let trial = Receiver::start([Answer::accepted()]);
    let url = |host| format!("http://{host}:{}/card", trial.port());
    let client = guarded(&url("rho.example"), &url("trial.localhost")).unwrap();
    assert_eq!(client.post(url("trial.localhost")).send().await.unwrap().status(), 200);
}

#[test]
fn a_card_that_never_left_is_told_from_one_whose_answer_was_lost() {
    let not_listening = tokio::net::TcpSocket::new_v4().unwrap();
    not_listening.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let rude = Receiver::start([Answer::HangUp]);
    for (url, is_unsent) in
        [(format!("http://{}/", not_listening.local_addr().unwrap()), true), (rude.url(), false)]
    {
        let mut rig = Rig::new(Links::practice(site(&[]), Some(&url), None, false).unwrap());
        let news = rig.outcome(deliver("CC-RHO"));
        let News::Receipt { receipt: Receipt::Fault(why), .. } = &news else { panic!("{news:?}") };
        assert_eq!(matches!(why, DeliveryFault::NoConnection { .. }), is_unsent, "{why}");
    }
}

#[test]
fn a_dead_receiver_gets_a_bounded_share_and_delays_no_other() {
    let (dead, sound) = (Receiver::start([Answer::Silence]), Receiver::start([Answer::accepted()]));
    let mut rig = Rig::live(&[("CC-RHO", &dead), ("PS-RHO", &sound)], None, None);
    (0..4 * RECEIVER_IN_FLIGHT).for_each(|_| rig.start(deliver("CC-RHO")));
    dead.wait_for(RECEIVER_IN_FLIGHT);
    assert_eq!(rig.outcome(deliver("PS-RHO")), receipt("PS-RHO", Receipt::Accepted));
    assert_eq!(dead.requests().len(), RECEIVER_IN_FLIGHT);
}

#[test]
fn a_redirect_is_not_followed() {
    let elsewhere = Receiver::start([Answer::accepted()]);
    let moved = Receiver::start([Answer::redirect(&elsewhere.url())]);
    let news = Rig::live(&[("CC-RHO", &moved)], None, None).outcome(deliver("CC-RHO"));
    assert_eq!(news, receipt("CC-RHO", Receipt::Fault("HTTP 307".to_owned().into())));
    assert!(elsewhere.requests().is_empty());
}

#[test]
fn l1_the_ced_is_asked_once_an_order_whatever_it_answers() {
    let body = b"<svc_result>Cant\xf9\r\n".to_vec();
    let too_large = Answer::http(200, vec![b' '; crate::wire::xml::MAX_BYTES + 1]);
    let server =
        Receiver::start([Answer::http(200, &body), Answer::HangUp, Answer::http(503, ""), too_large]);
    let ced =
        Ced { url: server.url(), client_id: "cur".into(), password: Some(Secret::Plain("word".into())) };
    let mut rig = Rig::live(&[], Some(ced), None);
    assert_eq!(rig.outcome(ask_ced()), News::Location { line: "a".into(), source: Source::Mlp, body });
    for asked in 2..=4 {
        assert_eq!(rig.outcome(ask_ced()), News::CedFailed { line: "a".into() });
        assert_eq!(server.requests().len(), asked);
    }
    assert!(server.requests()[0].body.contains("<pwd>word</pwd>"));
}

#[test]
fn replies_reach_the_gateway_in_order_with_its_token() {
    let server = Receiver::start([Answer::http(202, ""), Answer::http(200, ""), Answer::http(500, "")]);
    let gateway = Gateway { url: server.url(), token: Some(Secret::Plain("key".into())) };
    let mut rig = Rig::live(&[], None, Some(gateway));
    rig.start(reply("Dov'è?"));
    rig.start(reply("\"2\""));
    assert_eq!(rig.outcome(reply("3")), News::TextFailed { line: "a".into() });
    let requests = server.requests();
    let got: Vec<serde_json::Value> =
        requests.iter().map(|r| serde_json::from_str(&r.body).unwrap()).collect();
    assert_eq!(
        got,
        ["Dov'è?", "\"2\"", "3"].map(|text| serde_json::json!({"to": "+393330000001", "text": text}))
    );
    assert_eq!(requests[0].header("authorization"), Some("Bearer key"));
}

#[test]
fn a_bad_secret_is_found_at_the_start_and_named() {
    let server = Receiver::start([Answer::HangUp]);
    let gateway = Gateway { url: server.url(), token: Some(Secret::Plain("a\nb".into())) };
    let error = Links::live(site(&[]), None, Some(&gateway), None, false).err().unwrap();
    assert!(error.text(Lang::En).starts_with("[text_gateway]: the token"), "{error}");
}

#[test]
fn plain_http_stays_on_this_machine_unless_it_is_allowed() {
    for url in ["https://rho.example/", " http://localhost:81", "http://[::1]/"] {
        assert!(http::checked_url(url, false).is_ok(), "{url}");
    }
    let plain = "http://user:word@localhost.example/card?key=word";
    let error = http::checked_url(plain, false).unwrap_err().to_string();
    assert!(error.contains("--allow-plain-http") && !error.contains("word"), "{error}");
    assert!(http::checked_url(plain, true).is_ok());
    for url in ["", "rho.example:80/card", "ftp://rho.example/"] {
        assert_eq!(http::checked_url(url, true).unwrap_err().id, "http-bad-url");
    }
}

#[tokio::test]
async fn a_server_is_trusted_only_with_the_sites_certificate() {
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ca.pem");
    std::fs::write(&path, "no certificate").unwrap();
    assert_eq!(http::client(Some(&path)).unwrap_err().root().id, "http-no-certificate");
    std::fs::write(&path, format!("\u{feff}{}", made.cert.pem().replace('\n', " \r\n"))).unwrap();
    let (trusting, other) = (http::client(Some(&path)).unwrap(), http::client(None).unwrap());

    let key = made.signing_key.serialize_der().try_into().unwrap();
    let provider = rustls::crypto::CryptoProvider::get_default().unwrap().clone();
    let config = rustls::ServerConfig::builder_with_provider(provider);
    let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let config = config.with_single_cert(vec![made.cert.der().clone()], key).unwrap();
    let acceptor = tokio_rustls::TlsAcceptor::from(Arc::new(config));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://user:word@{}/", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            if let Ok(mut stream) = acceptor.accept(stream).await {
                assert!(stream.read(&mut [0; 4096]).await.unwrap() > 0);
                stream.write_all(b"HTTP/1.1 204 None\r\n\r\n").await.unwrap();
                stream.shutdown().await.ok();
            }
        }
    });
    assert_eq!(trusting.get(&url).send().await.unwrap().status(), 204);
    let why = http::explain(&other.get(&url).send().await.unwrap_err());
    assert!(why.contains("certificate") && !why.contains("word"), "{why}");
}
