use crate::format::text::{PageText, ZoneKind};
use crate::geometry::{Rect, Rotation, Size};
use crate::import::ocr::djvu_xml::xml_objects;
use crate::import::{annotations, text};

const SIZE: Size = Size::new(100, 200);

fn read(file: &str) -> PageText {
    text(file.as_bytes()).unwrap()[0].fit(SIZE, Rotation::Upright).unwrap()
}

fn boxes(text: &PageText) -> Vec<[i32; 4]> {
    text.words().map(|word| word.bounds()).map(|it| [it.left, it.top, it.right, it.bottom]).collect()
}

fn failure(file: &str) -> String {
    text(file.as_bytes()).unwrap_err().to_string()
}

fn hocr(body: &str) -> PageText {
    read(&format!("<html><title/><body><div class=ocr_page title='bbox 0 0 100 200'>{body}</div>"))
}

#[test]
fn hocr_is_read_as_a_browser_reads_it() {
    for (body, expected) in [
        ("<p class=ocr_par>one<br>two</br>three\nfour", "one\ntwo\nthree four\n"),
        ("<span class=ocr_line>one<br/>two<!-- a > b --></span>", "one two\n"),
        ("<table><tr><td>a<td>b</table>", "a\nb\n"),
        ("<span class=ocr_line>&dagger;&alpha;&#150;&copy 1 < 2 &what; AT&T</span>", "†α–© 1 < 2 &what; AT&T\n"),
        ("<script>if (a<b) write('</div>')</script><style>p>a{}</style>text", "text\n"),
        ("<span class=ocr_line><![CDATA[<a> &amp;]]></span>", "<a> &amp;\n"),
        ("<span class=ocrx_word><b>o<i>n</b>e</i></span><span class='ocrx_word'/>", "one\n"),
        ("<span class=ocrx_word>a<span class=ocrx_word title='bbox 9 0 19 9'>b", "a b\n"),
        ("<span class=ocr_word><span class=ocrx_word>a</span>b</span>", "ab\n"),
        ("<span class=ocr_line>a<p class=ocr_par>b</p>c</span>", "a\n\nb\n\nc\n"),
    ] {
        assert_eq!(hocr(body).plain(), expected, "{body}");
    }
    assert_eq!(hocr(&"<p class=ocr_par>a".repeat(2000)).words().count(), 2000);
    assert_eq!(read("<span class=ocr_line title='bbox 1 2 3 4'>no page</span>").plain(), "no page\n");
    assert!(failure("<div class=ocr_page></div>\n<p class=ocr_par>").starts_with("line 2: there is text outside"));
    assert!(failure(&"<b class=ocr_par>".repeat(9999)).contains("nest more than"));
}

#[test]
fn the_box_of_hocr_is_found_among_any_properties() {
    for title in [
        "bbox 1 2 30 40, x_confs 0.9",
        "x_wconf 9,bbox 1,2,30,40;",
        "image \"a; bbox 9\"; bbox 30 40 1.2 2",
        "poly 1 9 30 2 9 40",
    ] {
        assert_eq!(boxes(&hocr(&format!("<b class=ocrx_word title='{title}'>a</b>"))), [[1, 2, 30, 40]], "{title}");
    }
}

#[test]
fn the_order_of_lines_tells_which_way_rows_count() {
    let first_top = |system: &str, tops: &[i32]| {
        let line = |top| format!("<span class=ocr_line title='bbox 0 {top} 90 {}'>a</span>", top + 10);
        let lines: String = tops.iter().map(line).collect();
        boxes(&read(&format!("<meta name=ocr-system content={system}><div class=ocr_page>{lines}</div>")))[0][1]
    };
    assert_eq!([first_top("OCRopus", &[180]), first_top("OCRopus", &[10, 30])], [10, 10]);
    assert_eq!([first_top("other", &[180, 160, 140]), first_top("other", &[180, 160])], [10, 180]);
}

#[test]
fn alto_without_a_size_is_measured_on_paper() {
    let file = |unit| {
        format!(
            "<alto><MeasurementUnit>{unit}</MeasurementUnit><Page><TextLine><String HPOS='254' VPOS='127,0' \
             WIDTH='254' HEIGHT='127' CONTENT='won' SUBS_TYPE='HypPart1'/></TextLine></Page></alto>"
        )
    };
    let fitted = |unit| text(file(unit).as_bytes()).unwrap()[0].fit_at(SIZE, Rotation::Upright, 40).unwrap();
    assert_eq!((boxes(&fitted("mm10")), &*fitted("mm10").plain()), (vec![[40, 20, 80, 40]], "won-\n"));
    assert_eq!(boxes(&fitted("inch1200")), [[8, 4, 17, 8]]);
    assert!(failure(&file("cubit")).contains("\"cubit\" is unknown"));
    assert!(failure(&file("pixel").replace("won", "&own;")).contains("entity is unknown"));
}

