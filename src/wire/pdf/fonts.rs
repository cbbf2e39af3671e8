//! The letters of a PDF: our own font, then the system's, then code points. Only those used are embedded.

use std::borrow::Cow;
use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::Face;
use unicode_normalization::UnicodeNormalization;

use crate::base::{Result, msg, text};

const BUILT_IN: &[u8] = include_bytes!("../../../data/fonts/DejaVuSans-subset.ttf");
/// Each search may read every font of the system.
const MAX_SEARCHES: usize = 6;
const IDENTITY: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// Gives the first of the system's fonts that passes a test.
pub type FontSearch = fn(&dyn Fn(&[u8]) -> bool) -> Option<Vec<u8>>;

#[derive(Clone, Copy)]
pub struct Glyph {
    pub font: usize,
    pub id: u16,
    /// At a size of 1.
    pub width: f32,
}

struct Font {
    bytes: Cow<'static, [u8]>,
    used: GlyphRemapper,
    letters: BTreeMap<u16, (char, f32)>,
}

pub struct Fonts {
    all: Vec<Font>,
    known: BTreeMap<char, Option<Glyph>>,
    search: FontSearch,
    searches_left: usize,
}

impl Fonts {
    pub fn new(search: FontSearch) -> Self {
        Self {
            all: vec![Font::new(BUILT_IN.into())],
            known: BTreeMap::new(),
            search,
            searches_left: MAX_SEARCHES,
        }
    }

    /// From left to right. A letter that no font has is spelt out, as `[U+738B]`.
    pub fn glyphs(&mut self, line: &str) -> Vec<Glyph> {
        let mut glyphs = Vec::new();
        let mut letters: Vec<char> = text::clean(line).nfc().collect();
        self.turn_right_to_left(&mut letters);
        for letter in letters {
            match self.glyph(letter) {
                Some(glyph) => glyphs.push(glyph),
                None => glyphs
                    .extend(format!("[U+{:04X}]", u32::from(letter)).chars().filter_map(|c| self.glyph(c))),
            }
        }
        glyphs
    }

    /// Reverses each run of Hebrew or Arabic words.
    fn turn_right_to_left(&mut self, letters: &mut [char]) {
        let mut is_turned =
            |c: char| matches!(c, '\u{590}'..='\u{8ff}') && !c.is_numeric() && self.glyph(c).is_some();
        for run in letters.split_mut(|c| *c != ' ' && !is_turned(*c)) {
            let ends = run.iter().position(|c| *c != ' ').zip(run.iter().rposition(|c| *c != ' '));
            ends.and_then(|(first, last)| run.get_mut(first..=last)).into_iter().for_each(<[char]>::reverse);
        }
    }

    fn glyph(&mut self, letter: char) -> Option<Glyph> {
        if let Some(known) = self.known.get(&letter) {
            return *known;
        }
        if self.searches_left > 0 && !self.all.iter().any(|font| draws(&font.bytes, letter)) {
            self.searches_left -= 1;
            let found = (self.search)(&|font| can_lend(font, letter));
            self.all.extend(found.map(|bytes| Font::new(bytes.into())));
        }
        let found = self.all.iter_mut().enumerate().find_map(|(index, font)| font.take(index, letter));
        *self.known.entry(letter).or_insert(found)
    }

    /// Writes every font, and gives their objects in the order of [`Glyph::font`].
    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Vec<Ref>> {
        self.all.iter().enumerate().map(|(index, font)| font.embed(index, pdf, next)).collect()
    }
}

impl Font {
    fn new(bytes: Cow<'static, [u8]>) -> Self {
        Self { bytes, used: GlyphRemapper::new(), letters: BTreeMap::new() }
    }

    fn take(&mut self, font: usize, letter: char) -> Option<Glyph> {
        let face = Face::parse(&self.bytes, 0).ok()?;
        let glyph = face.glyph_index(letter)?;
        let width = f32::from(face.glyph_hor_advance(glyph)?) / f32::from(face.units_per_em());
        let id = self.used.remap(glyph.0);
        self.letters.insert(id, (letter, width));
        Some(Glyph { font, id, width })
    }

    fn embed(&self, index: usize, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let failed = |error: &dyn std::fmt::Display| msg!("pdf-bad-font", detail = error.to_string());
        let face = Face::parse(&self.bytes, 0).map_err(|error| failed(&error))?;
        let subset = subsetter::subset(&self.bytes, 0, &self.used).map_err(|error| failed(&error))?;
        let is_true_type = face.tables().glyf.is_some();
        let [font, cid, descriptor, unicode, program] = [(); 5].map(|()| next.bump());
        let name = format!("NUEPDF+Font{index}");
        let name = Name(name.as_bytes());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(cid)
            .to_unicode(unicode);

        let mut glyphs = pdf.cid_font(cid);
        glyphs.subtype(if is_true_type { CidFontType::Type2 } else { CidFontType::Type0 });
        glyphs.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        if is_true_type {
            glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let (mut widths, mut letters) = (glyphs.widths(), UnicodeCmap::new(Name(b"Letters"), IDENTITY));
        for (id, (letter, width)) in &self.letters {
            widths.consecutive(*id, [width * 1000.0]);
            letters.pair(*id, *letter);
        }
        widths.finish();
        glyphs.finish();
        pdf.cmap(unicode, &letters.finish());

        let scaled = |units: i16| f32::from(units) * 1000.0 / f32::from(face.units_per_em());
        let bounds = face.global_bounding_box();
        let mut facts = pdf.font_descriptor(descriptor);
        facts.name(name).flags(FontFlags::SYMBOLIC).italic_angle(0.0).stem_v(80.0);
        facts.bbox(Rect::new(
            scaled(bounds.x_min),
            scaled(bounds.y_min),
            scaled(bounds.x_max),
            scaled(bounds.y_max),
        ));
        facts
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.ascender()));
        facts.pair(Name(if is_true_type { b"FontFile2" } else { b"FontFile3" }), program);
        facts.finish();
        let mut stream = pdf.stream(program, &subset);
        if !is_true_type {
            stream.pair(Name(b"Subtype"), Name(b"OpenType"));
        }
        Ok(font)
    }
}

fn draws(font: &[u8], letter: char) -> bool {
    Face::parse(font, 0).is_ok_and(|face| face.glyph_index(letter).is_some())
}

/// Whether the font is upright, has that letter, and may be embedded.
fn can_lend(font: &[u8], letter: char) -> bool {
    let outline = |face: Face<'_>| {
        let may_embed = face.permissions() != Some(ttf_parser::Permissions::Restricted);
        let glyph = face.glyph_index(letter).filter(|_| may_embed && !face.is_italic())?;
        face.glyph_bounding_box(glyph).map(|_| GlyphRemapper::new_from_glyphs(&[glyph.0]))
    };
    Face::parse(font, 0).ok().and_then(outline).is_some_and(|one| subsetter::subset(font, 0, &one).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(line: &str) -> String {
        let mut fonts = Fonts::new(|_| None);
        fonts.glyphs(line).iter().map(|glyph| fonts.all[glyph.font].letters[&glyph.id].0).collect()
    }

    #[test]
    fn no_letter_is_dropped_even_with_no_system_font() {
        let names = "Cantù Łęcka Nguyễn Ștefan Παπαδόπουλος Шевченко Їжак";
        assert_eq!(printed(names), names);
        assert_eq!(printed("Cantu\u{300} 王"), "Cantù [U+738B]");
    }
}
