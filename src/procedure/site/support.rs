//! Whom to call about a fault, and whom to tell (M7).

use crate::base::Words;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Supplier {
    pub code: String,
    pub name: Words,
    pub phone: String,
    /// Empty for one that is only phoned.
    pub email: String,
    /// The ids of the fault form's fields that it asks for. With none, it gets them all.
    pub needs: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notices {
    pub from: String,
    /// Who gets the notice of a fault, and the closing report.
    pub to: Vec<String>,
}