#[test]
fn page_xml_is_read_in_its_order_and_at_its_finest_level() {
    let says = |text: &str| format!("<TextEquiv><Unicode>{text}</Unicode></TextEquiv>");
    let word = |x, text| format!("<Word><Coords points='{x},20 {},22 {x},40'/>{}</Word>", x + 20, says(text));
    let (high, wafer, empty) = (word(0, "high"), word(40, "wafer"), word(0, ""));
    let file = format!(
        "<pc:PcGts><pc:Page imageWidth='200' imageHeight='400'><ReadingOrder><OrderedGroup>
         <RegionRefIndexed index='10' regionRef='cell'/><RegionRefIndexed index='9' regionRef='first'/>
         </OrderedGroup></ReadingOrder>
         <TextRegion id='unlisted'><Coords><Point x='2' y='4'/><Point x='6' y='8'/></Coords><TextLine/>{}</TextRegion>
         <TableRegion><TextRegion id='cell'><TextLine>{empty}<TextEquiv index='2'><Unicode>no</Unicode></TextEquiv>
         <TextEquiv index='1'><Unicode>a cell</Unicode></TextEquiv></TextLine></TextRegion></TableRegion>
         <TextRegion id='first'><TextLine>{high}{wafer}{}</TextLine>{}</TextRegion></pc:Page></pc:PcGts>",
        says("two\nlines"),
        says("high water"),
        says("again"),
    );
    let page = read(&file);
    assert_eq!(page.plain(), "high water\n\na cell\n\ntwo\nlines\n");
    assert_eq!(boxes(&page), [[0, 10, 10, 20], [20, 10, 30, 20], [0, 0, 100, 200], [1, 2, 3, 4]]);
}

const DJVU_XML: &str = r##"<DjVuXML><BODY><OBJECT data="a.djvu" width="100" height="200" usemap="m">
    <PARAM name="PAGE" value="p1.djvu"/><PARAM name="zoom" value="150"/><HIDDENTEXT><PAGECOLUMN><LINE>
    <WORD coords="10,60,40,20,55">R&amp;D</WORD><WORD coords="50,60,70,20"> </WORD></LINE></PAGECOLUMN></HIDDENTEXT>
    </OBJECT><MAP name="m"><AREA coords="1,2,30,40" href="?a=1&b=2" alt="Go" bordertype="solid" bordercolor="Red"/></MAP>
    <OBJECT data="a.djvu"></OBJECT></BODY></DjVuXML>"##;

#[test]
fn djvu_xml_has_the_rows_of_its_writer() {
    let pages = text(DJVU_XML.as_bytes()).unwrap();
    assert_eq!((pages.len(), pages[0].page_id()), (2, Some("p1.djvu")));
    assert_eq!((boxes(&read(DJVU_XML)), &*read(DJVU_XML).plain()), (vec![[10, 20, 40, 60]], "R&D\n"));

    let of_djvutoxml = DJVU_XML.replace("<BODY>", "<HEAD>file://localhost/a.djvu</HEAD><BODY>");
    assert_eq!(boxes(&read(&of_djvutoxml)), [[10, 21, 40, 61]]);
    let objects = xml_objects(DJVU_XML.as_bytes()).unwrap();
    let doubled = objects[0].text.as_ref().unwrap().fit(Size::new(200, 400), Rotation::Upright).unwrap();
    assert_eq!(boxes(&doubled), [[20, 42, 80, 122]]);
    assert!(objects[1].text.is_none() && objects[1].annotations.is_none());

    let page = annotations(of_djvutoxml.as_bytes()).unwrap()[0].fit(SIZE);
    let expected = ["(zoom d150)", "(maparea \"?a=1&b=2\" \"Go\" (rect 1 159 29 38) (border #FF0000))"];
    assert_eq!(page.expressions(SIZE.height), expected);
}

#[test]
fn a_table_is_read_however_it_was_saved() {
    let header = "level\tpage_num\tblock_num\tpar_num\tline_num\tword_num\tleft\ttop\twidth\theight\tconf\ttext\n";
    let rows = "1\t3\t0\t0\t0\t0\t0\t0\t200\t400\t-1\t\n4\t3\t1\t1\t1\t0\t0\t0\t80\t40\t-1\t\n\
        5\t3\t1\t1\t1\t1\t10\t20\t30\t20\t96.1\t\"Oh,\"\n5\t3\t1\t1\t2\t1\t10\t60\t30\t20\t95\tlevel\n\
        5\t3\t2\t1\t1\t1\t10\t80\t30\t20\t95\t \n";
    let with_commas = [header, rows].concat().replace("\"Oh,\"", "\"\"\"Oh,\"\"\"").replace('\t', ",");
    for file in [[header, rows].concat(), rows.into(), format!("Scan 3\n{with_commas},,,\n")] {
        let page = read(&file);
        assert_eq!((&*page.plain(), boxes(&page)[0]), ("\"Oh,\"\nlevel\n", [5, 10, 20, 20]), "{file}");
        let line = page.zones().find(|zone| zone.kind() == ZoneKind::Line).unwrap();
        assert_eq!(line.bounds(), Rect::from_edges(0, 0, 40, 20));
        assert_eq!(text(file.as_bytes()).unwrap()[0].page(), Some(2));
    }
    let joined = text([header, rows, header, rows].concat().as_bytes()).unwrap();
    assert_eq!(joined.iter().map(|page| page.page()).collect::<Vec<_>>(), [None, None]);
    assert!(failure(&[header, "5\t1\t1\t1\t1\t1\tten"].concat()).starts_with("line 2: left must be a number"));
}

#[test]
fn a_map_is_not_copied_without_end() {
    let file = |count| {
        let areas = "<AREA shape=rect coords=1,1,2,2 href=a>".repeat(count);
        format!("<DjVuXML>{}<MAP name=m>{areas}</MAP></DjVuXML>", "<OBJECT usemap=m></OBJECT>".repeat(count))
    };
    assert_eq!(annotations(file(20).as_bytes()).unwrap().len(), 20);
    assert!(annotations(file(600).as_bytes()).unwrap_err().to_string().contains("too many pages share"));
}
