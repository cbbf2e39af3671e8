//! Carries out the orders that go over HTTP, each in a task of its own.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::task::JoinHandle;

use super::endpoint::{Answer, Endpoint};
use super::links::{Ced, Links, Reach};
use crate::base::Time;
use crate::centre::outside::{News, Order, Outside};
use crate::geo;
use crate::procedure::call::LineId;
use crate::procedure::card::CardId;
use crate::procedure::directory::Psap;
use crate::procedure::location::Source;
use crate::procedure::number::CallerId;
use crate::procedure::receipt::Receipt;
use crate::procedure::site::Site;
use crate::wire::mlp;
use crate::wire::soap::{self, Office};

const DELIVERY_PATIENCE: Duration = Duration::from_secs(5);
/// Far longer than the desk waits, since a late answer is still used.
const CED_PATIENCE: Duration = Duration::from_secs(30);
const TEXT_PATIENCE: Duration = Duration::from_secs(10);
const XML: (&str, &str) = ("Content-Type", "text/xml; charset=utf-8");
const JSON: (&str, &str) = ("Content-Type", "application/json");

/// The links, around whatever stands for the phones.
pub struct Network {
    inner: Box<dyn Outside>,
    links: Links,
    tasks: Tasks,
}

struct Tasks {
    runtime: Handle,
    post: Arc<dyn Fn(News) + Send + Sync>,
    /// The latest reply on its way to each line. The next waits for it, to arrive in order.
    replies: BTreeMap<LineId, JoinHandle<()>>,
}

impl Network {
    pub fn new(
        inner: Box<dyn Outside>,
        links: Links,
        runtime: Handle,
        post: Arc<dyn Fn(News) + Send + Sync>,
    ) -> Self {
        Self { inner, links, tasks: Tasks { runtime, post, replies: BTreeMap::new() } }
    }
}

impl Outside for Network {
    fn carry_out(&mut self, order: Order, now: Time) {
        let Links { site, reach } = &self.links;
        match (order, reach) {
            (Order::Deliver { card, to, xml }, Reach::Live { receivers, .. }) => {
                let receiver = site.directory.get(&to).and_then(|psap| receivers.get(&psap.code));
                self.tasks.deliver(receiver, card, envelope(site, &to, &xml), to);
            }
            (Order::Deliver { card, to, xml }, Reach::Practice { receiver: Some(receiver) }) => {
                self.tasks.deliver(Some(receiver), card, envelope(site, &to, &xml), to);
            }
            (Order::AskCed { line, number }, Reach::Live { ced, .. }) => {
                self.tasks.ask_ced(ced.as_deref(), line, &number);
            }
            (Order::SendText { line, number, text, .. }, Reach::Live { gateway, .. }) => {
                self.tasks.send_text(gateway.as_ref(), line, &number, &text);
            }
            (order, _) => self.inner.carry_out(order, now),
        }
    }

    fn news(&mut self, now: Time) -> Vec<News> {
        self.inner.news(now)
    }

    fn next_news(&self) -> Option<Time> {
        self.inner.next_news()
    }
}

fn envelope(site: &Site, to: &str, card_xml: &str) -> String {
    let province = geo::comune(site.town).map_or("", |town| town.province).to_owned();
    let sender = Office { agency: "NUE112".to_owned(), seat: site.name.clone(), province };
    let office = |psap: &Psap| Office {
        agency: psap.agency.to_string(),
        seat: psap.code.clone(),
        province: psap.province.clone(),
    };
    soap::envelope(&sender, &site.directory.get(to).map(office).unwrap_or_default(), card_xml)
}

impl Tasks {
    fn deliver(&self, receiver: Option<&Endpoint>, card: CardId, envelope: String, to: String) {
        let post = self.post.clone();
        let Some(receiver) = receiver.cloned() else {
            return post(News::Receipt { card, from: to, receipt: Receipt::NoEndpoint });
        };
        self.runtime.spawn(async move {
            let headers = [XML, ("SOAPAction", soap::ACTION)];
            let receipt = match receiver.post(&headers, envelope, DELIVERY_PATIENCE).await {
                Ok(Answer { status, body }) => {
                    let receipt = soap::read_receipt(status, &body);
                    // A receiver's own words may quote the card, so they stay out of the log.
                    if receipt != Receipt::Accepted {
                        tracing::warn!(%card, to, status, "a receiver did not accept a card");
                    }
                    receipt
                }
                Err(why) => {
                    tracing::warn!(%card, to, why = why.to_string(), "a receiver did not answer");
                    Receipt::Fault(why)
                }
            };
            post(News::Receipt { card, from: to, receipt });
        });
    }

    /// One request, whatever comes of it (L1).
    fn ask_ced(&self, ced: Option<&Ced>, line: LineId, number: &CallerId) {
        let post = self.post.clone();
        let Some(ced) = ced else { return post(News::CedFailed { line }) };
        let request = mlp::request(number, &ced.client_id, ced.password.as_deref());
        let endpoint = ced.endpoint.clone();
        self.runtime.spawn(async move {
            match endpoint.post(&[XML], request, CED_PATIENCE).await.and_then(Answer::into_success) {
                Ok(body) => post(News::Location { line, source: Source::Mlp, body }),
                Err(why) => {
                    tracing::warn!(why = why.to_string(), "the CED did not answer");
                    post(News::CedFailed { line });
                }
            }
        });
    }

    fn send_text(&mut self, gateway: Option<&Endpoint>, line: LineId, number: &CallerId, text: &str) {
        let post = self.post.clone();
        let Some(gateway) = gateway.cloned() else { return post(News::TextFailed { line }) };
        let to = number.international().map_or_else(|| number.as_str().to_owned(), |n| format!("+{n}"));
        let body = serde_json::json!({ "to": to, "text": text }).to_string();
        self.replies.retain(|_, reply| !reply.is_finished());
        let (earlier, key) = (self.replies.remove(&line), line.clone());
        let reply = self.runtime.spawn(async move {
            if let Some(earlier) = earlier {
                earlier.await.ok();
            }
            if let Err(why) = gateway.post(&[JSON], body, TEXT_PATIENCE).await.and_then(Answer::into_success)
            {
                tracing::warn!(why = why.to_string(), "the text gateway did not take a reply");
                post(News::TextFailed { line });
            }
        });
        self.replies.insert(key, reply);
    }
}
