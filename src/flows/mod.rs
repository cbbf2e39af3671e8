//! Flows as key sequences and screens as snapshots: the real desk, centre and archive, in virtual time.

mod addresses;
mod call;
mod callback;
mod chaos;
mod corrections;
mod drill;
mod events;
mod guidance;
mod keystrokes;
mod kinds;
mod last_intention;
mod location;
mod model;
mod modes;
mod offline;
mod paper;
mod pupil;
mod read_back;
mod register;
mod report;
mod rig;
mod screens;
mod slips;
mod streets;
mod train;
mod xml;
