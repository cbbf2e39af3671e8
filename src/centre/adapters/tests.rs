//! The live links, against servers on loopback.

#[path = "../../../tests/support/receiver.rs"]
mod receiver;

use std::sync::{Arc, mpsc};
use std::time::Duration;

use receiver::{Answer, Receiver};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::runtime::Runtime;

use super::links::RECEIVER_IN_FLIGHT;
use super::{Links, Network, http};
use crate::base::secret::Secret;
use crate::base::{Lang, Time};
use crate::centre::outside::{News, Order, Outside};
use crate::centre::settings::{Ced, Gateway};
use crate::procedure::card::CardId;
use crate::procedure::delivery::Receipt;
use crate::procedure::location::Source;
use crate::procedure::number::CallerId;
use crate::procedure::site::{Site, Source as SiteFile};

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
    let text: String = receivers.iter().map(line).collect();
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
    assert_eq!(news, receipt("CC-RHO", Receipt::Fault("HTTP 307".into())));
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
