//! The objects of a PDF file: pages, pictures, links and bookmarks.

use pdf_writer::types::{ActionType, AnnotationType, PageMode};
use pdf_writer::writers::Destination;
use pdf_writer::{Filter, Name, Pdf, Rect, Ref, Str, Stream, TextStr};

use super::embed;
use super::fonts::Fonts;
use super::galley::{Ink, Item};
use super::pages::Done;
use super::paint::{POINTS_IN_A_PIXEL, compress};
use crate::base::Progress;
use crate::convert::Error;
use crate::convert::images::{Image, Images};
use crate::convert::report::{Listed, Report, ascii_address};

pub(super) struct File {
    pub pdf: Pdf,
    pub paper: [f32; 2],
    next: Ref,
    resources: Ref,
}

impl File {
    pub fn new(paper: [f32; 2]) -> Self {
        Self { pdf: Pdf::new(), paper, next: Ref::new(2), resources: Ref::new(1) }
    }

    pub fn next(&mut self) -> Ref {
        self.next.bump()
    }

    pub fn stream(&mut self, bytes: &[u8], describe: impl FnOnce(&mut Stream)) -> Ref {
        let id = self.next();
        describe(self.pdf.stream(id, &compress(bytes)).filter(Filter::FlateDecode));
        id
    }

    /// The fonts, outlines and pictures, which all pages share.
    pub fn resources(&mut self, fonts: &Fonts, images: &Images, progress: &Progress) -> Result<(), Error> {
        let named_fonts = embed::fonts(fonts, self)?;
        let mut objects = embed::outlines(fonts, self);
        for (number, image) in images.all.iter().enumerate() {
            if progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
            objects.push((format!("I{number}"), self.image(image)?));
        }
        let mut resources = self.pdf.indirect(self.resources).dict();
        for (kind, all) in [(&b"Font"[..], named_fonts), (b"XObject", objects)] {
            let mut named = resources.insert(Name(kind)).dict();
            for (name, id) in all {
                named.pair(Name(name.as_bytes()), id);
            }
        }
        Ok(())
    }

    fn image(&mut self, image: &Image) -> Result<Ref, Error> {
        let (bytes, filter) = if image.is_jpeg {
            (image.bytes.to_vec(), Filter::DctDecode)
        } else {
            let decoded = crate::picture::decode(image.bytes.clone())
                .map_err(|why| Error::Failed(format!("A picture cannot be embedded: {why}.")))?;
            let mut samples = Vec::with_capacity(decoded.image.len());
            for &image::Rgba([red, green, blue, alpha]) in decoded.image.pixels() {
                let on_white = |part: u8| 255 - (u16::from(255 - part) * u16::from(alpha) / 255) as u8;
                samples.extend([red, green, blue].map(on_white));
            }
            (compress(&samples), Filter::FlateDecode)
        };
        let id = self.next();
        let mut object = self.pdf.image_xobject(id, &bytes);
        object.width(image.pixels[0] as i32).height(image.pixels[1] as i32).bits_per_component(8).filter(filter);
        object.color_space().device_rgb();
        Ok(id)
    }

    pub fn finish(mut self, report: &Report, done: Done, footers: Vec<Vec<u8>>) -> Vec<u8> {
        let [catalogue, tree, info] = [(); 3].map(|()| self.next());
        let ids: Vec<_> = done.pages.iter().map(|_| self.next()).collect();
        let [width, height] = self.paper;
        let go_to = |anchor: &str, destination: Destination| {
            let (page, y) = done.anchors.get(anchor).copied().unwrap_or_default();
            destination.page(ids[page]).xyz(0.0, (height - y + 10.0) * POINTS_IN_A_PIXEL, None);
        };
        for ((page, footer), &id) in done.pages.iter().zip(footers).zip(&ids) {
            let contents = [page.content, self.next()];
            // It is too short to gain by packing.
            self.pdf.stream(contents[1], &footer);
            let links: Vec<_> = page.links.iter().filter_map(|item| self.link(item, &go_to)).collect();
            let mut page = self.pdf.page(id);
            page.parent(tree).media_box(Rect::new(0.0, 0.0, width * POINTS_IN_A_PIXEL, height * POINTS_IN_A_PIXEL));
            page.contents_array(contents).annotations(links).pair(Name(b"Resources"), self.resources);
        }
        self.pdf.pages(tree).count(ids.len() as i32).kids(ids.iter().copied());
        let bookmarks = self.bookmarks(&report.outline(), &go_to);
        let mut catalogue = self.pdf.catalog(catalogue);
        catalogue.pages(tree);
        if let Some(bookmarks) = bookmarks {
            catalogue.outlines(bookmarks).page_mode(PageMode::UseOutlines);
        }
        drop(catalogue);
        self.pdf.document_info(info).title(TextStr(&report.title)).producer(TextStr("reqdesk"));
        self.pdf.finish()
    }

    fn link(&mut self, Item { x, y, ink }: &Item, go_to: &impl Fn(&str, Destination)) -> Option<Ref> {
        let Ink::Link(target) = ink else { return None };
        let [left, right, top, bottom] =
            [x.start, x.end, self.paper[1] - y.start, self.paper[1] - y.end].map(|at| at * POINTS_IN_A_PIXEL);
        let id = self.next();
        let mut link = self.pdf.annotation(id);
        link.subtype(AnnotationType::Link).rect(Rect::new(left, bottom, right, top)).border(0.0, 0.0, 0.0, None);
        match target.strip_prefix('#') {
            Some(anchor) => go_to(anchor, link.action().action_type(ActionType::GoTo).destination()),
            None => _ = link.action().action_type(ActionType::Uri).uri(Str(ascii_address(target).as_bytes())),
        }
        Some(id)
    }

    /// A tree of the headings, closed below its top level.
    fn bookmarks(&mut self, outline: &[Listed], go_to: &impl Fn(&str, Destination)) -> Option<Ref> {
        let root = outline.len();
        let mut children = vec![Vec::new(); root + 1];
        let mut open: Vec<usize> = Vec::new();
        for (index, line) in outline.iter().enumerate() {
            open.retain(|&above| outline[above].level < line.level);
            children[open.last().copied().unwrap_or(root)].push(index);
            open.push(index);
        }
        let ids: Vec<_> = children.iter().map(|_| self.next()).collect();
        let ends = |of: usize| Some((ids[*children[of].first()?], ids[*children[of].last()?]));
        let (first, last) = ends(root)?;
        self.pdf.outline(ids[root]).first(first).last(last).count(children[root].len() as i32);
        for (parent, siblings) in children.iter().enumerate() {
            for (at, &index) in siblings.iter().enumerate() {
                let mut item = self.pdf.outline_item(ids[index]);
                item.title(TextStr(outline[index].text)).parent(ids[parent]);
                if at > 0 {
                    item.prev(ids[siblings[at - 1]]);
                }
                if let Some(&next) = siblings.get(at + 1) {
                    item.next(ids[next]);
                }
                if let Some((first, last)) = ends(index) {
                    item.first(first).last(last).count(-(children[index].len() as i32));
                }
                go_to(&outline[index].anchor, item.dest());
            }
        }
        Some(ids[root])
    }
}
