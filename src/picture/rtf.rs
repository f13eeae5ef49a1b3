//! The picture in an RTF file that holds nothing else, as DOORS writes for each picture and OLE object.

use super::{Missing, Picture, decode, metafile};

const TWIPS_PER_PIXEL: f32 = 15.0;

/// Groups that show nothing. `nonshppict` repeats a picture for old readers.
const UNSEEN: [&[u8]; 5] = [b"fonttbl", b"colortbl", b"stylesheet", b"info", b"nonshppict"];

/// Words that put something other than a picture on the page.
const CONTENT: [&[u8]; 5] = [b"u", b"shp", b"do", b"trowd", b"bullet"];

/// A document with words or further pictures is an attached file: its logo must not stand for it.
pub(super) fn sole_picture(rtf: &[u8]) -> Result<Picture, Missing> {
    let found = find(rtf).ok_or(Missing::NoPicture)?;
    let size = found.size();
    if metafile::is_metafile(&found.bytes) {
        return metafile::draw(&found.bytes, size);
    }
    let file = if found.is_bare_bitmap { metafile::bitmap_file(&found.bytes) } else { Some(found.bytes) };
    let picture = decode(file.ok_or(Missing::Damaged)?.into())?;
    Ok(Picture { size: size.unwrap_or(picture.size), ..picture })
}

#[derive(Default)]
pub(super) struct Found {
    pub bytes: Vec<u8>,
    is_bare_bitmap: bool,
    twips: [f32; 2],
    percent: [f32; 2],
}

impl Found {
    fn size(&self) -> Option<[f32; 2]> {
        let size = [0, 1].map(|axis| self.twips[axis] / TWIPS_PER_PIXEL * self.percent[axis] / 100.0);
        size.iter().all(|side| (1.0..=20_000.0).contains(side)).then_some(size)
    }
}

pub(super) fn find(rtf: &[u8]) -> Option<Found> {
    if !rtf.starts_with(b"{") {
        return None;
    }
    let mut tokens = Tokens { rest: rtf };
    let mut found = None;
    let mut objects = 0;
    while let Some(token) = tokens.next() {
        match token {
            Token::Word(b"pict", _) if found.is_some() => return None,
            Token::Word(b"pict", _) => found = Some(read_picture(&mut tokens)?),
            Token::Word(b"object", _) => objects += 1,
            Token::Word(word, _) if UNSEEN.contains(&word) => tokens.skip_group(),
            Token::Word(word, _) if CONTENT.contains(&word) => return None,
            Token::Symbol(b'*') => match tokens.next()? {
                Token::Word(b"shppict", _) => {}
                Token::Word(word, _) if CONTENT.contains(&word) => return None,
                _ => tokens.skip_group(),
            },
            Token::Symbol(b'\'' | b'\\' | b'{' | b'}') => return None,
            Token::Text(text) if text.iter().any(|&byte| byte > b' ') => return None,
            _ => {}
        }
    }
    if objects > 1 { None } else { found }
}

