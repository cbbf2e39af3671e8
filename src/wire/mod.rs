//! Outside formats: bytes to values and back.

mod address;
pub mod alarm_register;
pub mod aml;
pub mod contact_card;
pub mod eml;
pub mod location;
pub mod mlp;
pub mod msd;
pub mod pdf;
mod pidf;
pub mod soap;
pub mod xml;
pub mod zone_plan;
