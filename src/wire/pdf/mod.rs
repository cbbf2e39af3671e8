//! The paper kit, and a filled form, as PDF.

mod fonts;
mod form;
mod pages;
mod reference;

use crate::base::{Lang, Result, Words, msg};
use crate::procedure::forms::Forms;
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;
use fonts::FontSearch;
use pages::Pages;

pub fn filled_form(
    forms: &Forms,
    paper: &PaperForm,
    site: &Site,
    lang: Lang,
    practice: bool,
    fonts: FontSearch,
) -> Result<Vec<u8>> {
    let mut pages = Pages::new(fonts);
    let mut mod01 = forms.mod01.clone();
    if practice {
        mod01.title = Words::Same(msg!("drill-marked", text = &mod01.title).text(lang));
    }
    form::filled(&mut pages, &mod01, paper, site, lang);
    pages.finish(&paper.serial)
}

/// A desk's folder: the guide, the events, the centres, and a blank form for each serial.
pub fn kit(
    forms: &Forms,
    serials: &[String],
    footer: &str,
    site: &Site,
    lang: Lang,
    fonts: FontSearch,
) -> Result<Vec<u8>> {
    let mut pages = Pages::new(fonts);
    pages.begin(footer.to_owned());
    reference::guide(&mut pages, lang);
    pages.begin(footer.to_owned());
    reference::events(&mut pages, site, lang);
    pages.begin(footer.to_owned());
    reference::centres(&mut pages, site, lang);
    for serial in serials {
        form::blank(&mut pages, &forms.mod01, serial, footer, site, lang);
    }
    pages.finish(footer)
}
