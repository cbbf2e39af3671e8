//! Keeps practice cards away from the receivers in the directory, under any name.

use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::Path;

use percent_encoding::percent_decode_str;
use reqwest::{Client, Url};

use super::http;
use crate::base::{Result, msg};
use crate::procedure::site::Site;

/// A client for `url`, unless that is, or may be, a listed receiver. Names are looked up only where port
/// and path are a listed receiver's, and the client then keeps to the addresses that were checked.
pub(super) fn client(
    site: &Site,
    url: &Url,
    ca_file: Option<&Path>,
    look_up: impl Fn(&str) -> Vec<IpAddr>,
) -> Result<Client> {
    let alike = site.directory.all().iter().filter_map(|psap| {
        let listed = Url::parse(psap.endpoint.as_deref()?).ok()?;
        (service(&listed) == service(url)).then_some((psap, listed))
    });
    let alike: Vec<_> = alike.collect();
    if let Some((psap, _)) = alike.iter().find(|(_, listed)| name(listed) == name(url)) {
        return Err(msg!("link-real-centre", centre = psap.name()));
    }
    let addresses = |url: &Url| match http::address(url) {
        Some(ip) => vec![ip],
        None => look_up(url.host_str().unwrap_or_default()),
    };
    let ours = if alike.is_empty() { Vec::new() } else { addresses(url) };
    for (psap, listed) in &alike {
        let theirs: Vec<_> = addresses(listed).into_iter().map(machine).collect();
        if ours.iter().any(|ip| theirs.contains(&machine(*ip))) {
            return Err(msg!("link-real-centre", centre = psap.name()));
        }
        if ours.is_empty() || theirs.is_empty() {
            let host = name(if ours.is_empty() { url } else { listed });
            return Err(msg!("link-maybe-real-centre", centre = psap.name(), host = host));
        }
    }
    let checked: Vec<_> = ours.into_iter().map(|ip| SocketAddr::new(ip, 0)).collect();
    http::client_with(ca_file, |builder| match url.domain().filter(|_| !checked.is_empty()) {
        Some(domain) => builder.resolve_to_addrs(domain, &checked),
        None => builder,
    })
}

/// Nothing, if the name cannot be looked up.
pub(super) fn look_up(host: &str) -> Vec<IpAddr> {
    (host, 0).to_socket_addrs().into_iter().flatten().map(|address| address.ip()).collect()
}

/// One address for all those that lead back to this machine.
fn machine(ip: IpAddr) -> IpAddr {
    match ip.to_canonical() {
        ip if ip.is_loopback() || ip.is_unspecified() => Ipv4Addr::LOCALHOST.into(),
        ip => ip,
    }
}

fn name(url: &Url) -> String {
    match http::address(url) {
        Some(ip) => machine(ip).to_string(),
        None if http::is_loopback(url) => Ipv4Addr::LOCALHOST.to_string(),
        None => url.host_str().unwrap_or_default().trim_end_matches('.').to_owned(),
    }
}

/// Port and path, without all that a server might ignore. The usual port of either scheme is `None`.
fn service(url: &Url) -> (Option<u16>, Vec<String>) {
    let mut path = Vec::new();
    for segment in percent_decode_str(url.path()).decode_utf8_lossy().to_lowercase().split(['/', '\\']) {
        match segment.split(';').next().unwrap_or_default().trim() {
            "" | "." => {}
            ".." => drop(path.pop()),
            name => path.push(name.to_owned()),
        }
    }
    (url.port().filter(|port| !matches!(port, 80 | 443)), path)
}
