//! The centre's links over HTTP: the PSAP2s, the CED and the text gateway.

pub mod http;
