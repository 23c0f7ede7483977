//! Small PDFs, spelled out.

const HELVETICA: &str =
    "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >> >>";

/// Object 1 is the catalog, 2 the page tree, and those from 3 on are the pages, whose sides are 144 and 72 points.
#[derive(Default)]
pub struct PdfFile {
    pub catalog: String,
    pub resources: String,
    pub trailer: String,
    /// Further entries of each page's dictionary, and its contents.
    pub pages: Vec<(String, String)>,
    /// Numbered from 20 on.
    pub objects: Vec<Vec<u8>>,
}

pub fn stream(entries: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    let data = data.as_ref();
    [format!("<< {entries} /Length {} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"].concat()
}

impl PdfFile {
    pub fn showing(contents: &str) -> Self {
        Self::default().page("", contents)
    }

    pub fn page(mut self, entries: &str, contents: &str) -> Self {
        self.pages.push((entries.into(), contents.into()));
        self
    }

    pub fn resources(self, resources: &str) -> Self {
        Self { resources: resources.into(), ..self }
    }

    pub fn object(mut self, object: impl Into<Vec<u8>>) -> Self {
        self.objects.push(object.into());
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let Self { catalog, resources, trailer, pages, objects } = self;
        let kids: String = (3..3 + pages.len()).map(|number| format!("{number} 0 R ")).collect();
        let inherited = format!("/MediaBox [0 0 144 72] /Resources << {HELVETICA} {resources} >>");
        let mut numbered = vec![
            (1, format!("<< /Type /Catalog /Pages 2 0 R {catalog} >>").into_bytes()),
            (2, format!("<< /Type /Pages /Kids [{kids}] /Count {} {inherited} >>", pages.len()).into_bytes()),
        ];
        for (number, (entries, contents)) in (3..).zip(pages) {
            let page = format!("<< /Type /Page /Parent 2 0 R /Contents {} 0 R {entries} >>", number + 8);
            numbered.extend([(number, page.into_bytes()), (number + 8, stream("", contents))]);
        }
        numbered.extend((20..).zip(objects.iter().cloned()));
        let (mut file, mut table) = (b"%PDF-1.7\n".to_vec(), "xref\n0 1\n0000000000 65535 f \n".to_owned());
        for (number, object) in numbered {
            table += &format!("{number} 1\n{:010} 00000 n \n", file.len());
            file.extend([format!("{number} 0 obj\n").as_bytes(), &object, b"\nendobj\n"].concat());
        }
        table += &format!("trailer\n<< /Size 99 /Root 1 0 R {trailer} >>\nstartxref\n{}\n%%EOF\n", file.len());
        [file, table.into_bytes()].concat()
    }
}
