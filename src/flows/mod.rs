//! Flows as key sequences and screens as snapshots: the real desk, centre and archive, in virtual time.

mod call;
mod callback;
mod chaos;
mod drill;
mod guidance;
mod keystrokes;
mod kinds;
mod location;
mod modes;
mod offline;
mod paper;
mod pupil;
mod report;
mod rig;
mod screens;
mod streets;
mod train;
