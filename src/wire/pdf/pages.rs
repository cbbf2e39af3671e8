//! A4 pages in black and white, filled from the top down. Lengths are in points.

use pdf_writer::types::TextRenderingMode;
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str, TextStr};

use super::fonts::{FontSearch, Fonts};
use crate::base::Result;

const A4: (f32, f32) = (595.28, 841.89);
const MARGIN: f32 = 40.0;
/// The printed area.
pub const WIDTH: f32 = A4.0 - 2.0 * MARGIN;
pub const HEIGHT: f32 = A4.1 - 2.0 * MARGIN;

#[derive(Clone, Copy)]
pub struct Style {
    pub size: f32,
    pub is_bold: bool,
}

impl Style {
    pub const TITLE: Self = Self::bold(13.0);
    pub const BODY: Self = Self::plain(10.5);
    pub const SMALL: Self = Self::plain(8.0);

    pub const fn plain(size: f32) -> Self {
        Self { size, is_bold: false }
    }

    pub const fn bold(size: f32) -> Self {
        Self { size, is_bold: true }
    }

    pub fn leading(self) -> f32 {
        self.size * 1.35
    }
}

pub struct Pages {
    fonts: Fonts,
    pages: Vec<Content>,
    /// What stands at the foot of each new page.
    footer: String,
    /// How far down the page is filled.
    pub y: f32,
}

impl Pages {
    pub fn new(fonts: FontSearch) -> Self {
        Self { fonts: Fonts::new(fonts), pages: Vec::new(), footer: String::new(), y: 0.0 }
    }

    /// Begins a part on a page of its own.
    pub fn begin(&mut self, footer: String) {
        self.footer = footer;
        self.turn();
    }

    pub fn turn(&mut self) {
        self.pages.push(Content::new());
        self.y = 0.0;
        self.text(0.0, HEIGHT + 4.0, &self.footer.clone(), Style::SMALL);
    }

    /// Turns the page unless `height` fits on it.
    pub fn make_room(&mut self, height: f32) {
        if self.y + height > HEIGHT && self.y > 0.0 {
            self.turn();
        }
    }

    pub fn width(&mut self, line: &str, style: Style) -> f32 {
        self.fonts.glyphs(line).iter().map(|glyph| glyph.width).sum::<f32>() * style.size
    }

    /// Lines no wider than `width`, broken between words where that is possible.
    pub fn wrap(&mut self, text: &str, width: f32, style: Style) -> Vec<String> {
        let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
        for word in text.split_inclusive(' ') {
            let whole = self.width(word.trim_end(), style);
            for (index, letter) in word.chars().enumerate() {
                let own = self.width(letter.encode_utf8(&mut [0; 4]), style);
                if letter != ' ' && !line.is_empty() && used + if index == 0 { whole } else { own } > width {
                    lines.push(std::mem::take(&mut line));
                    used = 0.0;
                }
                line.push(letter);
                used += own;
            }
        }
        lines.extend((!line.is_empty()).then_some(line));
        lines
    }

    /// One line, whose top is at `y`.
    pub fn text(&mut self, x: f32, y: f32, line: &str, style: Style) {
        let glyphs = self.fonts.glyphs(line);
        let Some(page) = self.pages.last_mut() else { return };
        let mode = if style.is_bold { TextRenderingMode::FillStroke } else { TextRenderingMode::Fill };
        page.set_line_width(style.size / 28.0).begin_text().set_text_rendering_mode(mode);
        page.next_line(MARGIN + x, A4.1 - MARGIN - y - style.size);
        for run in glyphs.chunk_by(|a, b| a.font == b.font) {
            let ids: Vec<u8> = run.iter().flat_map(|glyph| glyph.id.to_be_bytes()).collect();
            let font = font_name(run.first().map_or(0, |glyph| glyph.font));
            page.set_font(Name(font.as_bytes()), style.size).show(Str(&ids));
        }
        page.end_text();
    }

    /// Text across the page, and onto the next if need be, with some space after it.
    pub fn paragraph(&mut self, indent: f32, text: &str, style: Style) {
        for line in self.wrap(text, WIDTH - indent, style) {
            self.make_room(style.leading());
            self.text(indent, self.y, &line, style);
            self.y += style.leading();
        }
        self.y += style.size / 2.0;
    }

    /// A box, or a rule if it has no height.
    pub fn frame(&mut self, x: f32, y: f32, width: f32, height: f32) {
        let Some(page) = self.pages.last_mut() else { return };
        page.set_line_width(if height > 0.0 { 0.7 } else { 0.3 });
        page.rect(MARGIN + x, A4.1 - MARGIN - y - height, width, height).stroke();
    }

    pub fn finish(self, title: &str) -> Result<Vec<u8>> {
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        let (catalogue, tree) = (next.bump(), next.bump());
        pdf.catalog(catalogue).pages(tree);
        pdf.document_info(next.bump()).title(TextStr(title)).producer(TextStr("nue112"));
        let fonts = self.fonts.embed(&mut pdf, &mut next)?;
        let mut kids = Vec::new();
        for content in self.pages {
            let (id, stream) = (next.bump(), next.bump());
            let mut page = pdf.page(id);
            page.parent(tree).media_box(Rect::new(0.0, 0.0, A4.0, A4.1)).contents(stream);
            let mut resources = page.resources();
            let mut names = resources.fonts();
            for (index, font) in fonts.iter().enumerate() {
                names.pair(Name(font_name(index).as_bytes()), *font);
            }
            names.finish();
            resources.finish();
            page.finish();
            pdf.stream(stream, &content.finish());
            kids.push(id);
        }
        pdf.pages(tree).count(i32::try_from(kids.len()).unwrap_or(i32::MAX)).kids(kids);
        Ok(pdf.finish())
    }
}

fn font_name(index: usize) -> String {
    format!("F{index}")
}
