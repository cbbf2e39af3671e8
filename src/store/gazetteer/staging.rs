//! Holds the rows of a street import until all are read, in a temporary file that leaves no trace.
//!
//! The rows may come in any order. Memory grows with the largest comune and not with the files.

use std::collections::{BTreeMap, BTreeSet};

use super::{decode, encode};
use crate::base::{Result, msg};
use crate::geo::Istat;
use crate::geo::streets::{Register, Street};
use crate::store::sql::Database;
use crate::store::sqlite::Sqlite;

const ROWS_IN_MEMORY: usize = 50_000;
/// For one comune. Rome has about 16,000 streets.
const MAX_STREETS: usize = 100_000;
const MAX_NUMBERS: usize = 2_000_000;

/// What a file says of a street. A comune keeps one list of each, and they complement each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Content {
    Names = 0,
    Numbers = 1,
}

#[derive(Default)]
pub struct Totals {
    pub comuni: usize,
    pub streets: usize,
    pub numbers: usize,
}

pub struct Staging {
    database: Sqlite,
    waiting: BTreeMap<(Istat, Content), Register>,
    waiting_rows: usize,
    /// The numbers of the pieces into which each list was written.
    pieces: BTreeMap<(Istat, Content), Vec<i64>>,
    last_piece: i64,
}

impl Staging {
    pub fn new() -> Result<Self> {
        let mut database = Sqlite::temporary()?;
        database.script("CREATE TABLE pieces (number INTEGER PRIMARY KEY, list TEXT); BEGIN")?;
        Ok(Self {
            database,
            waiting: BTreeMap::new(),
            waiting_rows: 0,
            pieces: BTreeMap::new(),
            last_piece: 0,
        })
    }

    pub fn add(&mut self, istat: Istat, content: Content, street: Street) -> Result<()> {
        self.waiting.entry((istat, content)).or_default().add(street);
        self.waiting_rows += 1;
        if self.waiting_rows < ROWS_IN_MEMORY { Ok(()) } else { self.write_out() }
    }

    fn write_out(&mut self) -> Result<()> {
        self.waiting_rows = 0;
        for (list, register) in std::mem::take(&mut self.waiting) {
            self.last_piece += 1;
            self.pieces.entry(list).or_default().push(self.last_piece);
            let values = [self.last_piece.into(), encode(&register.into_streets())?];
            self.database.execute("INSERT INTO pieces VALUES ($1, $2)", &values)?;
        }
        Ok(())
    }

    /// Hands over each comune's whole list in turn.
    pub fn each_list(
        &mut self,
        mut take: impl FnMut(Istat, Content, Vec<Street>) -> Result<()>,
    ) -> Result<Totals> {
        self.write_out()?;
        let mut totals = Totals::default();
        let (mut names, mut previous) = (BTreeSet::new(), None);
        for (&(istat, content), pieces) in &self.pieces {
            let (mut register, mut numbers) = (Register::default(), 0);
            for piece in pieces {
                for row in
                    self.database.rows("SELECT list FROM pieces WHERE number = $1", &[(*piece).into()])?
                {
                    for street in decode::<Vec<Street>>(&row)? {
                        numbers += street.numbers.len();
                        register.add(street);
                    }
                }
                if register.street_count() > MAX_STREETS || numbers > MAX_NUMBERS {
                    return Err(msg!(
                        "streets-too-many",
                        istat = istat.to_string(),
                        streets = MAX_STREETS,
                        numbers = MAX_NUMBERS
                    ));
                }
            }
            if previous.replace(istat) != Some(istat) {
                totals.comuni += 1;
                names.clear();
            }
            let streets = register.into_streets();
            totals.streets += streets.iter().filter(|street| names.insert(street.name.clone())).count();
            totals.numbers += numbers;
            take(istat, content, streets)?;
        }
        Ok(totals)
    }
}