fn read_picture(tokens: &mut Tokens) -> Option<Found> {
    let mut found = Found { percent: [100.0; 2], ..Found::default() };
    let mut high_digit = None;
    loop {
        match tokens.next()? {
            Token::Close => return Some(found),
            Token::Open => tokens.skip_group(),
            Token::Word(b"picwgoal", number) => found.twips[0] = number as f32,
            Token::Word(b"pichgoal", number) => found.twips[1] = number as f32,
            Token::Word(b"picscalex", number) => found.percent[0] = number as f32,
            Token::Word(b"picscaley", number) => found.percent[1] = number as f32,
            Token::Word(b"dibitmap", _) => found.is_bare_bitmap = true,
            Token::Binary(bytes) => found.bytes.extend(bytes),
            Token::Text(text) => {
                for digit in text.iter().filter_map(|&byte| char::from(byte).to_digit(16)) {
                    match high_digit.take() {
                        Some(high) => found.bytes.push((high << 4 | digit) as u8),
                        None => high_digit = Some(digit),
                    }
                }
            }
            Token::Word(..) | Token::Symbol(_) => {}
        }
    }
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a [u8], i32),
    Symbol(u8),
    Text(&'a [u8]),
    Binary(&'a [u8]),
}

struct Tokens<'a> {
    rest: &'a [u8],
}

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Option<Token<'a>> {
        let length = memchr::memchr3(b'{', b'}', b'\\', self.rest).unwrap_or(self.rest.len());
        if length > 0 {
            return self.rest.split_off(..length).map(Token::Text);
        }
        match self.rest.split_off_first()? {
            b'{' => Some(Token::Open),
            b'}' => Some(Token::Close),
            _ => self.control(),
        }
    }

    /// What follows a backslash.
    fn control(&mut self) -> Option<Token<'a>> {
        let letters = self.rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        if letters == 0 {
            return self.rest.split_off_first().copied().map(Token::Symbol);
        }
        let word = self.rest.split_off(..letters)?;
        let digits = self.rest.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'-').count();
        let number = String::from_utf8_lossy(self.rest.split_off(..digits)?).parse().unwrap_or(0);
        self.rest = self.rest.strip_prefix(b" ").unwrap_or(self.rest);
        if word == b"bin" {
            return self.rest.split_off(..usize::try_from(number).ok()?).map(Token::Binary);
        }
        Some(Token::Word(word, number))
    }

    /// Passes the end of the group that is open.
    fn skip_group(&mut self) {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.next() {
                Some(Token::Open) => depth += 1,
                Some(Token::Close) => depth -= 1,
                Some(_) => {}
                None => return,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use image::ImageFormat;

    use super::*;
    use crate::picture::tests::encoded;

    fn hex(bytes: &[u8]) -> String {
        bytes.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// `@` stands for a picture of 30 by 20 pixels, and `#` for its bytes.
    fn size_of(rtf: &str) -> Result<[f32; 2], Missing> {
        let rtf = rtf.replace('@', r"{\pict\pngblip #}").replace('#', &hex(&encoded(ImageFormat::Png)));
        sole_picture(rtf.as_bytes()).map(|picture| picture.size)
    }

    #[test]
    fn a_lone_picture_or_preview_is_shown() {
        for rtf in [
            "@",
            r"{\object\objemb{\*\objclass Excel.Sheet.12}{\*\objdata 0105}{\result@}}",
            r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}{\*\generator Word;}\pard {\*\shppict@}{\nonshppict@}\par }",
        ] {
            assert_eq!(size_of(rtf), Ok([30.0, 20.0]), "{rtf}");
        }
    }

    #[test]
    fn a_document_is_not_shown_as_its_logo() {
        for rtf in [
            r"{\rtf1 Hold 10 kN.\par @}",
            r"{\rtf1 @\par Hold 10 kN.}",
            r"{\rtf1 @\u937\'3f}",
            r"{\rtf1 @@}",
            r"{\rtf1 @{\shp{\*\shpinst{\shptxt Hold}}}}",
            r"{\rtf1{\object{\result@}}{\object{\*\objdata 01}}}",
        ] {
            assert_eq!(size_of(rtf), Err(Missing::NoPicture), "{rtf}");
        }
    }

    #[test]
    fn the_size_is_the_one_that_the_rtf_asks_for() {
        assert_eq!(size_of(r"{\pict{\*\picprop}\picwgoal1500\pichgoal750\picscalex50 #}"), Ok([50.0, 50.0]));
    }

    #[test]
    fn a_bare_bitmap_in_binary_is_read() {
        let bitmap = &encoded(ImageFormat::Bmp)[14..];
        let rtf = [format!(r"{{\pict\dibitmap0\bin{} ", bitmap.len()).as_bytes(), bitmap, b"}"].concat();
        assert_eq!(sole_picture(&rtf).unwrap().image.get_pixel(3, 3).0, [200, 0, 0, 255]);
    }
}
