//! Rendering beside DjVuLibre, on any books.
//!
//!     cargo bench --bench render -- [--files] [--books] [--threads] [--page] [--tiles] [--draft] [FILE or FOLDER]...
//!
//! With no flag it prints all the tables, and with no file it reads the folder `DJVUKIT_CORPUS`. It needs a C
//! compiler, DjVuLibre's headers and GNU time. `DJVUKIT_PEER` names one more driver to race, such as that built
//! from `benches/peers/djvu-rs`. `--browser` adds a table that needs Node.js and the built JavaScript module.

mod books;
#[path = "../common/mod.rs"]
mod common;
mod viewer;

use std::env;
use std::path::{Path, PathBuf};

use common::{Scratch, tool};
use djvukit::{Document, Page, PixelFormat, View};

/// The sizes that the drivers know.
#[derive(Clone, Copy)]
enum Scale {
    Full,
    Third,
    Fit,
}

impl Scale {
    const ALL: [Self; 3] = [Self::Full, Self::Third, Self::Fit];

    fn name(self) -> &'static str {
        ["full", "third", "fit"][self as usize]
    }

    fn flag(self) -> &'static str {
        ["--subsample=1", "--subsample=3", "--width=1200"][self as usize]
    }

    fn view(self) -> View {
        [View::native, || View::subsample(3), || View::width(1200)][self as usize]()
    }
}

struct Book {
    path: PathBuf,
    /// Whether all pages are bitonal, so that the drivers draw them in grey.
    is_bitonal: bool,
    middle_page: usize,
}

impl Book {
    fn open(path: PathBuf) -> Self {
        let document = Document::open(&path).unwrap();
        let is_bitonal = document.pages().all(|page| is_bitonal(&page.unwrap()));
        Self { path: path.canonicalize().unwrap(), is_bitonal, middle_page: document.page_count() / 2 }
    }

    fn title(&self, scale: Scale) -> String {
        format!("{}, {}", common::stem(&self.path), scale.name())
    }
}

fn is_bitonal(page: &Page) -> bool {
    page.leanest_format(&View::native()).unwrap() == PixelFormat::Bitonal
}

fn main() {
    let scratch = Scratch::new();
    let djvulibre = scratch.join("DjVuLibre");
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers/djvulibre.c");
    tool("cc", &[&"-O2", &source, &"-o", &djvulibre, &"-ldjvulibre"]).ok();
    let drivers: Vec<_> = [djvulibre.clone()]
        .into_iter()
        .chain(env::var_os("DJVUKIT_PEER").map(|peer| std::path::absolute(peer).unwrap()))
        .collect();
    let books: Vec<_> = common::documents().into_iter().map(Book::open).collect();

    // What is timed in this process uses one thread.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let tables: [(&str, &dyn Fn()); 7] = [
        ("--files", &|| books::files(&books, &djvulibre)),
        ("--books", &|| books::race(&books, &drivers)),
        ("--threads", &|| books::threads(&books)),
        ("--page", &|| viewer::threads(&books)),
        ("--tiles", &|| viewer::tiles(&books, &djvulibre)),
        ("--draft", &|| viewer::draft(&books, drivers.get(1).map(PathBuf::as_path))),
        ("--browser", &|| viewer::browser(&books)),
    ];
    let is_named = |flag: &str| env::args_os().any(|word| word == flag);
    let all = !tables.iter().any(|(flag, _)| is_named(flag));
    tables.iter().filter(|(flag, _)| all && *flag != "--browser" || is_named(flag)).for_each(|(_, print)| print());
}
