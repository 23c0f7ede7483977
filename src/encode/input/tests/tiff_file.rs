//! TIFF files spelt out tag by tag.

pub const PHOTOMETRIC: u16 = 262;
pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const FILL_ORDER: u16 = 266;
pub const ORIENTATION: u16 = 274;
pub const SAMPLES: u16 = 277;
pub const X_RESOLUTION: u16 = 282;
pub const Y_RESOLUTION: u16 = 283;
pub const PLANAR: u16 = 284;
pub const RESOLUTION_UNIT: u16 = 296;
pub const COLOR_MAP: u16 = 320;
pub const EXTRA_SAMPLES: u16 = 338;
pub const SUBFILE_TYPE: u16 = 254;
pub const ROWS_PER_STRIP: u16 = 278;
pub const PREDICTOR: u16 = 317;
pub const TILE_WIDTH: u16 = 322;
pub const TILE_LENGTH: u16 = 323;
pub const ICC_PROFILE: u16 = 34675;

pub struct Directory<'a> {
    pub size: [u16; 2],
    pub tags: &'a [(u16, &'a [u16])],
    /// Or tiles, for each plane in turn.
    pub strips: &'a [&'a [u8]],
}

/// A small big-endian file, all of whose values are 16-bit numbers.
pub fn tiff(directories: &[Directory]) -> Vec<u8> {
    tiff_after(&[], directories)
}

/// The same, with `prefix` at offset 8.
pub fn tiff_after(prefix: &[u8], directories: &[Directory]) -> Vec<u8> {
    let (mut file, mut link) = ([b"MM\0*\0\0\0\0", prefix].concat(), 4);
    let append = |file: &mut Vec<u8>, bytes: &[u8]| {
        file.resize(file.len().next_multiple_of(2), 0);
        file.extend(bytes);
        (file.len() - bytes.len()) as u16
    };
    let words = |values: &[u16]| -> Vec<u8> { values.iter().flat_map(|value| value.to_be_bytes()).collect() };
    for Directory { size, tags, strips } in directories {
        let offsets: Vec<u16> = strips.iter().map(|strip| append(&mut file, strip)).collect();
        let lengths: Vec<u16> = strips.iter().map(|strip| strip.len() as u16).collect();
        let mut tags =
            [tags, &[(256, &size[..1]), (257, &size[1..]), (273, &offsets[..]), (279, &lengths[..])][..]].concat();
        tags.sort();
        let mut entries = vec![tags.len() as u16];
        for (tag, values) in tags {
            let value = match *values {
                [only] => [only, 0],
                [first, second] => [first, second],
                _ => [0, append(&mut file, &words(values))],
            };
            entries.extend([tag, 3, 0, values.len() as u16, value[0], value[1]]);
        }
        entries.extend([0, 0]);
        let offset = append(&mut file, &words(&entries));
        file[link..][..4].copy_from_slice(&words(&[0, offset]));
        link = file.len() - 4;
    }
    file
}

/// Adds a tag of any number of bytes to a file of one directory.
pub fn with_bytes(mut file: Vec<u8>, tag: u16, bytes: &[u8]) -> Vec<u8> {
    let directory = usize::from(u16::from_be_bytes([file[6], file[7]]));
    file[directory + 1] += 1;
    file.truncate(file.len() - 4);
    let fields = [u32::from(tag) << 16 | 7, bytes.len() as u32, file.len() as u32 + 16, 0];
    [&file, fields.map(u32::to_be_bytes).as_flattened(), bytes].concat()
}

/// A file of one directory, with several lists of tags.
pub fn one_page(size: [u16; 2], tags: &[&[(u16, &[u16])]], strips: &[&[u8]]) -> Vec<u8> {
    tiff(&[Directory { size, tags: &tags.concat(), strips }])
}
