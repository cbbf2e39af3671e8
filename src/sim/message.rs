//! A scenario's location messages, written as they would come over the wire.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::delays::in_seconds;
use crate::base::Time;
use crate::geo::{Point, Shape};
use crate::procedure::location::{Civic, Fix, Source};
use crate::procedure::vehicle::{Fuel, Kind, Vehicle};
use crate::wire::{aml, mlp, msd};

/// How far apart a simulated vehicle's last positions are.
const TRACK_STEP_M: f64 = 400.0;

/// A circle, a sector, an ellipse or a fixed line's address; or an MLP error.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Position {
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    pub radius_m: Option<f64>,
    pub inner_m: f64,
    pub start_deg: f64,
    pub opening_deg: Option<f64>,
    /// Makes an ellipse, whose long half is `radius_m` and lies along `angle_deg`.
    pub minor_m: Option<f64>,
    pub angle_deg: f64,
    pub subscriber: String,
    pub street: String,
    pub civic: String,
    pub comune: String,
    pub province: String,
    pub error: Option<(i64, String)>,
}

/// What the caller's phone or vehicle sends by itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Message {
    pub source: Source,
    /// From the call's arrival.
    #[serde(default, rename = "after_s", with = "in_seconds")]
    pub after: Option<TimeDelta>,
    pub raw: Option<String>,
    #[serde(default)]
    pub fix: Position,
    pub language: Option<String>,
    #[serde(default)]
    pub vehicle: Car,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Car {
    pub vin: Option<String>,
    pub kind: Option<Kind>,
    pub fuels: Vec<Fuel>,
    pub occupants: Option<u8>,
    pub heading_deg: Option<u16>,
    pub manual: bool,
    pub test: bool,
    pub untrusted: bool,
}

impl Position {
    pub fn failed(code: i64, text: &str) -> Self {
        Self { error: Some((code, text.to_owned())), ..Self::default() }
    }

    fn point(&self) -> Option<Point> {
        self.lat.zip(self.lon).map(|(lat, lon)| Point { lat, lon })
    }

    fn fix(&self, now: Time) -> Fix {
        let shape = self.point().map(|point| match (self.radius_m, self.opening_deg) {
            (None, _) => Shape::Point { point },
            (Some(radius_m), None) => match self.minor_m {
                Some(semi_minor_m) => Shape::Ellipse {
                    centre: point,
                    semi_major_m: radius_m,
                    semi_minor_m,
                    angle_deg: self.angle_deg,
                },
                None => Shape::Circle { centre: point, radius_m },
            },
            (Some(outer_m), Some(opening_deg)) => Shape::Arc {
                mast: point,
                inner_m: self.inner_m,
                outer_m,
                start_deg: self.start_deg,
                opening_deg,
            },
        });
        let civic = (!self.comune.is_empty()).then(|| Civic {
            subscriber: self.subscriber.clone(),
            street: self.street.clone(),
            number: self.civic.clone(),
            comune: self.comune.clone(),
            province: self.province.clone(),
            ..Civic::default()
        });
        let confidence = self.radius_m.map(|_| 90);
        Fix { shape, civic, time: Some(now), confidence, comuni: Vec::new(), untrusted: false }
    }

    pub fn to_mlp(&self, number: &str, now: Time) -> String {
        match &self.error {
            Some((code, text)) => mlp::encode_error(number, *code, text),
            None => mlp::encode(number, &self.fix(now)),
        }
    }
}

impl Message {
    pub fn body(&self, number: &str, now: Time) -> Vec<u8> {
        match (&self.raw, self.source) {
            (Some(raw), _) => raw.clone().into_bytes(),
            (None, Source::Mlp) => self.fix.to_mlp(number, now).into_bytes(),
            (None, Source::Aml) => aml::encode(&self.fix.fix(now), self.language.as_deref()).into_bytes(),
            (None, Source::Ecall) => msd::encode(&self.vehicle(), self.fix.point(), now),
            // The desk shows an empty message as unreadable, which is what the scenario has asked for.
            (None, Source::Pidf) => Vec::new(),
        }
    }

    fn vehicle(&self) -> Vehicle {
        let car = &self.vehicle;
        let behind = |point: Point, steps: f64| {
            point.offset(f64::from(car.heading_deg.unwrap_or(0)) + 180.0, steps * TRACK_STEP_M)
        };
        Vehicle {
            vin: car.vin.clone().unwrap_or_else(|| "ZZZEXAMPLE0000001".to_owned()),
            kind: car.kind.unwrap_or(Kind::Car),
            fuels: car.fuels.clone(),
            occupants: car.occupants,
            heading_deg: car.heading_deg,
            automatic: !car.manual,
            test: car.test,
            trusted: !car.untrusted,
            track: self
                .fix
                .point()
                .into_iter()
                .flat_map(|at| [2.0, 1.0, 0.0].map(|n| behind(at, n)))
                .collect(),
        }
    }
}
