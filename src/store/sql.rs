//! The little that the store asks of a database. Statements number their parameters `$1`, `$2`…

use crate::base::Result;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(Option<i64>),
    Text(Option<String>),
}

macro_rules! values_from {
    ($($kind:ty => $variant:ident),*) => {
        $(impl From<$kind> for Value {
            fn from(value: $kind) -> Self {
                Self::$variant(Some(value.into()))
            }
        }

        impl From<Option<$kind>> for Value {
            fn from(value: Option<$kind>) -> Self {
                Self::$variant(value.map(Into::into))
            }
        })*
    };
}

values_from!(i64 => Int, u32 => Int, String => Text, &str => Text);

pub struct Row(pub Vec<Value>);

impl Row {
    pub fn int(&self, column: usize) -> i64 {
        self.maybe_int(column).unwrap_or_default()
    }

    pub fn maybe_int(&self, column: usize) -> Option<i64> {
        match self.0.get(column) {
            Some(Value::Int(value)) => *value,
            _ => None,
        }
    }

    pub fn text(&self, column: usize) -> Option<&str> {
        match self.0.get(column) {
            Some(Value::Text(value)) => value.as_deref(),
            _ => None,
        }
    }
}

/// A value that is only looked at.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Null,
    Int(i64),
    Text(&'a str),
}

impl<'a> Cell<'a> {
    pub fn int(self) -> Option<i64> {
        if let Self::Int(value) = self { Some(value) } else { None }
    }

    pub fn text(self) -> &'a str {
        if let Self::Text(value) = self { value } else { "" }
    }
}

/// Is given each row, as its cells by column.
pub type Visitor<'v> = dyn for<'a> FnMut(&dyn Fn(usize) -> Cell<'a>) + 'v;

pub trait Database: Send {
    /// Begins a transaction that will write.
    fn begin(&mut self) -> Result<()>;
    fn script(&mut self, statements: &str) -> Result<()>;
    fn execute(&mut self, statement: &str, values: &[Value]) -> Result<()>;
    fn rows(&mut self, query: &str, values: &[Value]) -> Result<Vec<Row>>;
    /// Shows each row, without copying it where the database allows.
    fn scan(&mut self, query: &str, values: &[Value], visit: &mut Visitor<'_>) -> Result<()> {
        for row in self.rows(query, values)? {
            visit(&|n| row.maybe_int(n).map(Cell::Int).or(row.text(n).map(Cell::Text)).unwrap_or(Cell::Null));
        }
        Ok(())
    }
    fn has_table(&mut self, name: &str) -> Result<bool>;
    /// Runs a step of the schema, in which `INTEGER` has 64 bits.
    fn create(&mut self, statements: &str) -> Result<()>;
    fn rows_per_insert(&self) -> usize;
    fn try_lead(&mut self) -> Result<bool>;
    fn ping(&mut self) -> Result<()> {
        Ok(())
    }
    /// Drops old copies of erased rows, where that is up to the client.
    fn scrub(&mut self) -> Result<()> {
        Ok(())
    }
}
