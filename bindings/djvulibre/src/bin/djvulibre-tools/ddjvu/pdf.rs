//! A PDF with one picture on each page, for when the options ask for other pixels than the document's own.

use std::io::Write;

use djvukit::drop_in::TiffCompression;
use djvukit::export::{ImageFormat, ImageOptions};
use djvukit::{Image, PixelFormat, Size};
use flate2::write::ZlibEncoder;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref};

const POINTS_PER_INCH: f64 = 72.0;
const PICTURE: Name<'_> = Name(b"Picture");

pub struct PdfPicture {
    size: Size,
    pixels: PixelFormat,
    points: [f32; 2],
    filter: Option<Filter>,
    data: Vec<u8>,
}

impl PdfPicture {
    pub fn new(image: &Image, dpi: [f64; 2], compression: TiffCompression) -> djvukit::Result<Self> {
        let (size, pixels, mut data) = (image.size(), image.format(), Vec::new());
        if size.area() == 0 {
            return Err(std::io::Error::other(format!("a PDF cannot hold a picture of {size}")).into());
        }
        let filter = match compression {
            TiffCompression::None => {
                data.extend(image.as_bytes());
                None
            }
            _ if pixels == PixelFormat::Bitonal => {
                data = group_4(image);
                Some(Filter::CcittFaxDecode)
            }
            TiffCompression::Jpeg(quality) => {
                ImageOptions::new(ImageFormat::Jpeg).quality(quality).write_image(image, 72, &mut data)?;
                Some(Filter::DctDecode)
            }
            _ => {
                let mut encoder = ZlibEncoder::new(&mut data, flate2::Compression::default());
                encoder.write_all(image.as_bytes()).and_then(|()| encoder.try_finish())?;
                Some(Filter::FlateDecode)
            }
        };
        let points = [(size.width, dpi[0]), (size.height, dpi[1])]
            .map(|(pixels, dpi)| (f64::from(pixels) * POINTS_PER_INCH / dpi.max(1e-3)) as f32);
        Ok(Self { size, pixels, points, filter, data })
    }
}

fn group_4(image: &Image) -> Vec<u8> {
    let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::new());
    for row in image.rows() {
        let color = |x: u32| if row[x as usize / 8] << (x % 8) >= 0x80 { fax::Color::Black } else { fax::Color::White };
        let Ok(()) = encoder.encode_line((0..image.width()).map(color), image.width());
    }
    let Ok(writer) = encoder.finish();
    writer.finish()
}

pub struct PictureBook {
    pdf: Pdf,
    tree: Ref,
    next: Ref,
    pages: Vec<Ref>,
}

impl PictureBook {
    pub fn new() -> Self {
        Self { pdf: Pdf::new(), tree: Ref::new(1), next: Ref::new(2), pages: Vec::new() }
    }

    pub fn add(&mut self, picture: &PdfPicture) {
        let ([page_id, content_id, image_id], [width, height]) = ([(); 3].map(|()| self.next.bump()), picture.points);
        let mut page = self.pdf.page(page_id);
        page.parent(self.tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(content_id);
        page.resources().x_objects().pair(PICTURE, image_id);
        page.finish();
        self.pages.push(page_id);

        let mut content = Content::new();
        content.transform([width, 0.0, 0.0, height, 0.0, 0.0]).x_object(PICTURE);
        self.pdf.stream(content_id, &content.finish());

        let (columns, is_bitonal) = (picture.size.width as i32, picture.pixels == PixelFormat::Bitonal);
        let mut image = self.pdf.image_xobject(image_id, &picture.data);
        image.width(columns).height(picture.size.height as i32).bits_per_component(if is_bitonal { 1 } else { 8 });
        image.color_space_name(Name(if picture.pixels == PixelFormat::Rgb { b"DeviceRGB" } else { b"DeviceGray" }));
        if let Some(filter) = picture.filter {
            image.filter(filter);
        }
        if picture.filter == Some(Filter::CcittFaxDecode) {
            image.insert(Name(b"DecodeParms")).dict().pair(Name(b"K"), -1).pair(Name(b"Columns"), columns);
        } else if is_bitonal {
            image.decode([1.0, 0.0]);
        }
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.pdf.pages(self.tree).count(self.pages.len() as i32).kids(self.pages);
        self.pdf.catalog(self.next).pages(self.tree);
        self.pdf.finish()
    }
}
