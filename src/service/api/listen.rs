//! Accepting connections: TLS, and bounds on how many there are and how slow they may be.

use std::collections::HashMap;
use std::net::IpAddr;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::{Extension, Router};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustls::CertificateError;
use rustls::Error::InvalidCertificate;
use rustls::client::verify_server_cert_signed_by_trust_anchor;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, UnixTime};
use rustls::server::ParsedCertificate;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;

use crate::base::system::disk;
use crate::base::{Msg, Result, file, msg, time};

/// Within the usual limit of 1,024 open files.
const MAX_CONNECTIONS: usize = 900;
const MAX_FROM_ONE_ADDRESS: usize = 400;
/// For a handshake, for a request's head, and for an idle connection.
const PATIENCE: Duration = Duration::from_secs(10);
const MAX_HEAD_BYTES: usize = 32 << 10;
const MAX_PEM_BYTES: u64 = 1 << 20;

fn wrong(path: &Path, error: &dyn std::fmt::Display) -> Msg {
    file::in_file(path, msg!("tls-unusable", detail = error.to_string()))
}

fn chain(certificate: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let pem = disk::read_pem(certificate, MAX_PEM_BYTES)?;
    match CertificateDer::pem_slice_iter(pem.as_bytes()).collect::<std::result::Result<Vec<_>, _>>() {
        Ok(chain) if chain.is_empty() => Err(file::in_file(certificate, msg!("http-no-certificate"))),
        read => read.map_err(|error| wrong(certificate, &error)),
    }
}

/// Fails if desks would refuse the certificate for its dates. A centre starts with it all the same.
pub fn check_dates(certificate: &Path) -> Result<()> {
    let chain = chain(certificate)?;
    let Some(own) = chain.first().and_then(|own| ParsedCertificate::try_from(own).ok()) else {
        return Ok(());
    };
    let day = |moment: UnixTime| {
        let millis = i64::try_from(moment.as_secs()).unwrap_or_default().saturating_mul(1000);
        time::local(time::from_millis(millis)).format("%d/%m/%Y").to_string()
    };
    // The dates are looked at before the issuer, so no authority is needed.
    let roots = rustls::RootCertStore::empty();
    let cause = match verify_server_cert_signed_by_trust_anchor(&own, &roots, &[], UnixTime::now(), &[]) {
        Err(InvalidCertificate(CertificateError::ExpiredContext { not_after, .. })) => {
            msg!("tls-expired", date = day(not_after))
        }
        Err(InvalidCertificate(CertificateError::NotValidYetContext { not_before, .. })) => {
            msg!("tls-not-yet-valid", date = day(not_before))
        }
        _ => return Ok(()),
    };
    Err(file::in_file(certificate, cause))
}

#[expect(deprecated, reason = "ring needs no build tools beyond a C compiler")]
pub fn tls(certificate: &Path, key: &Path) -> Result<TlsAcceptor> {
    let chain = chain(certificate)?;
    let private = PrivateKeyDer::from_pem_slice(disk::read_pem(key, MAX_PEM_BYTES)?.as_bytes())
        .map_err(|_| file::in_file(key, msg!("tls-no-key")))?;
    let config =
        rustls::ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()))
            .with_safe_default_protocol_versions()
            .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, private))
            .map_err(|error| wrong(certificate, &error))?;
    Ok(TlsAcceptor::from(Arc::new(config)))
}

pub async fn serve(listener: TcpListener, tls: Option<TlsAcceptor>, router: Router) {
    // Each connection holds a clone of its address's token, so the counts keep themselves.
    let mut open: HashMap<IpAddr, Arc<()>> = HashMap::new();
    loop {
        let (socket, peer) = match listener.accept().await {
            Ok(accepted) => accepted,
            Err(error) => {
                tracing::warn!(%error, "a connection could not be accepted");
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        open.retain(|_, token| Arc::strong_count(token) > 1);
        let total: usize = open.values().map(|token| Arc::strong_count(token) - 1).sum();
        let token = open.entry(peer.ip()).or_default();
        if total >= MAX_CONNECTIONS || Arc::strong_count(token) > MAX_FROM_ONE_ADDRESS {
            continue;
        }
        socket.set_nodelay(true).ok();
        let (token, tls, router) = (token.clone(), tls.clone(), router.clone().layer(Extension(peer)));
        tokio::spawn(async move {
            match tls {
                None => converse(socket, router).await,
                Some(tls) => {
                    if let Ok(Ok(secured)) = tokio::time::timeout(PATIENCE, tls.accept(socket)).await {
                        converse(secured, router).await;
                    }
                }
            }
            drop(token);
        });
    }
}

async fn converse(socket: impl AsyncRead + AsyncWrite + Unpin, router: Router) {
    let mut http = hyper::server::conn::http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MAX_HEAD_BYTES);
    // A client that goes away is no fault of the centre's.
    http.serve_connection(TokioIo::new(socket), TowerToHyperService::new(router)).await.ok();
}
